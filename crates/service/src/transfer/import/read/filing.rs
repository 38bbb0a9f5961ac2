//! What a path alone says of a text file: what it is for, what it is called, and where it belongs.

use domain::{PromptKind, Word, editors::Editor};

/// Folders of tools that we read from and do not write to. The rest are in the table of editors.
const OTHER_TOOLS: [&str; 9] =
    [".agent", ".amazonq", ".augment", ".continue", ".kilocode", ".kiro", ".qwen", ".rulesync", ".trae"];
const RULE_FOLDERS: [&str; 3] = ["rules", "instructions", "steering"];
const COMMAND_FOLDERS: [&str; 5] = ["commands", "command", "prompts", "workflows", "skills"];
const SUBAGENT_FOLDERS: [&str; 4] = ["agents", "agent", "chatmodes", "subagents"];
const RULE_ENDINGS: [&str; 3] = [".mdc", ".instructions.md", ".cursorrules"];
const COMMAND_ENDINGS: [&str; 6] = [".prompt.md", ".prompty", ".prompt", "prompt.yml", "prompt.yaml", ".toml"];
const SUBAGENT_ENDINGS: [&str; 2] = [".agent.md", ".chatmode.md"];
/// Windsurf's subagent, in a folder of its own.
const SUBAGENT_FILE: &str = "AGENT.md";
/// Cursor's rule in a folder of its own.
const RULE_FILE: &str = "RULE.md";
/// Files that are named after their role, and so take their folder's name.
const NAMELESS: [&str; 2] = ["system", "skill"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Nothing tells. It is a prompt, known by its text.
    Note,
    /// A prompt that an editor knows by its file's name.
    Command,
    /// With no globs, it applies always or else only when it is asked for.
    Rule {
        is_always: bool,
    },
    Skill,
    Subagent,
}

impl Purpose {
    pub fn kind(self) -> PromptKind {
        match self {
            Self::Note | Self::Command => PromptKind::Prompt,
            Self::Rule { .. } => PromptKind::Rule,
            Self::Skill => PromptKind::Skill,
            Self::Subagent => PromptKind::Subagent,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Filing {
    pub purpose: Purpose,
    /// Its collection, and then the parts of its segment.
    pub folders: Vec<String>,
    pub name: String,
    /// Whether `name` is its folder's. Its first heading is then a section's.
    pub is_nameless: bool,
    pub is_in_tool_folder: bool,
    /// Whether it holds an editor's rules for its whole folder, as `AGENTS.md` does.
    pub is_whole_rules_file: bool,
    /// The folders between that of its kind, such as `commands`, and itself.
    pub inner_folders: Vec<String>,
    /// What a later import knows it by.
    pub source: String,
}

/// An editor's folder among a path's folders, with the one inside it that says what kind of files follow.
struct ToolFolder {
    start: usize,
    end: usize,
    purpose: Option<Purpose>,
}

impl Filing {
    /// `root` is the folder that `path` starts in. Among other instructions, a folder called `rules` means what it says.
    pub fn of(path: &str, root: &str, is_among_instructions: bool) -> Self {
        let mut folders: Vec<&str> = path.split('/').collect();
        let file = folders.pop().unwrap_or_default();
        let by_folder = folders.iter().chain([&root]).rev().find_map(|folder| match *folder {
            "commands" => Some(Purpose::Command),
            "agent" | "command" | "skills" => None,
            other => purpose_of_folder(other).filter(|_| is_among_instructions),
        });
        let tool = ToolFolder::among(&folders);
        let by_tool = tool.as_ref().and_then(|tool| tool.purpose);
        let is_subagents_own = by_tool == Some(Purpose::Subagent) && file == SUBAGENT_FILE;
        let is_whole_rules_file = is_whole_rules_file(path, file) && !is_subagents_own;
        let purpose = match purpose_of_ending(file) {
            _ if by_tool == Some(Purpose::Command) && !is_whole_rules_file => Purpose::Command,
            _ if by_tool == Some(Purpose::Subagent) && !is_whole_rules_file => Purpose::Subagent,
            _ if is_whole_rules_file => Purpose::Rule { is_always: true },
            _ if file == RULE_FILE => Purpose::Rule { is_always: false },
            by_ending => by_ending.or(by_tool).or(by_folder.filter(|_| tool.is_none())).unwrap_or(Purpose::Note),
        };

        let stem = stem(file);
        let is_among_named = by_tool.is_some() || folders.last().is_some_and(|last| purpose_of_folder(last).is_some());
        let is_nameless = ["SKILL.md", RULE_FILE].contains(&file)
            || is_subagents_own
            || (NAMELESS.contains(&stem.to_ascii_lowercase().as_str()) && !is_among_named);
        let own_folder = if is_nameless { folders.pop().or(Some(root)) } else { None };
        let of_kind = || match folders.iter().rposition(|folder| purpose_of_folder(folder).is_some()) {
            Some(place) => place + 1,
            None if purpose_of_folder(root).is_some() => 0,
            None => folders.len(),
        };
        let inner = folders.iter().skip(tool.as_ref().map_or_else(of_kind, |tool| tool.end));
        let inner_folders: Vec<String> = inner.map(|folder| (*folder).to_owned()).collect();
        if let Some(ToolFolder { start, end, .. }) = tool {
            folders.drain(start.min(folders.len())..end.min(folders.len()));
        }
        let name = match (own_folder.filter(|name| !name.is_empty()), folders.last().copied()) {
            (Some(folder), _) => folder.to_owned(),
            (_, Some(folder)) if is_whole_rules_file && file.starts_with('.') => folder.to_owned(),
            (_, Some(folder)) if is_whole_rules_file => format!("{folder}-{stem}"),
            _ => stem.to_owned(),
        };
        Self {
            purpose,
            folders: folders.into_iter().map(str::to_owned).collect(),
            name,
            is_nameless,
            is_in_tool_folder: tool.is_some(),
            is_whole_rules_file,
            inner_folders,
            source: format!("{root}/{path}"),
        }
    }

    /// With its inner folders, such as `orders/fill`.
    pub fn full_name(&self) -> String {
        self.inner_folders.iter().chain([&self.name]).map(String::as_str).collect::<Vec<&str>>().join("/")
    }
}

impl ToolFolder {
    /// The innermost. Any hidden folder counts if the next one is named for instructions.
    fn among(folders: &[&str]) -> Option<Self> {
        (0..folders.len()).rev().filter(|start| folders[*start].starts_with('.')).find_map(|start| {
            let name = folders[start];
            let inner = folders.get(start + 1).copied().unwrap_or_default();
            // GitHub keeps much there that is not for an assistant.
            let is_github = name == ".github";
            if let Some(purpose) = purpose_of_folder(inner).filter(|_| !(is_github && inner == "workflows")) {
                return Some(Self { start, end: start + 2, purpose: Some(purpose) });
            }
            let holds_rules = Editor::ALL.iter().any(|editor| editor.rules.is_some_and(|rules| rules.path == name));
            let purpose = holds_rules.then_some(Purpose::Rule { is_always: true });
            is_tool(name).then_some(Self { start, end: start + 1, purpose })
        })
    }
}

/// The name of the repository, and the way from it, for an import that starts inside an editor's folder.
/// For any other, the name of the last of `folders` and no way.
pub fn root(folders: &[&str]) -> (String, String) {
    let is_inside = |tool: &ToolFolder| tool.end - tool.start == 2 || tool.end == folders.len();
    let start = ToolFolder::among(folders).filter(is_inside).map_or(folders.len(), |tool| tool.start);
    let (outside, inside) = folders.split_at(start);
    (outside.last().copied().unwrap_or_default().to_owned(), inside.iter().map(|folder| format!("{folder}/")).collect())
}

/// The path of the folder that holds the editor's folder that `path` is in, with its last slash.
pub fn repository(path: &str) -> Option<String> {
    let folders: Vec<&str> = path.rsplit_once('/')?.0.split('/').collect();
    Some(folders[..ToolFolder::among(&folders)?.start].iter().map(|folder| format!("{folder}/")).collect())
}

fn is_tool(folder: &str) -> bool {
    let mut known = Editor::ALL.iter().flat_map(Editor::folders);
    OTHER_TOOLS.contains(&folder) || known.any(|path| path.split('/').next() == Some(folder))
}

/// Roo has a folder of rules for each mode, such as `rules-ask`. Those do not always apply.
pub fn purpose_of_folder(folder: &str) -> Option<Purpose> {
    if RULE_FOLDERS.contains(&folder) || folder.starts_with("rules-") {
        return Some(Purpose::Rule { is_always: RULE_FOLDERS.contains(&folder) });
    }
    if SUBAGENT_FOLDERS.contains(&folder) {
        return Some(Purpose::Subagent);
    }
    COMMAND_FOLDERS.contains(&folder).then_some(Purpose::Command)
}

fn purpose_of_ending(file: &str) -> Option<Purpose> {
    let file = file.to_ascii_lowercase().replace(".pl.", ".");
    if RULE_ENDINGS.iter().any(|ending| file.ends_with(ending)) {
        return Some(Purpose::Rule { is_always: file.ends_with(".cursorrules") });
    }
    if SUBAGENT_ENDINGS.iter().any(|ending| file.ends_with(ending)) {
        return Some(Purpose::Subagent);
    }
    COMMAND_ENDINGS.iter().any(|ending| file.ends_with(ending)).then_some(Purpose::Command)
}

fn is_whole_rules_file(path: &str, file: &str) -> bool {
    let is_it = |known: &str| path.strip_suffix(known).is_some_and(|start| start.is_empty() || start.ends_with('/'));
    [".roorules", "copilot-instructions.md"].contains(&file)
        || is_it(".junie/playbook.md")
        || Editor::ALL.iter().flat_map(Editor::rules_files).any(is_it)
}

/// Without the endings that say what it is.
fn stem(file: &str) -> &str {
    let file = file.trim_start_matches('.');
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    [".pl", ".prompt", ".instructions", ".agent", ".chatmode"]
        .iter()
        .fold(stem, |stem, ending| stem.strip_suffix(ending).unwrap_or(stem))
}
