//! Brings prompts in from files, all or nothing.
//!
//! Reading, deciding and writing are three steps. The files are first read into records, which wait in `staged`. `plan`
//! turns each, with the prompt's present state, into changes. A preview prints those, and an import makes them anew
//! under its lock and applies them.

mod allowance;
mod apply;
mod columns;
mod composing;
mod decide;
mod decode;
mod delimited;
mod digest;
mod document;
mod dotprompt;
mod effect;
mod feed;
mod files;
mod filing;
mod history;
mod json;
mod layout;
mod markdown;
mod notion;
mod other_formats;
mod pairing;
mod pinned_names;
mod pins;
mod places;
mod plan;
mod present;
mod private;
mod pulled;
mod record;
mod report;
mod run;
mod scope;
mod skill;
mod sorting;
mod spool;
mod staged;
mod table;
mod titles;
mod tree;
mod workbook;

pub use domain::Outcome;
use domain::{Error, Phrase, encodings::EncodingSample, phrase};
pub use effect::Effect;
use feed::Feed;
use record::Record;
pub use report::{Line, Report};
pub use table::Heading;
pub use tree::Source;

pub use crate::formats::Column;
use crate::{catalog::files::FilePart, formats::entries::CollectionEntry, queue::Queue};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For records that name no collection.
    pub collection: Option<String>,
    pub publish: bool,
    pub dry_run: bool,
    /// Imports the rest even if some records are refused.
    pub skip_refused: bool,
    /// For text with no byte-order mark, such as `windows-1250`. With none, that is UTF-8.
    pub encoding: Option<String>,
    /// What a table's columns hold, by their headers, in place of our guess. `None` leaves one out.
    pub mapping: Vec<(String, Option<Column>)>,
}

#[derive(serde::Serialize, serde::Deserialize)]
enum Item {
    Record {
        origin: Phrase,
        record: Box<Record>,
    },
    Collections(Vec<CollectionEntry>),
    /// It comes before the record that holds its file.
    FilePart(FilePart),
    SkippedOrRefused {
        outcome: Outcome,
        origin: Phrase,
        title: String,
        reason: Phrase,
    },
    Note(Phrase),
    Headings(Vec<Heading>),
    /// Of a file that is not in the encoding that it was read in.
    EncodingSamples(Vec<EncodingSample>),
}

impl Item {
    fn record(&self) -> Option<&Record> {
        if let Self::Record { record, .. } = self { Some(record) } else { None }
    }

    fn into_record(self) -> Option<Box<Record>> {
        if let Self::Record { record, .. } = self { Some(record) } else { None }
    }
}

/// For imports and their previews, each of which can take over 100 MB.
pub(crate) fn queue() -> Queue {
    Queue::new(2, 20)
}

/// A fault of one file, which is reported as a refusal. Other errors end the import.
fn unreadable(reason: Phrase) -> Error {
    Error::invalid("file", reason)
}

/// The same, in the words of the system or of a parser, which are English.
fn read_failed(cause: impl std::fmt::Display) -> Error {
    unreadable(cause.to_string().into())
}

pub fn too_large() -> Error {
    Error::too_large("file", phrase!(import_report.too_large))
}
