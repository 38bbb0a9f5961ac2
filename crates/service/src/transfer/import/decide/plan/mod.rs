//! Decides what a record does, from the record and the prompt's present state. Nothing here uses the database.

mod details;
mod effects;
mod export;
mod flat;
mod langfuse;
mod new;
mod same_file;
mod version;

use std::{collections::BTreeMap, sync::Arc};

pub use details::fingerprints;
use domain::{LastImport, Result, Status, template::Setting};
pub use new::create;
pub use version::PlannedVersion;

use super::{effect::Effect, present::Present};
use crate::{
    library::{
        Aspect,
        model::{
            content::Content,
            row::{PromptRow, Release},
        },
    },
    transfer::import::{
        Options,
        read::record::{Record, Shape},
    },
};

/// What an import is to change in one prompt. Its version numbers are this library's, and not the file's.
#[derive(Debug, Default)]
pub struct Plan {
    pub new_versions: Vec<PlannedVersion>,
    /// The number here of each of the file's versions, new or not.
    pub numbers: BTreeMap<i64, i64>,
    /// For versions that exist.
    pub settings: Vec<(i64, Vec<Setting>)>,
    pub release: Option<Release>,
    /// What publishing is to bring back.
    pub resume_version: Option<Option<i64>>,
    /// To the record's collection and segment.
    pub moves: bool,
    pub tags: Option<Vec<String>>,
    pub sort_order: Option<i64>,
    pub external_name: Option<String>,
    /// In this and the next, `None` removes.
    pub labels: Vec<(String, Option<i64>)>,
    pub sample_sets: Vec<(String, Option<BTreeMap<String, String>>)>,
    /// These five tell of the past, and change nothing that anyone sees.
    pub lineage: Vec<(Aspect, String)>,
    pub once_live: Vec<i64>,
    pub source_name: Option<String>,
    pub imported_details: Option<String>,
    pub last_import: Option<LastImport>,
    /// What the person should know besides the changes, such as why one is not made.
    pub remarks: Vec<Effect>,
}

impl Plan {
    /// Notes that `version` says what `record` does. Our own export is no source, since it has our edits.
    pub fn remember(&mut self, record: &Record, version: i64) {
        let is_source = matches!(record.shape, Shape::Flat) && !record.is_ours;
        self.last_import =
            is_source.then(|| LastImport { said: record.digest().said.clone(), version, ..LastImport::default() });
    }

    /// Whether members were to get a text, and are not to.
    pub fn is_held_back(&self) -> bool {
        self.remarks.iter().any(Effect::is_held_back)
    }

    /// Takes the release out, and with it all that would tell a later import that it had been made.
    pub fn hold_back(&mut self, before: Option<Release>, why: Effect) {
        let Some(release) = self.release.take() else { return };
        let held: Vec<i64> = release.served_anew(before).collect();
        self.release = before.is_none().then_some(Release { status: Status::Draft, live: None, trial: None });
        // That is the version which an admin then publishes.
        self.resume_version = Some(release.live);
        self.new_versions.iter_mut().for_each(|new| new.was_live &= !held.contains(&new.number));
        self.once_live.retain(|version| !held.contains(version));
        self.lineage.retain(|(aspect, _)| *aspect != Aspect::Release);
        self.remarks.push(why);
    }

    pub fn has_changes(&self) -> bool {
        let has_new_details =
            self.moves || self.tags.is_some() || self.sort_order.is_some() || self.external_name.is_some();
        let counts = [self.new_versions.len(), self.settings.len(), self.labels.len(), self.sample_sets.len()];
        has_new_details || self.release.is_some() || counts != [0; 4]
    }

    /// For a file that cannot tell whose change is newer: a status that it states is taken, and `--publish` releases
    /// only text that is waiting. It takes both to undo an unpublish or a rollback. `live` is the version that it means.
    fn take_status(&mut self, record: &Record, present: &Present, options: &Options, live: i64) {
        let ours = present.prompt.release();
        let newest =
            self.new_versions.iter().map(|new| new.number).max().filter(|new| *new > present.prompt.latest_version);
        let is_waiting = newest.map_or(present.is_waiting(live), |newest| newest == live);
        let publishes = options.publish && is_waiting && ours.status != Status::Archived;
        let wanted = match record.status.or(publishes.then_some(Status::Published)) {
            None => ours,
            Some(Status::Published) if ours.live == Some(live) => ours,
            Some(Status::Published) if !options.publish && present.was_taken_back(live) => {
                self.remarks.push(Effect::StaysWithdrawn { version: live });
                ours
            }
            Some(Status::Published) => Release::of(live),
            Some(status) => Release { status, live: None, trial: None },
        };
        self.release = Some(wanted).filter(|wanted| *wanted != ours);
        // As after a save, publishing then means the new text.
        self.resume_version = newest.filter(|_| ours.live.is_none()).map(|_| None);
    }
}

/// For a record that names a prompt which is here.
pub fn update(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    match &record.shape {
        Shape::Flat => flat::plan(record, present, options),
        Shape::Langfuse => langfuse::plan(record, present, options),
        Shape::Export(exported) => export::plan(record, exported, present, options),
    }
}

/// For a record with no name, whose text is that of `version` of `prompt`. It changes nothing, except that
/// it may release what an earlier import left waiting.
pub fn repeat(record: &Record, prompt: &PromptRow, version: i64, was_live: bool, options: &Options) -> Plan {
    let is_waiting = version == prompt.latest_version && !was_live && prompt.status != Status::Archived;
    let was_held_back = prompt.resume_version == Some(version);
    let is_wanted = record
        .status
        .map_or(options.publish, |status| status == Status::Published && (options.publish || was_held_back));
    Plan { release: (is_wanted && is_waiting).then(|| Release::of(version)), ..Plan::default() }
}

/// The version that supplies what a record leaves out. It must not be a draft that would then go live with the record.
fn base<'a>(record: &Record, present: &'a Present, options: &Options) -> (i64, &'a Arc<Content>) {
    if record.status.map_or(options.publish, |status| status == Status::Published) {
        (present.prompt.shown_version(), &present.shown)
    } else {
        (present.prompt.latest_version, &present.latest)
    }
}
