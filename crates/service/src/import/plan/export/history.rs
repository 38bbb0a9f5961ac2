//! Pairs an export's versions with ours, one to one, since two versions may have the same text.

use std::collections::{BTreeMap, BTreeSet};

use domain::{Result, template::Setting};

use crate::{
    catalog::{content::Content, versions::NewVersion},
    import::{
        plan::Plan,
        present::{Present, StoredVersion, TextHashes},
        record::Record,
    },
};

pub struct History {
    /// The number here of each of the file's versions.
    numbers: BTreeMap<i64, i64>,
    /// The versions here for which the file has other variable settings.
    pub other_settings: Vec<(i64, Vec<Setting>)>,
}

impl History {
    /// Adds those that we lack to `plan`.
    pub fn matched(record: &Record, present: &Present, plan: &mut Plan) -> Result<Self> {
        let theirs: Vec<NewVersion> =
            record.versions.iter().map(|given| given.over(&Content::default())).collect::<Result<_>>()?;
        let hashes: Vec<TextHashes> = theirs.iter().map(|new| TextHashes::of(&new.content.texts)).collect();
        let mut history = Self { numbers: BTreeMap::new(), other_settings: Vec::new() };
        let mut unpaired: Vec<&StoredVersion> = present.versions.iter().collect();
        // A copy keeps its time. Failing that, the same content was saved on both sides.
        let tests: [fn(&StoredVersion, &NewVersion) -> bool; 2] = [
            |ours, new| Some(ours.record.created_at) == new.created_at,
            |ours, new| ours.record.variables == new.content.variables,
        ];
        for is_same in tests {
            for ((given, new), hashes) in record.versions.iter().zip(&theirs).zip(&hashes) {
                let place = unpaired.iter().position(|ours| is_same(ours, new) && ours.agrees_with(given, *hashes));
                let Some(place) = place.filter(|_| !history.numbers.contains_key(&given.number)) else { continue };
                let ours = &unpaired.remove(place).record;
                history.numbers.insert(given.number, ours.version);
                if ours.variables != new.content.variables {
                    history.other_settings.push((ours.version, new.content.variables.clone()));
                }
            }
        }
        let mut taken: BTreeSet<i64> = present.versions.iter().map(|ours| ours.record.version).collect();
        for new in theirs {
            if let std::collections::btree_map::Entry::Vacant(entry) = history.numbers.entry(new.number) {
                let number =
                    if taken.contains(&new.number) { taken.last().map_or(1, |last| last + 1) } else { new.number };
                taken.insert(*entry.insert(number));
                plan.new_versions.push(NewVersion { number, ..new });
            }
        }
        plan.numbers.clone_from(&history.numbers);
        Ok(history)
    }

    pub fn our_number(&self, number: i64) -> i64 {
        self.find(number).unwrap_or(number)
    }

    pub fn find(&self, number: i64) -> Option<i64> {
        self.numbers.get(&number).copied()
    }

    pub fn their_number(&self, ours: i64) -> Option<i64> {
        self.numbers.iter().find(|(_, here)| **here == ours).map(|(there, _)| *there)
    }
}
