//! Takes a library out as of one moment, a prompt at a time, so that memory does not grow with it.

mod flat;
mod json;
mod zipping;

use std::collections::VecDeque;

use domain::{OrgId, Result, serde_as_word};
pub use flat::yaml_text;
use strum::{Display, IntoStaticStr, VariantArray};
pub use zipping::Zipper;

use crate::{
    Admin,
    catalog::{Audience, Facets, record::PromptRecord, versions},
    db::{Conn, sql},
    internal,
    paging::{Key, List, PageRequest},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Format {
    Json,
    Csv,
    /// As a stream, a zip.
    Markdown,
}

serde_as_word!(Format);

/// A file's path, with `/` between its parts, and its text.
pub type TextFile = (String, String);

pub struct Export {
    snapshot: Conn,
    org: OrgId,
    format: Format,
    facets: Facets,
    waiting: VecDeque<PromptRecord>,
    /// Absent once the last page of prompts is waiting.
    next_page: Option<PageRequest>,
    stage: Stage,
    zipper: Zipper,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Opening,
    FirstPrompt,
    LaterPrompts,
    Done,
}

impl Admin {
    pub async fn export(&self, format: Format) -> Result<Export> {
        let mut snapshot = self.snapshot().await?;
        let facets = self.count_facets(&mut snapshot, Audience::Admins).await?;
        Ok(Export {
            snapshot,
            org: self.org_id(),
            format,
            facets,
            waiting: VecDeque::new(),
            next_page: Some(PageRequest::first(200)),
            stage: Stage::Opening,
            zipper: Zipper::default(),
        })
    }
}

impl Export {
    /// The next piece of the one file that the export is.
    pub async fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        let stage = self.stage;
        if stage == Stage::Done {
            return Ok(None);
        }
        self.stage = if stage == Stage::Opening { Stage::FirstPrompt } else { Stage::LaterPrompts };
        let record = if stage == Stage::Opening { None } else { self.next_record().await? };
        if stage != Stage::Opening && record.is_none() {
            self.stage = Stage::Done;
        }
        Ok(Some(match (self.format, record) {
            (Format::Json, Some(record)) => {
                json::prompt(&mut self.snapshot, &self.facets, record, stage == Stage::FirstPrompt).await?.into_bytes()
            }
            (Format::Json, None) if stage == Stage::Opening => json::opening(&self.facets).into_bytes(),
            (Format::Json, None) => json::CLOSING.into(),
            (Format::Csv, Some(record)) => flat::csv_row(self.flat(record).await?)?,
            (Format::Csv, None) if stage == Stage::Opening => flat::csv_header()?,
            (Format::Markdown, Some(record)) => {
                let files = flat::markdown_files(self.flat(record).await?);
                self.zipper.add(&files)?
            }
            (Format::Markdown, None) if stage != Stage::Opening => self.zipper.finish()?,
            (Format::Csv | Format::Markdown, None) => Vec::new(),
        }))
    }

    /// The next prompt's Markdown files, for writing into a folder instead.
    pub async fn next_files(&mut self) -> Result<Option<Vec<TextFile>>> {
        let Some(record) = self.next_record().await? else { return Ok(None) };
        Ok(Some(flat::markdown_files(self.flat(record).await?)))
    }

    async fn flat(&mut self, record: PromptRecord) -> Result<flat::Fields> {
        // What members see, so that importing it cannot publish text that was still waiting.
        let content = versions::content(&mut self.snapshot, record.id, record.shown_version()).await?;
        flat::fields(&self.facets, record, content)
    }

    async fn next_record(&mut self) -> Result<Option<PromptRecord>> {
        if self.waiting.is_empty()
            && let Some(request) = self.next_page.take()
        {
            let source = sql!("FROM prompts WHERE organization_id = $1", self.org);
            let keys = vec![Key::int(sql!("sort_order")), Key::text(sql!("id"))];
            let page = List { order: "position", columns: "*", source, keys, descending: false }
                .page(&mut self.snapshot, &request)
                .await?;
            self.waiting = page.items.into();
            self.next_page = page.next_cursor.map(|cursor| PageRequest { cursor: Some(cursor), ..request });
        }
        Ok(self.waiting.pop_front())
    }
}

fn place<'a>(
    facets: &'a Facets,
    record: &PromptRecord,
) -> Result<(&'a crate::catalog::Collection, Option<&'a crate::catalog::Segment>)> {
    facets.place(record.collection_id, record.segment_id).ok_or_else(|| unwritable("a prompt is in no collection"))
}

fn unwritable(cause: impl std::fmt::Display) -> domain::Error {
    internal(format!("export: {cause}"))
}
