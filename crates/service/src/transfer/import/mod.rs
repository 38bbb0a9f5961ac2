//! Brings prompts in from files, all or nothing.
//!
//! `read` turns the files into records, and knows no SQL. `decide` finds the prompt that each record is about, and plans
//! what is to change. A preview prints the plans. An import makes them anew under its lock, and `apply` stores them.

mod apply;
mod connection;
mod decide;
mod one_file;
mod read;
mod report;
mod run;

pub use decide::effect::Effect;
pub use domain::Outcome;
use domain::{Error, Result, Word};
pub(super) use one_file::{ReadFile, read_file};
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

impl Options {
    /// Reads each `HEADER=FIELD`.
    pub fn mapping<'a>(given: impl IntoIterator<Item = &'a str>) -> Result<Vec<(String, Option<Column>)>> {
        let read = |text: &str| {
            let (header, field) =
                text.rsplit_once('=').ok_or_else(|| Error::invalid("map", "Write --map HEADER=FIELD."))?;
            let column = Some(field).filter(|field| !field.is_empty()).map(|field| Column::parse_field("map", field));
            Ok((header.trim().to_owned(), column.transpose()?))
        };
        given.into_iter().map(read).collect()
    }
}

/// For imports and their previews, each of which can take over 100 MB.
pub(crate) fn queue() -> Queue {
    Queue::new(2, 20)
}
