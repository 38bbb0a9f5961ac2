//! The place, the tags and the position that a file with no history gives. What it said last time is remembered, so
//! that saying it again undoes nothing that an admin has changed since.

use serde_json::json;

use super::Plan;
use crate::{
    library::Aspect,
    transfer::import::{
        decide::{effect::Effect, present::Present},
        read::{digest::hash, record::Record},
    },
};

impl Plan {
    pub(super) fn take_details(&mut self, record: &Record, present: &Present) {
        let ours = &present.prompt;
        let mut takes = |aspect: Aspect| {
            let is_behind = match ours.imported_details.as_str() {
                // No earlier import is remembered. An admin's move stays, unless the file is our own export,
                // which people edit in order to move prompts.
                "" => aspect == Aspect::Place && !record.is_ours && !present.lineage.marks(&aspect).is_empty(),
                said => fingerprint(record, &aspect).is_some_and(|again| said.split(' ').any(|old| old == again)),
            };
            self.remarks.extend(is_behind.then_some(Effect::NewerHere(aspect)));
            !is_behind
        };
        let moves = !present.is_in_place && takes(Aspect::Place);
        let tags = record.tags.clone().filter(|tags| *tags != ours.tags && takes(Aspect::Tags));
        let sort_order = record.sort_order.filter(|order| *order != ours.sort_order && takes(Aspect::Position));
        (self.moves, self.tags, self.sort_order) = (moves, tags, sort_order);
        self.imported_details =
            Some(fingerprints(record)).filter(|new| !new.is_empty() && *new != ours.imported_details);
    }
}

pub fn fingerprints(record: &Record) -> String {
    let given = [Aspect::Place, Aspect::Tags, Aspect::Position].map(|aspect| fingerprint(record, &aspect));
    Vec::from_iter(given.into_iter().flatten()).join(" ")
}

/// A hash of what the record says of `aspect`, if it says anything.
fn fingerprint(record: &Record, aspect: &Aspect) -> Option<String> {
    let said = match aspect {
        Aspect::Place if record.collection.is_some() || record.segment.is_some() => {
            json!({ "place": [record.collection, record.given_segment()] })
        }
        Aspect::Tags => json!({ "tags": record.tags.as_ref()? }),
        Aspect::Position => json!({ "position": record.sort_order? }),
        _ => return None,
    };
    Some(format!("{:x}", u128::from_be_bytes(hash(&said.to_string())) >> 64))
}
