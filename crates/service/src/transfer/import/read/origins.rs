//! Where each file lies in its repository, and which other files are only copies of it or pointers to it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use domain::{Error, Origin, Result, limits, phrase, skill};
use editors::{
    files::{split_origin, without_sections},
    paths::{self, NO_EDITOR},
};
use encoding_rs::UTF_8;

use super::{
    digest::{Hash, hash},
    files::{ShortText, Walk},
    filing::{self, Filing, Purpose},
    layout::{self, MANIFESTS},
    tree::Tree,
};

const POINTER_BYTES: u64 = 4 * 1024;

/// The files of one tree.
#[derive(Default)]
pub struct Origins {
    /// The folders that are known to be repositories, each with its last slash.
    roots: BTreeSet<String>,
    copies: HashMap<String, Vec<String>>,
    pointers: HashMap<String, Vec<(String, String)>>,
}

impl Origins {
    pub fn of(tree: &Tree, waiting: &BTreeSet<String>) -> Self {
        let mut roots: BTreeSet<String> = BTreeSet::new();
        // A zip often wraps its repository in one folder.
        let top =
            waiting.first().and_then(|path| paths::folders_above(path).nth(1)).filter(|top| !top.starts_with('.'));
        let wrapper = top.filter(|top| tree.is_zipped() && waiting.last().is_some_and(|last| last.starts_with(top)));
        for path in waiting.iter().filter(|path| tree.clutter(path).is_none()) {
            let folder = paths::folder_of(path);
            let is_outermost = folder.is_empty() || Some(folder) == wrapper;
            let is_skills =
                || paths::folders_above(path).any(|folder| waiting.contains(&format!("{folder}{}", skill::MAIN_FILE)));
            let is_marked = MANIFESTS.contains(&paths::file_name(path))
                || (is_outermost && paths::is_any_rules_file(paths::file_name(path)));
            roots.extend(filing::repository(path).or((is_marked && !is_skills()).then(|| folder.to_owned())));
        }
        let folders: BTreeSet<&str> = waiting.iter().flat_map(|path| paths::folders_above(path)).collect();
        roots.extend(folders.into_iter().filter(|folder| tree.has(&format!("{folder}.git"))).map(str::to_owned));
        Self { roots, ..Self::default() }
    }

    pub fn is_in_repository(&self, path: &str) -> bool {
        paths::folders_above(path).any(|folder| self.roots.contains(folder))
    }

    /// From the root of the outermost repository that holds it.
    pub fn inner<'a>(&self, path: &'a str) -> &'a str {
        &path[paths::folders_above(path).find(|folder| self.roots.contains(*folder)).map_or(0, str::len)..]
    }

    /// With the paths of its copies.
    pub fn paths(&self, path: &str) -> Vec<String> {
        [path.to_owned()].into_iter().chain(self.copies.get(path).into_iter().flatten().cloned()).collect()
    }

    /// Of the file at `path`, in whose `text` a reader found `body`.
    pub fn origin(&self, path: &str, text: &ShortText, body: &str, is_skill: bool) -> Origin {
        let inner: Vec<String> = self.paths(path).iter().map(|path| self.inner(path).to_owned()).collect();
        if inner.iter().any(|path| skill::check_path(path).is_err()) {
            return Origin::default();
        }
        let is_wanted_back = is_skill || inner.iter().any(|path| paths::is_read_by_any(path));
        let pointers = self.pointers.get(path).into_iter().flatten();
        let mut origin = Origin {
            copies: inner[1..].to_vec(),
            pointers: pointers.map(|(path, text)| (self.inner(path).to_owned(), text.clone())).collect(),
            has_byte_order_mark: text.has_byte_order_mark,
            has_crlf: text.has_crlf,
            ..split_origin(&inner[0], &text.text, body, is_wanted_back)
        };
        if let Some(editor) = inner.iter().map(|path| paths::editor_of(path)).find(|editor| *editor != NO_EDITOR) {
            editor.clone_into(&mut origin.editor);
        }
        origin
    }

    /// Takes the skills that repeat another out of `skills`, and their files out of `waiting`.
    pub fn join_skills(
        &mut self,
        walk: &mut Walk<'_>,
        tree: &mut Tree,
        skills: &mut Vec<String>,
        waiting: &mut BTreeSet<String>,
    ) -> Result<()> {
        let name = |path: &str| paths::file_name(paths::folder_of(path).trim_end_matches('/')).to_owned();
        let named = skills.iter().map(|path| (path.clone(), name(path))).collect();
        let files = |path: &str| -> Vec<String> {
            let folder = paths::folder_of(path);
            waiting.range(folder.to_owned()..).take_while(|other| other.starts_with(folder)).cloned().collect()
        };
        let copies = self.join(walk, tree, named, files)?;
        let gone: Vec<String> = copies.iter().flat_map(|path| files(path)).collect();
        gone.iter().for_each(|path| _ = waiting.remove(path));
        skills.retain(|path| !copies.contains(path));
        Ok(())
    }

    /// Takes the files that repeat another, or only point to one, out of `waiting`.
    pub fn join_files(&mut self, walk: &mut Walk<'_>, tree: &mut Tree, waiting: &mut BTreeSet<String>) -> Result<()> {
        let mut named: Vec<(String, String)> = Vec::new();
        let mut pointers: Vec<(String, String)> = Vec::new();
        for path in waiting.iter() {
            let filing = Filing::of(path, &tree.name, true);
            let has_translation =
                path.rsplit_once('.').is_some_and(|(stem, ending)| waiting.contains(&format!("{stem}.pl.{ending}")));
            if filing.purpose == Purpose::Note || has_translation || layout::has_doc_name(path, &filing) {
                continue;
            }
            let start = filing.is_whole_rules_file.then(|| walk.bytes(tree, path, POINTER_BYTES).ok()).flatten();
            let text = start
                .filter(|start| start.len() as u64 <= POINTER_BYTES)
                .map(|start| without_sections(UTF_8.decode_without_bom_handling(&start).0.into_owned()));
            match text.filter(|text| only_names_other_files(text)) {
                Some(text) => pointers.push((path.clone(), text)),
                None if filing.is_whole_rules_file => named.push((path.clone(), String::new())),
                None => named.push((path.clone(), format!("{:?}{}", filing.purpose.kind(), filing.full_name()))),
            }
        }
        let rules: BTreeSet<String> =
            named.iter().filter(|(_, name)| name.is_empty()).map(|(path, _)| path.clone()).collect();
        self.join(walk, tree, named, |path| vec![path.to_owned()])?.iter().for_each(|copy| _ = waiting.remove(copy));

        for (path, text) in pointers {
            let first = words(&text).next().and_then(|word| paths::beside(&path, word.trim_start_matches('@')));
            let Some(target) = first.filter(|target| rules.contains(target)) else { continue };
            let original =
                self.copies.iter().find(|(_, copies)| copies.contains(&target)).map(|(path, _)| path.clone());
            let known = self.pointers.entry(original.unwrap_or(target)).or_default();
            if known.len() < limits::ORIGIN_COPIES {
                waiting.remove(&path);
                walk.skip(&path, phrase!(import_report.skipped_pointer))?;
                known.push((path, text));
            }
        }
        Ok(())
    }

    /// Of the paths with one name in one repository, those whose `files` are the same are copies of the first that is
    /// no link, and at best in an editor's folder. Gives the copies.
    fn join(
        &mut self,
        walk: &mut Walk<'_>,
        tree: &mut Tree,
        named: Vec<(String, String)>,
        files: impl Fn(&str) -> Vec<String>,
    ) -> Result<BTreeSet<String>> {
        let mut namesakes: BTreeMap<(String, String), Vec<String>> = BTreeMap::new();
        for (path, name) in named {
            let inner = self.inner(&path);
            let applies_to =
                if paths::editor_of(inner) != NO_EDITOR || name.is_empty() { paths::scope_of(inner) } else { "" };
            let place = format!("{}{applies_to}", &path[..path.len() - inner.len()]);
            namesakes.entry((place, name)).or_default().push(path);
        }
        let mut copies: BTreeSet<String> = BTreeSet::new();
        for mut group in namesakes.into_values().filter(|group| group.len() > 1) {
            let is_linked = |path: &str| tree.entry(path).is_some_and(|entry| entry.is_linked);
            group.sort_by_cached_key(|path| (is_linked(path), paths::editor_of(self.inner(path)) == NO_EDITOR));
            let mut originals: HashMap<Hash, String> = HashMap::new();
            for path in group {
                let Some(content) = content_hash(walk, tree, &path, &files(&path))? else { continue };
                let original = originals.entry(content).or_insert_with(|| path.clone());
                let known = self.copies.entry(original.clone()).or_default();
                if *original != path && known.len() < limits::ORIGIN_COPIES {
                    walk.skip(&path, phrase!(import_report.skipped_copy, original))?;
                    known.push(path.clone());
                    copies.insert(path);
                }
            }
        }
        Ok(copies)
    }
}

/// Absent for a file of our own export, and for one that cannot be read, of which its own reader will tell.
fn content_hash(walk: &mut Walk<'_>, tree: &mut Tree, main: &str, files: &[String]) -> Result<Option<Hash>> {
    if layout::is_ours(&tree.start(main)) {
        return Ok(None);
    }
    let mut hashes: Vec<u8> = Vec::new();
    for path in files {
        match walk.bytes(tree, path, limits::SKILL_FILE_BYTES) {
            Err(Error::Validation(_)) => return Ok(None),
            content => hashes.extend(hash(&content?)),
        }
        hashes.extend(hash(if path == main { "" } else { &path[paths::folder_of(main).len()..] }));
    }
    Ok(Some(hash(&hashes)))
}

/// As a `CLAUDE.md` that says `@AGENTS.md` does. So does a link, in a checkout on Windows.
fn only_names_other_files(text: &str) -> bool {
    words(text).next().is_some() && words(text).all(|word| word.starts_with('@') || word.ends_with(".md"))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{feff}').split_whitespace()
}
