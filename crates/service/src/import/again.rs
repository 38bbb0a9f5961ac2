//! What a record does to a prompt that is here already.

use domain::{Error, PromptText, Result, Status, Translated};
use serde_json::Value as Json;

use super::{
    Options, Outcome, Record,
    apply::{Applied, details, settle, texts_of},
};
use crate::{
    Admin,
    catalog::{Label, PromptInput, labels, listing, record::PromptRecord, versions},
    db::{Conn, sql},
    test_runs::{self, SampleSet},
};

/// A repeat changes nothing, except that importing again with `publish` publishes what an earlier import left as a draft.
pub async fn repeat(tx: &mut Conn, before: PromptRecord, record: &Record, options: &Options) -> Result<Applied> {
    if !(options.publish && record.status.is_none() && is_untouched_draft(&before)) {
        return Ok((Outcome::Skipped, format!("already in the library, as {}", before.slug)));
    }
    let mut prompt = before.clone();
    prompt.publish()?;
    prompt.store_changes(tx, &before).await?;
    Ok((Outcome::Updated, format!("{} is published", prompt.slug)))
}

impl Admin {
    /// Text that any version has had is not new, so an old file cannot undo later edits.
    pub(super) async fn update_from(
        &self,
        tx: &mut Conn,
        before: PromptRecord,
        record: &Record,
        options: &Options,
        is_named_twice: bool,
    ) -> Result<Applied> {
        let may_publish = record.status.map_or(options.publish, |status| status == Status::Published);
        let (extended, numbers) = self.find_or_append(tx, &before, record, may_publish).await?;
        let (slug, shown, last) = (&before.slug, shown_version(&before), numbers.last().copied().unwrap_or_default());
        let has_new_text = extended.latest_version > before.latest_version;
        if has_new_text && is_named_twice && record.external_name.is_none() {
            let advice = format!("An earlier record also has the slug {slug}, with other text. Change one of them.");
            return Err(Error::conflict("slug", advice));
        }
        // A file with a history says itself which version is live.
        let is_current = last == before.latest_version
            && (record.live_version.is_some() || !may_publish || has_waiting_text(&before));
        if !has_new_text && last != shown && !is_current {
            return Ok((Outcome::Skipped, format!("the same as version {last} of {slug}, which has moved on")));
        }
        let changed_there = record.times.map(|(_, updated)| updated);
        if !has_new_text && changed_there.is_some_and(|changed| changed < before.updated_at) {
            return Ok((Outcome::Skipped, format!("the same text as {slug}, which was changed after this export")));
        }

        let extras_before = extras(tx, &before, record).await?;
        let placed = self.apply_input(tx, &before, &details(record)).await?;
        let mut prompt = PromptRecord {
            latest_version: extended.latest_version,
            resume_version: extended.resume_version,
            ..placed.clone()
        };
        let publishes =
            options.publish && before.status != Status::Archived && (last != shown || is_untouched_draft(&before));
        settle(tx, &mut prompt, record, &numbers, record.status.or(publishes.then_some(Status::Published))).await?;
        prompt.store_changes(tx, &placed).await?;
        // The next export from there is judged by this time, so it must be theirs and not the import's.
        if let Some(changed) =
            changed_there.filter(|changed| before.updated_at < *changed && *changed < prompt.updated_at)
        {
            (prompt.updated_at, prompt.live_updated_at) = (changed, prompt.live_updated_at.min(changed));
            prompt.store(tx).await?;
            listing::rebuild(tx, &prompt).await?;
        }
        Ok(difference(&before, &prompt, extras(tx, &prompt, record).await? != extras_before))
    }

    /// Gives the prompt with any new versions counted in, and the number here of each of the record's versions.
    async fn find_or_append(
        &self,
        tx: &mut Conn,
        before: &PromptRecord,
        record: &Record,
        may_publish: bool,
    ) -> Result<(PromptRecord, Vec<i64>)> {
        let (mut prompt, mut numbers, shown) = (before.clone(), Vec::<i64>::new(), shown_version(before));
        let has_history = record.versions.len() > 1;
        // What the record leaves out must not come from a draft that would then go live with it.
        let base = versions::texts(tx, before.id, if may_publish { shown } else { before.latest_version }).await?;
        for (place, version) in (1_i64..).zip(&record.versions) {
            let texts = texts_of(version, &base)?;
            let known = agreeing_version(tx, before, version, &texts, if has_history { place } else { shown }).await?;
            let is_new = match known {
                // The same history goes on, if only with a return to earlier text.
                Some(_) if has_history => place > before.latest_version && numbers.iter().copied().eq(1..place),
                Some(draft) if may_publish && draft == before.latest_version && has_waiting_text(before) => {
                    versions::texts(tx, before.id, draft).await? != texts
                }
                _ => false,
            };
            numbers.push(match known.filter(|_| !is_new) {
                Some(number) => number,
                None => self.append_imported(tx, &mut prompt, &texts, version).await?,
            });
        }
        Ok((prompt, numbers))
    }
}

fn shown_version(prompt: &PromptRecord) -> i64 {
    prompt.live_version.unwrap_or(prompt.latest_version)
}

/// Whether its last change was a save as a draft. After a rollback the latest text is not waiting: it was withdrawn.
fn has_waiting_text(prompt: &PromptRecord) -> bool {
    prompt.has_unpublished_changes() && prompt.live_updated_at < prompt.updated_at
}

/// What `record` can change besides the prompt's own row.
async fn extras(tx: &mut Conn, prompt: &PromptRecord, record: &Record) -> Result<(Vec<Label>, Vec<SampleSet>)> {
    if record.labels.is_empty() && record.sample_sets.is_empty() {
        return Ok(Default::default());
    }
    Ok((labels::named(tx, prompt.id).await?, test_runs::sets_of(tx, prompt.id).await?))
}

/// A version that has all that `given` says, whatever else it has: the likeliest, or else the oldest.
async fn agreeing_version(
    tx: &mut Conn,
    prompt: &PromptRecord,
    given: &PromptInput,
    texts: &Translated<PromptText>,
    likeliest: i64,
) -> Result<Option<i64>> {
    let select = "SELECT v.version, v.config FROM prompt_versions v
                  JOIN prompt_texts t ON t.prompt_id = v.prompt_id AND t.version = v.version AND t.language = 'en'
                  WHERE v.prompt_id = $1 AND t.body = coalesce($2, t.body)
                  ORDER BY CASE WHEN v.version = $3 THEN 0 ELSE 1 END, v.version";
    let body = given.en.body.as_ref().map(|_| texts.en.body.clone());
    let parsed = |config: &str| serde_json::from_str::<Json>(config).ok();
    for (version, config) in sql!(select, prompt.id, body, likeliest).all::<(i64, String)>(tx).await? {
        let known = versions::texts(tx, prompt.id, version).await?;
        let has_config = given.provenance.config.as_ref().is_none_or(|given| parsed(given) == parsed(&config));
        if has_config && texts_of(given, &known)? == known {
            return Ok(Some(version));
        }
    }
    Ok(None)
}

fn difference(before: &PromptRecord, after: &PromptRecord, has_new_extras: bool) -> Applied {
    let (slug, latest, has_new_text) =
        (&after.slug, after.latest_version, after.latest_version > before.latest_version);
    let told = match after.live_version {
        _ if after == before && has_new_extras => format!("the labels or sample values of {slug}"),
        _ if after == before => return (Outcome::Skipped, format!("already in the library, as {slug}")),
        Some(live) if has_new_text && live != latest => {
            format!("version {latest} of {slug}, which members get once it is published")
        }
        Some(live) if after.live_version != before.live_version => format!("members now get version {live} of {slug}"),
        _ if has_new_text => format!("version {latest} of {slug}"),
        _ if after.status != before.status => format!("the status of {slug} is now {}", after.status),
        _ => format!("the place, tags or settings of {slug}"),
    };
    (Outcome::Updated, told)
}

fn is_untouched_draft(prompt: &PromptRecord) -> bool {
    prompt.status == Status::Draft && prompt.latest_version == 1 && prompt.resume_version.is_none()
}
