//! What a record does to the library.

use std::collections::HashSet;

use domain::{Error, FieldErrors, PromptId, PromptText, Reference, Result, Status, Translated, limits, text};

use super::{Options, Outcome, Record, again};
use crate::{
    Admin,
    catalog::{
        Collection, Place, PromptInput, Segment, Trial, labels, listing,
        record::PromptRecord,
        versions::{fingerprint, no_such_version},
    },
    db::{Conn, sql},
    export::CollectionEntry,
    now, test_runs,
};

const DEFAULT_COLLECTION: &str = "Imported";

/// An outcome, and what there is to say about it.
pub(super) type Applied = (Outcome, String);

impl Admin {
    /// `named` holds the prompts that earlier records of this import came to.
    pub(super) async fn apply_record(
        &self,
        tx: &mut Conn,
        record: &Record,
        options: &Options,
        named: &mut HashSet<PromptId>,
    ) -> Result<Applied> {
        if let Some(existing) = self.named_by(tx, record).await? {
            let is_named_twice = !named.insert(existing.id);
            return self.update_from(tx, existing, record, options, is_named_twice).await;
        }
        let first = record.versions.first().cloned().unwrap_or_default();
        if record.slug.is_none()
            && record.external_name.is_none()
            && let Some(same) = self.with_texts(tx, &texts_of(&first, &Translated::default())?).await?
        {
            named.insert(same.id);
            return again::repeat(tx, same, record, options).await;
        }
        let status = record.status.unwrap_or(if options.publish { Status::Published } else { Status::Draft });
        let fallback = || Place::Titled(options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned());
        let input = PromptInput {
            en: first.en,
            pl: first.pl,
            note: first.note,
            provenance: first.provenance,
            slug: record.slug.clone(),
            collection: Some(record.collection.clone().unwrap_or_else(fallback)),
            publish: record.is_simple() && status == Status::Published,
            ..details(record)
        };
        let mut prompt = self.insert_prompt(tx, &input).await?;
        if !record.is_simple() {
            for version in &record.versions[1..] {
                self.append_imported(tx, &mut prompt, &texts_of(version, &Translated::default())?, version).await?;
            }
            let numbers: Vec<i64> = (1..=prompt.latest_version).collect();
            settle(tx, &mut prompt, record, &numbers, Some(status)).await?;
            let is_resumable = |version: &i64| prompt.live_version.is_none() && numbers.contains(version);
            prompt.resume_version = record.resume_version.filter(is_resumable);
            if let Some((created, updated)) = record.times {
                (prompt.created_at, prompt.updated_at, prompt.live_updated_at) = (created, updated, updated);
            }
            prompt.store(tx).await?;
            listing::rebuild(tx, &prompt).await?;
        }
        named.insert(prompt.id);
        Ok((Outcome::Created, format!("{status}, as {}", prompt.slug)))
    }

    pub(super) async fn add_missing_collections(&self, tx: &mut Conn, collections: &[CollectionEntry]) -> Result<()> {
        for entry in collections {
            let collection: Collection =
                match self.all_collections().find(tx, &Reference::new(&entry.group.slug)).await? {
                    Some(existing) => existing,
                    None => self.all_collections().create(tx, &entry.group.input()).await?,
                };
            for segment in &entry.segments {
                if self.segments_of(collection.id).find::<Segment>(tx, &Reference::new(&segment.slug)).await?.is_none()
                {
                    self.segments_of(collection.id).create::<Segment>(tx, &segment.input()).await?;
                }
            }
        }
        Ok(())
    }

    async fn named_by(&self, tx: &mut Conn, record: &Record) -> Result<Option<PromptRecord>> {
        if let Some(name) = &record.external_name {
            text::line("name", name, limits::TITLE_CHARS)?;
            let select =
                sql!("SELECT * FROM prompts WHERE organization_id = $1 AND external_name = $2", self.org_id(), name);
            if let Some(found) = select.optional(tx).await? {
                return Ok(Some(found));
            }
            // Programs that fetch by this name get that prompt today, and would get the new one.
            let rival = "SELECT 1 FROM prompts WHERE organization_id = $1 AND slug = $2 AND external_name IS NULL";
            if record.slug.is_none() && sql!(rival, self.org_id(), name.to_ascii_lowercase()).exists(tx).await? {
                return Err(Error::conflict(
                    "name",
                    "A prompt here has this name as its slug. Change that slug, or this name.",
                ));
            }
        }
        let Some(slug) = &record.slug else { return Ok(None) };
        self.record(tx, &Reference::new(slug)).await
    }

    /// A prompt that has exactly these texts in some version.
    async fn with_texts(&self, tx: &mut Conn, texts: &Translated<PromptText>) -> Result<Option<PromptRecord>> {
        let select = "SELECT p.* FROM prompt_versions v CROSS JOIN prompts p
                      WHERE v.fingerprint = $2 AND p.id = v.prompt_id AND p.organization_id = $1 LIMIT 1";
        sql!(select, self.org_id(), fingerprint(texts)).optional(tx).await
    }

    pub(super) async fn append_imported(
        &self,
        tx: &mut Conn,
        prompt: &mut PromptRecord,
        texts: &Translated<PromptText>,
        version: &PromptInput,
    ) -> Result<i64> {
        (prompt.latest_version, prompt.resume_version) = (prompt.latest_version + 1, None);
        self.append_latest(
            tx,
            prompt,
            texts,
            &text::line("note", &version.note, limits::NOTE_CHARS)?,
            &version.provenance,
        )
        .await?;
        Ok(prompt.latest_version)
    }
}

pub(super) fn texts_of(version: &PromptInput, current: &Translated<PromptText>) -> Result<Translated<PromptText>> {
    let mut problems = FieldErrors::default();
    let texts = version.texts_over(current, &mut problems)?;
    problems.finish().map(|()| texts)
}

pub(super) fn details(record: &Record) -> PromptInput {
    PromptInput {
        collection: record.collection.clone(),
        segment: record.segment.clone(),
        tags: record.tags.clone(),
        sort_order: record.sort_order,
        variables: record.variables.clone(),
        activate: Some(false),
        ..PromptInput::default()
    }
}

/// Applies all that points at versions. `numbers` has the number here of each of the record's.
pub(super) async fn settle(
    tx: &mut Conn,
    prompt: &mut PromptRecord,
    record: &Record,
    numbers: &[i64],
    status: Option<Status>,
) -> Result<()> {
    let here = |there: i64| {
        usize::try_from(there)
            .ok()
            .and_then(|there| numbers.get(there.checked_sub(1)?).copied())
            .ok_or_else(no_such_version)
    };
    match status {
        Some(Status::Published) => {
            prompt.status = Status::Draft;
            prompt.go_live(record.live_version.map_or(Ok(numbers.last().copied().unwrap_or(1)), here)?)?;
        }
        Some(status) => prompt.withdraw(status),
        None => {}
    }
    if let Some(trial) = record.trial.filter(|_| prompt.live_version.is_some() && prompt.trial_version.is_none()) {
        if !(1..=100).contains(&trial.percentage) {
            return Err(Error::invalid("trial", "Its percentage must be from 1 to 100."));
        }
        prompt.set_trial(Some(Trial {
            version: here(trial.version)?,
            percentage: trial.percentage,
            started_at: now(),
        }));
    }
    prompt.external_name = record.external_name.clone().or(prompt.external_name.take());
    for label in &record.labels {
        labels::store(tx, prompt, &label.label, Some(here(label.version)?)).await?;
    }
    for set in &record.sample_sets {
        test_runs::store_set(tx, prompt.id, &set.name, Some(set.sample_values.clone())).await?;
    }
    Ok(())
}
