//! Makes an index hold what the database holds, by comparing the two.
//!
//! It asks nothing of how they came to differ, so a change on another node and a restore are alike to it.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use domain::{PromptId, Result};
use search::{Document, Index, Key, Snapshot, Writer};

use super::{
    Fault,
    library::{Position, Shelf},
    on_index,
};
use crate::{
    catalog::{WholePage, list::summaries_by_id},
    db::{Db, sql},
    internal, off_thread,
    paging::Page,
};

const PROMPTS_AT_ONCE: usize = 256;

/// What the database lists for a shelf, in the library's order.
pub struct Manifest {
    pub positions: Vec<Position>,
    keys: Arc<[Key]>,
}

impl Manifest {
    pub async fn read(db: &Db, shelf: Shelf) -> Result<Self> {
        // One text, since reading 100,000 rows one by one takes several times as long.
        let select = "SELECT string_agg(prompt_id || ' ' || sort_order || ' ' || version || ' ' || coalesce(stamp, updated_at), ',')
                      FROM listings WHERE organization_id = $1 AND";
        let select = sql!(select, shelf.org).then(shelf.audience.condition());
        let lines: Option<String> = select.one(&mut db.read_as_system().await?).await?;
        off_thread(move || Self::parse(&lines.unwrap_or_default()))
            .await?
            .ok_or_else(|| internal("a listing is unreadable"))
    }

    fn parse(lines: &str) -> Option<Self> {
        let entry = |line: &str| {
            let (prompt, rest) = line.split_once(' ')?;
            let (sort_order, state) = rest.split_once(' ')?;
            // Should a new compiler hash differently, the index is only filled again.
            let mut hasher = DefaultHasher::new();
            (prompt, state).hash(&mut hasher);
            Some((Position { sort_order: sort_order.parse().ok()?, prompt: PromptId::parse(prompt)? }, hasher.finish()))
        };
        let mut entries: Vec<(Position, Key)> = lines.split_terminator(',').map(entry).collect::<Option<_>>()?;
        entries.sort_unstable();
        let keys = entries.iter().map(|(_, key)| *key).collect();
        Some(Self { positions: entries.into_iter().map(|(position, _)| position).collect(), keys })
    }

    pub async fn apply(&self, db: &Arc<Db>, shelf: Shelf, index: Index) -> Result<Snapshot, Fault> {
        let (index, mut stale) = on_index(move || index.keys().map(|keys| (index, keys))).await?;
        let wanted = self.positions.iter().map(|position| position.prompt).zip(self.keys.iter().copied());
        let missing: Vec<(PromptId, Key)> = wanted.filter(|(_, key)| !stale.remove(key)).collect();
        if !stale.is_empty() || !missing.is_empty() {
            let changed = index.clone();
            let mut writer = on_index(move || changed.writer(stale)).await?;
            for some in missing.chunks(PROMPTS_AT_ONCE) {
                writer = add(db, shelf, some.iter().copied().collect(), writer).await?;
            }
            on_index(move || writer.finish()).await?;
        }
        let keys = self.keys.clone();
        on_index(move || index.snapshot(&keys)).await
    }
}

/// A prompt that has changed since the manifest gets its old key, and so is replaced the next time.
async fn add(db: &Arc<Db>, shelf: Shelf, keys: HashMap<PromptId, Key>, mut writer: Writer) -> Result<Writer, Fault> {
    let prompts: Vec<PromptId> = keys.keys().copied().collect();
    let items = summaries_by_id(&mut db.read_as_system().await?, shelf.org, shelf.audience, &prompts).await?;
    let mut page = WholePage::open(db, Page::whole(items), shelf.audience).await?;
    while let Some(portion) = page.next_portion().await? {
        let documents: Vec<Document> = portion
            .into_iter()
            .filter_map(|prompt| Some(Document { key: *keys.get(&prompt.id)?, texts: prompt.texts, tags: prompt.tags }))
            .collect();
        writer =
            on_index(move || documents.iter().try_for_each(|document| writer.add(document)).map(|()| writer)).await?;
    }
    Ok(writer)
}
