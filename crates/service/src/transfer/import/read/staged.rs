//! What the readers made of the files. It waits in a temporary file, so that all are read before a lock is taken.

use std::{
    io::{BufRead, BufReader, BufWriter, Seek, Write},
    sync::Arc,
};

use domain::{Error, Result, limits, phrase};
use tempfile::SpooledTempFile;
use tokio::{sync::mpsc, task::JoinHandle};

use super::{
    Item,
    pinned_names::PinnedNames,
    source::SourceFacts,
    spool::{Store, no_room, spool},
};
use crate::base::internal;

/// A workbook can name one long text in every row, so the files' own size is no bound.
const MOST_BYTES: u64 = 4 * limits::IMPORT_BYTES;
const BUFFER_BYTES: usize = 64 * 1024;
const BATCH_ITEMS: usize = 512;
const BATCH_BYTES: usize = 1024 * 1024;

/// A line of JSON for each item.
pub struct Staged {
    lines: BufWriter<SpooledTempFile>,
    bytes: u64,
    cell_bytes: u64,
    /// The records' earlier versions.
    pub versions: Store,
    /// The prompts that any record includes by a version or a label.
    pub pinned: PinnedNames,
    pub source: Arc<SourceFacts>,
}

impl Staged {
    pub fn new() -> Self {
        Self {
            lines: BufWriter::with_capacity(BUFFER_BYTES, spool()),
            bytes: 0,
            cell_bytes: 0,
            versions: Store::default(),
            pinned: PinnedNames::default(),
            source: Arc::default(),
        }
    }

    pub fn add(&mut self, item: &Item) -> Result<()> {
        let mut line = serde_json::to_vec(item).map_err(internal)?;
        line.push(b'\n');
        count(&mut self.bytes, line.len())?;
        self.lines.write_all(&line).map_err(no_room)
    }

    /// For a table's row, of which a record may keep little.
    pub fn count_cells(&mut self, bytes: usize) -> Result<()> {
        count(&mut self.cell_bytes, bytes)
    }

    pub fn into_batches(mut self) -> Batches {
        let (sender, receiver) = mpsc::channel(1);
        Batches { receiver, sending: tokio::task::spawn_blocking(move || self.send_all(&sender).map(|()| self)) }
    }

    /// Sends every item, from the first, with its digest made. It blocks, and fails when the import has ended.
    fn send_all(&mut self, batches: &mpsc::Sender<Vec<Item>>) -> Result<()> {
        self.lines.rewind().map_err(no_room)?;
        let mut lines = BufReader::with_capacity(BUFFER_BYTES, self.lines.get_mut()).lines();
        loop {
            let (mut batch, mut bytes): (Vec<Item>, usize) = Default::default();
            while batch.len() < BATCH_ITEMS
                && bytes < BATCH_BYTES
                && let Some(line) = lines.next().transpose().map_err(internal)?
            {
                let mut item: Item = serde_json::from_str(&line).map_err(internal)?;
                bytes += line.len();
                if let Item::Record { record, .. } = &mut item {
                    record.earlier.keep_in(&self.versions);
                    bytes += record.earlier.bytes();
                }
                batch.push(item);
            }
            if batch.is_empty() {
                return Ok(());
            }
            batch.iter().filter_map(Item::record).for_each(|record| _ = record.digest());
            batches.blocking_send(batch).map_err(|_| Error::Unavailable)?;
        }
    }
}

/// The items, read on another thread one batch ahead.
pub struct Batches {
    receiver: mpsc::Receiver<Vec<Item>>,
    sending: JoinHandle<Result<Staged>>,
}

impl Batches {
    pub async fn next(&mut self) -> Option<Vec<Item>> {
        self.receiver.recv().await
    }

    /// Tells whether all were read, and gives them back to be read again.
    pub async fn finish(self) -> Result<Staged> {
        self.sending.await.map_err(internal)?
    }
}

fn count(total: &mut u64, bytes: usize) -> Result<()> {
    *total += bytes as u64;
    if *total > MOST_BYTES { Err(Error::too_large("file", phrase!(import_report.too_much_read))) } else { Ok(()) }
}
