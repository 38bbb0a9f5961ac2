//! Turns files into records. A [`Record`] is what a file says of one prompt. Nothing here uses the database.

mod allowance;
mod columns;
mod decode;
mod delimited;
pub(super) mod digest;
mod document;
mod dotprompt;
mod feed;
pub(super) mod files;
mod filing;
pub(super) mod history;
mod json;
mod layout;
mod links;
mod markdown;
mod naming;
mod notion;
mod origins;
mod other_formats;
pub(super) mod pinned_names;
mod private;
mod pulled;
pub(super) mod record;
mod scope;
mod skill;
mod sorting;
pub(super) mod source;
mod spool;
pub(super) mod staged;
pub(super) mod table;
mod titles;
pub(super) mod tree;
mod unpacking;
mod workbook;

use domain::{Error, Outcome, Phrase, encodings::EncodingSample, phrase};
pub(super) use feed::Feed;
pub(super) use record::Record;
use table::Heading;

use crate::{library::files::FilePart, transfer::formats::entries::CollectionEntry};

/// What a reader finds.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Item {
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
    /// A few words of a file that could not be decoded, as other encodings read them.
    EncodingSamples(Vec<EncodingSample>),
}

impl Item {
    pub fn record(&self) -> Option<&Record> {
        if let Self::Record { record, .. } = self { Some(record) } else { None }
    }

    pub fn into_record(self) -> Option<Box<Record>> {
        if let Self::Record { record, .. } = self { Some(record) } else { None }
    }
}

/// A fault of one file, which is reported as a refusal. Other errors end the import.
fn unreadable(reason: Phrase) -> Error {
    Error::invalid("file", reason)
}

/// Like [`unreadable`], in the words of the system or of a parser, which are English.
fn read_failed(cause: impl std::fmt::Display) -> Error {
    unreadable(cause.to_string().into())
}

pub fn too_large() -> Error {
    Error::too_large("file", phrase!(import_report.too_large))
}
