//! One audience's prompts at one revision, ready to be searched.

use std::time::Instant;

use domain::{OrgId, PromptId};
use search::{Place, Snapshot};

use crate::library::Audience;

/// Each has an index of its own, so that no score or correction can tell of words that its readers may not see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shelf {
    pub org: OrgId,
    pub audience: Audience,
}

/// Where a prompt stands in the library's own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub sort_order: i64,
    pub prompt: PromptId,
}

pub struct Library {
    pub revision: i64,
    /// It has every change that was made before this.
    pub read_at: Instant,
    pub snapshot: Snapshot,
    /// By place, and so in order.
    positions: Vec<Position>,
    places_by_id: Vec<Place>,
}

impl Library {
    pub fn new(revision: i64, read_at: Instant, snapshot: Snapshot, positions: Vec<Position>) -> Self {
        let mut places_by_id: Vec<Place> = (0..).take(positions.len()).collect();
        places_by_id.sort_by_key(|place| positions[*place as usize].prompt);
        Self { revision, read_at, snapshot, positions, places_by_id }
    }

    pub fn size(&self) -> usize {
        self.positions.len()
    }

    pub fn at(&self, place: Place) -> Position {
        self.positions[place as usize]
    }

    pub fn place_of(&self, prompt: PromptId) -> Option<Place> {
        let found = self.places_by_id.binary_search_by_key(&prompt, |place| self.at(*place).prompt);
        found.ok().map(|index| self.places_by_id[index])
    }

    /// For each place, whether it is one of `places`.
    pub fn mask(&self, places: impl IntoIterator<Item = Place>) -> Vec<bool> {
        let mut mask = vec![false; self.size()];
        places.into_iter().for_each(|place| mask[place as usize] = true);
        mask
    }
}
