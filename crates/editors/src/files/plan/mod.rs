//! Which file each item gets for an editor. One that was written for it goes back to its own path with its own bytes,
//! and any other is converted.

mod converted;
mod own;
mod standing;

use std::collections::{HashMap, HashSet};

use domain::{
    editors::{Editor, Limit},
    skill::SkillFile,
};

use super::{Entry, Section, without_sections, written};
use crate::paths;

/// The folder that is to be written into.
pub trait Repository {
    /// Absent where there is no file.
    fn text(&self, path: &str) -> Option<String>;
    /// Whether there is a file or a folder.
    fn has(&self, path: &str) -> bool;
    /// The slug of the item that an earlier pull wrote there. It is empty where the lock does not tell.
    fn pulled_slug(&self, path: &str) -> Option<&str>;
    /// Whether a file that was imported from `path` can go back there. Otherwise it is converted.
    fn takes_back(&self, _path: &str) -> bool {
        true
    }
}

pub struct EmptyFolder;

impl Repository for EmptyFolder {
    fn text(&self, _: &str) -> Option<String> {
        None
    }

    fn has(&self, _: &str) -> bool {
        false
    }

    fn pulled_slug(&self, _: &str) -> Option<&str> {
        None
    }
}

pub struct PlannedFile {
    pub path: String,
    pub text: String,
    pub slug: String,
    /// Whether it may have our sections too, which are no part of `text`.
    pub is_rules_file: bool,
    /// Whether it is written from settings, and so holds no text that could go back to its item.
    pub is_settings: bool,
    /// The hashes that it had when it was imported.
    pub imported: Vec<String>,
}

pub struct PlannedSkillFile {
    /// With its path from the repository's root.
    pub file: SkillFile,
    pub slug: String,
    /// From the skill's folder.
    pub inner_path: String,
    pub imported: Vec<String>,
}

#[derive(Default)]
pub struct Plan {
    pub files: Vec<PlannedFile>,
    pub skill_files: Vec<PlannedSkillFile>,
    pub section: Section,
    /// The slugs of the subagents that share one file, which has no slug of its own.
    pub modes: Vec<String>,
    /// What was left out or could not be carried over, a sentence each.
    pub notes: Vec<String>,
    /// The slugs of the items that were not converted, since that would change the repository that they came from.
    pub unconverted: Vec<String>,
}

struct Planner<'a> {
    editor: &'a Editor,
    repository: &'a dyn Repository,
    plan: Plan,
    /// The item that has each path.
    holders: HashMap<String, &'a Entry>,
    /// Where each of those paths stands among the plan's files.
    places: HashMap<String, usize>,
    /// The folder and the hash of each text that the editor reads already as a rule for all of that folder.
    read_already: HashSet<(String, String)>,
    /// The [`identity`] of each item that has its own file.
    own_items: HashSet<String>,
}

impl Plan {
    /// With `converts_all`, an item is converted even where the repository has it for another editor.
    pub fn new(entries: &[Entry], editor: &Editor, repository: &dyn Repository, converts_all: bool) -> Self {
        let mut planner = Planner {
            editor,
            repository,
            plan: Plan::default(),
            holders: HashMap::new(),
            places: HashMap::new(),
            read_already: HashSet::new(),
            own_items: HashSet::new(),
        };
        let others = planner.add_own(entries);
        planner.add_converted(others, converts_all);
        planner.plan
    }
}

impl<'a> Planner<'a> {
    fn add_file(&mut self, entry: &'a Entry, path: &str, text: String, is_own: bool) {
        let imported = if is_own { entry.details.origin.hashes.clone() } else { Vec::new() };
        for (own, file) in entry.details.files.iter().zip(entry.skill_files(paths::folder_of(path))) {
            // A skill can have a thousand files, and each needs only the hashes that none of them has now.
            let is_gone = |hash: &&String| entry.details.files.iter().all(|file| !file.sha256.starts_with(*hash));
            let is_edited = !imported.iter().any(|hash| own.sha256.starts_with(hash));
            let imported = imported.iter().filter(|hash| is_edited && is_gone(hash)).cloned().collect();
            self.plan.skill_files.push(PlannedSkillFile {
                file,
                slug: entry.slug.clone(),
                inner_path: own.path.clone(),
                imported,
            });
        }
        if entry.details.kind.has_files() && !self.editor.finds_skills {
            self.plan.section.add_skill(entry, path);
        }
        if let Some(Limit::Characters(most)) = self.editor.limit.filter(|limit| limit.is_passed_by(&text))
            && entry.details.kind.has_scope()
            && !paths::is_rules_file(self.editor, path)
        {
            let (size, editor) = (text.chars().count(), self.editor.name);
            self.plan
                .notes
                .push(format!("{path} has {size} characters, and {editor} takes at most {most}. Split the rule"));
        }
        self.hold(path, entry);
        let is_rules_file = paths::is_any_rules_file(path);
        self.plan.files.push(PlannedFile {
            path: path.to_owned(),
            text,
            slug: entry.slug.clone(),
            is_rules_file,
            is_settings: false,
            imported,
        });
    }

    /// For the file that is added next.
    fn hold(&mut self, path: &str, entry: &'a Entry) {
        self.holders.insert(path.to_owned(), entry);
        self.places.insert(path.to_owned(), self.plan.files.len());
    }

    /// Without our sections.
    fn peoples_text(&self, path: &str) -> Option<String> {
        self.repository.text(path).map(without_sections)
    }
}

/// Two items with the same one are one item, kept for two editors.
fn identity(entry: &Entry) -> String {
    let said = format!("{} {} {} {:?}", entry.details.kind, entry.name(), body_hash(&entry.body), entry.details.files);
    written::hash(said.as_bytes())
}

fn body_hash(body: &str) -> String {
    written::loose_hash(".md", body.as_bytes())
}

/// A file that has most of the lines of an item is that item, edited.
fn has_most_lines_of(present: &str, item: &str) -> bool {
    let present: HashSet<&str> = present.lines().map(str::trim).collect();
    let lines: Vec<&str> = item.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.iter().filter(|line| present.contains(*line)).count() * 2 > lines.len()
}
