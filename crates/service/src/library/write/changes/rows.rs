//! Writes a change into a prompt's tables.

use std::collections::BTreeMap;

use domain::{CollectionId, OrgId, PromptId, Result, SegmentId, UserId};
use store::{Conn, sql};

use super::{Change, lineage, listings, versions};
use crate::{
    base::now,
    library::{
        Aspect, files,
        model::{labels::no_such_label, row::PromptRow, versions::require},
    },
};

/// Deleting an account clears `created_by` without the organization's lock, so an update must not write it back.
const FIXED_COLUMNS: [&str; 2] = ["organization_id", "created_by"];

pub async fn store(tx: &mut Conn, changes: &[Change], saved_by: Option<UserId>) -> Result<()> {
    let changed = changes.iter().filter(|change| change.before.as_ref() != Some(&change.row));
    let rows: Vec<&PromptRow> = changed.map(|change| &change.row).collect();
    store::upsert(tx, "prompts", &FIXED_COLUMNS, &rows).await?;
    versions::append(tx, changes, saved_by).await?;
    let mut adopted: Vec<(PromptId, &Aspect, &str)> = Vec::new();
    for change in changes {
        store_parts(tx, change).await?;
        adopted.extend(change.lineage.iter().map(|(aspect, marks)| (change.row.id, aspect, marks.as_str())));
    }
    lineage::adopt(tx, &adopted).await?;
    listings::rebuild(tx, changes).await
}

/// All but the prompt's own row and its new versions.
async fn store_parts(tx: &mut Conn, change: &Change) -> Result<()> {
    let (id, release) = (change.row.id, change.row.release());
    if let Some(before) = change.before.as_ref().map(PromptRow::release) {
        for version in release.served_anew(Some(before)) {
            require(tx, id, version).await?;
        }
        if let Some(live) = release.live.filter(|live| before.live != Some(*live)) {
            versions::set_was_live(tx, id, live, true).await?;
        }
    }
    for &(version, was_live) in &change.was_live {
        versions::set_was_live(tx, id, version, was_live).await?;
    }
    for (version, settings) in &change.settings {
        versions::change_settings(tx, id, *version, settings.clone()).await?;
    }
    for (label, version) in &change.labels {
        store_label(tx, id, label, *version).await?;
    }
    for (name, values) in &change.sample_sets {
        store_sample_set(tx, id, name, values.clone()).await?;
    }
    for aspect in change.changed_aspects() {
        lineage::mark(tx, id, &aspect).await?;
    }
    Ok(())
}

async fn store_label(tx: &mut Conn, prompt: PromptId, label: &str, version: Option<i64>) -> Result<()> {
    let upsert = "INSERT INTO prompt_labels (prompt_id, label, version) VALUES ($1, $2, $3)
                  ON CONFLICT (prompt_id, label) DO UPDATE SET version = $3";
    let statement = match version {
        Some(version) => require(tx, prompt, version).await.map(|()| sql!(upsert, prompt, label, version))?,
        None => sql!("DELETE FROM prompt_labels WHERE prompt_id = $1 AND label = $2", prompt, label),
    };
    if statement.execute(tx).await? == 0 { Err(no_such_label()) } else { Ok(()) }
}

async fn store_sample_set(
    tx: &mut Conn,
    prompt: PromptId,
    name: &str,
    values: Option<BTreeMap<String, String>>,
) -> Result<()> {
    let upsert = "INSERT INTO sample_sets (prompt_id, name, sample_values) VALUES ($1, $2, $3)
                  ON CONFLICT (prompt_id, name) DO UPDATE SET sample_values = $3";
    let statement = match values {
        Some(values) => sql!(upsert, prompt, name, values),
        None => sql!("DELETE FROM sample_sets WHERE prompt_id = $1 AND name = $2", prompt, name),
    };
    statement.execute(tx).await.map(drop)
}

/// The note on the organization makes each node rewrite the files that may still hold the text.
pub async fn erase(tx: &mut Conn, prompt: &PromptRow) -> Result<()> {
    files::remove_own(tx, prompt.organization_id, prompt.id).await?;
    sql!("DELETE FROM prompts WHERE id = $1", prompt.id).execute(tx).await?;
    let note = "UPDATE organizations SET erased_revision = revision WHERE id = $1";
    sql!(note, prompt.organization_id).execute(tx).await.map(drop)
}

/// It counts as a change to each prompt, which open editors notice.
pub async fn move_all(
    tx: &mut Conn,
    org: OrgId,
    (collection, segment): (CollectionId, Option<SegmentId>),
    to: CollectionId,
) -> Result<()> {
    let mut held = sql!("organization_id = $1 AND collection_id = $2", org, collection);
    if let Some(segment) = segment {
        held.push(sql!("AND segment_id = $1", segment));
    }
    lineage::mark_all(tx, held.clone(), &Aspect::Place).await?;
    let now = now();
    let change = sql!("collection_id = $1, segment_id = NULL, updated_at = $2 WHERE", to, now).then(held);
    sql!("UPDATE prompts SET live_updated_at = $1,", now).then(change.clone()).execute(tx).await?;
    sql!("UPDATE listings SET").then(change).execute(tx).await.map(drop)
}

pub async fn reorder(tx: &mut Conn, sort_orders: &[(String, i64)]) -> Result<()> {
    for (id, sort_order) in sort_orders {
        sql!("UPDATE prompts SET sort_order = $2 WHERE id = $1", id, *sort_order).execute(tx).await?;
        sql!("UPDATE listings SET sort_order = $2 WHERE prompt_id = $1", id, *sort_order).execute(tx).await?;
        lineage::mark_all(tx, sql!("id = $1", id), &Aspect::Position).await?;
    }
    Ok(())
}
