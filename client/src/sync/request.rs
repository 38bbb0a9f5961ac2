//! What a folder is to hold, by its project file or by a pull's flags.

use std::collections::BTreeSet;

use domain::{Language, editors::Editor};
use editors::files::lock::rules_target;

use crate::{args::PullArgs, project::Project};

/// What the lock calls the project file, as that which asked for an item or made a pull.
pub const PROJECT: &str = "project";

#[derive(Default)]
pub struct Request {
    /// Under which the lock keeps its last pull.
    pub name: String,
    pub editors: Vec<Editor>,
    pub library: Option<LibraryChoice>,
    pub rules: Option<RulesChoice>,
    pub converts_all: bool,
    pub is_forced: bool,
    /// The files and folders whose edits are dropped though it is not forced.
    pub forced_paths: Vec<String>,
    /// Whether the texts are needed even where nothing has changed.
    pub needs_texts: bool,
    /// Whether the files will be written, and so count as downloaded.
    pub is_a_use: bool,
}

#[derive(Default)]
pub struct LibraryChoice {
    /// Of two items with one kind and name, that of the later source wins.
    pub sources: Vec<Source>,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub language: Language,
    /// What the lock is to say asked for its items. A pull drops only the items that the same asked for before.
    pub from: String,
}

pub enum Source {
    Everything,
    Collection(String),
    Personal(String),
}

#[derive(Default)]
pub struct RulesChoice {
    pub detects: bool,
    pub ids: Vec<String>,
    pub saved_as: Option<String>,
    pub single_file: bool,
}

impl Request {
    pub fn of_project(project: &Project) -> Self {
        let mut editors: Vec<Editor> = Vec::new();
        for editor in &project.editors {
            editors.extend(Some(editor.0).filter(|editor| !editors.contains(editor)));
        }
        let library = LibraryChoice {
            sources: project.collections.iter().flatten().cloned().map(Source::Collection).collect(),
            include: project.include.clone(),
            exclude: project.exclude.clone(),
            language: project.language,
            from: PROJECT.to_owned(),
        };
        let rules = project.detect.then(|| RulesChoice { detects: true, ..RulesChoice::default() });
        Self { name: PROJECT.to_owned(), editors, library: Some(library), rules, ..Self::default() }
    }

    pub fn of_flags(flags: &PullArgs, editor: Editor) -> Self {
        let request = Self { editors: vec![editor], ..Self::default() };
        if flags.detect || !flags.rule_ids.is_empty() || flags.rule_collection.is_some() {
            let rules = RulesChoice {
                detects: flags.detect,
                ids: flags.rule_ids.clone(),
                saved_as: flags.rule_collection.clone(),
                single_file: flags.single_file,
            };
            return Self { name: rules_target(&editor), rules: Some(rules), ..request };
        }
        let named = |slug: &Option<String>| {
            slug.as_ref().map(|slug| slug.trim().to_lowercase()).filter(|slug| !slug.is_empty())
        };
        let (from, source) = match (named(&flags.collection), named(&flags.personal)) {
            (Some(slug), _) => (format!("--collection {slug}"), Source::Collection(slug)),
            (_, Some(slug)) => (format!("--personal {slug}"), Source::Personal(slug)),
            _ => ("--format".to_owned(), Source::Everything),
        };
        let library = LibraryChoice {
            sources: vec![source],
            language: flags.language.unwrap_or_default(),
            from,
            ..LibraryChoice::default()
        };
        Self { name: editor.word.to_owned(), library: Some(library), ..request }
    }

    pub fn is_projects(&self) -> bool {
        self.name == PROJECT
    }

    /// Only built-in rules are open to anyone.
    pub fn needs_sign_in(&self) -> bool {
        self.library.as_ref().is_some_and(|library| !library.sources.is_empty() || !library.include.is_empty())
            || self.rules.as_ref().is_some_and(|rules| rules.saved_as.is_some())
    }

    pub fn library_targets(&self) -> BTreeSet<String> {
        self.editors.iter().filter(|_| self.library.is_some()).map(|editor| editor.word.to_owned()).collect()
    }

    pub fn targets(&self) -> BTreeSet<String> {
        let mut targets = self.library_targets();
        targets.extend(self.editors.iter().filter(|_| self.rules.is_some()).map(rules_target));
        targets
    }
}
