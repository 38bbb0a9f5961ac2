//! Takes a library out as of one moment, a version at a time, so that memory does not grow with it.

mod flat;
mod json;
mod losses;
mod markdown;

use std::collections::VecDeque;

use domain::{OrgId, Result, serde_as_word, skill::SkillFile};
use editors::files::OutFile;
use store::{
    Conn,
    paging::{Key, List, PageRequest},
    sql,
};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{
    Admin,
    base::{internal, zipping::Zipper},
    library::{
        Audience, Collection, Facets, Segment, files,
        includes::binding,
        model::{row::PromptRow, versions},
    },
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

pub struct Export {
    snapshot: Conn,
    org: OrgId,
    format: Format,
    facets: Facets,
    waiting: VecDeque<PromptRow>,
    /// The files still to be written: for JSON every skill's, and for Markdown the last skill's.
    waiting_files: VecDeque<SkillFile>,
    /// Absent once the last page of prompts is waiting.
    next_page: Option<PageRequest>,
    /// For JSON, what is left of the last prompt.
    history: Option<json::History>,
    stage: Stage,
    zipper: Zipper,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Opening,
    Files { is_first: bool },
    Prompts { is_first: bool },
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
            waiting_files: VecDeque::new(),
            next_page: Some(PageRequest::first(200)),
            history: None,
            stage: Stage::Opening,
            zipper: Zipper::default(),
        })
    }
}

impl Export {
    /// The next piece of the one file that the export is.
    pub async fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        match (self.stage, self.format) {
            (Stage::Done, _) => Ok(None),
            (_, Format::Json) => self.next_json().await.map(|text| Some(text.into_bytes())),
            (Stage::Opening, Format::Csv) => {
                self.stage = Stage::Prompts { is_first: true };
                flat::csv_header().map(Some)
            }
            (_, Format::Csv) => match self.next_row().await? {
                Some(row) => flat::csv_row(self.flat(row).await?).map(Some),
                None => Ok(None),
            },
            (_, Format::Markdown) => match self.next_files().await? {
                Some(files) => self.zipper.add_off_thread(files).await.map(Some),
                None => {
                    self.stage = Stage::Done;
                    self.zipper.finish().map(Some)
                }
            },
        }
    }

    /// The next files of a Markdown export, for writing into a folder instead.
    pub async fn next_files(&mut self) -> Result<Option<Vec<OutFile>>> {
        if let Some(file) = self.waiting_files.pop_front() {
            let content = files::content(&mut self.snapshot, self.org, &file.sha256).await?;
            return Ok(Some(vec![OutFile::of_skill(file, content)]));
        }
        let Some(row) = self.next_row().await? else { return Ok(None) };
        let fields = self.flat(row).await?;
        self.waiting_files = markdown::skill_files(&fields).collect();
        Ok(Some(markdown::files(&fields)))
    }

    async fn next_json(&mut self) -> Result<String> {
        match self.stage {
            Stage::Opening => {
                let hashes = files::all_in_use(&mut self.snapshot, self.org).await?.into_iter();
                self.waiting_files = hashes.map(|sha256| SkillFile { sha256, ..SkillFile::default() }).collect();
                self.stage = Stage::Files { is_first: true };
                Ok(json::opening(&self.facets))
            }
            Stage::Files { is_first } => {
                let Some(SkillFile { sha256, .. }) = self.waiting_files.pop_front() else {
                    self.stage = Stage::Prompts { is_first: true };
                    return Ok(json::BEFORE_PROMPTS.to_owned());
                };
                self.stage = Stage::Files { is_first: false };
                let content = files::content(&mut self.snapshot, self.org, &sha256).await?;
                Ok(json::file(sha256, &content, is_first, self.waiting_files.is_empty()))
            }
            Stage::Prompts { is_first } => {
                if let Some(history) = &mut self.history
                    && let Some(version) = history.next(&mut self.snapshot).await?
                {
                    return Ok(version);
                }
                let Some(row) = self.next_row().await? else {
                    self.stage = Stage::Done;
                    return Ok(json::CLOSING.to_owned());
                };
                self.stage = Stage::Prompts { is_first: false };
                let (start, history) = json::prompt(&mut self.snapshot, &self.facets, row, is_first).await?;
                self.history = Some(history);
                Ok(start)
            }
            Stage::Done => Ok(String::new()),
        }
    }

    async fn flat(&mut self, row: PromptRow) -> Result<flat::Fields> {
        // What members see, so that importing it cannot publish text that was still waiting.
        let content = versions::content(&mut self.snapshot, row.id, row.shown_version()).await?;
        let shown = (row.id, row.shown_version());
        let includes = binding::exported_alone(&mut self.snapshot, shown, &content.texts).await?;
        let namesake =
            sql!("SELECT 1 FROM segments WHERE collection_id = $1 AND slug = $2", row.collection_id, row.slug);
        let has_namesake_segment = row.segment_id.is_none() && namesake.exists(&mut self.snapshot).await?;
        flat::fields(&self.facets, row, content, &includes, has_namesake_segment)
    }

    async fn next_row(&mut self) -> Result<Option<PromptRow>> {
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

fn place<'a>(facets: &'a Facets, row: &PromptRow) -> Result<(&'a Collection, Option<&'a Segment>)> {
    facets.place(row.collection_id, row.segment_id).ok_or_else(|| unwritable("a prompt is in no collection"))
}

fn unwritable(cause: impl std::fmt::Display) -> domain::Error {
    internal(format!("export: {cause}"))
}
