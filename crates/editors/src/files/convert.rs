//! Readies an item for an editor that it was not written for, and says what could not be carried over.

use domain::editors::Editor;

use super::{Entry, front::Front, links, prompt::ONLY_FOR_PEOPLE, subagent};
use crate::{
    front_matter::{self, Field},
    paths::{self, NO_EDITOR},
};

/// Keys that make one editor do something. Another would pass over them, or fail on their values.
const ACTING_KEYS: [&str; 9] =
    ["agent", "allowed-tools", "arguments", "context", "handoffs", "hooks", "mode", "subtask", "tools"];
/// Nobody need be told that these were left out.
const HARMLESS_KEYS: [&str; 2] = ["color", "name"];

impl Entry {
    /// Absent if no editor is known.
    pub(super) fn written_for(&self) -> Option<&str> {
        Some(self.details.origin.editor.as_str()).filter(|editor| ![NO_EDITOR, ""].contains(editor))
    }

    /// Whether `model` means something to `editor`. Where nothing says which editor it was written for, its name tells.
    fn has_model_for(&self, model: &str, editor: &Editor) -> bool {
        let is_claudes =
            ["sonnet", "opus", "haiku", "fable", "inherit"].contains(&model) || model.starts_with("claude-");
        let by_name = match model {
            _ if model.contains(' ') => "copilot",
            _ if model.contains('/') => "opencode",
            _ if is_claudes => "claude",
            _ if model.starts_with("gemini-") => "gemini",
            _ if model.starts_with("gpt-") => "codex",
            _ => NO_EDITOR,
        };
        let written_for = self.written_for().filter(|editor| *editor != "agents-md").unwrap_or(by_name);
        editor.word == written_for || editor.word == NO_EDITOR
    }

    /// Without the keys and the model that are another editor's.
    pub(super) fn without_foreign_keys(&self, editor: &Editor, lost: &mut Vec<String>) -> Self {
        let mut entry = self.clone();
        let is_foreign = self.written_for().is_some_and(|own| own != editor.word) && editor.word != NO_EDITOR;
        let kind = self.details.kind;
        let is_lost = |field: &Field| match field.key.as_str() {
            "model" => !self.has_model_for(&field.word(), editor),
            _ if kind.has_tools() => !subagent::is_for(self, editor),
            _ if kind.has_files() => false,
            key => is_foreign && ACTING_KEYS.contains(&key),
        };
        let (gone, kept): (Vec<Field>, Vec<Field>) =
            front_matter::stored_fields(&self.details.front_matter).into_iter().partition(is_lost);
        if !gone.is_empty() {
            entry.details.front_matter = front_matter::joined(&kept);
        }
        let mut keys: Vec<String> = gone.into_iter().map(|field| field.key).collect();
        if !self.details.model.is_empty() && !self.has_model_for(&self.details.model, editor) {
            entry.details.model.clear();
            keys.push("model".to_owned());
        }
        lost.extend(keys.iter().filter(|key| !HARMLESS_KEYS.contains(&key.as_str())).map(|key| format!("`{key}`")));
        entry
    }

    pub(super) fn is_only_for_people(&self) -> bool {
        Front::of(self).kept(ONLY_FOR_PEOPLE).is_some_and(|field| field.word() == "true")
    }

    /// Makes a skill name its files in its new `folder`. Most editors read the same `SKILL.md`, so the rest stays, and
    /// what only Claude Code does is named.
    pub(super) fn move_skill(&mut self, folder: &str, editor: &Editor, lost: &mut Vec<String>) {
        let olds = self.details.origin.paths().filter(|path| paths::editor_of(path) != NO_EDITOR);
        self.body = olds.fold(std::mem::take(&mut self.body), |body, old| body.replace(paths::folder_of(old), folder));
        if ["claude", NO_EDITOR].contains(&editor.word) {
            return;
        }
        let front = Front::of(self);
        lost.extend(
            ["agent", "context", "hooks"].iter().filter(|key| front.kept(key).is_some()).map(|key| format!("`{key}`")),
        );
        if self.is_only_for_people() && !["codex", "copilot", "cursor", "zed"].contains(&editor.word) {
            lost.push(format!("`{ONLY_FOR_PEOPLE}`, so the model may call it by itself"));
        }
        let signs = [
            ("$ARGUMENTS", "$ARGUMENTS"),
            ("${CLAUDE_", "Claude Code's variables"),
            (" !`", "a shell command"),
            ("\n!`", "a shell command"),
        ];
        lost.extend(
            signs
                .iter()
                .filter(|(sign, _)| self.body.contains(sign))
                .map(|(_, what)| format!("{what}, which stays text")),
        );
    }

    /// Where a path that is `written` in the file at `from` leads. Absent for a link that is right wherever the text
    /// goes: one inside a skill, or one that is meant from the root.
    fn target_of(&self, written: &str, from: &str, is_import: bool, exists: &dyn Fn(&str) -> bool) -> Option<String> {
        if let Some(from_root) = written.strip_prefix(links::FROM_ROOT) {
            return paths::beside("", from_root);
        }
        let beside = paths::beside(from, written).unwrap_or_default();
        let from_root = paths::beside("", written).unwrap_or_default();
        let is_there = |path: &str| !path.is_empty() && exists(path);
        // With no file to tell, a plain path in an editor's folder is rarely meant from there.
        let is_likely_from_root = paths::scope_of(from) != paths::folder_of(from)
            && !written.starts_with("./")
            && !written.starts_with("../")
            && written.contains('/');
        match self.details.kind.has_files() && beside.starts_with(paths::folder_of(from)) {
            true => None,
            false if is_there(&beside) || !(is_there(&from_root) || is_likely_from_root) => Some(beside),
            false => is_import.then_some(from_root),
        }
    }

    /// Makes its relative paths lead from `path` to the files that they led to.
    pub(super) fn move_links(
        &mut self,
        path: &str,
        editor: &Editor,
        exists: &dyn Fn(&str) -> bool,
        lost: &mut Vec<String>,
    ) {
        let Some(from) = self.details.origin.paths().next() else { return };
        let is_rule = self.details.kind.has_scope();
        let (mut moved, mut end) = (String::new(), 0);
        for links::Mention { span, is_import } in links::mentions(&self.body) {
            let written = &self.body[span.clone()];
            // In a command, an import starts at the repository's root.
            if is_import && !is_rule {
                continue;
            }
            let Some(target) = self.target_of(written, from, is_import, exists) else { continue };
            let is_followed = !is_import || editor.follows_imports;
            // An editor that follows no import leaves it to the model, which starts at the root.
            let way = if is_followed { paths::way(path, &target) } else { target.clone() };
            let has_moved = paths::beside(path, written).as_ref() != Some(&target);
            if !is_followed && self.written_for() != Some("agents-md") {
                lost.push(format!("the import of {written}, which is only a mention there"));
            } else if (has_moved || is_import) && (target.is_empty() || !exists(&target)) {
                lost.push(format!("{written}, which leads to no file here"));
            }
            if !target.is_empty() && (has_moved || !is_followed) {
                moved.extend([&self.body[end..span.start], &way]);
                end = span.end;
            }
        }
        self.body = moved + &self.body[end..];
    }
}
