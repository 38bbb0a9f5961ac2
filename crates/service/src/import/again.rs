//! What a record does to a prompt that is here already.

use domain::{Error, PromptText, Result, Status, Translated};
use serde_json::Value as Json;

use super::{
    Options, Outcome, Record,
    apply::{Applied, details, settle, texts_of},
};
use crate::{
    Admin,
    catalog::{PromptInput, record::PromptRecord, versions},
    db::{Conn, sql},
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
        let (mut prompt, mut numbers, slug) = (before.clone(), Vec::<i64>::new(), &before.slug);
        let shown = before.live_version.unwrap_or(before.latest_version);
        let may_publish = record.status.map_or(options.publish, |status| status == Status::Published);
        // What the record leaves out must not come from a draft that would then go live with it.
        let base = versions::texts(tx, before.id, if may_publish { shown } else { before.latest_version }).await?;
        for (place, version) in (1_i64..).zip(&record.versions) {
            let texts = texts_of(version, &base)?;
            let likeliest = if record.versions.len() > 1 { place } else { shown };
            numbers.push(match agreeing_version(tx, &before, version, &texts, likeliest).await? {
                Some(number) => number,
                None if is_named_twice => {
                    let advice =
                        format!("An earlier record also has the slug {slug}, with other text. Change one of them.");
                    return Err(Error::conflict("slug", advice));
                }
                None => self.append_imported(tx, &mut prompt, &texts, version).await?,
            });
        }
        let (last, has_new_text) =
            (numbers.last().copied().unwrap_or_default(), prompt.latest_version > before.latest_version);
        if !has_new_text && last != before.latest_version && last != shown {
            return Ok((Outcome::Skipped, format!("the same as version {last} of {slug}, which has moved on")));
        }
        if !has_new_text && record.times.is_some_and(|(_, updated)| updated < before.updated_at) {
            return Ok((Outcome::Skipped, format!("the same text as {slug}, which was changed after this export")));
        }
        let is_waiting = is_untouched_draft(&before) || last != shown;
        let publishes = options.publish && before.status != Status::Archived && is_waiting;
        settle(tx, &mut prompt, record, &numbers, record.status.or(publishes.then_some(Status::Published))).await?;
        prompt.store_changes(tx, &before).await?;
        Ok(difference(&before, &self.apply_input(tx, &prompt, &details(record)).await?))
    }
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

fn difference(before: &PromptRecord, after: &PromptRecord) -> Applied {
    let (slug, latest, has_new_text) =
        (&after.slug, after.latest_version, after.latest_version > before.latest_version);
    let told = match after.live_version {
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
