//! Pairs an export's versions with ours, one to one, since two versions may have the same text.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    sync::Arc,
};

use domain::{Result, template::Setting};

use crate::{
    library::{model::content::Content, write::VersionSource},
    transfer::import::{
        decide::{
            pairing::{Compared, Hashes, Pairing},
            plan::{Plan, PlannedVersion},
            present::Present,
        },
        read::record::Record,
    },
};

pub struct History {
    /// The number here of each of the file's versions.
    numbers: BTreeMap<i64, i64>,
    /// The versions here for which the file has other variable settings.
    pub other_settings: Vec<(i64, Vec<Setting>)>,
}

impl History {
    /// Pairs the record's versions with ours, and adds the versions that we lack to `plan`.
    pub fn matched(record: &Record, present: &Present, plan: &mut Plan) -> Result<Self> {
        let blank: Arc<Content> = Arc::default();
        let mut theirs: Vec<(PlannedVersion, Hashes, Compared)> = Vec::new();
        for given in record.versions() {
            let given = given?;
            let new = given.over(&blank)?;
            let hashes = Hashes::of(&new.content, new.created_at);
            theirs.push((PlannedVersion::new(new, &given, &blank), hashes, Compared::given(&given)));
        }
        let mut history = Self { numbers: BTreeMap::new(), other_settings: Vec::new() };
        let mut pairing = Pairing::new(&present.versions, HashSet::new());
        // A copy keeps its time. Failing that, the same content was saved on both sides.
        for also in [Compared::and_time, Compared::and_variables] {
            for (new, hashes, compared) in &theirs {
                if !history.numbers.contains_key(&new.number)
                    && let Some(ours) = pairing.take(hashes, also(*compared))
                {
                    history.numbers.insert(new.number, ours.number);
                    if !ours.hashes.have_same_variables(hashes) {
                        history.other_settings.push((ours.number, new.load()?.content.variables.clone()));
                    }
                }
            }
        }
        let mut taken: BTreeSet<i64> = present.versions.iter().map(|ours| ours.number).collect();
        for (new, ..) in theirs {
            if let std::collections::btree_map::Entry::Vacant(entry) = history.numbers.entry(new.number) {
                let number =
                    if taken.contains(&new.number) { taken.last().map_or(1, |last| last + 1) } else { new.number };
                taken.insert(*entry.insert(number));
                plan.new_versions.push(new.numbered(number));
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
