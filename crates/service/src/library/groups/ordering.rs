//! The order that admins give to collections, segments and prompts.

use domain::{Direction, Error, Reference, Result, limits, phrase};
use store::{Conn, Sql, sql};

use super::siblings::Siblings;

/// Where among its siblings a row is to go.
pub enum Destination {
    PastNeighbour(Direction),
    /// The id of the row whose place it takes.
    PlaceOf(String),
}

pub async fn reorder_group(tx: &mut Conn, siblings: Siblings, id: &str, to: Destination) -> Result<()> {
    for (id, sort_order) in new_sort_orders(ordered(tx, siblings.source()).await?, id, to)? {
        let change = sql!("SET sort_order = $2 WHERE id = $1", id, sort_order);
        sql!("UPDATE").then(siblings.table()).then(change).execute(tx).await?;
    }
    Ok(())
}

pub async fn place_group(tx: &mut Conn, siblings: Siblings, id: &str, target: &Reference) -> Result<()> {
    let target = sql!("SELECT id").then(siblings.source()).then(Sql::named(target)).optional(tx).await?;
    reorder_group(tx, siblings, id, Destination::PlaceOf(target.ok_or_else(not_a_sibling)?)).await
}

pub fn check(sort_order: i64) -> Result<i64> {
    if (-limits::SORT_ORDER..=limits::SORT_ORDER).contains(&sort_order) {
        return Ok(sort_order);
    }
    Err(Error::invalid(
        "sort_order",
        phrase!(errors.number_range, least = -limits::SORT_ORDER, most = limits::SORT_ORDER),
    ))
}

pub async fn given_or_last(tx: &mut Conn, given: Option<i64>, source: Sql) -> Result<i64> {
    match given {
        Some(sort_order) => Ok(sort_order),
        None => sql!("SELECT max(sort_order)").then(source).one(tx).await.map(after),
    }
}

/// At the limit it ties with the `last`, and of two rows that tie the newer comes later.
pub fn after(last: Option<i64>) -> i64 {
    (last.unwrap_or(0) + 1).min(limits::SORT_ORDER)
}

pub async fn ordered(tx: &mut Conn, source: Sql) -> Result<Vec<(String, i64)>> {
    sql!("SELECT id, sort_order").then(source).then(sql!("ORDER BY sort_order, id")).all(tx).await
}

/// The rows whose sort order must change for `id` to reach `destination`. Ties are spread out on the way.
pub fn new_sort_orders(mut rows: Vec<(String, i64)>, id: &str, destination: Destination) -> Result<Vec<(String, i64)>> {
    let place_of = |id: &str| rows.iter().position(|(known, _)| known == id);
    let from = place_of(id);
    let to = match destination {
        Destination::PastNeighbour(Direction::Up) => from.and_then(|from| from.checked_sub(1)),
        Destination::PastNeighbour(Direction::Down) => from.map(|from| from + 1).filter(|to| *to < rows.len()),
        Destination::PlaceOf(target) => Some(from.and(place_of(&target)).ok_or_else(not_a_sibling)?),
    };
    let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) else { return Ok(Vec::new()) };
    let mut previous = i64::MIN;
    let mut slots: Vec<i64> = rows.iter().map(|(_, sort_order)| *sort_order).collect();
    for slot in &mut slots {
        *slot = (*slot).max(previous + 1);
        previous = *slot;
    }
    // Spreading must not push any past the limit.
    slots.iter_mut().rev().zip(0..).for_each(|(slot, behind)| *slot = (*slot).min(limits::SORT_ORDER - behind));
    let row = rows.remove(from);
    rows.insert(to, row);
    Ok(rows.into_iter().zip(slots).filter(|((_, old), new)| old != new).map(|((id, _), new)| (id, new)).collect())
}

pub fn not_a_sibling() -> Error {
    Error::invalid("target", phrase!(errors.not_a_sibling))
}
