//! Reads one of an editor's files as an import would, and stores nothing.

use std::io::Write;

use domain::{Error, Result, phrase};

use super::{
    Options, Source,
    read::{self, Feed, Item},
};
use crate::{
    base::{internal, queue::TEXT_WORK},
    library::model::content::Content,
};

pub struct ReadFile {
    pub content: Content,
    /// All that it says of a prompt besides its texts and details, such as tags. It is only for comparing.
    pub rest: String,
}

pub async fn read_file(path: &str, text: &str) -> Result<ReadFile> {
    let (files, text) = (vec![(path.to_owned(), text.len() as u64)], text.to_owned());
    let read = move || {
        let mut content = tempfile::tempfile().map_err(internal)?;
        content.write_all(text.as_bytes()).map_err(internal)?;
        let source = Source::Upload { content, files, folder: "repository".to_owned() };
        read::files::read(source, Feed::new(&Options { dry_run: true, ..Options::default() }))
    };
    let items = TEXT_WORK.run(read).await??.into_batches().next().await.unwrap_or_default();
    let unread = |reason| Err(Error::invalid("text", reason));
    for item in items {
        match item {
            // Our own export states its origin, which nobody has checked against its fields.
            Item::Record { record, .. } if !record.is_ours => {
                let content = record.last.over(&Content::default())?.content;
                let (tags, status, order) = (&record.tags, record.status, &record.sort_order);
                let rest = format!("{tags:?} {status:?} {order:?} {:?} {:?}", record.collection, content.variables);
                return Ok(ReadFile { content, rest });
            }
            Item::SkippedOrRefused { reason, .. } => return unread(reason),
            _ => {}
        }
    }
    unread(phrase!(import_report.no_prompts))
}
