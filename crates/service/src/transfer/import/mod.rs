//! Brings prompts in from files, all or nothing.
//!
//! `read` turns the files into records, and knows no SQL. `decide` finds the prompt that each record is about, and plans
//! what is to change. A preview prints the plans. An import makes them anew under its lock, and `apply` stores them.

mod apply;
mod connection;
mod decide;
mod read;
mod report;
mod run;

pub use decide::effect::Effect;
pub use domain::Outcome;
pub use read::{table::Heading, too_large, tree::Source};
pub use report::{Line, Report};

pub use super::formats::Column;
use crate::base::queue::Queue;

/// For a report's notes.
const MOST_NOTES: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For records that name no collection, and for all of a repository.
    pub collection: Option<String>,
    pub publish: bool,
    pub dry_run: bool,
    /// Archives what an earlier import of the same source brought, and it no longer holds.
    pub prune: bool,
    /// Takes the source's text even where the prompt was edited here since it was last imported.
    pub force: bool,
    /// Imports the rest even if some records are refused.
    pub skip_refused: bool,
    /// For text with no byte-order mark, such as `windows-1250`. With none, that is UTF-8.
    pub encoding: Option<String>,
    /// What a table's columns hold, by their headers, in place of our guess. `None` leaves one out.
    pub mapping: Vec<(String, Option<Column>)>,
}

/// For imports and their previews, each of which can take over 100 MB.
pub(crate) fn queue() -> Queue {
    Queue::new(2, 20)
}
