//! Brings prompts in from files, all or nothing.
//!
//! A thread reads the files into [`Item`]s, and one transaction takes them as they come, so memory does not grow with the file.

mod again;
mod apply;
mod columns;
mod decode;
mod delimited;
mod feed;
mod files;
mod json;
mod markdown;
mod record;
mod table;
mod workbook;

use std::collections::HashSet;

pub use columns::Column;
use domain::{Error, PromptId, Result, words};
use feed::Feed;
pub use files::{Source, too_large};
use record::Record;
pub use table::Heading;
use tokio::sync::mpsc;

use crate::{
    Admin,
    activity::Action,
    db::{Conn, dialect, sql},
    export::CollectionEntry,
    internal, off_thread,
};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For records that name no collection.
    pub collection: Option<String>,
    pub publish: bool,
    pub dry_run: bool,
    /// Imports the rest even if some records are refused.
    pub skip_refused: bool,
    /// For text with no byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// What a table's columns hold, by their headers, in place of our guess. `None` leaves one out.
    pub mapping: Vec<(String, Option<Column>)>,
}

words! {
    pub enum Outcome {
        Created = "created",
        Updated = "updated",
        Skipped = "skipped",
        Refused = "refused",
    }
}

/// What became of one record.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub outcome: Outcome,
    /// Such as `prompts.csv, row 7`.
    pub origin: String,
    pub title: String,
    pub reason: String,
}

#[derive(Debug, Default)]
pub struct Report {
    counts: [usize; 4],
    /// Which encodings were read, and anything else that the person should check.
    pub notes: Vec<String>,
    /// The first table's columns, and how they were understood.
    pub headings: Vec<Heading>,
    pub is_saved: bool,
    /// How many new prompts are drafts only because nothing said to publish them.
    pub drafts: usize,
    /// The prompts that records have come to so far.
    named: HashSet<PromptId>,
}

impl Report {
    pub fn count(&self, outcome: Outcome) -> usize {
        self.counts[outcome as usize]
    }

    pub fn has_changes(&self) -> bool {
        self.count(Outcome::Created) + self.count(Outcome::Updated) > 0
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [created, updated, skipped, refused] = self.counts;
        write!(f, "{created} created, {updated} updated, {skipped} skipped, {refused} refused")
    }
}

enum Item {
    Record(Box<Record>),
    Collections(Vec<CollectionEntry>),
    /// Something that was settled while reading.
    Settled(Line),
    Note(String),
    Headings(Vec<Heading>),
}

/// A fault of one file, which is reported as a refusal. Other errors end the import.
fn unreadable(reason: impl std::fmt::Display) -> Error {
    Error::invalid("file", reason.to_string())
}

impl Admin {
    /// Nothing is saved on a dry run, or when a record is refused and `skip_refused` is not set.
    pub async fn import(
        &self,
        source: Source,
        options: &Options,
        on_line: &mut (dyn FnMut(Line) + Send),
    ) -> Result<Report> {
        self.require_write()?;
        // Reading takes a small part of the time that saving does, so too much is refused before any lock is taken.
        if let Some(source) = source.duplicate() {
            let measure = Feed::new(options, None);
            off_thread(move || measure.read(source)).await??;
        }
        let mut tx = self.begin().await?;
        dialect::widen_cache(&mut tx).await?;
        let (sender, mut items) = mpsc::channel(16);
        let feed = Feed::new(options, Some(sender));
        let reader = tokio::task::spawn_blocking(move || feed.read(source));
        let mut report = Report::default();
        while let Some(item) = items.recv().await {
            let Some(line) = self.take(&mut tx, item, options, &mut report).await? else { continue };
            report.counts[line.outcome as usize] += 1;
            if line.outcome == Outcome::Created && [100, 1_000, 10_000].contains(&report.count(Outcome::Created)) {
                dialect::refresh_statistics(&mut tx).await?;
            }
            on_line(line);
        }
        reader.await.map_err(internal)??;

        report.is_saved = !options.dry_run && (options.skip_refused || report.count(Outcome::Refused) == 0);
        if report.is_saved {
            if report.has_changes() {
                self.log(&mut tx, Action::Imported, "Import", &report.to_string()).await?;
                dialect::refresh_statistics(&mut tx).await?;
            }
            tx.commit().await?;
        }
        Ok(report)
    }

    async fn take(&self, tx: &mut Conn, item: Item, options: &Options, report: &mut Report) -> Result<Option<Line>> {
        match item {
            Item::Record(record) => return self.take_record(tx, &record, options, report).await.map(Some),
            Item::Settled(line) => return Ok(Some(line)),
            Item::Collections(collections) => self.add_missing_collections(tx, &collections).await?,
            Item::Note(note) if report.notes.len() < 100 && !report.notes.contains(&note) => report.notes.push(note),
            Item::Headings(headings) if report.headings.is_empty() => report.headings = headings,
            Item::Note(_) | Item::Headings(_) => {}
        }
        Ok(None)
    }

    async fn take_record(
        &self,
        tx: &mut Conn,
        record: &Record,
        options: &Options,
        report: &mut Report,
    ) -> Result<Line> {
        // Where the import goes on without a refused record, that must leave nothing behind.
        let step = async |tx: &mut Conn, statement: &'static str| match options.skip_refused {
            true => sql!(statement).execute(tx).await.map(drop),
            false => Ok(()),
        };
        step(tx, "SAVEPOINT record").await?;
        let (outcome, reason) = match self.apply_record(tx, record, options, &mut report.named).await {
            Err(error) if !error.fields().is_empty() || matches!(error, Error::NotFound(_)) => {
                step(tx, "ROLLBACK TO SAVEPOINT record").await?;
                (Outcome::Refused, error.to_string())
            }
            applied => applied?,
        };
        step(tx, "RELEASE SAVEPOINT record").await?;
        report.drafts += usize::from(outcome == Outcome::Created && record.status.is_none() && !options.publish);
        Ok(Line { outcome, origin: record.origin.clone(), title: record.title(), reason })
    }
}
