//! Includes are bound and checked once all records are saved, since a whole may stand before its part.

use std::collections::HashSet;

use domain::{Action, Phrase, PromptId, Result, Status, phrase};

use super::{decide::Decision, pinned_names::PinnedNames, plan::Plan, record::Record};
use crate::{
    Admin,
    catalog::{
        Aspect, Audience, Warning, audit,
        includes::{self, Fault, Pinned, Resolver, Touched, VersionId, binding},
        lineage, listing,
        record::{PromptRecord, Release},
        versions, warnings,
    },
    db::{Conn, sql},
};

#[derive(Default)]
pub struct Composing {
    pub pinned_names: PinnedNames,
    unbound: Vec<Unbound>,
    touched: Vec<Touched>,
    releases: Vec<PendingRelease>,
    /// The prompts whose release is to be logged if it stands.
    pub unlogged_releases: HashSet<PromptId>,
    /// The versions of pinned parts that the files hold.
    in_files: HashSet<VersionId>,
    /// The prompts that were to go live, and do not.
    held_back: HashSet<PromptId>,
}

struct Unbound {
    id: VersionId,
    /// The version that was the latest here.
    base: Option<i64>,
    includes: GivenIncludes,
}

enum GivenIncludes {
    InJsonExport(binding::Exported),
    InText(binding::Reading),
}

/// A text with includes that goes live, unless the checks at the end take that back.
struct PendingRelease {
    prompt: PromptId,
    /// Absent for a new prompt.
    before: Option<Box<Before>>,
    is_ours: bool,
    lacks_pinned_version: bool,
}

/// All that a release changes.
pub struct Before {
    prompt: PromptRecord,
    release_marks: String,
    once_live: Vec<i64>,
}

/// A prompt whose release was taken back.
pub struct HeldBack {
    pub note: Phrase,
    pub was_here: bool,
}

impl Before {
    /// There is none unless `plan` gives members a text with includes.
    pub async fn read(tx: &mut Conn, prompt: &PromptRecord, plan: &Plan) -> Result<Option<Box<Self>>> {
        let is_released = plan.release.is_some_and(|release| release.served_anew(Some(prompt.release())).count() > 0);
        let bound = sql!("SELECT 1 FROM prompt_includes WHERE prompt_id = $1 LIMIT 1", prompt.id);
        if !is_released || !(mentions_includes(plan) || bound.exists(tx).await?) {
            return Ok(None);
        }
        let once_live = sql!("SELECT version FROM prompt_versions WHERE prompt_id = $1 AND was_live = 1", prompt.id);
        Ok(Some(Box::new(Self {
            prompt: prompt.clone(),
            release_marks: lineage::of(tx, prompt.id).await?.marks(&Aspect::Release).to_owned(),
            once_live: once_live.all(tx).await?,
        })))
    }
}

impl Composing {
    pub fn note_new(&mut self, prompt: &PromptRecord, plan: &Plan, record: &Record) {
        self.note_versions(prompt.id, None, plan, record);
        if prompt.live_version.is_some() && mentions_includes(plan) {
            self.note_release(prompt.id, None, record);
        }
    }

    pub fn note_change(
        &mut self,
        [before, after]: [&PromptRecord; 2],
        released_over: Option<Box<Before>>,
        plan: &Plan,
        record: &Record,
    ) {
        self.note_versions(after.id, Some(before.latest_version), plan, record);
        self.touched.extend((!plan.labels.is_empty()).then(|| Touched::relabelled(after.id)));
        match released_over {
            Some(before) => self.note_release(after.id, Some(before), record),
            None => self.touched.extend(Touched::between(Some(before), after)),
        }
    }

    fn note_versions(&mut self, prompt: PromptId, base: Option<i64>, plan: &Plan, record: &Record) {
        if self.pinned_names.holds(record) {
            self.in_files.extend(plan.numbers.values().map(|here| (prompt, *here)));
        }
        self.held_back.extend(plan.is_held_back().then_some(prompt));
        for new in plan.new_versions.iter().filter(|new| new.has_includes) {
            let listed = new.listed_includes.clone();
            let includes =
                listed.map_or_else(|| GivenIncludes::InText(record.includes.clone()), GivenIncludes::InJsonExport);
            self.unbound.push(Unbound { id: (prompt, new.number), base, includes });
        }
    }

    fn note_release(&mut self, prompt: PromptId, before: Option<Box<Before>>, record: &Record) {
        let Record { is_ours, lacks_pinned_version, .. } = *record;
        self.releases.push(PendingRelease { prompt, before, is_ours, lacks_pinned_version });
        self.unlogged_releases.insert(prompt);
    }

    /// With `skips_refused`, a prompt whose includes are broken stays a draft. Without, that refuses the import.
    pub async fn finish(mut self, tx: &mut Conn, admin: &Admin, skips_refused: bool) -> Result<Vec<HeldBack>> {
        let org = admin.org_id();
        let mut added: HashSet<VersionId> = HashSet::new();
        for Unbound { id: (prompt, version), base, includes } in std::mem::take(&mut self.unbound) {
            let texts = versions::content(tx, prompt, version).await?.texts;
            let bindings = match includes {
                GivenIncludes::InJsonExport(listed) => binding::from_export(tx, org, &texts, &listed).await?,
                GivenIncludes::InText(reading) => {
                    binding::for_new_text(tx, org, &texts, base.map(|base| (prompt, base)), &reading).await?
                }
            };
            binding::store(tx, (prompt, version), &bindings).await?;
            added.insert((prompt, version));
        }
        let mut held_back: Vec<HeldBack> = Vec::new();
        // Holding a part back breaks the prompts that include it, so those that passed are checked again.
        let released = loop {
            let held_before = held_back.len();
            let mut released: Vec<Touched> = Vec::new();
            for release in std::mem::take(&mut self.releases) {
                let prompt = admin.find_record(tx, &release.prompt.into()).await?;
                if let Some(reason) = self.objection(tx, &release, &prompt, &added, skips_refused).await? {
                    self.held_back.insert(prompt.id);
                    held_back.push(release.take_back(tx, prompt, reason).await?);
                } else {
                    released.extend(Touched::between(release.prompt_before(), &prompt));
                    self.releases.push(release);
                }
            }
            if held_back.len() == held_before {
                break released;
            }
        };
        for release in self.releases.iter().filter(|release| self.unlogged_releases.contains(&release.prompt)) {
            let prompt = admin.find_record(tx, &release.prompt.into()).await?;
            let entries = audit::entries(release.prompt_before(), &prompt);
            if let Some((action, detail)) = entries.into_iter().find(|(action, _)| *action == Action::Published) {
                admin.log_about(tx, action, &prompt, &detail).await?;
            }
        }
        self.touched.extend(released);
        includes::settle(tx, &self.touched).await.map(|()| held_back)
    }

    /// Why `prompt` is to be held back. A fault that is no such reason is refused when the includes are settled.
    async fn objection(
        &self,
        tx: &mut Conn,
        release: &PendingRelease,
        prompt: &PromptRecord,
        added: &HashSet<VersionId>,
        skips_refused: bool,
    ) -> Result<Option<Phrase>> {
        let before = release.prompt_before().map(PromptRecord::release);
        let mut read_already: HashSet<VersionId> = HashSet::new();
        for version in before.into_iter().flat_map(Release::served) {
            read_already.extend(Served::of(tx, prompt, version).await?.pinned.into_iter().map(|pin| pin.part));
        }
        // What our export holds was stored, and must load again.
        let may_stay_a_draft = (skips_refused || release.is_ours) && before.is_none_or(|before| before.live.is_none());
        for version in prompt.release().served_anew(before) {
            let Served { faults, mut pinned, warnings } = Served::of(tx, prompt, version).await?;
            let is_of_held_part =
                |fault: &Fault| matches!(fault, Fault::Unpublished { part, .. } if self.held_back.contains(part));
            if !faults.is_empty() && (may_stay_a_draft || faults.iter().any(is_of_held_part)) {
                return Ok(Some(Phrase::joined(includes::explain(tx, prompt.organization_id, &faults).await?, " ")));
            }
            pinned.retain(|pin| !read_already.contains(&pin.part));
            let is_imported = |holder: VersionId| holder == (prompt.id, version) || added.contains(&holder);
            let is_sure =
                |pin: &Pinned| !release.lacks_pinned_version && (pin.is_live || self.in_files.contains(&pin.part));
            if let Some(pin) = pinned.iter().find(|pin| pin.holder.is_some_and(is_imported) && !is_sure(pin)) {
                return Ok(Some(phrase!(includes.pin_not_in_file, slug = pin.slug, version = pin.part.1)));
            }
            // Nothing else has looked at a part that is a draft.
            if !warnings.is_empty() && pinned.iter().any(|pin| !pin.is_live) {
                return Ok(Some(Warning::joined(warnings)));
            }
        }
        Ok(None)
    }
}

/// What resolving a version for members meets.
struct Served {
    faults: Vec<Fault>,
    pinned: Vec<Pinned>,
    warnings: Vec<Warning>,
}

impl Served {
    async fn of(tx: &mut Conn, prompt: &PromptRecord, version: i64) -> Result<Self> {
        let stored = versions::content(tx, prompt.id, version).await?;
        let bindings =
            binding::with_gaps_filled(tx, prompt.organization_id, (prompt.id, version), &stored.texts).await?;
        let mut resolver = Resolver::new(tx, Audience::Members);
        let resolved = resolver.bound((prompt.id, version), stored, bindings).await?;
        let warnings = warnings::in_text_fields(&resolved);
        Ok(Self { faults: resolver.faults, pinned: resolver.pinned.into_iter().collect(), warnings })
    }
}

impl PendingRelease {
    fn prompt_before(&self) -> Option<&PromptRecord> {
        self.before.as_ref().map(|before| &before.prompt)
    }

    /// Leaves no trace of the release, so that its text counts as waiting and a later import can publish it.
    async fn take_back(&self, tx: &mut Conn, mut prompt: PromptRecord, reason: Phrase) -> Result<HeldBack> {
        let before = self.prompt_before().map(PromptRecord::release);
        for version in prompt.release().served_anew(before) {
            let was_live = self.before.as_ref().is_some_and(|before| before.once_live.contains(&version));
            versions::set_was_live(tx, prompt.id, version, was_live).await?;
        }
        prompt.set_release(before.unwrap_or(Release { status: Status::Draft, live: None, trial: None }));
        prompt.trial_started_at = self.prompt_before().and_then(|before| before.trial_started_at);
        prompt.store(tx).await?;
        listing::rebuild(tx, &prompt).await?;
        let marks = self.before.as_ref().map_or("", |before| &before.release_marks);
        lineage::adopt(tx, &[(prompt.id, &Aspect::Release, marks)]).await?;
        let note = match prompt.live_version {
            Some(_) => phrase!(includes.keeps_live, slug = prompt.slug, reason),
            None => phrase!(includes.held_back, slug = prompt.slug, reason),
        };
        Ok(HeldBack { note, was_here: self.before.is_some() })
    }
}

fn mentions_includes(plan: &Plan) -> bool {
    plan.new_versions.iter().any(|new| new.has_includes)
}

/// Whether only saving can tell that `decision` breaks no include.
pub async fn is_at_stake(conn: &mut Conn, decision: &Decision) -> Result<bool> {
    match decision {
        Decision::Create { plan, .. } => {
            Ok(plan.release.is_some_and(|release| release.live.is_some()) && mentions_includes(plan))
        }
        Decision::Update { prompt, plan } if plan.release.is_some() || !plan.labels.is_empty() => {
            let bound = sql!("SELECT 1 FROM prompt_includes WHERE prompt_id = $1 OR part_id = $1 LIMIT 1", prompt.id);
            Ok(mentions_includes(plan) || bound.exists(conn).await?)
        }
        Decision::Update { .. } | Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Ok(false),
    }
}
