//! An imported item as the file that it came from. Only the lines of the fields that were edited since are other.

use domain::{
    FileFields, Origin, PromptKind, Word,
    editors::{Editor, PromptStyle, RuleStyle},
};
use serde_json::Value;

use super::{Entry, front::Front, rule, subagent, toml_text, written};
use crate::{
    front_matter::{self, Document, opening_comment},
    paths::{self, NO_EDITOR},
};

/// These are changed where the file has them, and never added to it.
const OPTIONAL_KEYS: [&str; 1] = ["title"];
/// Whose a file is, where it lies in no editor's folder.
const ENDINGS: [(&str, &str); 6] = [
    (".mdc", "cursor"),
    (".agent.md", "copilot"),
    (".chatmode.md", "copilot"),
    (".instructions.md", "copilot"),
    (".prompt.md", "copilot"),
    (".toml", "gemini"),
];

/// The origin of a file at `path` with this `text`, in which a reader found `body`. Its exact text is kept only if
/// it `is_wanted_back`, as that of a skill or of a file in some editor's place is.
pub fn split_origin(path: &str, text: &str, body: &str, is_wanted_back: bool) -> Origin {
    // A comment above the front matter is read as the start of the body.
    let rest = body.strip_prefix(opening_comment(text).0).filter(|_| text != body).unwrap_or(body);
    let front = text.strip_suffix(rest).filter(|_| !rest.trim().is_empty() && !path.ends_with(".toml"));
    let editor = paths::editor_of(path);
    let by_ending = ENDINGS.iter().find(|(ending, _)| editor == NO_EDITOR && path.ends_with(ending));
    let origin = Origin {
        editor: by_ending.map_or(editor, |(_, editor)| editor).to_owned(),
        path: path.to_owned(),
        hashes: vec![written::loose_hash(path, text.as_bytes())],
        ..Origin::default()
    };
    if !is_wanted_back {
        return origin;
    }
    Origin {
        front: front.unwrap_or(text).to_owned(),
        holds_body: front.is_none(),
        has_gap: front.is_some_and(|front| !front.is_empty()) && rest.starts_with('\n'),
        has_last_line_end: text.ends_with('\n'),
        ..origin
    }
}

impl Entry {
    /// Notes that its origin says just what it says now.
    pub fn agreeing_with_origin(mut self) -> Self {
        if self.details.origin.is_known() {
            self.details.origin.fields = Some(Box::new(self.file_fields()));
        }
        self
    }

    /// Its origin with every edit made in it, and so with nothing that an edit took out. Absent if it has none, or if
    /// that file can no longer say what it does.
    pub fn current_origin(&self) -> Option<Origin> {
        let origin = Some(&self.details.origin).filter(|origin| origin.is_known())?;
        let new = self.file_fields();
        let old = origin.fields.as_deref().unwrap_or(&new);
        let mut current = Origin { fields: None, ..origin.clone() };
        if *old == new {
            return Some(current);
        }
        if !self.can_state(old, &new) {
            return None;
        }
        for path in [&mut current.path].into_iter().chain(&mut current.copies) {
            if let Some((folder, ending)) = around_name(path, &old.name) {
                *path = format!("{folder}{}{ending}", new.name);
            }
        }
        let is_toml = origin.holds_body && origin.path.ends_with(".toml");
        current.front = if is_toml { self.edited_toml(old, &new)? } else { self.edited_front(old, &new)? };
        current.holds_body &= is_toml || (&old.body_hash, &old.description) == (&new.body_hash, &new.description);
        Some(current)
    }

    /// The file that it was imported from, as it is with the edits since.
    pub fn original_text(&self) -> Option<String> {
        let origin = self.current_origin()?;
        let comment = opening_comment(&origin.front).0;
        let (front, body) = match self.body.strip_prefix(comment) {
            _ if origin.holds_body => (origin.front.as_str(), ""),
            Some(rest) => (origin.front.as_str(), rest),
            None => (&origin.front[comment.len()..], self.body.as_str()),
        };
        let mark = if origin.has_byte_order_mark { "\u{feff}" } else { "" };
        let line_end = |is_needed: bool| if is_needed { "\n" } else { "" };
        let between = line_end(!front.is_empty() && !front.ends_with('\n') && !body.is_empty());
        let gap = line_end(origin.has_gap && !body.starts_with('\n'));
        let mut text = format!("{mark}{front}{between}{gap}{body}");
        text.push_str(line_end(origin.has_last_line_end && !text.ends_with('\n')));
        Some(if origin.has_crlf { text.replace('\n', "\r\n") } else { text })
    }

    fn file_fields(&self) -> FileFields {
        let details = &self.details;
        FileFields {
            name: details.name.clone(),
            title: self.title.clone(),
            description: self.description.clone(),
            front_matter: details.front_matter.clone(),
            globs: details.globs.clone(),
            always_apply: details.always_apply,
            tools: details.tools.clone(),
            model: details.model.clone(),
            body_hash: if details.origin.holds_body { written::hash(self.body.as_bytes()) } else { String::new() },
        }
    }

    fn origin_editor(&self) -> Option<Editor> {
        Editor::parse(&self.details.origin.editor)
    }

    /// Absent for a file that has no keys for when it applies, as an `AGENTS.md` has none.
    fn rule_style(&self) -> Option<RuleStyle> {
        let editor = self.origin_editor().filter(|editor| !paths::is_rules_file(editor, &self.details.origin.path))?;
        Some(editor.rules?.style)
    }

    fn can_state(&self, old: &FileFields, new: &FileFields) -> bool {
        let folder = &paths::as_glob(paths::scope_of(&self.details.origin.path));
        let stays_inside =
            folder.is_empty() || (!new.always_apply && new.globs.iter().all(|glob| glob.starts_with(folder)));
        let has_keys = self.rule_style().is_some_and(|style| rule::can_state(style, &new.globs, new.always_apply));
        let has_same_scope = (&old.globs, old.always_apply) == (&new.globs, new.always_apply);
        (has_same_scope || (has_keys && stays_inside)) && (old.name.is_empty() || !new.name.is_empty())
    }

    /// The keys that say `fields` in its origin's format, each with its lines.
    fn stated(&self, fields: &FileFields) -> Vec<(String, String)> {
        let front = Front::keeping(&fields.front_matter).with("title", fields.title.as_str());
        let front = match (self.details.kind, self.rule_style()) {
            (PromptKind::Rule, Some(style)) => {
                let folder = &paths::as_glob(paths::scope_of(&self.details.origin.path));
                let inner = |glob: &String| glob.strip_prefix(folder).unwrap_or(glob).to_owned();
                let globs: Vec<String> = fields.globs.iter().map(inner).collect();
                rule::with_scope(front, style, &fields.description, &globs, fields.always_apply)
            }
            (PromptKind::Prompt | PromptKind::Chat | PromptKind::Rule, _) => {
                front.with_description(&fields.description)
            }
            (PromptKind::Skill, _) => front.with_text("name", &fields.name).with_description(&fields.description),
            (PromptKind::Subagent, _) => {
                let style = self.origin_editor().and_then(|editor| editor.subagents).map(|folder| folder.style);
                let front = front.with_text("name", &fields.name).with_description(&fields.description);
                subagent::with_own_fields(front, style, &fields.tools, &fields.model)
            }
        };
        front.into_fields()
    }

    /// Each key that says something else now, with its lines. One that is gone has none.
    fn changed_keys(&self, old: &FileFields, new: &FileFields) -> Vec<(String, String)> {
        let (before, mut after) = (self.stated(old), self.stated(new));
        let gone = before.iter().filter(|(key, _)| after.iter().all(|(kept, _)| kept != key));
        let gone: Vec<(String, String)> = gone.map(|(key, _)| (key.clone(), String::new())).collect();
        after.retain(|field| !before.contains(field));
        [gone, after].concat()
    }

    fn edited_front(&self, old: &FileFields, new: &FileFields) -> Option<String> {
        let front = &self.details.origin.front;
        let document = Document::parse(front).ok()?;
        // The editor would show the model any front matter that we added to such a file.
        let has_no_keys = match self.details.kind {
            PromptKind::Rule => self.rule_style().is_none_or(|style| style == RuleStyle::Prose),
            PromptKind::Prompt | PromptKind::Chat => self
                .origin_editor()
                .and_then(|editor| editor.prompts)
                .is_none_or(|folder| folder.style == PromptStyle::Plain),
            PromptKind::Skill | PromptKind::Subagent => false,
        };
        let is_wanted = |key: &str| document.get(key).is_some() || !(has_no_keys || OPTIONAL_KEYS.contains(&key));
        let mut changes = self.changed_keys(old, new).into_iter().filter(|(key, _)| is_wanted(key));
        let edited =
            changes.try_fold(front.clone(), |front, (key, lines)| front_matter::with_field(&front, &key, &lines));
        edited.or_else(|| {
            let lines: String =
                self.stated(new).into_iter().filter(|(key, _)| is_wanted(key)).map(|(_, lines)| lines).collect();
            Some(format!("---\n{lines}---\n"))
        })
    }

    fn edited_toml(&self, old: &FileFields, new: &FileFields) -> Option<String> {
        let value = |(key, lines): (String, String)| {
            let value = front_matter::to_object(&lines).remove(&key).unwrap_or_default();
            (key, value)
        };
        let changed = self.changed_keys(old, new).into_iter().filter(|(key, _)| !OPTIONAL_KEYS.contains(&key.as_str()));
        let mut changes: Vec<(String, Value)> = changed.map(value).collect();
        if old.body_hash != new.body_hash {
            let key = if self.details.kind.has_tools() { subagent::CODEX_BODY_KEY } else { "prompt" };
            changes.push((key.to_owned(), self.body.as_str().into()));
        }
        toml_text::edited(&self.details.origin.front, &changes)
    }
}

/// What stands before and after `name` in `path`, if the file or its folder is called so.
fn around_name<'a>(path: &'a str, name: &str) -> Option<(&'a str, &'a str)> {
    let is_it = |start: &usize| {
        let ending = &path[start + 1 + name.len()..];
        (ending.starts_with('.') && !ending.contains('/')) || ending.rfind('/') == Some(0)
    };
    let start = path.match_indices(&format!("/{name}")).map(|(start, _)| start).filter(is_it).last()?;
    (!name.is_empty()).then(|| (&path[..=start], &path[start + 1 + name.len()..]))
}
