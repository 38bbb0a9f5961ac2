//! Keeps the prompts that include a changed one sound, and their previews and search entries up to date.

use std::collections::{BTreeSet, HashMap};

use domain::{Error, Phrase, PromptId, Result, Status, phrase};
use store::{Conn, sql};

use super::{listings, versions::change_previews};
use crate::library::{
    Audience,
    includes::{
        Fault, Resolver, VersionId,
        binding::{self, Bindings},
        explain,
        includers::{includers_of, reach},
    },
    model::{
        row::{PromptRow, Release},
        versions,
    },
};

const MOST_NAMED: usize = 10;

/// How the text that a prompt serves, to members or to its includers, may have changed.
#[derive(Clone, Copy, PartialEq)]
pub enum ServedChange {
    /// Members get a version that they did not, whose includes must be sound.
    Released,
    Withdrawn,
    LabelOrTrial,
}

impl ServedChange {
    /// With no `before`, the prompt is new.
    pub fn between(before: Option<Release>, after: Release) -> Option<Self> {
        let Some(before) = before else { return after.live.map(|_| Self::Released) };
        match (before.status, after.status) {
            _ if before == after => None,
            (Status::Published, Status::Draft) | (_, Status::Archived) => Some(Self::Withdrawn),
            _ if after.served_anew(Some(before)).next().is_none() => Some(Self::LabelOrTrial),
            _ => Some(Self::Released),
        }
    }
}

pub async fn store_bindings(tx: &mut Conn, (prompt, version): VersionId, bindings: &Bindings) -> Result<()> {
    let upsert = "INSERT INTO prompt_includes (prompt_id, version, target, part_id) VALUES ($1, $2, $3, $4)
                  ON CONFLICT (prompt_id, version, target) DO UPDATE SET part_id = $4";
    for (target, part) in bindings {
        sql!(upsert, prompt, version, target, *part).execute(tx).await?;
    }
    Ok(())
}

/// Expands every published prompt that includes a changed one, rejects a broken include, and updates their previews.
/// It comes after all of a transaction's changes, since a bulk action may publish an includer before its part.
pub async fn refresh(tx: &mut Conn, changed: &HashMap<PromptId, ServedChange>) -> Result<()> {
    let is_changed = |prompt: PromptId| changed.contains_key(&prompt);
    let mut orphaned: HashMap<PromptId, BTreeSet<String>> = HashMap::new();
    let mut refusals: Vec<Phrase> = Vec::new();
    for includer in includers_of(tx, changed.keys().copied().collect()).await? {
        let how = changed.get(&includer.id).copied();
        for version in includer.release().served() {
            let stored = versions::content(tx, includer.id, version).await?;
            if how == Some(ServedChange::Released) {
                let id = (includer.id, version);
                let bindings = binding::with_gaps_filled(tx, includer.organization_id, id, &stored.texts).await?;
                store_bindings(tx, id, &bindings).await?;
            }
            let mut resolver = Resolver::new(tx, Audience::Members);
            let resolved = resolver.stored((includer.id, version), stored).await?;
            let Resolver { reached, faults, .. } = resolver;
            if how.is_none() && !reached.keys().copied().any(is_changed) {
                continue;
            }
            for part in reached.keys().filter(|part| changed.get(part) == Some(&ServedChange::Withdrawn)) {
                orphaned.entry(*part).or_default().insert(includer.slug.clone());
            }
            let counts = |fault: &Fault| match how {
                Some(ServedChange::Released) => true,
                // Text from before includes existed may have faults that this change has no part in.
                _ => fault.may_come_from(is_changed),
            };
            let faults: Vec<Fault> = faults.into_iter().filter(counts).collect();
            if !faults.is_empty() && refusals.len() < MOST_NAMED {
                let reasons = explain(tx, includer.organization_id, &faults).await?;
                refusals.push(phrase!(includes.refused, slug = includer.slug, reason = Phrase::joined(reasons, " ")));
            }
            change_previews(tx, includer.id, version, &resolved.texts).await?;
            listings::restamp(tx, includer.id).await?;
        }
    }
    if let Some((part, includers)) = orphaned.into_iter().min() {
        let slug: String = sql!("SELECT slug FROM prompts WHERE id = $1", part).one(tx).await?;
        return Err(still_included(&slug, includers));
    }
    if refusals.is_empty() { Ok(()) } else { Err(Error::conflict("includes", Phrase::joined(refusals, " "))) }
}

/// Refuses to erase a part of a published prompt. Takes its text out of the previews of all other versions that had it.
pub async fn prepare_erasing(tx: &mut Conn, part: &PromptRow) -> Result<()> {
    let mut includers: BTreeSet<String> = BTreeSet::new();
    for includer in includers_of(tx, vec![part.id]).await?.iter().filter(|includer| includer.id != part.id) {
        let including = sql!("SELECT DISTINCT version FROM prompt_includes WHERE prompt_id = $1", includer.id);
        for version in including.all::<i64>(tx).await? {
            if includer.release().served().any(|served| served == version) {
                includers.extend(reach(tx, includer, version, part.id).await?.map(|_| includer.slug.clone()));
            } else {
                let stored = versions::content(tx, includer.id, version).await?;
                change_previews(tx, includer.id, version, &stored.texts).await?;
            }
        }
    }
    if includers.is_empty() { Ok(()) } else { Err(still_included(&part.slug, includers)) }
}

fn still_included(slug: &str, includers: BTreeSet<String>) -> Error {
    let more = (includers.len() > MOST_NAMED).then(|| "…".to_owned());
    let named: Vec<String> = includers.into_iter().take(MOST_NAMED).chain(more).collect();
    Error::conflict("includes", phrase!(includes.still_included, slug, wholes = named.join(", ")))
}
