//! Paths in a repository, with `/` between their parts, and which editor reads the file at each.

use domain::{
    Word,
    editors::{Editor, Place},
    skill,
};

/// The editor of an origin that no editor reads.
pub const NO_EDITOR: &str = "markdown";
/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const TEXT_ENDINGS: [&str; 7] = ["md", "mdc", "markdown", "txt", "toml", "yaml", "yml"];

/// With its last slash. It is empty at the root.
pub fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

pub fn file_name(path: &str) -> &str {
    &path[folder_of(path).len()..]
}

/// The folders that lead to `path`, from the root on, each with its last slash.
pub fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    [0].into_iter().chain(path.match_indices('/').map(|(slash, _)| slash + 1)).map(|end| &path[..end])
}

/// Where `path` leads once each `..` and each link is followed. Absent if that is outside, or round in a circle.
/// `link_at` gives the target of a link. One that starts with `/` is taken from the repository's root.
pub fn resolve(path: &str, mut link_at: impl FnMut(&str) -> Option<String>) -> Option<String> {
    let reversed = |path: &str| path.rsplit('/').map(str::to_owned).collect::<Vec<String>>();
    let mut ahead = reversed(path);
    let mut reached: Vec<String> = Vec::new();
    let mut links_left = MOST_LINKS;
    while let Some(part) = ahead.pop() {
        match part.as_str() {
            "" | "." => {}
            ".." => _ = reached.pop()?,
            _ => {
                reached.push(part);
                if let Some(target) = link_at(&reached.join("/")) {
                    links_left = links_left.checked_sub(1)?;
                    reached.truncate(if target.starts_with('/') { 0 } else { reached.len() - 1 });
                    ahead.extend(reversed(&target));
                }
            }
        }
    }
    Some(reached.join("/"))
}

/// Where `target` leads from the file at `from`.
pub fn beside(from: &str, target: &str) -> Option<String> {
    resolve(&format!("{}{target}", folder_of(from)), |_| None)
}

/// The way from the file at `from` to `target`.
pub fn way(from: &str, target: &str) -> String {
    let shared = folders_above(from).filter(|folder| target.starts_with(folder)).last().unwrap_or_default();
    "../".repeat(from[shared.len()..].matches('/').count()) + &target[shared.len()..]
}

/// The folder that the instructions at `path` are for: the one that holds their file or their editor's folder.
pub fn scope_of(path: &str) -> &str {
    let folder = folder_of(path);
    folders_above(folder).find(|outer| folder[outer.len()..].starts_with('.')).unwrap_or(folder)
}

/// A glob that matches `folder`, such as `app/[id]/`. Editors agree on no escape, and all know `?`.
pub fn as_glob(folder: &str) -> String {
    folder.replace(['[', ']', '(', ')', '{', '}', ',', '*', '!'], "?")
}

/// Whether `editor` takes the file at `path` for the rules of a whole folder, as it may an `AGENTS.md`.
pub fn is_rules_file(editor: &Editor, path: &str) -> bool {
    let is_it = |place: &Place| match *place {
        Place::RulesFile(name) => path[scope_of(path).len()..] == *name,
        Place::RootRulesFile(name) => path == name,
        Place::Folder(_) => false,
    };
    (editor.shares_rules_file() && path == editor.rules_file) || editor.other_places.iter().any(is_it)
}

pub fn is_any_rules_file(path: &str) -> bool {
    Editor::ALL.iter().any(|editor| is_rules_file(editor, path))
}

/// Whether `path` is a place for instructions of `editor`. A pull writes a text to no other path that a server names.
pub fn is_read_by(editor: &Editor, path: &str) -> bool {
    let inner = if editor.word == NO_EDITOR { path } else { &path[scope_of(path).len()..] };
    let is_in_folder = editor
        .folders()
        .any(|folder| inner.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/')))
        || editor.other_places.iter().any(|place| matches!(place, Place::Folder(start) if inner.starts_with(start)));
    let is_text = file_name(path)
        .rsplit_once('.')
        .is_none_or(|(_, ending)| TEXT_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending)));
    skill::check_path(path).is_ok() && ((is_in_folder && is_text) || is_rules_file(editor, path))
}

pub fn is_read_by_any(path: &str) -> bool {
    Editor::ALL.iter().any(|editor| is_read_by(editor, path))
}

/// The word of the editor that the file at `path` was written for.
pub fn editor_of(path: &str) -> &'static str {
    // Several editors read what is in its places.
    let shared = Editor::parse("agents-md");
    shared.iter().chain(Editor::ALL).find(|editor| is_read_by(editor, path)).map_or(NO_EDITOR, |editor| editor.word)
}

/// Whether Windows can hold a file at `path`. It keeps some names for devices, whatever their ending.
pub fn suits_windows(path: &str) -> bool {
    let is_device = |stem: &str| {
        let number = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
        ["AUX", "CON", "CONIN$", "CONOUT$", "NUL", "PRN"].contains(&stem)
            || number.is_some_and(|number| number.chars().count() == 1 && "123456789¹²³".contains(number))
    };
    path.split('/').all(|name| {
        let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
        !is_device(&stem) && !name.ends_with(['.', ' ']) && !name.contains(['<', '>', ':', '"', '\\', '|', '?', '*'])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_are_followed_only_as_far_as_the_root() {
        let links = [("a/in", "../b"), ("out", "../x"), ("round", "round"), ("chain", "a/in"), ("a/top", "/b")];
        let resolved = |path| resolve(path, |at| Some(links.iter().find(|link| link.0 == at)?.1.to_owned()));
        for path in ["a/in/f", "chain/f", "a/top/f", "chain/../b/./f"] {
            assert_eq!(resolved(path).as_deref(), Some("b/f"), "{path}");
        }
        assert_eq!(["out/f", "round", "a/../../f"].map(resolved), [None, None, None]);
    }

    #[test]
    fn windows_keeps_some_names_and_characters() {
        for path in [
            "a/con.md",
            "AUX/SKILL.md",
            "nul",
            "a/Com1.prompt.md",
            "lpt².txt",
            "con .md",
            "a./b",
            "a /b",
            "a?.md",
            "a:b",
        ] {
            assert!(!suits_windows(path), "{path}");
        }
        assert!(["a/console.md", "com10.md", "com.md", "a.con", ".aux", "żółw 1.md"].into_iter().all(suits_windows));
    }

    #[test]
    fn a_path_has_the_editor_that_reads_it() {
        for (path, editor) in [
            ("till/CLAUDE.md", "claude"),
            (".claude/CLAUDE.md", "claude"),
            ("web/.cursor/rules/a/b.mdc", "cursor"),
            ("a/AGENTS.md", "agents-md"),
            (".agents/skills/a/SKILL.md", "agents-md"),
            (".junie/AGENTS.md", "junie"),
            (".codex/agents/a.toml", "codex"),
            (".github/workflows/a.yml", NO_EDITOR),
            (".claude/commands/run.sh", NO_EDITOR),
            (".claude/commands/../../x.md", NO_EDITOR),
            (".claude/settings.md", NO_EDITOR),
        ] {
            assert_eq!(editor_of(path), editor, "{path}");
        }
    }
}
