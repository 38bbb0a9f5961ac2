//! Takes a library out as of one moment, a version at a time, so that memory does not grow with it.

mod flat;
mod json;
mod markdown;
mod zipping;

use std::collections::VecDeque;

use domain::{OrgId, Result, serde_as_word, skill::SkillFile};
use strum::{Display, IntoStaticStr, VariantArray};
pub use zipping::Zipper;

use crate::{
    Admin,
    catalog::{Audience, Facets, files, includes::binding, record::PromptRecord, versions},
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

#[derive(Clone, Debug, PartialEq)]
pub struct OutFile {
    /// With `/` between its parts.
    pub path: String,
    pub content: Vec<u8>,
    pub executable: bool,
}

impl OutFile {
    pub fn text(path: String, text: String) -> Self {
        Self { path, content: text.into_bytes(), executable: false }
    }

    /// `file` has its whole path.
    pub fn of_skill(file: SkillFile, content: Vec<u8>) -> Self {
        Self { path: file.path, content, executable: file.executable }
    }
}

pub struct Export {
    snapshot: Conn,
    org: OrgId,
    format: Format,
    facets: Facets,
    waiting: VecDeque<PromptRecord>,
    /// For JSON those of all skills, and for Markdown those of the last.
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
            (_, Format::Csv) => match self.next_record().await? {
                Some(record) => flat::csv_row(self.flat(record).await?).map(Some),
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
        let Some(record) = self.next_record().await? else { return Ok(None) };
        let fields = self.flat(record).await?;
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
                let Some(record) = self.next_record().await? else {
                    self.stage = Stage::Done;
                    return Ok(json::CLOSING.to_owned());
                };
                self.stage = Stage::Prompts { is_first: false };
                let (start, history) = json::prompt(&mut self.snapshot, &self.facets, record, is_first).await?;
                self.history = Some(history);
                Ok(start)
            }
            Stage::Done => Ok(String::new()),
        }
    }

    async fn flat(&mut self, record: PromptRecord) -> Result<flat::Fields> {
        // What members see, so that importing it cannot publish text that was still waiting.
        let content = versions::content(&mut self.snapshot, record.id, record.shown_version()).await?;
        let shown = (record.id, record.shown_version());
        let includes = binding::exported_alone(&mut self.snapshot, shown, &content.texts).await?;
        let namesake =
            sql!("SELECT 1 FROM segments WHERE collection_id = $1 AND slug = $2", record.collection_id, record.slug);
        let has_namesake_segment = record.segment_id.is_none() && namesake.exists(&mut self.snapshot).await?;
        flat::fields(&self.facets, record, content, &includes, has_namesake_segment)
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
