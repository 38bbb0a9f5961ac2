//! Saving a prompt.

use std::collections::BTreeSet;

use domain::{
    CollectionId, Details, DetailsInput, Error, FieldErrors, Reference, Result, SegmentId, Status, UserId, limits,
    phrase, slug, template::Setting, text,
};
use editors::files::subagent;
use store::{Conn, sql};

use super::{Change, sent_back};
use crate::{
    Admin,
    base::slugs::{self, Slugged},
    library::{
        Collection, Config, Prompt, PromptInput, Segment,
        groups::ordering,
        model::{
            content::Content,
            details,
            input::{settings_over, texts_over},
            row::{PromptRow, Release},
            versions::{self, NewVersion},
        },
    },
};

/// An input that passed its checks, with its places found.
struct Checked {
    content: Content,
    collection_id: CollectionId,
    segment_id: Option<SegmentId>,
    tags: Option<Vec<String>>,
    slug: Option<String>,
    sort_order: Option<i64>,
    note: String,
}

impl Admin {
    pub async fn create_prompt(&self, input: &PromptInput) -> Result<Prompt> {
        let mut changes = self.begin_changes().await?;
        let change = Box::pin(self.new_prompt(changes.tx(), input, None)).await?;
        let id = changes.apply(change).await?.id;
        changes.commit_and_read(id).await
    }

    pub async fn update_prompt(&self, prompt: &Reference, input: &PromptInput) -> Result<Prompt> {
        let mut changes = self.begin_changes().await?;
        let before = self.require_row(changes.tx(), prompt).await?;
        let change = Box::pin(self.change_from_input(changes.tx(), &before, input)).await?;
        changes.apply(change).await?;
        changes.commit_and_read(before.id).await
    }

    /// Checks `input`, makes its collection and segment if they are missing, and gives the change that creates it.
    pub(crate) async fn new_prompt(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        suggested_by: Option<UserId>,
    ) -> Result<Change> {
        let input = &sent_back::as_stored(tx, input, None).await?;
        let checked = self.check(tx, input, None, &Content::default()).await?;
        let all = sql!("FROM prompts WHERE organization_id = $1", self.org_id());
        let title = &checked.content.texts.en.title;
        let slug =
            slugs::chosen_or_generated(tx, sql!("SELECT 1").then(all.clone()), checked.slug, title, Slugged::Prompt)
                .await?;
        let mut change = Change::new_prompt(PromptRow {
            segment_id: checked.segment_id,
            tags: checked.tags.unwrap_or_default(),
            sort_order: ordering::given_or_last(tx, checked.sort_order, all).await?,
            ..self.new_row(slug, checked.collection_id)
        });
        change.add_version(
            None,
            NewVersion { content: checked.content, note: checked.note, suggested_by, ..NewVersion::default() },
        )?;
        if input.publish {
            change.row.publish()?;
        }
        Ok(change)
    }

    async fn change_from_input(&self, tx: &mut Conn, before: &PromptRow, input: &PromptInput) -> Result<Change> {
        let current = versions::content(tx, before.id, before.latest_version).await?;
        let input = &sent_back::as_stored(tx, input, Some((before, &current))).await?;
        let checked = self.check(tx, input, Some(before), &current).await?;
        let Content { texts, details, config, .. } = &checked.content;
        let has_new_text = (texts, details, config) != (&current.texts, &current.details, &current.config);
        let makes_version = has_new_text || (input.versions_its_settings() && checked.content != current);
        let only_notes = !makes_version && input.note_makes_a_version && !checked.note.is_empty();
        let stays_live = only_notes && before.release() == Release::of(before.latest_version);
        let makes_version = makes_version || only_notes;
        refuse_surprises(before, input, makes_version)?;

        let mut change = Change::to(before.clone());
        let row = &mut change.row;
        row.collection_id = checked.collection_id;
        row.segment_id = checked.segment_id;
        row.tags = checked.tags.unwrap_or_else(|| before.tags.clone());
        row.sort_order = checked.sort_order.unwrap_or(before.sort_order);
        if checked.slug.is_some() {
            let others =
                sql!("SELECT 1 FROM prompts WHERE organization_id = $1 AND id <> $2", self.org_id(), before.id);
            row.slug = slugs::chosen_or_generated(tx, others, checked.slug, "", Slugged::Prompt).await?;
        }
        if row.slug != before.slug {
            checked.content.check_specification(&row.slug)?;
        }
        if makes_version {
            let new = NewVersion { content: checked.content, note: checked.note, ..NewVersion::default() };
            change.add_version(Some(before.latest_version), new)?;
        } else if !input.versions_its_settings() && !input.variables.is_empty() {
            change.settings = settings_of_versions_in_use(tx, before, &input.variables).await?;
        }
        if input.publish
            || stays_live
            || (before.status == Status::Published && input.activate.unwrap_or(makes_version))
        {
            change.row.go_live(change.row.latest_version)?;
        }
        Ok(change)
    }

    async fn check(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        before: Option<&PromptRow>,
        current: &Content,
    ) -> Result<Checked> {
        let mut problems = FieldErrors::default();
        let texts = texts_over([&input.en, &input.pl], &current.texts, &mut problems)?;
        let tags = problems.check_given(input.tags.as_deref(), |tags| text::tags("tags", tags))?;
        let slug = problems.check_given(input.slug.as_deref(), |slug| slug::parse("slug", slug))?;
        let sort_order = problems.check_given(input.sort_order, ordering::check)?;
        let note = problems.check(text::line("note", &input.note, limits::NOTE_CHARS))?.unwrap_or_default();
        let mut details =
            problems.check(self.details_over(tx, &input.details, &current.details).await)?.unwrap_or_default();
        // A fetched prompt has its slug as its name. Sent back, that must go on following the slug.
        if current.details.name.is_empty() && before.is_some_and(|before| before.slug == details.name) {
            details.name.clear();
        }
        let variables = settings_over(&input.variables, &current.variables, details.kind);
        let variables = problems.check(variables)?.unwrap_or_default();
        let config = Config::over(input.config.as_ref(), &current.config)?;
        match problems.check(self.find_place(tx, input, before).await)? {
            Some((collection_id, segment_id)) if problems.is_empty() => Ok(Checked {
                content: Content { texts, variables, details, config },
                collection_id,
                segment_id,
                tags,
                slug,
                sort_order,
                note,
            }),
            _ => Err(problems.into_error()),
        }
    }

    async fn details_over(&self, tx: &mut Conn, given: &DetailsInput, current: &Details) -> Result<Details> {
        let mut given = given.clone();
        self.measure_files(tx, given.files.as_deref_mut().unwrap_or_default()).await?;
        let details = details::checked(&given)?.over(current)?;
        if !details.kind.has_tools() {
            return Ok(details);
        }
        // A prompt that is made a subagent has its tools in its front matter.
        let mut whole = DetailsInput::from(details);
        subagent::take_own_fields(&mut whole);
        details::checked(&whole)?.over(current)
    }

    async fn find_place(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        before: Option<&PromptRow>,
    ) -> Result<(CollectionId, Option<SegmentId>)> {
        let collection = match (&input.collection, before) {
            (Some(place), _) => {
                let found: Option<Collection> = self.all_collections().resolve(tx, place).await?;
                found.ok_or_else(|| Error::invalid("collection_id", phrase!(errors.unknown_collection)))?.id
            }
            (None, Some(before)) => before.collection_id,
            (None, None) => return Err(Error::invalid("collection_id", phrase!(errors.choose_collection))),
        };
        let segment = match &input.segment {
            Some(Some(place)) => {
                let found: Option<Segment> = self.segments_of(collection).resolve(tx, place).await?;
                Some(found.ok_or_else(|| Error::invalid("segment_id", phrase!(errors.unknown_segment)))?.id)
            }
            Some(None) => None,
            None => before.filter(|before| before.collection_id == collection).and_then(|before| before.segment_id),
        };
        Ok((collection, segment))
    }
}

/// What `given` changes in each version that members get or are about to get, so that publishing does not undo it.
async fn settings_of_versions_in_use(
    tx: &mut Conn,
    prompt: &PromptRow,
    given: &[Setting],
) -> Result<Vec<(i64, Vec<Setting>)>> {
    let in_use = [Some(prompt.latest_version), prompt.live_version, prompt.resume_version, prompt.trial_version];
    let mut changes: Vec<(i64, Vec<Setting>)> = Vec::new();
    for version in in_use.into_iter().flatten().collect::<BTreeSet<i64>>() {
        let current = versions::content(tx, prompt.id, version).await?;
        let settings = settings_over(given, &current.variables, current.details.kind)?;
        if settings != current.variables {
            changes.push((version, settings));
        }
    }
    Ok(changes)
}

/// Refuses a save that would overwrite or publish someone's work that the caller has not seen.
fn refuse_surprises(before: &PromptRow, input: &PromptInput, makes_version: bool) -> Result<()> {
    let latest = before.latest_version;
    if input.base_version.is_some_and(|base| base != latest)
        || input.base_updated_at.is_some_and(|base| base != before.updated_at)
    {
        let message = phrase!(errors.changed_meanwhile, latest);
        return Err(Error::conflict("base_version", message));
    }
    if input.status.is_some_and(|status| status != before.status) {
        let advice = format!("It is {}, and a save cannot change that. Use the publish route.", before.status);
        return Err(Error::invalid("status", advice));
    }
    if makes_version && before.has_unpublished_changes() && input.activate.is_none() && !input.publish {
        let message = phrase!(errors.changes_waiting);
        return Err(Error::conflict("activate", message));
    }
    Ok(())
}
