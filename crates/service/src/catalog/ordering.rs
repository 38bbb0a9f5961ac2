//! The order that admins give to collections, segments and prompts.

use domain::{Error, Reference, Result, limits, words};

use super::{
    group::Siblings,
    lineage::{self, Aspect},
};
use crate::{
    Admin,
    db::{Conn, Sql, sql},
};

words! {
    pub enum Direction {
        Up = "up",
        Down = "down",
    }
}

impl Admin {
    /// Moves a prompt past its neighbour in its collection, or in its segment alone.
    pub async fn move_prompt(&self, prompt: &Reference, direction: Direction, within_segment: bool) -> Result<()> {
        let mut tx = self.begin().await?;
        let record = self.find_record(&mut tx, prompt).await?;
        let mut source = sql!("FROM prompts WHERE collection_id = $1 AND status <> 'archived'", record.collection_id);
        if within_segment {
            source.push(sql!("AND segment_id = $1", record.segment_id));
        }
        for (id, sort_order) in moved(ordered(&mut tx, source).await?, &record.id.to_string(), direction) {
            sql!("UPDATE prompts SET sort_order = $2 WHERE id = $1", id, sort_order).execute(&mut tx).await?;
            sql!("UPDATE listings SET sort_order = $2 WHERE prompt_id = $1", id, sort_order).execute(&mut tx).await?;
            lineage::mark_all(&mut tx, sql!("id = $1", id), &Aspect::Position).await?;
        }
        tx.commit().await
    }
}

pub async fn move_group(tx: &mut Conn, siblings: Siblings, id: &str, direction: Direction) -> Result<()> {
    for (id, sort_order) in moved(ordered(tx, siblings.source()).await?, id, direction) {
        let change = sql!("SET sort_order = $2 WHERE id = $1", id, sort_order);
        sql!("UPDATE").then(siblings.table()).then(change).execute(tx).await?;
    }
    Ok(())
}

pub fn check(sort_order: i64) -> Result<i64> {
    if (-limits::SORT_ORDER..=limits::SORT_ORDER).contains(&sort_order) {
        return Ok(sort_order);
    }
    Err(Error::invalid("sort_order", format!("Use a whole number from -{0} to {0}.", limits::SORT_ORDER)))
}

pub async fn given_or_last(tx: &mut Conn, given: Option<i64>, source: Sql) -> Result<i64> {
    match given {
        Some(sort_order) => Ok(sort_order),
        None => sql!("SELECT coalesce(max(sort_order), 0) + 1").then(source).one(tx).await,
    }
}

async fn ordered(tx: &mut Conn, source: Sql) -> Result<Vec<(String, i64)>> {
    sql!("SELECT id, sort_order").then(source).then(sql!("ORDER BY sort_order, id")).all(tx).await
}

/// The rows whose sort order must change for `id` to pass its neighbour. Ties are spread out on the way.
fn moved(mut rows: Vec<(String, i64)>, id: &str, direction: Direction) -> Vec<(String, i64)> {
    let Some(from) = rows.iter().position(|(known, _)| known == id) else { return Vec::new() };
    let to = if direction == Direction::Up { from.checked_sub(1) } else { Some(from + 1) };
    let Some(to) = to.filter(|to| *to < rows.len()) else { return Vec::new() };
    let mut previous = i64::MIN;
    let mut slots: Vec<i64> = rows.iter().map(|(_, sort_order)| *sort_order).collect();
    for slot in &mut slots {
        *slot = (*slot).max(previous + 1);
        previous = *slot;
    }
    rows.swap(from, to);
    rows.into_iter().zip(slots).filter(|((_, old), new)| old != new).map(|((id, _), new)| (id, new)).collect()
}
