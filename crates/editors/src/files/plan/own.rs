//! The items that go back to the paths that they came from.

use std::collections::{HashMap, HashSet};

use domain::{Origin, editors::Place};

use super::{PlannedFile, Planner, body_hash, has_most_lines_of, identity};
use crate::{
    files::{Entry, links, written},
    paths,
};

/// Claude Code and Gemini follow no longer chain of imports.
const MOST_IMPORT_HOPS: usize = 5;

struct Original<'a> {
    entry: &'a Entry,
    origin: Origin,
    text: String,
}

impl<'a> Planner<'a> {
    /// Gives the items that have no place of their own here.
    pub(super) fn add_own(&mut self, entries: &'a [Entry]) -> Vec<&'a Entry> {
        let original =
            |entry: &'a Entry| Some(Original { entry, origin: entry.current_origin()?, text: entry.original_text()? });
        let mut originals: Vec<Original<'a>> = entries.iter().filter_map(original).collect();
        // Two repositories of one library can have a file at the same path.
        originals.sort_by_cached_key(|original| {
            let has_its_files = |path: &str| {
                original.entry.skill_files(paths::folder_of(path)).all(|file| self.repository.has(&file.path))
            };
            let was_pulled =
                original.origin.paths().any(|path| self.repository.pulled_slug(path) == Some(&original.entry.slug));
            (!was_pulled, !original.origin.paths().any(|path| self.is_its_file(original, path) && has_its_files(path)))
        });
        for original in &originals {
            for path in original.origin.paths().filter(|path| paths::is_read_by(self.editor, path)) {
                self.add_original(original, path);
            }
            for (path, text) in
                original.origin.pointers.iter().filter(|(path, _)| paths::is_rules_file(self.editor, path))
            {
                self.add_pointer(original, path, text);
            }
        }
        self.follow_rules_files(entries, &originals);
        let placed: HashSet<&str> = self.plan.files.iter().map(|file| file.slug.as_str()).collect();
        entries.iter().filter(|entry| !placed.contains(entry.slug.as_str())).collect()
    }

    fn add_original(&mut self, original: &Original<'a>, path: &str) {
        let Original { entry, text, .. } = original;
        // Most repositories have a `CLAUDE.md` or an `AGENTS.md` of their own.
        let is_for_a_folder = entry.details.kind.has_scope()
            && (paths::is_rules_file(self.editor, path) || !paths::is_read_by(self.editor, path));
        if self.holders.contains_key(path)
            || !self.repository.takes_back(path)
            || (is_for_a_folder
                && (self.holds_other_text(original, path) || self.is_in_another_rules_file(entry, path)))
        {
            return;
        }
        self.own_items.insert(identity(entry));
        if entry.details.always_apply {
            self.read_already.insert((String::new(), body_hash(&entry.body)));
        }
        self.add_file(entry, path, text.clone(), true);
    }

    /// The file that it points to is written too, and it is left out where that cannot be.
    fn add_pointer(&mut self, original: &Original<'a>, path: &str, text: &str) {
        let is_other = |present: String| !present.trim().is_empty() && body_hash(&present) != body_hash(text);
        let target = &original.origin.path;
        if self.holders.contains_key(path) || self.peoples_text(path).is_some_and(is_other) || !is_for_an_editor(target)
        {
            return;
        }
        self.add_original(original, target);
        if self.repository.takes_back(path)
            && self.holders.get(target).is_some_and(|holder| holder.slug == original.entry.slug)
        {
            self.hold(path, original.entry);
            let (path, text, slug) = (path.to_owned(), text.to_owned(), original.entry.slug.clone());
            self.plan.files.push(PlannedFile {
                path,
                text,
                slug,
                is_rules_file: true,
                is_settings: true,
                imported: Vec::new(),
            });
        }
    }

    fn is_its_file(&self, Original { entry, origin, text }: &Original<'_>, path: &str) -> bool {
        let is_it = |present: String| {
            written::is_as_imported(path, present.as_bytes(), &origin.hashes) || body_hash(&present) == body_hash(text)
        };
        self.repository.pulled_slug(path) == Some(&entry.slug) || self.peoples_text(path).is_some_and(is_it)
    }

    fn holds_other_text(&self, original: &Original<'_>, path: &str) -> bool {
        let present = self.peoples_text(path).unwrap_or_default();
        let was_pulled = self.repository.pulled_slug(path).is_some_and(|slug| !slug.is_empty());
        let is_free = present.trim().is_empty() || was_pulled;
        !is_free && !self.is_its_file(original, path) && !has_most_lines_of(&present, &original.text)
    }

    /// Whether there is no file at `path`, and the editor reads the same text for that folder from one of people's own.
    fn is_in_another_rules_file(&self, entry: &Entry, path: &str) -> bool {
        let says_it = |other: &String| {
            self.repository.pulled_slug(other).is_none_or(str::is_empty)
                && !entry.details.origin.paths().any(|own| own == other)
                && self.peoples_text(other).is_some_and(|text| body_hash(&text) == body_hash(&entry.body))
        };
        !self.repository.has(path) && self.rules_files_in(paths::scope_of(path)).iter().any(says_it)
    }

    fn rules_files_in(&self, folder: &str) -> Vec<String> {
        let names = self.editor.other_places.iter().filter_map(|place| match place {
            Place::RulesFile(name) | Place::RootRulesFile(name) => Some(*name),
            Place::Folder(_) => None,
        });
        let paths = names.chain([self.editor.rules_file]).map(|name| format!("{folder}{name}"));
        paths.filter(|path| paths::is_rules_file(self.editor, path)).collect()
    }

    /// Notes the texts that the editor reads from its files of rules, and from what those import. An imported file that
    /// is a rule of the library goes back to its path too.
    fn follow_rules_files(&mut self, entries: &[Entry], originals: &[Original<'a>]) {
        let mut rules: HashMap<&String, &Original<'a>> = HashMap::new();
        for original in originals.iter().filter(|original| original.entry.details.kind.has_scope()) {
            original
                .origin
                .paths()
                .filter(|path| is_for_an_editor(path))
                .for_each(|path| _ = rules.entry(path).or_insert(original));
        }
        let scopes = originals.iter().map(|original| paths::scope_of(&original.origin.path));
        let folders: HashSet<&str> = entries.iter().filter_map(Entry::whole_folder).chain(scopes).chain([""]).collect();
        let on_disk = folders.iter().flat_map(|folder| self.rules_files_in(folder));
        let planned =
            self.holders.iter().filter(|(_, entry)| entry.details.kind.has_scope()).map(|(path, _)| path.clone());
        let mut next: Vec<String> = on_disk.chain(planned).collect();
        next.sort();
        let mut next: Vec<(String, String)> =
            next.into_iter().map(|path| (paths::scope_of(&path).to_owned(), path)).collect();
        let mut seen: HashSet<(String, String)> = HashSet::new();
        for hop in 0..=MOST_IMPORT_HOPS {
            for (folder, path) in std::mem::take(&mut next).into_iter().filter(|file| seen.insert(file.clone())) {
                let planned = self.places.get(&path).map(|place| self.plan.files[*place].text.clone());
                // What an earlier pull wrote and this one does not is about to go.
                let stays = self.repository.pulled_slug(&path).is_none_or(str::is_empty);
                let Some(text) = planned.or_else(|| self.peoples_text(&path).filter(|_| stays)) else { continue };
                if hop > 0 || paths::is_rules_file(self.editor, &path) {
                    self.read_already.insert((paths::as_glob(&folder), body_hash(&text)));
                }
                for target in links::imports(&text)
                    .filter(|_| self.editor.follows_imports)
                    .filter_map(|target| paths::beside(&path, target))
                {
                    if let Some(original) = rules.get(&target) {
                        self.add_original(original, &target);
                    }
                    next.push((folder.clone(), target));
                }
            }
        }
    }
}

impl Entry {
    /// The folder to all of which a rule applies, with its last slash.
    pub(super) fn whole_folder(&self) -> Option<&str> {
        match self.details.globs.as_slice() {
            _ if self.details.always_apply => Some(""),
            [glob] => glob.strip_suffix("**").filter(|folder| folder.is_empty() || folder.ends_with('/')),
            _ => None,
        }
    }
}

/// An import or a pointer may lead to any file, and a pull must not write a workflow or a script for one.
fn is_for_an_editor(path: &str) -> bool {
    paths::editor_of(path) != paths::NO_EDITOR
}
