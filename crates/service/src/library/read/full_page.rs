//! A page whose bodies are read a few at a time, so that memory does not grow with it.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use domain::{PromptId, Result, weight::Weigh};
use store::{Conn, Db, FromRow, Scope, Sql, paging::Page, sql};

use crate::library::{
    Audience, Summary, includes,
    model::content::{CONTENT_COLUMNS, Content, TEXT_JOINS},
    read,
};

const PORTION_BYTES: usize = 2 * 1024 * 1024;
/// Bounds the variable settings, whose size a summary does not tell.
const PORTION_ROWS: usize = 64;

#[derive(Clone)]
pub struct FullPage<Row: Summary> {
    db: Arc<Db>,
    /// Members get includes resolved.
    audience: Audience,
    first: Vec<Row::Full>,
    unread: VecDeque<Row>,
    pub next_cursor: Option<String>,
    pub total: Option<i64>,
    pub corrected: Option<String>,
}

impl<Row: Summary> FullPage<Row> {
    /// The first portion is read at once, so a page of ordinary prompts is complete.
    pub(crate) async fn open(db: &Arc<Db>, summaries: Page<Row>, audience: Audience) -> Result<Self> {
        let Page { items, next_cursor, total, corrected } = summaries;
        let mut page =
            Self { db: db.clone(), audience, first: Vec::new(), unread: items.into(), next_cursor, total, corrected };
        page.first = page.next_portion().await?.unwrap_or_default();
        Ok(page)
    }

    /// How many rows are yet to be given.
    pub fn remaining(&self) -> usize {
        self.first.len() + self.unread.len()
    }

    /// The next rows. A prompt that was erased meanwhile is left out. One with includes is given as members get it
    /// now, if they still do, since its parts may no longer fit the version that was listed.
    pub async fn next_portion(&mut self) -> Result<Option<Vec<Row::Full>>> {
        if !self.first.is_empty() {
            return Ok(Some(std::mem::take(&mut self.first)));
        }
        let length = self.portion_length();
        if length == 0 {
            return Ok(None);
        }
        let mut contents = read_contents(&self.db, self.unread.iter().take(length).map(Row::version).collect()).await?;
        let mut portion: Vec<Row::Full> = Vec::new();
        let mut resolved_bytes = 0;
        let mut moment: Option<Conn> = None;
        for _ in 0..length {
            // A summary does not tell how long its includes are.
            if resolved_bytes >= PORTION_BYTES {
                break;
            }
            let Some(row) = self.unread.pop_front() else { break };
            let Some(stored) = contents.remove(&row.version()) else { continue };
            if self.audience == Audience::Admins || !includes::are_mentioned(&stored.texts) {
                portion.push(row.full(stored));
                continue;
            }
            let moment = match &mut moment {
                Some(moment) => moment,
                none => none.insert(self.db.read_one_moment(Scope::System).await?),
            };
            if let Some(live) = read::listed(moment, sql!("id = $1", row.version().0), Audience::Members).await? {
                let served = Box::pin(read::resolved(moment, live)).await?;
                resolved_bytes += served.texts.iter().map(|(_, text)| text.body.len()).sum::<usize>();
                portion.push(row.served_as(served));
            }
        }
        Ok(Some(portion))
    }

    fn portion_length(&self) -> usize {
        let mut bytes = 0;
        let has_room = |row: &&Row| {
            let had_room = bytes < PORTION_BYTES;
            bytes += row.texts().iter().map(|(_, text)| text.body_bytes).sum::<usize>();
            had_room
        };
        self.unread.iter().take(PORTION_ROWS).take_while(has_room).count()
    }
}

/// The summaries were read within the caller's scope. Reading these within it again would lose any prompt that
/// is published anew meanwhile, since its listed version is then hidden.
async fn read_contents(db: &Db, versions: Vec<(PromptId, i64)>) -> Result<HashMap<(PromptId, i64), Content>> {
    let one = |(prompt, version): (PromptId, i64)| sql!("(page.prompt_id = $1 AND page.version = $2)", prompt, version);
    let select = sql!("SELECT page.prompt_id, page.version,")
        .then(sql!(CONTENT_COLUMNS))
        .then(sql!("FROM prompt_versions page"))
        .then(sql!(TEXT_JOINS))
        .then(sql!("WHERE"))
        .then(Sql::join(versions.into_iter().map(one), "OR"));
    let rows = select.rows(&mut db.read_as_system().await?).await?;
    rows.into_iter().map(|row| Ok(((row.get("prompt_id")?, row.get("version")?), Content::from_row(&row)?))).collect()
}

impl<Row: Summary<Full: Weigh> + Weigh> Weigh for FullPage<Row> {
    fn heap_bytes(&self) -> usize {
        self.first.heap_bytes() + self.unread.heap_bytes() + self.next_cursor.heap_bytes() + self.corrected.heap_bytes()
    }
}
