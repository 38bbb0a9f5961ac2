//! Makes an index hold what the database holds, by comparing the two.
//!
//! It asks nothing of how they came to differ, so a change on another node and a restore are alike to it.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Arc, LazyLock},
};

use domain::{PromptId, PromptText, Result, limits};
use search::{Document, Index, Key, Snapshot, Writer};
use store::{Db, paging::Page, sql};

use super::{
    Fault,
    library::{Position, Shelf},
    on_index,
};
use crate::{
    base::{internal, off_thread, queue::Queue},
    library::{FullPage, read::list::summaries_by_id},
};

const PROMPTS_AT_ONCE: usize = 256;
/// After this many, others get a turn at writing, so a large library does not keep a small one waiting.
const PROMPTS_IN_A_TURN: usize = 32 * PROMPTS_AT_ONCE;
/// How much of a resolved body is indexed. The index's writer holds every word of a prompt in memory.
const INDEXED_BYTES: usize = 2 * limits::BODY_BYTES;

/// Each writer has threads and tens of megabytes of its own.
pub static WRITERS: LazyLock<Queue> = LazyLock::new(|| Queue::new(2, 1_000));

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
        let mut portions = missing.chunks(PROMPTS_IN_A_TURN);
        while let Some(portion) = portions.next().or((!stale.is_empty()).then_some(&[])) {
            let _turn = WRITERS.turn().await?;
            let (changed, stale) = (index.clone(), std::mem::take(&mut stale));
            let mut writer = on_index(move || changed.writer(stale)).await?;
            for some in portion.chunks(PROMPTS_AT_ONCE) {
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
    let mut page = FullPage::open(db, Page::single(items), shelf.audience).await?;
    while let Some(portion) = page.next_portion().await? {
        let documents: Vec<Document> = portion
            .into_iter()
            .filter_map(|prompt| {
                let name = prompt.details.name_or(&prompt.slug).to_owned();
                Some(Document {
                    key: *keys.get(&prompt.id)?,
                    name,
                    texts: prompt.texts.map(indexed),
                    tags: prompt.tags,
                })
            })
            .collect();
        writer =
            on_index(move || documents.iter().try_for_each(|document| writer.add(document)).map(|()| writer)).await?;
    }
    Ok(writer)
}

fn indexed(mut text: PromptText) -> PromptText {
    text.body.truncate(text.body.floor_char_boundary(INDEXED_BYTES));
    text.body.shrink_to_fit();
    text
}
