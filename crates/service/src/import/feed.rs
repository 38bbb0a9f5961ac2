//! The reading thread's end of an import.

use domain::{Error, Result, limits};
use tokio::sync::mpsc;

use super::{Item, Line, Options, Outcome, Record, Source, files, json::langfuse::Gathered};

pub struct Feed {
    /// Absent when the files are only measured.
    items: Option<mpsc::Sender<Item>>,
    pub options: Options,
    records: usize,
    /// The mapped headers that no table has had so far.
    pub unseen_headers: Vec<String>,
    /// From all files, since an export may be split among several.
    pub langfuse: Gathered,
}

impl Feed {
    pub fn new(options: &Options, items: Option<mpsc::Sender<Item>>) -> Self {
        let unseen_headers = options.mapping.iter().map(|(header, _)| header.clone()).collect();
        Self { items, options: options.clone(), records: 0, unseen_headers, langfuse: Gathered::new() }
    }

    /// It fails when the import has ended, which stops the reading.
    pub fn send(&mut self, item: Item) -> Result<()> {
        self.records +=
            usize::from(matches!(item, Item::Record(_) | Item::Settled(Line { outcome: Outcome::Refused, .. })));
        if self.records > limits::IMPORT_PROMPTS {
            return Err(Error::too_large("file", "An import holds at most 200,000 prompts. Split it."));
        }
        self.items.as_ref().map_or(Ok(()), |items| items.blocking_send(item).map_err(|_| Error::Unavailable))
    }

    /// Sends all that `source` holds. With nowhere to send it, this only checks the limits.
    pub fn read(mut self, source: Source) -> Result<()> {
        files::read(source, &mut self)?;
        std::mem::replace(&mut self.langfuse, Gathered::new()).finish(&mut self)?;
        std::mem::take(&mut self.unseen_headers).iter().try_for_each(|header| {
            self.settle(
                Outcome::Refused,
                "The mapping",
                &format!("No column is headed “{header}”. Check its spelling."),
            )
        })
    }

    pub fn record(&mut self, origin: &str, record: Result<Record>) -> Result<()> {
        let title = record.as_ref().map(Record::title).unwrap_or_default();
        self.send(match record.and_then(Record::checked) {
            Ok(record) => Item::Record(Box::new(Record { origin: origin.to_owned(), ..record })),
            Err(error) => Item::Settled(Line::unplanned(Outcome::Refused, origin, title, error.to_string())),
        })
    }

    pub fn settle(&mut self, outcome: Outcome, origin: &str, reason: &str) -> Result<()> {
        self.send(Item::Settled(Line::unplanned(outcome, origin, String::new(), reason.to_owned())))
    }
}
