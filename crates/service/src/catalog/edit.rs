//! Saving a prompt.

use domain::{
    CollectionId, Error, FieldErrors, PromptText, Reference, Result, SegmentId, Status, Translated, limits, slug,
    template::Setting, text,
};

use super::{
    Collection, Prompt, PromptInput, Segment, listing, ordering,
    record::PromptRecord,
    slugs,
    versions::{self, NewVersion},
};
use crate::{
    Admin,
    db::{Conn, sql},
    new_id, now,
};

/// An input that passed its checks, with its places found.
struct Checked {
    texts: Translated<PromptText>,
    collection_id: CollectionId,
    segment_id: Option<SegmentId>,
    tags: Option<Vec<String>>,
    slug: Option<String>,
    sort_order: Option<i64>,
    variables: Vec<Setting>,
    note: String,
}

impl Admin {
    pub async fn create_prompt(&self, input: &PromptInput) -> Result<Prompt> {
        let mut tx = self.begin().await?;
        let record = self.insert_prompt(&mut tx, input).await?;
        self.log_change(&mut tx, None, &record).await?;
        self.finish(tx, record.id).await
    }

    pub async fn update_prompt(&self, prompt: &Reference, input: &PromptInput) -> Result<Prompt> {
        let mut tx = self.begin().await?;
        let before = self.find_record(&mut tx, prompt).await?;
        let after = self.apply_input(&mut tx, &before, input).await?;
        self.log_change(&mut tx, Some(&before), &after).await?;
        self.finish(tx, before.id).await
    }

    pub(crate) async fn insert_prompt(&self, tx: &mut Conn, input: &PromptInput) -> Result<PromptRecord> {
        let checked = self.check(tx, input, None, &Translated::default()).await?;
        let all = sql!("FROM prompts WHERE organization_id = $1", self.org_id());
        let now = now();
        let record = PromptRecord {
            id: new_id(),
            organization_id: self.org_id(),
            collection_id: checked.collection_id,
            segment_id: checked.segment_id,
            slug: slugs::settle(
                tx,
                sql!("SELECT 1").then(all.clone()),
                checked.slug,
                &checked.texts.en.title,
                "prompt",
            )
            .await?,
            tags: checked.tags.unwrap_or_default(),
            sort_order: ordering::given_or_last(tx, checked.sort_order, all).await?,
            status: if input.publish { Status::Published } else { Status::Draft },
            latest_version: 1,
            live_version: input.publish.then_some(1),
            external_name: None,
            resume_version: None,
            trial_version: None,
            trial_percentage: None,
            trial_started_at: None,
            variables: checked.variables,
            created_by: self.user_id,
            created_at: now,
            updated_at: now,
            live_updated_at: now,
        };
        record.store(tx).await?;
        self.append_latest(tx, &record, &checked.texts, &checked.note, &input.provenance).await?;
        listing::add(tx, &record, 1, checked.texts).await?;
        Ok(record)
    }

    pub(crate) async fn apply_input(
        &self,
        tx: &mut Conn,
        before: &PromptRecord,
        input: &PromptInput,
    ) -> Result<PromptRecord> {
        let current = versions::texts(tx, before.id, before.latest_version).await?;
        let checked = self.check(tx, input, Some(before), &current).await?;
        let has_new_text = checked.texts != current;
        refuse_surprises(before, input, has_new_text)?;

        let mut record = PromptRecord {
            collection_id: checked.collection_id,
            segment_id: checked.segment_id,
            tags: checked.tags.unwrap_or_else(|| before.tags.clone()),
            sort_order: checked.sort_order.unwrap_or(before.sort_order),
            variables: checked.variables,
            ..before.clone()
        };
        if checked.slug.is_some() {
            let others =
                sql!("SELECT 1 FROM prompts WHERE organization_id = $1 AND id <> $2", self.org_id(), before.id);
            record.slug = slugs::settle(tx, others, checked.slug, "", "prompt").await?;
        }
        if has_new_text {
            record.latest_version += 1;
            record.resume_version = None;
            self.append_latest(tx, &record, &checked.texts, &checked.note, &input.provenance).await?;
        }
        if input.publish || (record.status == Status::Published && input.activate.unwrap_or(has_new_text)) {
            record.go_live(record.latest_version)?;
        }
        record.store_changes(tx, before).await?;
        Ok(record)
    }

    pub(crate) async fn append_latest(
        &self,
        tx: &mut Conn,
        record: &PromptRecord,
        texts: &Translated<PromptText>,
        note: &str,
        provenance: &super::Provenance,
    ) -> Result<()> {
        let (prompt, version) = (record.id, record.latest_version);
        versions::append(tx, NewVersion { prompt, version, texts, note, author: self.user_id, provenance }).await
    }

    async fn check(
        &self,
        tx: &mut Conn,
        input: &PromptInput,
        before: Option<&PromptRecord>,
        current: &Translated<PromptText>,
    ) -> Result<Checked> {
        let mut problems = FieldErrors::default();
        let texts = input.texts_over(current, &mut problems)?;
        let tags = problems.check_given(input.tags.as_deref(), |tags| text::tags("tags", tags))?;
        let slug = problems.check_given(input.slug.as_deref(), |slug| slug::parse("slug", slug))?;
        let sort_order = problems.check_given(input.sort_order, ordering::check)?;
        let note = problems.check(text::line("note", &input.note, limits::NOTE_CHARS))?.unwrap_or_default();
        let variables =
            problems.check(input.variables_over(before.map_or(&[], |before| &before.variables)))?.unwrap_or_default();
        match problems.check(self.find_place(tx, input, before).await)? {
            Some((collection_id, segment_id)) if problems.is_empty() => {
                Ok(Checked { texts, collection_id, segment_id, tags, slug, sort_order, variables, note })
            }
            _ => Err(problems.into_error()),
        }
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
                found.ok_or_else(|| Error::invalid("collection_id", "This organization has no such collection."))?.id
            }
            (None, Some(before)) => before.collection_id,
            (None, None) => return Err(Error::invalid("collection_id", "Choose a collection.")),
        };
        let segment = match &input.segment {
            Some(Some(place)) => {
                let found: Option<Segment> = self.segments_of(collection).resolve(tx, place).await?;
                Some(
                    found.ok_or_else(|| Error::invalid("segment_id", "The chosen collection has no such segment."))?.id,
                )
            }
            Some(None) => None,
            None => before.filter(|before| before.collection_id == collection).and_then(|before| before.segment_id),
        };
        Ok((collection, segment))
    }
}

/// Refuses a save that would overwrite or publish someone's work that the caller has not seen.
fn refuse_surprises(before: &PromptRecord, input: &PromptInput, has_new_text: bool) -> Result<()> {
    let latest = before.latest_version;
    if input.base_version.is_some_and(|base| base != latest)
        || input.base_updated_at.is_some_and(|base| base != before.updated_at)
    {
        let message = format!(
            "Someone else changed this prompt after you loaded it. It is now at version {latest}. Fetch it again, and send your change with that base_version."
        );
        return Err(Error::conflict("base_version", message));
    }
    if has_new_text && before.has_unpublished_changes() && input.activate.is_none() && !input.publish {
        let message =
            "Unpublished changes are waiting. Send true to publish them with yours, or false to keep both as a draft.";
        return Err(Error::conflict("activate", message));
    }
    Ok(())
}
