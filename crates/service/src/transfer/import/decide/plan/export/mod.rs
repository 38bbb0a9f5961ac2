//! Our JSON export over a prompt that is here. Versions are only ever added. Every other aspect is taken only where
//! the file is newer on that very aspect.

mod history;
mod release;

use std::collections::HashMap;

use domain::Result;
use history::History;

use super::Plan;
use crate::{
    library::{Aspect, SampleSet, model::lineage::Lineage},
    transfer::import::{
        Options,
        decide::{effect::Effect, present::Present},
        read::record::{Exported, Record},
    },
};

/// Who changed an aspect last.
#[derive(Clone, Copy, PartialEq)]
enum Newer {
    Theirs,
    Ours,
    /// Neither side has seen the other's change.
    Both,
    /// The two share no record of changes.
    Unknown,
}

struct Merge<'a> {
    record: &'a Record,
    exported: &'a Exported,
    present: &'a Present,
    their_lineage: &'a Lineage,
    history: History,
    plan: Plan,
}

pub fn plan(record: &Record, exported: &Exported, present: &Present, options: &Options) -> Result<Plan> {
    let no_lineage = Lineage::default();
    let their_lineage = exported.lineage.as_ref().unwrap_or(&no_lineage);
    let mut plan = Plan::default();
    let history = History::matched(record, present, &mut plan)?;
    plan.external_name =
        record.external_name.clone().filter(|name| present.prompt.external_name.as_ref() != Some(name));
    let mut merge = Merge { record, exported, present, their_lineage, history, plan };
    let labels: HashMap<&String, i64> = record.labels.iter().map(|label| (&label.label, label.version)).collect();
    let sets: HashMap<&String, &SampleSet> = exported.sample_sets.iter().map(|set| (&set.name, set)).collect();
    for aspect in aspects(record, exported, Some(present)) {
        match &aspect {
            Aspect::Release => merge.release(options),
            Aspect::Place => merge.plan.moves = merge.takes(&aspect, !present.is_in_place),
            Aspect::Position => {
                let theirs = record.sort_order;
                merge.plan.sort_order =
                    theirs.filter(|order| merge.takes(&aspect, *order != present.prompt.sort_order));
            }
            Aspect::Tags => {
                merge.plan.tags = record.tags.clone().filter(|tags| merge.takes(&aspect, *tags != present.prompt.tags));
            }
            Aspect::Settings => {
                let theirs = std::mem::take(&mut merge.history.other_settings);
                if merge.takes(&aspect, !theirs.is_empty()) {
                    merge.plan.settings = theirs;
                }
            }
            Aspect::Label(name) => merge.label(name, labels.get(name).copied()),
            Aspect::SampleSet(name) => merge.sample_set(name, sets.get(name).copied()),
        }
    }
    Ok(merge.plan)
}

/// Each aspect that either side has or has had, once.
pub fn aspects(record: &Record, exported: &Exported, present: Option<&Present>) -> Vec<Aspect> {
    let labels = record
        .labels
        .iter()
        .map(|label| &label.label)
        .chain(present.into_iter().flat_map(|present| present.labels.keys()));
    let sets = exported.sample_sets.iter().chain(present.into_iter().flat_map(|present| &present.sample_sets));
    let all = [Aspect::Release, Aspect::Place, Aspect::Position, Aspect::Tags, Aspect::Settings]
        .into_iter()
        .chain(labels.map(|label| Aspect::Label(label.clone())))
        .chain(sets.map(|set| Aspect::SampleSet(set.name.clone())))
        .chain(exported.lineage.iter().flat_map(Lineage::aspects));
    all.collect::<std::collections::BTreeSet<Aspect>>().into_iter().collect()
}

impl Merge<'_> {
    fn newer(&self, aspect: &Aspect) -> Newer {
        let ours = &self.present.lineage;
        match (self.their_lineage.has_seen(ours, aspect), ours.has_seen(self.their_lineage, aspect)) {
            // The file was edited by hand, or both sides are from before changes were recorded.
            (true, true) if self.exported.updated_at.is_none_or(|time| time >= self.present.prompt.updated_at) => {
                Newer::Theirs
            }
            (true, false) => Newer::Theirs,
            (false, true) if self.exported.lineage.is_none() => Newer::Unknown,
            (_, true) => Newer::Ours,
            (false, false) => Newer::Both,
        }
    }

    /// Whether the file's value of `aspect` is to replace ours. If it differs and is not, that is reported.
    fn takes(&mut self, aspect: &Aspect, differs: bool) -> bool {
        let newer = self.newer(aspect);
        let takes = differs && newer == Newer::Theirs;
        if takes || !differs {
            self.agree(aspect, takes);
        } else if newer == Newer::Both {
            self.plan.remarks.push(Effect::ChangedOnBothSides(aspect.clone()));
        } else {
            self.plan.remarks.push(Effect::NewerHere(aspect.clone()));
        }
        takes
    }

    /// Notes that both sides now have the same, so that the file's next change counts as newer.
    fn agree(&mut self, aspect: &Aspect, is_taken: bool) {
        let ours = &self.present.lineage;
        if is_taken || !ours.has_seen(self.their_lineage, aspect) {
            self.plan.lineage.push((aspect.clone(), self.their_lineage.joined_marks(ours, aspect)));
        }
    }

    fn label(&mut self, name: &str, theirs: Option<i64>) {
        let aspect = Aspect::Label(name.to_owned());
        let ours = self.present.label(name);
        let theirs = theirs.map(|number| self.history.our_number(number));
        // With nothing on record, a label only ever moves forward.
        if self.their_lineage.marks(&aspect).is_empty() && theirs < ours {
            self.plan.remarks.extend(theirs.map(|_| Effect::NewerHere(aspect)));
        } else if self.takes(&aspect, theirs != ours) {
            self.plan.labels.push((name.to_owned(), theirs));
        }
    }

    fn sample_set(&mut self, name: &str, theirs: Option<&SampleSet>) {
        let aspect = Aspect::SampleSet(name.to_owned());
        let sets = &self.present.sample_sets;
        let ours = sets.binary_search_by_key(&name, |set| &set.name).ok().map(|place| &sets[place]);
        let [ours, theirs] = [ours, theirs].map(|set| set.map(|set| &set.sample_values));
        let never_had_it = theirs.is_none() && self.their_lineage.marks(&aspect).is_empty();
        if !never_had_it && self.takes(&aspect, theirs != ours) {
            self.plan.sample_sets.push((name.to_owned(), theirs.cloned()));
        }
    }
}
