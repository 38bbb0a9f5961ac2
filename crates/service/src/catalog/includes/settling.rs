//! Checks the wholes that a change reaches, and brings their previews and their place in the search up to date.

use std::collections::{BTreeSet, HashMap, HashSet};

use domain::{Error, Phrase, PromptId, Result, Status, limits, phrase};

use super::{Fault, Resolver, binding, explain};
use crate::{
    catalog::{Audience, content::Content, listing, record::PromptRecord, versions},
    db::{Conn, Sql, sql},
};

const IDS_AT_ONCE: usize = 500;
const MOST_NAMED: usize = 10;

/// A prompt that members, or the prompts that include it, may get something else of.
#[derive(Clone, Copy)]
pub struct Touched {
    id: PromptId,
    how: How,
}

#[derive(Clone, Copy, PartialEq)]
enum How {
    /// Members get a version that they did not, whose includes must be sound.
    Released,
    Withdrawn,
    Otherwise,
}

impl Touched {
    pub fn between(before: Option<&PromptRecord>, after: &PromptRecord) -> Option<Self> {
        let Some(before) = before else { return after.live_version.map(|_| Self { id: after.id, how: How::Released }) };
        let how = match (before.status, after.status) {
            _ if before.release() == after.release() => return None,
            (Status::Published, Status::Draft) | (_, Status::Archived) => How::Withdrawn,
            _ if after.release().served_anew(Some(before.release())).next().is_none() => How::Otherwise,
            _ => How::Released,
        };
        Some(Self { id: after.id, how })
    }

    pub fn relabelled(id: PromptId) -> Self {
        Self { id, how: How::Otherwise }
    }
}

/// It needs the organization's lock, and comes after all that the change does: a bulk action may publish a whole
/// before its part.
pub async fn settle(tx: &mut Conn, touched: &[Touched]) -> Result<()> {
    let changes: HashMap<PromptId, How> = touched.iter().map(|touched| (touched.id, touched.how)).collect();
    let is_changed = |prompt: PromptId| changes.contains_key(&prompt);
    let mut orphaned: HashMap<PromptId, BTreeSet<String>> = HashMap::new();
    let mut refusals: Vec<Phrase> = Vec::new();
    for whole in wholes_around(tx, changes.keys().copied().collect()).await? {
        let how = changes.get(&whole.id).copied();
        for version in whole.release().served() {
            let stored = versions::content(tx, whole.id, version).await?;
            if how == Some(How::Released) {
                let id = (whole.id, version);
                let bindings = binding::with_gaps_filled(tx, whole.organization_id, id, &stored.texts).await?;
                binding::store(tx, id, &bindings).await?;
            }
            let mut resolver = Resolver::new(tx, Audience::Members);
            let resolved = resolver.stored((whole.id, version), stored).await?;
            let Resolver { reached, faults, .. } = resolver;
            if how.is_none() && !reached.keys().copied().any(is_changed) {
                continue;
            }
            for part in reached.keys().filter(|part| changes.get(part) == Some(&How::Withdrawn)) {
                orphaned.entry(*part).or_default().insert(whole.slug.clone());
            }
            let counts = |fault: &Fault| match how {
                Some(How::Released) => true,
                // Text from before includes existed may have faults that this change has no part in.
                _ => fault.may_come_from(is_changed),
            };
            let faults: Vec<Fault> = faults.into_iter().filter(counts).collect();
            if !faults.is_empty() && refusals.len() < MOST_NAMED {
                let reasons = explain(tx, whole.organization_id, &faults).await?;
                refusals.push(phrase!(includes.refused, slug = whole.slug, reason = Phrase::joined(reasons, " ")));
            }
            show(tx, &whole, version, &resolved).await?;
        }
    }
    if let Some((part, wholes)) = orphaned.into_iter().min() {
        let slug: String = sql!("SELECT slug FROM prompts WHERE id = $1", part).one(tx).await?;
        return Err(still_included(&slug, wholes));
    }
    if refusals.is_empty() { Ok(()) } else { Err(Error::conflict("includes", Phrase::joined(refusals, " "))) }
}

/// Refuses to erase a part of a published prompt. Takes its text out of the previews of all other versions that had it.
pub async fn prepare_erasing(tx: &mut Conn, part: &PromptRecord) -> Result<()> {
    let mut wholes: BTreeSet<String> = BTreeSet::new();
    for whole in wholes_around(tx, vec![part.id]).await?.iter().filter(|whole| whole.id != part.id) {
        let including = sql!("SELECT DISTINCT version FROM prompt_includes WHERE prompt_id = $1", whole.id);
        for version in including.all::<i64>(tx).await? {
            if whole.release().served().any(|served| served == version) {
                wholes.extend(reach(tx, whole, version, part.id).await?.map(|_| whole.slug.clone()));
            } else {
                let stored = versions::content(tx, whole.id, version).await?;
                versions::change_previews(tx, whole.id, version, &stored.texts).await?;
            }
        }
    }
    if wholes.is_empty() { Ok(()) } else { Err(still_included(&part.slug, wholes)) }
}

/// If that version includes `part`, however deep, whether it follows its live text.
pub(super) async fn reach(conn: &mut Conn, whole: &PromptRecord, version: i64, part: PromptId) -> Result<Option<bool>> {
    let stored = versions::content(conn, whole.id, version).await?;
    let mut resolver = Resolver::new(conn, Audience::Members);
    resolver.stored((whole.id, version), stored).await?;
    Ok(resolver.reached.get(&part).copied())
}

/// By slug: those of `prompts` that have includes, and all that may include one of them through any version.
pub(super) async fn wholes_around(conn: &mut Conn, prompts: Vec<PromptId>) -> Result<Vec<PromptRecord>> {
    let mut found: BTreeSet<PromptId> = wholes_where(conn, "prompt_id", &prompts).await?.into_iter().collect();
    let mut asked: HashSet<PromptId> = prompts.iter().copied().collect();
    let mut level = prompts;
    for _ in 0..=limits::INCLUDE_DEPTH {
        level = wholes_where(conn, "part_id", &level).await?;
        found.extend(&level);
        level.retain(|whole| asked.insert(*whole));
    }
    let mut wholes: Vec<PromptRecord> = Vec::new();
    for some in Vec::from_iter(found).chunks(IDS_AT_ONCE) {
        wholes.extend(sql!("SELECT * FROM prompts WHERE").then(Sql::one_of("id", some)).all(conn).await?);
    }
    wholes.sort_by(|a, b| a.slug.cmp(&b.slug));
    Ok(wholes)
}

async fn wholes_where(conn: &mut Conn, column: &'static str, ids: &[PromptId]) -> Result<Vec<PromptId>> {
    let mut wholes: Vec<PromptId> = Vec::new();
    for some in ids.chunks(IDS_AT_ONCE) {
        let select = sql!("SELECT DISTINCT prompt_id FROM prompt_includes WHERE").then(Sql::one_of(column, some));
        wholes.extend(select.all::<PromptId>(conn).await?);
    }
    Ok(wholes)
}

async fn show(tx: &mut Conn, whole: &PromptRecord, version: i64, resolved: &Content) -> Result<()> {
    versions::change_previews(tx, whole.id, version, &resolved.texts).await?;
    listing::restamp(tx, whole.id).await
}

fn still_included(slug: &str, wholes: BTreeSet<String>) -> Error {
    let more = (wholes.len() > MOST_NAMED).then(|| "…".to_owned());
    let named: Vec<String> = wholes.into_iter().take(MOST_NAMED).chain(more).collect();
    Error::conflict("includes", phrase!(includes.still_included, slug, wholes = named.join(", ")))
}
