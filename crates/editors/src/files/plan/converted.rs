//! The items that were written for another editor, or for none.

use std::collections::HashSet;

use domain::{
    PromptKind,
    editors::{PromptStyle, SubagentStyle},
    skill::MAIN_FILE,
};

use super::{PlannedFile, Planner, body_hash, has_most_lines_of, identity};
use crate::{
    files::{Entry, prompt, sections_in, subagent, written},
    paths,
};

impl<'a> Planner<'a> {
    pub(super) fn add_converted(&mut self, mut entries: Vec<&'a Entry>, converts_all: bool) {
        entries.retain(|entry| !self.is_read_already(entry));
        if !converts_all {
            self.leave_unconverted(&mut entries);
        }
        // Of two with one name, the one that has the file keeps it. A skill's name must be its folder's.
        entries.sort_by_cached_key(|entry| match self.path_for(entry, entry.name()) {
            Some(path) => (self.repository.pulled_slug(&path) != Some(&entry.slug), !entry.details.kind.has_files()),
            None => (true, true),
        });
        let mut modes = String::new();
        for entry in entries {
            let mut lost: Vec<String> = Vec::new();
            self.convert(entry, &mut modes, &mut lost);
            let mut seen: HashSet<String> = HashSet::new();
            lost.retain(|what| seen.insert(what.clone()));
            if !lost.is_empty() {
                self.plan.notes.push(format!(
                    "{}: not carried over to {}: {}",
                    entry.slug,
                    self.editor.name,
                    lost.join("; ")
                ));
            }
        }
        if let Some(folder) = self.editor.subagents.filter(|_| !modes.is_empty()) {
            self.add_plain_file(folder.path.to_owned(), format!("customModes:\n{modes}"), "");
        }
    }

    /// A repository that has its own files for this editor comes back as it was. So what it has for other editors gets
    /// no file beside them, and no section in its file of rules. Once any of it has been converted, all of it is.
    fn leave_unconverted(&mut self, entries: &mut Vec<&'a Entry>) {
        let has_own_files = self.has_own_files();
        let with_rules_file = self.holders.get(self.editor.rules_file).map(|holder| &holder.collection);
        let would_change_it = |entry: &Entry| {
            let goes_in_section = self.path_for(entry, entry.name()).is_none() && !entry.details.kind.has_tools();
            let is_beside_rules_file = with_rules_file == Some(&entry.collection);
            let was_imported = !entry.details.origin.hashes.is_empty();
            was_imported && ((goes_in_section && is_beside_rules_file) || (has_own_files && self.is_here(entry)))
        };
        let (left, others): (Vec<&Entry>, Vec<&Entry>) = entries.iter().partition(|entry| would_change_it(entry));
        if !left.iter().any(|entry| self.was_pulled(entry)) {
            self.plan.unconverted = left.iter().map(|entry| entry.slug.clone()).collect();
            *entries = others;
        }
    }

    fn is_read_already(&self, entry: &Entry) -> bool {
        let may_be_read = entry.details.kind.has_scope() && !self.read_already.is_empty();
        let hash = if may_be_read { body_hash(&entry.body) } else { String::new() };
        let is_read_in = |folder: &str| self.read_already.contains(&(folder.to_owned(), hash.clone()));
        let is_borrowed =
            |path: &String| self.editor.borrows.iter().any(|folder| path.starts_with(&format!("{folder}/")));
        (may_be_read && entry.whole_folder().into_iter().chain([""]).any(is_read_in))
            || (!self.own_items.is_empty() && self.own_items.contains(&identity(entry)))
            || (entry.details.origin.paths().any(is_borrowed) && self.is_here(entry) && !self.was_pulled(entry))
    }

    /// Whether the file that it was imported from is in this repository, and not only another at its path.
    fn is_here(&self, entry: &Entry) -> bool {
        let origin = &entry.details.origin;
        let is_it = |path: &str, present: String| {
            written::is_as_imported(path, present.as_bytes(), &origin.hashes)
                || entry.original_text().is_some_and(|text| has_most_lines_of(&present, &text))
        };
        origin
            .paths()
            .filter(|path| !self.holders.contains_key(*path))
            .any(|path| self.peoples_text(path).is_some_and(|present| is_it(path, present)))
    }

    /// Whether people have set this editor up here themselves. An `AGENTS.md` says so only for an editor whose own file
    /// of rules it is.
    fn has_own_files(&self) -> bool {
        let is_its_own = |path: &str| {
            paths::editor_of(path) == self.editor.word
                || path.ends_with(self.editor.rules_file)
                || path.starts_with(self.editor.skills)
        };
        self.plan.files.iter().any(|file| is_its_own(&file.path) && self.repository.has(&file.path))
    }

    /// Whether an earlier pull converted it.
    fn was_pulled(&self, entry: &Entry) -> bool {
        let Some(path) = self.path_for(entry, entry.name()) else {
            let heading = format!("### {}", entry.title);
            let shared = self.repository.text(self.editor.rules_file).unwrap_or_default();
            return sections_in(&shared).any(|section| section.lines().any(|line| line == heading));
        };
        let is_its = |slug: &str| slug == entry.slug || slug.is_empty();
        !self.holders.contains_key(&path) && self.repository.pulled_slug(&path).is_some_and(is_its)
    }

    /// Absent for what gets no file of its own.
    fn path_for(&self, entry: &Entry, name: &str) -> Option<String> {
        let editor = self.editor;
        let flat = name.replace('/', "-");
        let plain = || Entry { slug: name.to_owned(), ..Entry::default() }.plain_name();
        Some(match entry.details.kind {
            PromptKind::Prompt | PromptKind::Chat => match editor.prompts? {
                folder if folder.ending.ends_with(MAIN_FILE) => folder.file(&plain()),
                folder => folder.file(if editor.has_command_folders { name } else { &flat }),
            },
            PromptKind::Rule => editor.rules?.file(&flat),
            PromptKind::Skill => format!("{}/{}/{MAIN_FILE}", editor.skills, plain()),
            PromptKind::Subagent => {
                editor.subagents.filter(|folder| folder.style != SubagentStyle::Roo)?.file(&plain())
            }
        })
    }

    /// Nobody calls a rule by its name, so it can take its slug. A command that becomes a skill makes way for a skill.
    fn free_name(&self, entry: &'a Entry) -> Result<String, &'a Entry> {
        let holder = |name: &str| self.holders.get(&self.path_for(entry, name)?).copied();
        let Some(other) = holder(entry.name()) else { return Ok(entry.name().to_owned()) };
        let instead = match entry.details.kind {
            kind if kind.has_scope() => Some(entry.slug.clone()),
            kind if kind.is_command() && other.details.kind.has_files() => Some(format!("{}-command", entry.name())),
            _ => None,
        };
        instead.filter(|name| holder(name).is_none()).ok_or(other)
    }

    fn convert(&mut self, given: &'a Entry, modes: &mut String, lost: &mut Vec<String>) {
        let editor = self.editor;
        let (kind, slug) = (given.details.kind, &given.slug);
        let name = match self.free_name(given) {
            Ok(name) => name,
            Err(other) if identity(other) == identity(given) => {
                return;
            }
            Err(other) => {
                let advice =
                    if other.collection == given.collection { "" } else { "pull only one of the two collections, or " };
                let path = self.path_for(given, given.name()).unwrap_or_default();
                let note = format!(
                    "{slug} is left out, since {path} is the file of {}. To have it too, {advice}give it another name",
                    other.slug
                );
                return self.plan.notes.push(note);
            }
        };
        if kind.has_tools() && editor.subagents.is_none() {
            return self
                .plan
                .notes
                .push(format!("the subagent {slug} is left out, since {} has no subagents", editor.name));
        }
        let shared = editor
            .subagents
            .filter(|folder| kind.has_tools() && folder.style == SubagentStyle::Roo)
            .map(|folder| folder.path);
        if let Some(path) =
            shared.filter(|path| self.repository.has(path) && self.repository.pulled_slug(path).is_none())
        {
            return self.plan.notes.push(format!("the subagent {slug} is left out, since {path} is someone else's"));
        }
        let path = self.path_for(given, &name);
        let mut entry = given.without_foreign_keys(editor, lost);
        entry.details.name = name;
        let exists = |path: &str| self.repository.has(path) || self.holders.contains_key(path);
        entry.move_links(path.as_deref().unwrap_or(editor.rules_file), editor, &exists, lost);
        let text = match (kind, editor.prompts, editor.rules, editor.subagents) {
            (PromptKind::Prompt | PromptKind::Chat, Some(folder), ..) => {
                if let Some(path) = path.as_ref().filter(|_| folder.style == PromptStyle::CodexSkill) {
                    let (file, text) = prompt::CODEX_POLICY;
                    self.add_plain_file(format!("{}{file}", paths::folder_of(path)), text.to_owned(), slug);
                }
                prompt::text(&entry, folder.style, lost)
            }
            (PromptKind::Prompt | PromptKind::Chat, None, ..) => return self.plan.section.add_prompt(&entry),
            (PromptKind::Rule, _, Some(folder), _) => entry.rule_text(folder.style),
            (PromptKind::Rule, _, None, _) => return self.plan.section.add_rule(&entry),
            (PromptKind::Skill, ..) => {
                let folder = paths::folder_of(path.as_deref().unwrap_or_default());
                entry.move_skill(folder, editor, lost);
                let (file, text) = prompt::CODEX_POLICY;
                let is_codex = editor.prompts.is_some_and(|folder| folder.style == PromptStyle::CodexSkill);
                if is_codex && entry.is_only_for_people() && entry.details.files.iter().all(|own| own.path != file) {
                    self.add_plain_file(format!("{folder}{file}"), text.to_owned(), slug);
                }
                entry.skill_text()
            }
            (PromptKind::Subagent, .., Some(folder)) => {
                subagent::text(&entry, folder.style, &subagent::tools_for(given, editor, folder.style, lost))
            }
            (PromptKind::Subagent, .., None) => return,
        };
        match path {
            Some(path) => self.add_file(given, &path, text, false),
            None => {
                modes.push_str(&text);
                self.plan.modes.push(slug.clone());
            }
        }
    }

    fn add_plain_file(&mut self, path: String, text: String, slug: &str) {
        self.plan.files.push(PlannedFile {
            path,
            text,
            slug: slug.to_owned(),
            is_rules_file: false,
            is_settings: true,
            imported: Vec::new(),
        });
    }
}
