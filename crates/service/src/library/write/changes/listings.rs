//! Keeps the derived tables, which lists and search read, in step with a prompt.

use domain::{CollectionId, OrgId, PromptId, PromptKind, Result, SegmentId, Status, Timestamp, search, text};
use store::{Batched, Conn, Value, row, sql, values};

use super::Change;
use crate::{
    base::secret,
    library::model::{content::Content, row::PromptRow, versions},
};

row! {
    /// The live or the latest version of a prompt, with all that a list filters and sorts by.
    struct Listing {
        prompt_id: PromptId,
        version: i64,
        is_live: bool,
        is_latest: bool,
        organization_id: OrgId,
        collection_id: CollectionId,
        segment_id: Option<SegmentId>,
        status: Status,
        kind: PromptKind,
        /// Those with a title and a body, each between spaces.
        languages: String,
        sort_order: i64,
        title_key: String,
        title_key_pl: String,
        updated_at: Timestamp,
        uses: i64,
        /// Random. The search index reads a listing again when this changes.
        stamp: i64,
    }
}

/// Replaces the listings of each prompt that `changes` have updated.
pub async fn rebuild(tx: &mut Conn, changes: &[Change]) -> Result<()> {
    let mut rows = Rows::default();
    for Change { before, row, versions: added, .. } in changes.iter().filter(|change| change.is_updated()) {
        let mut uses = 0;
        if before.is_some() {
            sql!("DELETE FROM listings WHERE prompt_id = $1", row.id).execute(tx).await?;
            uses = sql!("SELECT uses FROM prompts WHERE id = $1", row.id).one(tx).await?;
        }
        for version in row.listed_versions() {
            match added.iter().find(|added| added.number == version) {
                Some(added) => rows.add(row, version, &added.source.load()?.content, uses)?,
                None => rows.add(row, version, &versions::content(tx, row.id, version).await?, uses)?,
            }
        }
    }
    rows.store(tx).await
}

#[derive(Default)]
struct Rows {
    listings: Vec<Listing>,
    tags: Vec<Vec<Value>>,
}

impl Rows {
    fn add(&mut self, prompt: &PromptRow, version: i64, content: &Content, uses: i64) -> Result<()> {
        let texts = &content.texts;
        let is_latest = version == prompt.latest_version;
        let complete = texts.iter().filter(|(_, text)| text.is_complete());
        self.listings.push(Listing {
            prompt_id: prompt.id,
            version,
            is_live: prompt.live_version == Some(version),
            is_latest,
            organization_id: prompt.organization_id,
            collection_id: prompt.collection_id,
            segment_id: prompt.segment_id,
            status: prompt.status,
            kind: content.details.kind,
            languages: complete.fold(" ".to_owned(), |list, (language, _)| format!("{list}{language} ")),
            sort_order: prompt.sort_order,
            title_key: search::sort_key(&texts.en.title),
            title_key_pl: search::sort_key(&texts.pl.as_ref().filter(|pl| pl.is_complete()).unwrap_or(&texts.en).title),
            updated_at: if is_latest { prompt.updated_at } else { prompt.live_updated_at },
            uses,
            stamp: new_stamp()?,
        });
        let tag_row = |tag: &String| values![prompt.id, version, prompt.organization_id, text::tag_key(tag), tag];
        self.tags.extend(prompt.tags.iter().map(tag_row));
        Ok(())
    }

    async fn store(self, tx: &mut Conn) -> Result<()> {
        store::insert(tx, "listings", &self.listings).await?;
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
