//! Which reader a file goes to, given what else is around it. A repository's own docs and data go to none.

use std::collections::BTreeSet;

use domain::{Phrase, phrase};
use editors::front_matter::Document;

use super::{
    filing::{self, Filing, Purpose},
    tree::Tree,
};

const DOC_NAMES: [&str; 14] = [
    "AUTHORS",
    "CHANGELOG",
    "CHANGES",
    "CODE_OF_CONDUCT",
    "CONTRIBUTING",
    "CONTRIBUTORS",
    "COPYING",
    "LICENCE",
    "LICENSE",
    "NOTICE",
    "PRIVACY",
    "SECURITY",
    "SUPPORT",
    "THIRD_PARTY_NOTICES",
];
const DOC_FOLDERS: [&str; 6] = ["doc", "docs", "documentation", "test", "tests", ".github"];
/// With one of these beside it, an `AGENTS.md` or its like marks a repository of code.
pub const MANIFESTS: [&str; 8] =
    ["Cargo.toml", "Gemfile", "build.gradle", "composer.json", "go.mod", "package.json", "pom.xml", "pyproject.toml"];

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Table,
    Workbook,
    Json,
    Archive,
    Markdown,
    Toml,
    PromptYaml,
}

pub struct Layout {
    /// The folders in which only instructions are read, each with its last slash.
    repositories: BTreeSet<String>,
    /// Whether anything in it is known to be written for an editor.
    pub has_instructions: bool,
}

impl Format {
    pub fn of(path: &str, filing: &Filing) -> Option<Self> {
        let file = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
        let extension = file.rsplit_once('.').map(|(_, extension)| extension);
        let is_rule = matches!(filing.purpose, Purpose::Rule { .. });
        Some(match extension {
            Some("csv" | "tsv" | "tab") => Self::Table,
            Some("xlsx" | "xlsm") => Self::Workbook,
            Some("json" | "jsonl" | "ndjson") => Self::Json,
            Some("zip" | "skill") => Self::Archive,
            Some("md" | "markdown" | "mdc" | "txt" | "text" | "prompty" | "prompt" | "cursorrules") => Self::Markdown,
            Some("toml") => Self::Toml,
            _ if file.ends_with("prompt.yml") || file.ends_with("prompt.yaml") => Self::PromptYaml,
            Some("yaml" | "yml") if filing.purpose == Purpose::Subagent && path.contains(".cline/") => Self::Markdown,
            _ if filing.is_whole_rules_file => Self::Markdown,
            None if is_rule && filing.is_in_tool_folder => Self::Markdown,
            _ => return None,
        })
    }

    pub fn is_data(self) -> bool {
        matches!(self, Self::Table | Self::Workbook | Self::Json | Self::Archive)
    }
}

impl Layout {
    /// `skills` are the paths of their main files, and `others` all that is neither in a skill nor clutter.
    pub fn of(tree: &Tree, skills: &[String], others: &BTreeSet<String>) -> Self {
        let mut layout = Self {
            repositories: skills.iter().filter_map(|path| filing::repository(path)).collect(),
            has_instructions: !skills.is_empty(),
        };
        for path in others {
            let filing = Filing::of(path, &tree.name, false);
            let is_instruction = match Format::of(path, &filing) {
                Some(Format::Markdown | Format::PromptYaml) => {
                    filing.purpose != Purpose::Note && !has_doc_name(path, &filing)
                }
                Some(Format::Toml) => path.contains("commands/") || path.contains(".codex/agents/"),
                _ => false,
            };
            if is_instruction {
                layout.has_instructions = true;
                let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
                let is_beside_code = || MANIFESTS.iter().any(|name| others.contains(&format!("{folder}{name}")));
                let of_code = (filing.is_whole_rules_file && is_beside_code()).then(|| folder.to_owned());
                layout.repositories.extend(filing::repository(path).or(of_code));
            }
        }
        layout
    }

    pub fn is_in_repository(&self, path: &str) -> bool {
        self.inside_repository(path).is_some()
    }

    /// The rest of `path` after the outermost repository that holds it.
    fn inside_repository<'a>(&self, path: &'a str) -> Option<&'a str> {
        let mut ends = [0].into_iter().chain(path.match_indices('/').map(|(slash, _)| slash + 1));
        ends.find(|end| self.repositories.contains(&path[..*end])).map(|end| &path[end..])
    }

    /// Why a file that we could read is not to be read.
    pub fn objection(&self, tree: &mut Tree, path: &str, filing: &Filing, format: Format) -> Option<Phrase> {
        if tree.has_one_file() {
            return None;
        }
        let is_in_repository = self.is_in_repository(path);
        let speaks_of_prompts = path.to_lowercase().contains("prompt");
        let is_stray_data = self.has_instructions
            && path.contains('/')
            && !speaks_of_prompts
            && (format == Format::Json || (path.ends_with(".txt") && filing.purpose == Purpose::Note));
        if is_stray_data || is_a_programs(path) {
            return (!is_ours(&tree.start(path))).then(|| phrase!(import_report.skipped_data));
        }
        if !self.has_instructions {
            return None;
        }
        if format.is_data() {
            // What a zip holds is judged when it is opened.
            let is_the_projects = is_in_repository && format != Format::Archive && !speaks_of_prompts;
            return (is_the_projects && !is_ours(&tree.start(path))).then(|| phrase!(import_report.skipped_data));
        }
        // Under `commands` and its like, `docs` is a topic as any other.
        let mut outer = path.split('/').take_while(|folder| filing::purpose_of_folder(folder).is_none());
        let is_in_docs = !filing.is_in_tool_folder
            && !filing.is_whole_rules_file
            && filing::purpose_of_folder(&tree.name).is_none()
            && outer.any(|folder| DOC_FOLDERS.contains(&folder));
        let is_among_prompts = filing.folders.iter().any(|folder| folder.to_lowercase().contains("prompt"));
        let is_typed = Filing::of(path.rsplit('/').next().unwrap_or(path), "", false).purpose != Purpose::Note;
        let has_doc_name = has_doc_name(path, filing);
        let is_doc = has_doc_name || (is_in_docs && !is_typed);
        let is_unplaced =
            filing.purpose == Purpose::Note && is_in_repository && !filing.is_nameless && !is_among_prompts;
        if !is_doc && !is_unplaced {
            return None;
        }
        let start = tree.start(path);
        let by_keys = Document::parse(&start.replace("\r\n", "\n")).ok().and_then(|text| purpose_of_keys(&text));
        let says_otherwise = !has_doc_name && by_keys.is_some_and(|purpose| !is_doc || purpose == Purpose::Command);
        (!says_otherwise && !is_ours(&start)).then(|| phrase!(import_report.skipped_doc))
    }
}

/// What front matter shows a file to be, wherever it lies.
pub fn purpose_of_keys(document: &Document) -> Option<Purpose> {
    let has_any = |keys: &[&str]| keys.iter().any(|key| document.get(key).is_some());
    let word = |key: &str| document.get(key).map(|field| field.word()).unwrap_or_default();
    if has_any(&["argument-hint", "allowed-tools"]) {
        return Some(Purpose::Command);
    }
    let has_globs = document.get("paths").is_some_and(|paths| paths.text().contains('*'));
    let has_trigger = ["always_on", "glob", "manual", "model_decision"].contains(&word("trigger").as_str());
    if has_any(&["globs", "alwaysApply", "applyTo"]) || has_globs || has_trigger {
        return Some(Purpose::Rule { is_always: false });
    }
    let is_subagent = has_any(&["name"]) && has_any(&["tools"]);
    (has_any(&["description"]) && has_any(&["tools", "model"])).then_some(if is_subagent {
        Purpose::Subagent
    } else {
        Purpose::Command
    })
}

/// Whether a file that starts so is from one of our exports.
pub fn is_ours(start: &str) -> bool {
    let first_line = start.lines().next().unwrap_or_default();
    match first_line.trim_end() {
        "---" => {
            start.lines().skip(1).take_while(|line| *line != "---").any(|line| line.starts_with("collection_slug:"))
        }
        _ if first_line.starts_with('{') => start.contains("\"promptshelf_export\""),
        _ => first_line.contains("collection_slug"),
    }
}

/// In capitals, since `changelog.md` and `security.md` are also commands. In an editor's own folder only a README is one.
pub fn has_doc_name(path: &str, filing: &Filing) -> bool {
    let file = path.rsplit('/').next().unwrap_or(path);
    let stem = file.split('.').next().unwrap_or(file);
    let is_readme = stem == "Readme" || stem.starts_with("README");
    let is_small = ["readme", "contributing", "code-of-conduct", "code_of_conduct", "license"].contains(&stem)
        && !path.contains("commands/");
    let is_placed = filing.is_in_tool_folder && filing.purpose != Purpose::Note;
    (is_readme || ((is_small || DOC_NAMES.contains(&stem)) && !is_placed)) && !file.ends_with(".mdc")
}

/// Files that end as a note does, and never are one.
fn is_a_programs(path: &str) -> bool {
    let file = path.rsplit('/').next().unwrap_or(path);
    ["CMakeLists.txt", "LICENSE.txt", "requirements.txt", "robots.txt"].contains(&file)
        || file.ends_with(".excalidraw.md")
        || path.contains(".dist-info/")
        || path.contains(".egg-info/")
}
