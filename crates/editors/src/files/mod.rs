//! Prompts, rules and skills as the files that editors read, for `pull` and for the library's download.

mod front;
mod prompt;
mod rule;
mod section;
pub mod written;

use self::front::Front;
use domain::{
    Details, PromptKind,
    editors::{Editor, RuleStyle},
    skill::{MAIN_FILE, SkillFile},
};
pub use section::{Markers, Section, without_sections};

/// A file to write, in a folder or a zip.
#[derive(Clone, Debug, PartialEq)]
pub struct OutFile {
    /// With `/` between its parts.
    pub path: String,
    pub content: Vec<u8>,
    pub executable: bool,
}

impl OutFile {
    pub fn text(path: String, text: String) -> Self {
        Self { path, content: text.into_bytes(), executable: false }
    }

    /// `file` has its path from the root.
    pub fn of_skill(file: SkillFile, content: Vec<u8>) -> Self {
        Self { path: file.path, content, executable: file.executable }
    }
}

/// One prompt, rule or skill, in the language that is to be written.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub slug: String,
    pub title: String,
    pub description: String,
    pub body: String,
    pub details: Details,
}

impl Entry {
    /// The entry's own file, with its path from the repository's root. If the editor has no folder for its kind, it
    /// goes into a [`Section`] instead.
    pub fn file(&self, editor: &Editor) -> Option<OutFile> {
        let (path, text) = match self.details.kind {
            PromptKind::Prompt | PromptKind::Chat => {
                let folder = editor.prompts?;
                (folder.file(&self.slug), prompt::text(self, folder.style))
            }
            PromptKind::Rule => {
                let folder = editor.rules?;
                (folder.file(&self.slug), self.rule_text(folder.style))
            }
            PromptKind::Skill => (format!("{}/{MAIN_FILE}", self.skill_folder(editor)), self.skill_text()),
        };
        Some(OutFile::text(path, text))
    }

    pub fn rule_text(&self, style: RuleStyle) -> String {
        rule::text(self, style)
    }

    pub fn skill_folder(&self, editor: &Editor) -> String {
        format!("{}/{}", editor.skills, self.slug)
    }

    /// Each with its path under `folder`.
    pub fn skill_files(&self, folder: String) -> impl Iterator<Item = SkillFile> {
        self.details.files.iter().map(move |file| SkillFile { path: format!("{folder}/{}", file.path), ..file.clone() })
    }

    pub fn skill_text(&self) -> String {
        Front::of_skill(self).above(&self.body)
    }

    /// For a format that must have a description.
    fn summary(&self) -> &str {
        if self.description.is_empty() { &self.title } else { &self.description }
    }
}
