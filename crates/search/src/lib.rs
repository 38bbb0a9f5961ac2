//! Finds prompts by their words. It knows no database, and nothing of who may see what.
//!
//! Tantivy stores an [`Index`] of the words as they are written. Forms, spellings and scores are worked out here,
//! from the prompts of one [`Snapshot`] alone, so an answer never depends on what an index once held.

mod beginnings;
mod forms;
mod likeness;
mod marker;
mod ranking;
mod store;
mod words;

pub use beginnings::Beginnings;
pub use likeness::Wording;
pub use marker::Marker;
pub use ranking::{Query, Ranking};
pub use store::{Document, Index, Snapshot, Writer};
pub use tantivy::{Result, TantivyError as Error};

/// Stands for one state of one prompt. When its text changes, so must its key.
pub type Key = u64;

/// A prompt's position among the keys that a [`Snapshot`] was made for.
pub type Place = u32;

/// Hits are ordered by their rank, the lowest first, and then by their place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub rank: u32,
    pub place: Place,
}

impl Hit {
    /// Its order as one number, which is quicker to compare.
    pub fn key(self) -> u64 {
        u64::from(self.rank) << u32::BITS | u64::from(self.place)
    }
}

/// The prompts that a filter lets through.
#[derive(Clone, Copy)]
pub enum Among<'a> {
    All,
    /// For each place, whether it is let through.
    Only(&'a [bool]),
}

impl Among<'_> {
    fn has(self, place: Place) -> bool {
        match self {
            Self::All => true,
            Self::Only(places) => places.get(place as usize) == Some(&true),
        }
    }
}
