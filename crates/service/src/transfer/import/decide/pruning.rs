//! Finds what an earlier import of the same source brought, and this one did not.

use std::collections::HashMap;

use domain::{CollectionId, LastImport, PromptId, Result, Status};
use store::{FromRow, Row, sql};

use super::{Decider, Decision, effect::Effect, plan::Plan};
use crate::{
    library::{DEFAULT_COLLECTION, Place, model::row::Release},
    transfer::import::{connection::Connection, read::digest::hash},
};

struct Imported {
    id: PromptId,
    slug: String,
    collection_id: CollectionId,
    source_name: Option<String>,
    last_import: Option<LastImport>,
}

impl FromRow for Imported {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            slug: row.get("slug")?,
            collection_id: row.get("collection_id")?,
            source_name: row.get("source_name")?,
            last_import: row.get("last_import")?,
        })
    }
}

impl Decider<'_> {
    /// Call it after the last record.
    pub async fn no_longer_held(&self, db: &mut Connection<'_>) -> Result<Vec<PromptId>> {
        let select = "SELECT id, slug, collection_id, source_name, last_import FROM prompts
                      WHERE organization_id = $1 AND status <> 'archived' AND (last_import IS NOT NULL OR source_name IS NOT NULL)
                      ORDER BY id";
        let mut unmatched: Vec<Imported> = sql!(select, self.admin.org_id()).all(db.get().await?).await?;
        unmatched
            .retain(|prompt| !self.by_slug.contains_key(&hash(&prompt.slug)) && !self.still_held.contains(&prompt.id));
        let mut left_of: HashMap<&str, usize> = HashMap::new();
        for last in unmatched.iter().filter_map(|prompt| prompt.last_import.as_ref()) {
            *left_of.entry(&last.source).or_default() += 1;
        }
        let title = self.options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION);
        let collection = self.collection(db, &Place::Titled(title.to_owned())).await?;
        let name = self.source.name();
        // A file or a folder of another name was this one if this one has most of its prompts.
        let is_this = |last: &LastImport| {
            let is_alike = !last.said.is_empty() && last.source.ends_with('/') == name.ends_with('/');
            last.source == name
                || (is_alike && self.earlier_sources.get(&last.source) > left_of.get(last.source.as_str()))
        };
        let was_held = |prompt: &&Imported| {
            let (root, path) = prompt.source_name.as_deref().and_then(|name| name.split_once('/')).unwrap_or_default();
            let is_from_it = match &prompt.last_import {
                Some(last) => is_this(last),
                None => {
                    !root.is_empty()
                        && (root == name.trim_end_matches('/')
                            || (root == self.source.root && Some(prompt.collection_id) == collection))
                }
            };
            is_from_it && path.starts_with(&self.source.part)
        };
        Ok(unmatched.iter().filter(was_held).map(|prompt| prompt.id).collect())
    }

    pub async fn prune(&self, db: &mut Connection<'_>, prompt: PromptId) -> Result<(String, Decision)> {
        let prompt = self.admin.require_row(db.get().await?, &prompt.into()).await?;
        let last = prompt
            .last_import
            .clone()
            .unwrap_or_else(|| LastImport { version: prompt.latest_version, ..LastImport::default() });
        let was_edited = !last.said.is_empty() && last.version < prompt.latest_version;
        let plan = Plan {
            release: Some(Release { status: Status::Archived, live: None, trial: None }),
            last_import: Some(LastImport { is_pruned: true, ..last }),
            remarks: vec![Effect::Pruned { was_edited }],
            ..Plan::default()
        };
        Ok((prompt.latest_title(db.get().await?).await?, Decision::Update { prompt: Box::new(prompt), plan }))
    }
}
