//! A record that no name ties to a prompt is a prompt's if some version has exactly its texts, or else by its title.

use domain::{Details, DetailsInput, Result, Status, search};
use store::{FromRow, Row, sql};

use super::{Decider, Decision, plan, present::known_files};
use crate::{
    library::{DEFAULT_COLLECTION, Place, model::row::PromptRow},
    transfer::import::{
        connection::Connection,
        read::{
            digest::{AsNew, content_key, hash},
            record::{Record, SourceName},
        },
    },
};

/// A version that has the record's texts.
struct Twin {
    prompt: PromptRow,
    version: i64,
    was_live: bool,
    details: Details,
    /// Whether it has the record's details too.
    is_same: bool,
}

impl FromRow for Twin {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            prompt: PromptRow::from_row(row)?,
            version: row.get("version")?,
            was_live: row.get("was_live")?,
            details: row.get("details")?,
            is_same: false,
        })
    }
}

impl Decider<'_> {
    pub(super) async fn by_text(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        source: Option<&SourceName>,
    ) -> Result<Decision> {
        let AsNew { fingerprint, details, .. } = record.digest().first()?;
        if self.contents.contains(&content_key(fingerprint, details, source)) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        let Some(twin) = self.twin(db, record, source).await? else {
            return match self.by_title(db, record).await? {
                Some(prompt) => self.update(db, record, prompt).await,
                None => self.create(db, record, source).await,
            };
        };
        if self.by_slug.get(&hash(&twin.prompt.slug)).is_some_and(|earlier| earlier.has_changed_it) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        let last = twin.prompt.last_said();
        let gains_origin = record.origin().is_some() && !twin.details.origin.is_known();
        // Only its front matter or its kind is new, as for a rule that was once imported as a prompt.
        let has_new_details = !twin.is_same && twin.version == twin.prompt.latest_version;
        // A row was changed back, or in a cell that is no text, or it is in its sheet again.
        let has_changed = last.is_some_and(|last| {
            last.said != record.digest().said
                || last.is_pruned
                || plan::fingerprints(record) != twin.prompt.imported_details
        });
        let is_own_row = self.source.unique_title(record).is_some()
            && (has_changed || self.options.force)
            && (last.is_some_and(|last| last.source == self.source.name())
                || self.by_title(db, record).await?.is_some_and(|titled| titled.id == twin.prompt.id));
        if gains_origin || has_new_details || is_own_row {
            return self.update(db, record, twin.prompt).await;
        }
        let mut plan = plan::repeat(record, &twin.prompt, twin.version, twin.was_live, self.options);
        if twin.prompt.source_name.is_none() && !has_changed {
            plan.remember(record, last.map_or(twin.version, |last| last.version));
            plan.imported_details = Some(plan::fingerprints(record));
        }
        Ok(Decision::Update { prompt: Box::new(twin.prompt), plan })
    }

    async fn twin(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        source: Option<&SourceName>,
    ) -> Result<Option<Twin>> {
        let fingerprint = &record.digest().first()?.fingerprint;
        if self.unused.fingerprints.contains(fingerprint) {
            return Ok(None);
        }
        let select = "SELECT p.*, v.version, v.was_live, v.details FROM prompt_versions v CROSS JOIN prompts p
                      WHERE v.fingerprint = $2 AND p.id = v.prompt_id AND p.organization_id = $1";
        let mut twins: Vec<Twin> = Vec::new();
        for mut twin in sql!(select, self.admin.org_id(), fingerprint).all::<Twin>(db.get().await?).await? {
            let files = known_files(db.get().await?, self.admin.org_id(), record, &twin.details.files).await?;
            let origins = record.origin().zip(Some(&twin.details.origin).filter(|origin| origin.is_known()));
            twin.is_same = DetailsInput { files, name: None, origin: None, ..record.last.details.clone() }
                .is_in(&twin.details)
                && origins.is_none_or(|(given, ours)| given.path == ours.path);
            let earlier = self.by_slug.get(&hash(&twin.prompt.slug));
            let is_unnamed = twin.prompt.source_name.is_none();
            let may_be_it = match source {
                Some(source) if !source.paths.is_empty() && self.options.collection.is_some() => {
                    earlier.is_none() && is_unnamed && self.is_within_reach(db, record, &twin.prompt).await?
                }
                // The same text under another name is another command.
                Some(source) => {
                    earlier.is_none() && (is_unnamed || (twin.is_same && is_namesake(source, &twin.prompt.slug)))
                }
                None => earlier.map_or(is_unnamed || twin.is_same, |earlier| !earlier.has_made_it && twin.is_same),
            };
            // A text that is here is not made twice, unless it has a name of its own.
            let is_anothers = source.is_some() && self.is_of_another_source(db, record, &twin.prompt).await?;
            twins.extend((may_be_it && !is_anothers).then_some(twin));
        }
        Ok(twins.into_iter().min_by_key(|twin| (!twin.is_same, twin.prompt.id, -twin.version)))
    }

    /// The only prompt with the record's title in its collection, unless that came from an editor's file.
    async fn by_title(&self, db: &mut Connection<'_>, record: &Record) -> Result<Option<PromptRow>> {
        let Some(title) = self.source.unique_title(record) else { return Ok(None) };
        let key = search::sort_key(title);
        if self.unused.title_keys.contains(&key) {
            return Ok(None);
        }
        let fallback = Place::Titled(self.options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned());
        let Some(collection) = self.collection(db, record.collection.as_ref().unwrap_or(&fallback)).await? else {
            return Ok(None);
        };
        let select = "SELECT p.* FROM listings l CROSS JOIN prompts p CROSS JOIN prompt_texts t
                      WHERE l.organization_id = $1 AND l.is_latest = 1 AND l.title_key = $2 AND l.collection_id = $3
                        AND p.id = l.prompt_id AND t.prompt_id = p.id AND t.version = l.version AND t.language = 'en' AND t.title = $4
                      ORDER BY l.status = 'archived' LIMIT 2";
        let mut titled: Vec<PromptRow> =
            sql!(select, self.admin.org_id(), key, collection, title).all(db.get().await?).await?;
        if titled.iter().any(|prompt| prompt.status != Status::Archived) {
            titled.retain(|prompt| prompt.status != Status::Archived);
        }
        let is_free = |prompt: &PromptRow| {
            prompt.source_name.is_none()
                && prompt.external_name.is_none()
                && !self.by_slug.contains_key(&hash(&prompt.slug))
        };
        Ok(titled.pop().filter(|prompt| titled.is_empty() && is_free(prompt)))
    }
}

/// Whether `slug` is one that `source` could have been given.
fn is_namesake(source: &SourceName, slug: &str) -> bool {
    source
        .slugs
        .iter()
        .any(|wanted| slug.strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
}
