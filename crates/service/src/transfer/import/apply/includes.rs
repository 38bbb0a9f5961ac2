//! Holds back the texts whose includes must not go live. That is known only once all records are stored, since an
//! includer may stand before its part.

use std::collections::HashSet;

use domain::{Phrase, PromptId, Result, Status, phrase};
use store::{Conn, sql};

use crate::{
    library::{
        Aspect, Audience, Warning,
        includes::{self, Fault, Pinned, Resolver, VersionId, binding},
        model::{
            lineage,
            row::{PromptRow, Release},
            versions,
        },
        warnings,
        write::{Change, ChangeTime, Changes},
    },
    transfer::import::{
        decide::{Decision, plan::Plan},
        read::{Record, pinned_names::PinnedNames},
    },
};

#[derive(Default)]
pub struct IncludeChecks {
    pub pinned_names: PinnedNames,
    /// The new versions that have includes.
    added: HashSet<VersionId>,
    releases: Vec<PendingRelease>,
    /// The versions of pinned parts that the files hold.
    in_files: HashSet<VersionId>,
    /// The prompts that were to go live, and do not.
    held_back: HashSet<PromptId>,
}

/// A text with includes that goes live, unless the checks at the end take that back.
struct PendingRelease {
    prompt: PromptId,
    /// Absent for a new prompt.
    before: Option<Box<Before>>,
    is_ours: bool,
    lacks_pinned_version: bool,
}

/// A prompt as it was before its release, to go back to.
pub struct Before {
    prompt: PromptRow,
    release_marks: String,
    once_live: Vec<i64>,
}

/// A prompt whose release was taken back.
pub struct HeldBack {
    pub note: Phrase,
    pub was_here: bool,
}

impl Before {
    /// Gives nothing unless `plan` gives members a text with includes.
    pub async fn read(tx: &mut Conn, prompt: &PromptRow, plan: &Plan) -> Result<Option<Box<Self>>> {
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

impl IncludeChecks {
    pub fn note_new(&mut self, prompt: PromptId, plan: &Plan, record: &Record) {
        self.note_versions(prompt, plan, record);
        if plan.release.is_some_and(|release| release.live.is_some()) && mentions_includes(plan) {
            self.note_release(prompt, None, record);
        }
    }

    pub fn note_change(&mut self, prompt: PromptId, released_over: Option<Box<Before>>, plan: &Plan, record: &Record) {
        self.note_versions(prompt, plan, record);
        if released_over.is_some() {
            self.note_release(prompt, released_over, record);
        }
    }

    fn note_versions(&mut self, prompt: PromptId, plan: &Plan, record: &Record) {
        if self.pinned_names.holds(record) {
            self.in_files.extend(plan.numbers.values().map(|here| (prompt, *here)));
        }
        self.held_back.extend(plan.is_held_back().then_some(prompt));
        self.added.extend(plan.new_versions.iter().filter(|new| new.has_includes).map(|new| (prompt, new.number)));
    }

    fn note_release(&mut self, prompt: PromptId, before: Option<Box<Before>>, record: &Record) {
        let Record { is_ours, lacks_pinned_version, .. } = *record;
        self.releases.push(PendingRelease { prompt, before, is_ours, lacks_pinned_version });
    }

    /// With `skips_refused`, a prompt whose includes are broken stays a draft. Without, that refuses the import.
    pub async fn finish(mut self, changes: &mut Changes, skips_refused: bool) -> Result<Vec<HeldBack>> {
        changes.bind_includes().await?;
        let mut held_back: Vec<HeldBack> = Vec::new();
        // Holding a part back breaks the prompts that include it, so those that passed are checked again.
        loop {
            let held_before = held_back.len();
            for release in std::mem::take(&mut self.releases) {
                let change = changes.open(&release.prompt.into()).await?;
                match self.objection(changes.tx(), &release, &change.row, skips_refused).await? {
                    Some(reason) => {
                        self.held_back.insert(release.prompt);
                        let prompt = changes.apply(release.taking_back(change)).await?;
                        held_back.push(HeldBack::new(prompt, reason, release.before.is_some()));
                    }
                    None => self.releases.push(release),
                }
            }
            if held_back.len() == held_before {
                return changes.refresh_includers().await.map(|()| held_back);
            }
        }
    }

    /// Why `prompt` is to be held back. Any other fault of its includes is refused when the includers are refreshed.
    async fn objection(
        &self,
        tx: &mut Conn,
        release: &PendingRelease,
        prompt: &PromptRow,
        skips_refused: bool,
    ) -> Result<Option<Phrase>> {
        let before = release.prompt_before().map(PromptRow::release);
        let mut read_already: HashSet<VersionId> = HashSet::new();
        for version in before.into_iter().flat_map(Release::served) {
            read_already.extend(AsServed::of(tx, prompt, version).await?.pinned.into_iter().map(|pin| pin.part));
        }
        // What our export holds was stored, and must load again.
        let may_stay_a_draft = (skips_refused || release.is_ours) && before.is_none_or(|before| before.live.is_none());
        for version in prompt.release().served_anew(before) {
            let AsServed { faults, mut pinned, warnings } = AsServed::of(tx, prompt, version).await?;
            let is_of_held_part =
                |fault: &Fault| matches!(fault, Fault::Unpublished { part, .. } if self.held_back.contains(part));
            if !faults.is_empty() && (may_stay_a_draft || faults.iter().any(is_of_held_part)) {
                return Ok(Some(Phrase::joined(includes::explain(tx, prompt.organization_id, &faults).await?, " ")));
            }
            pinned.retain(|pin| !read_already.contains(&pin.part));
            let is_imported = |holder: VersionId| holder == (prompt.id, version) || self.added.contains(&holder);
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
struct AsServed {
    faults: Vec<Fault>,
    pinned: Vec<Pinned>,
    warnings: Vec<Warning>,
}

impl AsServed {
    async fn of(tx: &mut Conn, prompt: &PromptRow, version: i64) -> Result<Self> {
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
    fn prompt_before(&self) -> Option<&PromptRow> {
        self.before.as_ref().map(|before| &before.prompt)
    }

    /// Leaves no trace of the release, so that its text counts as waiting and a later import can publish it.
    fn taking_back(&self, mut change: Change) -> Change {
        let before = self.prompt_before().map(PromptRow::release);
        let was_live = |version: i64| self.before.as_ref().is_some_and(|before| before.once_live.contains(&version));
        change.was_live =
            change.row.release().served_anew(before).map(|version| (version, was_live(version))).collect();
        change.row.set_release(before.unwrap_or(Release { status: Status::Draft, live: None, trial: None }));
        change.row.trial_started_at = self.prompt_before().and_then(|before| before.trial_started_at);
        let marks = self.before.as_ref().map(|before| before.release_marks.clone()).unwrap_or_default();
        change.lineage.push((Aspect::Release, marks));
        change.time = ChangeTime::Unchanged;
        change
    }
}

impl HeldBack {
    fn new(prompt: PromptRow, reason: Phrase, was_here: bool) -> Self {
        let note = match prompt.live_version {
            Some(_) => phrase!(includes.keeps_live, slug = prompt.slug, reason),
            None => phrase!(includes.held_back, slug = prompt.slug, reason),
        };
        Self { note, was_here }
    }
}

fn mentions_includes(plan: &Plan) -> bool {
    plan.new_versions.iter().any(|new| new.has_includes)
}

/// Whether only saving can tell that `decision` breaks no include.
pub async fn may_break_includes(conn: &mut Conn, decision: &Decision) -> Result<bool> {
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
