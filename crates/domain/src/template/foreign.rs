//! Forms that look like our variables, and belong to the shell, an editor or a template engine.

/// What VS Code fills in by itself, in prompt files, tasks and launch settings.
const EDITORS_NAMES: [&str; 22] = [
    "columnNumber",
    "cwd",
    "defaultBuildTask",
    "execPath",
    "file",
    "fileBasename",
    "fileBasenameNoExtension",
    "fileDirname",
    "fileDirnameBasename",
    "fileExtname",
    "fileWorkspaceFolder",
    "fileWorkspaceFolderBasename",
    "lineNumber",
    "pathSeparator",
    "relativeFile",
    "relativeFileDirname",
    "selectedText",
    "selection",
    "userHome",
    "workspaceFolder",
    "workspaceFolderBasename",
    "workspaceRoot",
];
/// `${config:app.yaml}` has a file as its default.
const FILE_ENDINGS: [&str; 9] = ["cfg", "conf", "ini", "js", "json", "toml", "xml", "yaml", "yml"];

pub fn is_editors_name(name: &str) -> bool {
    EDITORS_NAMES.contains(&name)
}

/// VS Code's `${env:PATH}` and its like. Letter case and dots tell them from a default, as in `${env:staging}`.
pub fn is_editors_lookup(name: &str, argument: &str) -> bool {
    let is_identifier = argument.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && argument.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c));
    let has_inner_capital = argument.chars().skip(1).any(|c| c.is_ascii_uppercase());
    let is_dotted =
        argument.rsplit_once('.').is_some_and(|(_, last)| !last.is_empty() && !FILE_ENDINGS.contains(&last));
    match name {
        "workspaceFolder" | "workspaceFolderBasename" | "extensionInstallFolder" => true,
        "env" | "localEnv" | "containerEnv" => is_identifier && (has_inner_capital || argument.contains('_')),
        "config" => is_identifier && is_dotted,
        "command" => is_identifier && (is_dotted || has_inner_capital),
        _ => false,
    }
}

/// The shell's `${NAME:offset}` and `${NAME:offset:length}`, as against the defaults in `${count:5}` and `${ratio:16:9}`.
pub fn is_substring(name: &str, argument: &str) -> bool {
    let is_shells_name = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_in_capitals = name.contains(|c: char| c.is_ascii_uppercase()) && !name.contains(char::is_lowercase);
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_computed = |text: &str| {
        let is_counter = text.len() == 1 && text.starts_with(|c: char| c.is_ascii_lowercase());
        is_counter
            || text.starts_with("(-")
            || text.strip_prefix('$').is_some_and(|rest| !rest.starts_with(char::is_numeric))
    };
    is_shells_name
        && match argument.split_once(':') {
            // A longer number is a port or a limit, as in `${PORT:8080}`.
            None => argument.starts_with("(-") || (is_in_capitals && is_number(argument) && argument.len() <= 2),
            Some((offset, length)) => {
                let is_length = is_number(length.trim_start_matches([' ', '-'])) || is_computed(length);
                let is_offset =
                    ["", "0"].contains(&offset) || is_computed(offset) || (is_in_capitals && is_number(offset));
                is_offset && is_length
            }
        }
}

/// The shell's `${file/old/new}` and `${PATH/old}`, as against a person's `${product/service}` or `${Low/Mid/High}`.
pub fn is_replacement(content: &str) -> bool {
    let Some((name, rest)) = content.split(':').next().and_then(|name| name.split_once('/')) else { return false };
    let is_identifier = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_constant = name.contains('_') || !name.contains(char::is_lowercase);
    is_identifier && (is_constant || (rest.contains('/') && name.starts_with(char::is_lowercase)))
}

/// The template engines whose blocks a text holds. Some of their words could be anyone's variable elsewhere.
#[derive(Clone, Copy)]
pub struct Engines {
    has_handlebars: bool,
    has_go: bool,
}

impl Engines {
    pub fn in_text(text: &str) -> Self {
        let tags = || text.match_indices("{{").map(|(start, _)| &text[start + 2..]);
        let opens_go_block = |tag: &str| {
            let tag = tag.trim_start_matches(['-', ' ']);
            let mut subjects = ["if ", "range ", "with "].iter().filter_map(|word| tag.strip_prefix(word));
            subjects.any(|subject| subject.starts_with(['.', '$']))
        };
        Self { has_handlebars: tags().any(|tag| tag.starts_with('#')), has_go: tags().any(opens_go_block) }
    }

    /// Whether `content`, between double braces, is an engine's own word.
    pub fn has_word(self, content: &str) -> bool {
        let content = content.trim_matches([' ', '-']);
        match content.split_once(' ').unwrap_or((content, "")) {
            ("else", _) | ("this", "") => true,
            ("lookup", arguments) if arguments.contains(' ') => true,
            ("lookup" | "log", arguments) => self.has_handlebars && !arguments.is_empty(),
            ("end", "") => self.has_go,
            _ => false,
        }
    }
}
