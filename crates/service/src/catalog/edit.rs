//! Saving a prompt.

use std::collections::BTreeSet;

use domain::{
    CollectionId, Details, Error, FieldErrors, PromptId, PromptKind, Reference, Result, SegmentId, Status, limits,
    phrase, skill, slug, template::Setting, text,
};

use super::{
    Collection, Config, DetailsInput, Prompt, PromptInput, Segment,
    content::Content,
    includes::{
        self, Touched,
        binding::{self, Reading},
    },
    input::{settings_over, texts_over},
    listing, ordering,
    record::{PromptRecord, Release},
    sent_back,
    versions::{self, NewVersion},
};
use crate::{
    Admin,
    db::{Conn, sql},
    slugs::{self, Slugged},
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
        let mut tx = self.begin().await?;
        let record = Box::pin(self.insert_prompt(&mut tx, input)).await?;
        self.finish_change(&mut tx, None, &record).await?;
        self.commit_and_read(tx, record.id).await
    }

    pub async fn update_prompt(&self, prompt: &Reference, input: &PromptInput) -> Result<Prompt> {
        let mut tx = self.begin().await?;
        let before = self.find_record(&mut tx, prompt).await?;
        let after = Box::pin(self.apply_input(&mut tx, &before, input)).await?;
        self.finish_change(&mut tx, Some(&before), &after).await?;
        self.commit_and_read(tx, before.id).await
    }

    /// The last step of a change to one prompt. With no `before`, it is new.
    pub(crate) async fn finish_change(
        &self,
        tx: &mut Conn,
        before: Option<&PromptRecord>,
        after: &PromptRecord,
    ) -> Result<()> {
        Box::pin(includes::settle(tx, Touched::between(before, after).as_slice())).await?;
        self.log_change(tx, before, after).await
    }

    /// Appends what was written over version `base`, as the latest. The caller stores `record`.
    pub(crate) async fn add_version(
        &self,
        tx: &mut Conn,
        record: &mut PromptRecord,
        base: i64,
        new: NewVersion,
    ) -> Result<()> {
        check_specification(&record.slug, &new.content)?;
        record.latest_version += 1;
        record.resume_version = None;
        self.append_bound(tx, record.id, Some(base), &NewVersion { number: record.latest_version, ..new }).await
    }

    async fn append_bound(&self, tx: &mut Conn, prompt: PromptId, base: Option<i64>, new: &NewVersion) -> Result<()> {
        versions::append(tx, &[(prompt, new)], self.user_id).await?;
        let base = base.map(|base| (prompt, base));
        let bindings = binding::for_new_text(tx, self.org_id(), &new.content.texts, base, &Reading::default()).await?;
        binding::store(tx, (prompt, new.number), &bindings).await
    }

    pub(crate) async fn insert_prompt(&self, tx: &mut Conn, input: &PromptInput) -> Result<PromptRecord> {
        let input = &sent_back::as_stored(tx, input, None).await?;
        let checked = self.check(tx, input, None, &Content::default()).await?;
        let all = sql!("FROM prompts WHERE organization_id = $1", self.org_id());
        let title = &checked.content.texts.en.title;
        let slug =
            slugs::chosen_or_generated(tx, sql!("SELECT 1").then(all.clone()), checked.slug, title, Slugged::Prompt)
                .await?;
        check_specification(&slug, &checked.content)?;
        let mut record = PromptRecord {
            segment_id: checked.segment_id,
            tags: checked.tags.unwrap_or_default(),
            sort_order: ordering::given_or_last(tx, checked.sort_order, all).await?,
            ..self.new_record(slug, checked.collection_id)
        };
        if input.publish {
            record.publish()?;
        }
        record.store(tx).await?;
        let first = NewVersion {
            number: 1,
            content: checked.content,
            note: checked.note,
            was_live: input.publish,
            ..NewVersion::default()
        };
        self.append_bound(tx, record.id, None, &first).await?;
        listing::add(tx, &[(&record, &first)]).await?;
        Ok(record)
    }

    async fn apply_input(&self, tx: &mut Conn, before: &PromptRecord, input: &PromptInput) -> Result<PromptRecord> {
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

        let mut record = PromptRecord {
            collection_id: checked.collection_id,
            segment_id: checked.segment_id,
            tags: checked.tags.unwrap_or_else(|| before.tags.clone()),
            sort_order: checked.sort_order.unwrap_or(before.sort_order),
            ..before.clone()
        };
        if checked.slug.is_some() {
            let others =
                sql!("SELECT 1 FROM prompts WHERE organization_id = $1 AND id <> $2", self.org_id(), before.id);
            record.slug = slugs::chosen_or_generated(tx, others, checked.slug, "", Slugged::Prompt).await?;
        }
        if record.slug != before.slug {
            check_specification(&record.slug, &checked.content)?;
        }
        if makes_version {
            let new = NewVersion { content: checked.content, note: checked.note, ..NewVersion::default() };
            self.add_version(tx, &mut record, before.latest_version, new).await?;
        } else if !input.versions_its_settings() && !input.variables.is_empty() {
            apply_settings_at_once(tx, &mut record, &input.variables).await?;
        }
        if input.publish
            || stays_live
            || (record.status == Status::Published && input.activate.unwrap_or(makes_version))
        {
            record.go_live(record.latest_version)?;
        }
        record.store_changes(tx, before).await?;
        Ok(record)
    }

    async fn check(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        before: Option<&PromptRecord>,
        current: &Content,
    ) -> Result<Checked> {
        let mut problems = FieldErrors::default();
        let texts = texts_over([&input.en, &input.pl], &current.texts, &mut problems)?;
        let tags = problems.check_given(input.tags.as_deref(), |tags| text::tags("tags", tags))?;
        let slug = problems.check_given(input.slug.as_deref(), |slug| slug::parse("slug", slug))?;
        let sort_order = problems.check_given(input.sort_order, ordering::check)?;
        let note = problems.check(text::line("note", &input.note, limits::NOTE_CHARS))?.unwrap_or_default();
        let details =
            problems.check(self.details_over(tx, &input.details, &current.details).await)?.unwrap_or_default();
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
        given.checked()?.over(current)
    }

    async fn find_place(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        before: Option<&PromptRecord>,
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

/// To each version that members get or are about to get, so that publishing does not undo it.
async fn apply_settings_at_once(tx: &mut Conn, prompt: &mut PromptRecord, given: &[Setting]) -> Result<()> {
    let in_use = [Some(prompt.latest_version), prompt.live_version, prompt.resume_version, prompt.trial_version];
    let mut changes: Vec<(i64, Vec<Setting>)> = Vec::new();
    for version in in_use.into_iter().flatten().collect::<BTreeSet<i64>>() {
        let current = versions::content(tx, prompt.id, version).await?;
        let settings = settings_over(given, &current.variables, current.details.kind)?;
        if settings != current.variables {
            changes.push((version, settings));
            prompt.note_live_change();
        }
    }
    versions::change_settings(tx, prompt.id, &changes).await
}

/// An import is not held to it, since people's skills that break it still work in their editors.
fn check_specification(slug: &str, content: &Content) -> Result<()> {
    let mut problems = FieldErrors::default();
    problems.check(content.check_messages())?;
    if content.details.kind == PromptKind::Skill {
        problems.check(skill::check_name(slug))?;
        for (language, text) in content.texts.iter().filter(|(_, text)| text.is_complete()) {
            problems.check(skill::check_description(&format!("description_{language}"), &text.description))?;
        }
    }
    problems.finish()
}

/// Refuses a save that would overwrite or publish someone's work that the caller has not seen.
fn refuse_surprises(before: &PromptRecord, input: &PromptInput, makes_version: bool) -> Result<()> {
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
