//! The files that the chosen items come to, for each editor.

use std::{
    cell::RefCell,
    collections::{BTreeSet, HashMap, HashSet},
};

use anyhow::{Result, ensure};
use domain::editors::Editor;
use editors::files::{
    Entry, Plan, PlannedFile, PlannedSkillFile, Repository,
    lock::{Lock, LockedItem, Part},
};
use sha2::{Digest, Sha256};

use super::{
    entries,
    folder::Folder,
    request::{LibraryChoice, Request},
    selection::Chosen,
    wanted::{Role, Wanted},
};
use crate::{server::Server, terminal::Progress};

/// All of the skills' files are held at once, so that a server which goes away has changed nothing.
const MOST_SKILL_BYTES: u64 = 1024 * 1024 * 1024;

#[derive(Default)]
pub struct LibraryFiles {
    pub wanted: Vec<Wanted>,
    pub notes: Vec<String>,
    /// Where an item got no file, the paths that were looked at in deciding so.
    pub looked_at: BTreeSet<String>,
    pub bytes_in_every_request: Vec<(Editor, usize)>,
}

pub struct Maker<'a> {
    pub server: &'a Server,
    pub request: &'a Request,
    pub folder: &'a Folder,
    pub lock: &'a Lock,
    pub progress: &'a Progress,
}

/// The folder as one editor's plan sees it.
struct View<'a> {
    folder: &'a Folder,
    editor: &'a Editor,
    /// By the path on disk.
    pulled_slugs: HashMap<&'a str, &'a str>,
    looked_at: RefCell<BTreeSet<String>>,
}

impl Maker<'_> {
    /// Absent if the library has changed since `items` were listed.
    pub fn files(&self, items: &[Chosen], choice: &LibraryChoice) -> Result<Option<LibraryFiles>> {
        let listed = Vec::from_iter(items.iter().map(|item| &item.listed));
        let Some(all) =
            entries::with_texts(self.server, &listed, choice.language, self.request.is_a_use, self.progress)?
        else {
            return Ok(None);
        };
        let by_slug: HashMap<&str, &Chosen> = items.iter().map(|item| (item.listed.slug.as_str(), item)).collect();
        let mut files = LibraryFiles::default();
        let mut contents: HashMap<String, Vec<u8>> = HashMap::new();
        for editor in &self.request.editors {
            let is_for_it = |(item, _): &(&Chosen, &Entry)| {
                item.kept_for.as_ref().is_none_or(|editors| editors.contains(editor.word))
            };
            let entries: Vec<Entry> =
                items.iter().zip(&all).filter(is_for_it).map(|(_, entry)| entry.clone()).collect();
            let view = View::new(self.folder, editor, self.lock, items);
            let plan = Plan::new(&entries, editor, &view, self.request.converts_all);
            if !self.fetch_skill_files(&plan.skill_files, editor, &mut contents)? {
                return Ok(None);
            }
            files.notes.extend(self.notes(&plan, editor));
            files.bytes_in_every_request.push((*editor, self.bytes_in_every_request(&plan, &entries, editor)));
            let wanted = self.wanted(plan, editor, &by_slug, &contents);
            let placed: HashSet<&str> =
                wanted.iter().flat_map(|file| &file.entry.items).map(|item| item.slug.as_str()).collect();
            if placed.len() < entries.len() {
                files.looked_at.extend(view.looked_at.into_inner());
            }
            files.wanted.extend(wanted);
        }
        Ok(Some(files))
    }

    fn bytes_in_every_request(&self, plan: &Plan, entries: &[Entry], editor: &Editor) -> usize {
        plan.bytes_in_every_request(entries, editor, |path| self.folder.place_for(editor, path).is_some())
    }

    fn notes(&self, plan: &Plan, editor: &Editor) -> Vec<String> {
        let (mut notes, name) = (plan.notes.clone(), editor.name);
        if !plan.unconverted.is_empty() {
            notes.push(format!(
                "Left out, so that the files that were imported for {name} come back as they were: {}. They were written for other editors. To convert them too, pass --convert",
                plan.unconverted.join(", ")
            ));
        }
        let has_no_place = |path: &str| self.folder.place_for(editor, path).is_none();
        let mut homeless: BTreeSet<&str> =
            plan.files.iter().filter(|file| has_no_place(&file.path)).map(|file| file.slug.as_str()).collect();
        homeless.extend(plan.modes.iter().map(String::as_str).filter(|_| homeless.contains("")).collect::<Vec<&str>>());
        homeless.extend(plan.section.slugs().filter(|_| has_no_place(editor.rules_file)));
        homeless.remove("");
        if !homeless.is_empty() {
            notes.push(format!(
                "{name} reads no such files from a home folder, so these are left out: {}",
                Vec::from_iter(homeless).join(", ")
            ));
        }
        notes
    }

    fn wanted(
        &self,
        plan: Plan,
        editor: &Editor,
        by_slug: &HashMap<&str, &Chosen>,
        contents: &HashMap<String, Vec<u8>>,
    ) -> Vec<Wanted> {
        let item = |slug: &str| {
            let Chosen { listed, from, .. } = by_slug.get(slug)?;
            Some(LockedItem {
                id: listed.id.clone(),
                slug: slug.to_owned(),
                version: listed.version,
                from: from.clone(),
                piece: None,
            })
        };
        let mut all: Vec<Wanted> = Vec::new();
        let mut add = |path: &str,
                       part: Part,
                       content: Vec<u8>,
                       items: Vec<LockedItem>,
                       role: Role,
                       imported: Vec<String>,
                       executable: bool| {
            if let Some(place) = self.folder.place_for(editor, path) {
                let mut wanted = Wanted { role, imported, ..Wanted::new(place, part, editor.word.to_owned(), content) };
                (wanted.entry.items, wanted.entry.executable) = (items, executable);
                all.push(wanted);
            }
        };
        let text_at = |path: &str| Role::Text { editor: editor.word, path: path.to_owned() };
        for PlannedFile { path, text, slug, is_rules_file, imported, is_settings } in plan.files {
            let items = if slug.is_empty() {
                plan.modes.iter().filter_map(|slug| item(slug)).collect()
            } else {
                Vec::from_iter(item(&slug))
            };
            let part = if is_rules_file { Part::OwnText } else { Part::Whole };
            add(
                &path,
                part,
                text.into_bytes(),
                items,
                if is_settings { Role::Other } else { text_at(&path) },
                imported,
                false,
            );
        }
        if !plan.section.is_empty() {
            let pieces = plan
                .section
                .pieces()
                .into_iter()
                .filter_map(|(slug, piece)| Some(LockedItem { piece: Some(piece), ..item(slug)? }));
            add(
                editor.rules_file,
                Part::Section,
                plan.section.text().into_bytes(),
                pieces.collect(),
                text_at(editor.rules_file),
                Vec::new(),
                false,
            );
        }
        for PlannedSkillFile { file, slug, inner_path, imported } in plan.skill_files {
            let content = contents.get(&file.sha256).cloned().unwrap_or_default();
            add(
                &file.path,
                Part::Whole,
                content,
                Vec::from_iter(item(&slug)),
                Role::SkillFile(inner_path),
                imported,
                file.executable,
            );
        }
        all
    }

    /// Puts their content into `contents`, by its hash. A file that is on disk already is not fetched. False if a skill
    /// has changed meanwhile.
    fn fetch_skill_files(
        &self,
        files: &[PlannedSkillFile],
        editor: &Editor,
        contents: &mut HashMap<String, Vec<u8>>,
    ) -> Result<bool> {
        let bytes: u64 = files.iter().map(|planned| planned.file.size).sum();
        ensure!(
            bytes <= MOST_SKILL_BYTES,
            "the skills' files take over {} GiB. Pull fewer collections",
            MOST_SKILL_BYTES >> 30
        );
        for PlannedSkillFile { file, slug, inner_path, .. } in files {
            let Some(place) =
                self.folder.place_for(editor, &file.path).filter(|_| !contents.contains_key(&file.sha256))
            else {
                continue;
            };
            let is_it = |content: &Vec<u8>| format!("{:x}", Sha256::digest(content)) == file.sha256;
            let content = match self.folder.read(&place, Part::Whole)?.filter(is_it) {
                Some(present) => present,
                None => {
                    self.progress.now(&format!("Downloading {place}"));
                    let route: Vec<&str> =
                        ["prompts", slug, "files"].into_iter().chain(inner_path.split('/')).collect();
                    // Someone who is in a trial would get the other version's.
                    match self.server.download(&route, &[("label", "production")]) {
                        Ok(content) if is_it(&content) => content,
                        Err(error) if !crate::server::Refused::is_not_found(&error) => return Err(error),
                        _ => return Ok(false),
                    }
                }
            };
            contents.insert(file.sha256.clone(), content);
        }
        Ok(true)
    }
}

impl<'a> View<'a> {
    fn new(folder: &'a Folder, editor: &'a Editor, lock: &'a Lock, items: &'a [Chosen]) -> Self {
        let slugs: HashMap<&str, &str> =
            items.iter().map(|item| (item.listed.id.as_str(), item.listed.slug.as_str())).collect();
        let mut pulled_slugs: HashMap<&str, &str> = HashMap::new();
        for file in lock.files.iter().filter(|file| file.targets.contains(editor.word)) {
            // Its slug may have been changed since.
            let current =
                file.items.first().and_then(|item| slugs.get(item.id.as_str())).filter(|_| !file.slug().is_empty());
            let known = pulled_slugs.entry(&file.path).or_default();
            *known = (*known).max(current.copied().unwrap_or(file.slug()));
        }
        Self { folder, editor, pulled_slugs, looked_at: RefCell::default() }
    }

    fn look_at(&self, path: &str) -> Option<String> {
        self.folder.place_for(self.editor, path).inspect(|place| _ = self.looked_at.borrow_mut().insert(place.clone()))
    }
}

impl Repository for View<'_> {
    fn text(&self, path: &str) -> Option<String> {
        self.folder.text(&self.look_at(path)?)
    }

    fn has(&self, path: &str) -> bool {
        self.look_at(path).is_some_and(|place| self.folder.has(&place))
    }

    fn pulled_slug(&self, path: &str) -> Option<&str> {
        self.pulled_slugs.get(self.folder.place_for(self.editor, path)?.as_str()).copied()
    }

    /// A person's own file of rules is never a repository's.
    fn takes_back(&self, path: &str) -> bool {
        !self.folder.0.is_home || (self.editor.path_at_home(path).is_some() && !editors::paths::is_any_rules_file(path))
    }
}
