//! Keeps the derived tables, which lists and search read, in step with a prompt.

use domain::{CollectionId, PromptId, Result, search, text};

use super::{
    content::Content,
    lineage::{self, Aspect},
    record::PromptRecord,
    versions::{self, NewVersion},
};
use crate::{
    db::{Batched, Conn, Sql, Value, sql, values},
    now, secret,
};

pub async fn rebuild(tx: &mut Conn, prompt: &PromptRecord) -> Result<()> {
    sql!("DELETE FROM listings WHERE prompt_id = $1", prompt.id).execute(tx).await?;
    let uses: i64 = sql!("SELECT uses FROM prompts WHERE id = $1", prompt.id).one(tx).await?;
    let mut rows = Rows::default();
    for version in prompt.listed_versions() {
        rows.add(prompt, version, &versions::content(tx, prompt.id, version).await?, uses)?;
    }
    rows.store(tx).await
}

/// For new prompts, each with those of its versions that are listed.
pub async fn add(tx: &mut Conn, listed: &[(&PromptRecord, &NewVersion)]) -> Result<()> {
    let mut rows = Rows::default();
    for (prompt, version) in listed {
        rows.add(prompt, version.number, &version.content, 0)?;
    }
    rows.store(tx).await
}

/// Puts the prompts that meet `condition` directly in `collection`. It counts as a change, which open editors notice.
pub async fn move_all(tx: &mut Conn, condition: Sql, collection: CollectionId) -> Result<()> {
    lineage::mark_all(tx, condition.clone(), &Aspect::Place).await?;
    let now = now();
    let change = sql!("collection_id = $1, segment_id = NULL, updated_at = $2 WHERE", collection, now).then(condition);
    sql!("UPDATE prompts SET live_updated_at = $1,", now).then(change.clone()).execute(tx).await?;
    sql!("UPDATE listings SET").then(change).execute(tx).await.map(drop)
}

#[derive(Default)]
struct Rows {
    listings: Vec<Vec<Value>>,
    tags: Vec<Vec<Value>>,
}

impl Rows {
    fn add(&mut self, prompt: &PromptRecord, version: i64, content: &Content, uses: i64) -> Result<()> {
        let texts = &content.texts;
        let is_latest = version == prompt.latest_version;
        let complete = texts.iter().filter(|(_, text)| text.is_complete());
        let languages = complete.fold(" ".to_owned(), |list, (language, _)| format!("{list}{language} "));
        self.listings.push(values![
            prompt.id,
            version,
            prompt.live_version == Some(version),
            is_latest,
            prompt.organization_id,
            prompt.collection_id,
            prompt.segment_id,
            prompt.status,
            languages,
            prompt.sort_order,
            search::sort_key(&texts.en.title),
            search::sort_key(&texts.pl.as_ref().filter(|pl| pl.is_complete()).unwrap_or(&texts.en).title),
            if is_latest { prompt.updated_at } else { prompt.live_updated_at },
            new_stamp()?,
            content.details.kind,
            uses
        ]);
        let tag_row = |tag: &String| values![prompt.id, version, prompt.organization_id, text::tag_key(tag), tag];
        self.tags.extend(prompt.tags.iter().map(tag_row));
        Ok(())
    }

    async fn store(self, tx: &mut Conn) -> Result<()> {
        let listings = Batched(
            "INSERT INTO listings (prompt_id, version, is_live, is_latest, organization_id, collection_id, segment_id,
                 status, languages, sort_order, title_key, title_key_pl, updated_at, stamp, kind, uses)",
            "",
        );
        listings.rows(tx, self.listings).await?;
        let tags = Batched(
            "INSERT INTO listing_tags (listing_id, organization_id, tag_key, tag)
             SELECT (SELECT id FROM listings WHERE prompt_id = column1 AND version = column2), column3, column4, column5
             FROM (",
            ") AS given",
        );
        tags.rows(tx, self.tags).await
    }
}

/// Has the search index read the live text again.
pub async fn restamp(tx: &mut Conn, prompt: PromptId) -> Result<()> {
    sql!("UPDATE listings SET stamp = $2 WHERE prompt_id = $1 AND is_live = 1", prompt, new_stamp()?)
        .execute(tx)
        .await
        .map(drop)
}

fn new_stamp() -> Result<i64> {
    Ok(u32::from_le_bytes(secret::random_bytes()?).into())
}
