//! Walks files, folders and zips, and gives each file to its reader.

use std::{collections::BTreeSet, io::Read};

use domain::{
    Error, Outcome, Phrase, Result,
    clutter::{self, Clutter},
    limits, phrase,
};
use editors::{
    files::{
        lock::{LOCK_FILE, PROJECT_FILE},
        written,
    },
    paths,
};
use tempfile::SpooledTempFile;

use super::{
    Feed, decode, delimited,
    document::{self, Given},
    filing::{Filing, Purpose},
    json::{self, langfuse::PendingVersions},
    layout::{self, Format, Layout},
    links, markdown, notion,
    origins::Origins,
    other_formats, private,
    pulled::Pulled,
    read_failed, skill,
    source::SourceFacts,
    staged::Staged,
    too_large,
    tree::{Source, Tree},
    unpacking::{copy, copy_at_most, open_zip},
    unreadable, workbook,
};

/// Notion puts a large export's zips inside another.
const MOST_NESTED_ZIPS: usize = 2;

pub struct Walk<'a> {
    pub feed: &'a mut Feed,
    /// From all files, since an export may be split among several.
    langfuse: PendingVersions,
    /// How many more unpacked bytes the import may hold.
    room: u64,
    open_zips: usize,
    /// Whether the files are in a zip that lies in a repository, and so are likely a test's or a build's.
    wants_only_ours: bool,
}

/// What is known of all the files of a tree, and bears on how one of them is read.
pub struct Around {
    pub pulled: Pulled,
    pub origins: Origins,
}

/// The text of a file that holds one prompt, with its lines ended by LF.
pub struct ShortText {
    pub text: String,
    pub has_crlf: bool,
    pub has_byte_order_mark: bool,
}

pub fn read(source: Source, mut feed: Feed) -> Result<Staged> {
    let langfuse = PendingVersions::default();
    let mut walk = Walk { feed: &mut feed, langfuse, room: limits::IMPORT_BYTES, open_zips: 0, wants_only_ours: false };
    let tree = Tree::of(source)?;
    walk.feed.source = SourceFacts::of(&tree, walk.feed.options.collection.as_deref());
    walk.tree(tree)?;
    walk.langfuse.finish(walk.feed)?;
    feed.refuse_unseen_headers()?;
    feed.staged.source = feed.source.into();
    Ok(feed.staged)
}

impl Walk<'_> {
    fn tree(&mut self, mut tree: Tree) -> Result<()> {
        tree.check_limits()?;
        let mut waiting = tree.paths();
        private::skip_all(self, &mut tree, &mut waiting)?;
        links::follow_all(&mut tree, &mut waiting)?;
        let mut around = Around { pulled: Pulled::among(self, &mut tree)?, origins: Origins::of(&tree, &waiting) };
        // Skills go first, since their slugs are best their names.
        let all_skills = skill::main_files(&mut tree, &waiting);
        let mut skills = all_skills.clone();
        around.origins.join_skills(self, &mut tree, &mut skills, &mut waiting)?;
        self.feed.is_repository |= !skills.is_empty();
        for path in &skills {
            let outcome = skill::read(self, &mut tree, &around, path, &mut waiting);
            self.refuse_on_error(path, outcome)?;
        }
        self.skip_clutter(&mut tree, &mut waiting)?;
        notion::read_all(self, &mut tree, &mut waiting)?;
        let layout = Layout::of(&tree, &all_skills, &waiting);
        if layout.has_instructions {
            self.feed.is_repository = true;
            around.origins.join_files(self, &mut tree, &mut waiting)?;
        }
        // A command that shares a subagent's name gets it as its slug, since that is its name over MCP.
        let mut order: Vec<String> = waiting.iter().cloned().collect();
        order.sort_by_cached_key(|path| {
            Filing::of(path, &tree.name, layout.has_instructions).purpose == Purpose::Subagent
        });
        for path in order {
            if !waiting.remove(&path) {
                continue;
            }
            let records_before = self.feed.records;
            let outcome = self.file(&mut tree, &layout, &around, &path, &mut waiting);
            let was_begun = self.feed.records > records_before;
            let told = |error: Error| match error {
                Error::Validation(_) if was_begun => {
                    unreadable(Phrase::joined([error.phrase(), phrase!(import_report.rest_not_read)], " "))
                }
                error => error,
            };
            self.refuse_on_error(&path, outcome.map_err(told))?;
        }
        Ok(())
    }

    pub fn refuse_on_error(&mut self, path: &str, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error @ Error::Validation(_)) => {
                self.feed.skip_or_refuse(Outcome::Refused, path.into(), error.phrase())
            }
            outcome => outcome,
        }
    }

    pub fn skip(&mut self, path: &str, reason: Phrase) -> Result<()> {
        self.feed.skip_or_refuse(Outcome::Skipped, path.into(), reason)
    }

    /// A folder gets one line in the report, however much it holds.
    fn skip_clutter(&mut self, tree: &mut Tree, waiting: &mut BTreeSet<String>) -> Result<()> {
        let mut told = String::new();
        for path in std::mem::take(waiting) {
            match tree.clutter(&path) {
                None if is_a_pulls(paths::file_name(&path)) => {}
                Some((folder, clutter)) if !is_exported(tree, &path, folder) => {
                    if told != folder {
                        folder.clone_into(&mut told);
                        self.skip(folder, reason(clutter))?;
                    }
                }
                _ => _ = waiting.insert(path),
            }
        }
        Ok(())
    }

    fn file(
        &mut self,
        tree: &mut Tree,
        layout: &Layout,
        around: &Around,
        path: &str,
        waiting: &mut BTreeSet<String>,
    ) -> Result<()> {
        if tree.entry(path).is_some_and(|entry| entry.is_link()) {
            return self.skip(path, phrase!(import_report.skipped_link));
        }
        if around.pulled.is_built_rule(path) {
            return self.skip(path, phrase!(import_report.skipped_built_rules));
        }
        let filing = Filing::of(path, &tree.name, layout.has_instructions);
        let format = Format::of(path, &filing);
        let Some(format) = format.filter(|format| *format != Format::Archive || self.open_zips < MOST_NESTED_ZIPS)
        else {
            return self.pass_over(
                tree,
                path,
                phrase!(import_report.skipped_kind),
                phrase!(import_report.unknown_kind),
            );
        };
        if self.wants_only_ours && !layout::is_ours(&tree.start(path)) {
            return self.skip(path, phrase!(import_report.skipped_data));
        }
        if let Some(reason) = layout.objection(tree, path, &filing, format) {
            return self.skip(path, reason);
        }
        let records_before = self.feed.records;
        let holds_prompts = match format {
            Format::Markdown => markdown::read(self, tree, layout, around, path, &filing, waiting).map(|()| true),
            Format::Archive => self.archive(tree, path, layout.is_in_repository(path)).map(|()| true),
            Format::Workbook => self.workbook(tree, path).map(|()| true),
            Format::Table => {
                self.text(tree, path).and_then(|text| delimited::read(path, text, self.feed)).map(|()| true)
            }
            Format::Json => {
                self.text(tree, path).and_then(|text| json::read(path, text, &mut self.langfuse, self.feed))
            }
            Format::Toml | Format::PromptYaml => self.other_format(tree, around, path, format, &filing),
        };
        // Among instructions, data that makes no sense to us is some program's own.
        let may_be_foreign =
            (format.is_data() && layout.has_instructions) || (format == Format::Toml && !filing.is_in_tool_folder);
        match holds_prompts {
            Ok(true) => Ok(()),
            Ok(false) => {
                self.pass_over(tree, path, phrase!(import_report.skipped_empty), phrase!(import_report.no_prompts))
            }
            Err(error @ Error::Validation(_)) if may_be_foreign && self.feed.records == records_before => {
                self.pass_over(tree, path, error.phrase(), error.phrase())
            }
            Err(error) => Err(error),
        }
    }

    /// A file that was given alone was meant to be read, so that is a refusal.
    fn pass_over(&mut self, tree: &Tree, path: &str, among_others: Phrase, alone: Phrase) -> Result<()> {
        if tree.has_one_file() && !self.wants_only_ours {
            Err(unreadable(alone))
        } else {
            self.skip(path, among_others)
        }
    }

    fn other_format(
        &mut self,
        tree: &mut Tree,
        around: &Around,
        path: &str,
        format: Format,
        filing: &Filing,
    ) -> Result<bool> {
        let text = self.short_text(tree, path)?;
        let read = if format == Format::Toml { other_formats::toml_file } else { other_formats::prompt_yaml };
        let Some(found) = read(&text.text)? else { return Ok(false) };
        document::send(path, filing, Given::from(found).with_file(around, path, &text, false), self.feed).map(|()| true)
    }

    fn archive(&mut self, tree: &mut Tree, path: &str, is_in_repository: bool) -> Result<()> {
        let (file, length) = copy(tree.open(path)?, self.room)?;
        // A zip inside another was itself unpacked, which counts towards the limit.
        self.room -= if self.open_zips > 0 { length } else { 0 };
        let file_name = path.rsplit('/').next().unwrap_or(path);
        let inner = Tree::zipped(open_zip(file)?, &[file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem)])?;
        let wanted_only_ours = self.wants_only_ours;
        self.wants_only_ours |= is_in_repository;
        self.open_zips += 1;
        let outcome = self.tree(inner);
        self.open_zips -= 1;
        self.wants_only_ours = wanted_only_ours;
        outcome
    }

    fn workbook(&mut self, tree: &mut Tree, path: &str) -> Result<()> {
        let mut archive = open_zip(copy(tree.open(path)?, limits::IMPORT_BYTES)?.0)?;
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(read_failed)?;
            let is_sheet =
                part.name_raw().rsplit(|byte| *byte == b'/').next().is_some_and(|name| name.starts_with(b"sheet"));
            let mut within_room = (&mut part).take(self.room + 1);
            workbook::check_part(&mut within_room, is_sheet)?;
            self.room = within_room.limit().checked_sub(1).ok_or_else(too_large)?;
        }
        workbook::read(path, archive.into_inner(), self.feed)
    }

    /// As UTF-8.
    pub fn text(&mut self, tree: &mut Tree, path: &str) -> Result<SpooledTempFile> {
        let (file, length) = copy(tree.open(path)?, self.room)?;
        self.room -= length;
        decode::to_utf8(file, self.feed)
    }

    pub fn short_text(&mut self, tree: &mut Tree, path: &str) -> Result<ShortText> {
        // Room for a longest body with CRLF. What is cut off here would be refused anyway.
        let most = 2 * limits::BODY_BYTES + limits::FRONT_MATTER_BYTES + 4;
        let mut bytes: Vec<u8> = Vec::new();
        self.text(tree, path)?.take(most as u64).read_to_end(&mut bytes).map_err(read_failed)?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(ShortText {
            has_crlf: written::has_crlf(&text),
            has_byte_order_mark: tree.has_byte_order_mark(path),
            text: if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") },
        })
    }

    /// As it is, up to one byte more than `most`.
    pub fn bytes(&mut self, tree: &mut Tree, path: &str, most: u64) -> Result<Vec<u8>> {
        let mut bytes: Vec<u8> = Vec::new();
        self.room -= copy_at_most(tree.open(path)?.take(most + 1), &mut bytes, self.room)?;
        Ok(bytes)
    }
}

fn is_a_pulls(file_name: &str) -> bool {
    file_name.starts_with(written::LIST_PREFIX) || [LOCK_FILE, PROJECT_FILE].contains(&file_name)
}

/// Whether `path` is our export's, under a collection or a segment that is named like the clutter `folder`.
pub fn is_exported(tree: &mut Tree, path: &str, folder: &str) -> bool {
    let english = path.strip_suffix(".pl.md").map_or_else(|| path.to_owned(), |stem| format!("{stem}.md"));
    clutter::may_be_exported(path, folder) && layout::is_ours(&tree.start(&english))
}

pub fn reason(clutter: Clutter) -> Phrase {
    match clutter {
        Clutter::VersionControl => phrase!(import_report.skipped_version_control),
        Clutter::Dependencies => phrase!(import_report.skipped_dependencies),
        Clutter::Settings => phrase!(import_report.skipped_settings),
        Clutter::Bin => phrase!(import_report.skipped_bin),
        Clutter::Leftovers => phrase!(import_report.skipped_leftovers),
    }
}
