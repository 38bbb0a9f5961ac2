//! Prompts, rules, skills and subagents as the files that editors read, for `pull` and for the library's download.

mod convert;
mod front;
pub mod links;
pub mod lock;
mod original;
pub mod pieces;
mod plan;
mod prompt;
mod rule;
mod section;
mod spacing;
pub mod subagent;
mod toml_text;
pub mod written;

use self::front::Front;
use domain::{
    Details,
    editors::RuleStyle,
    skill::{self, SkillFile},
};
pub use original::split_origin;
pub use plan::{EmptyFolder, Plan, PlannedFile, PlannedSkillFile, Repository};
pub use section::{Markers, Section, sections_in, with_section, without_sections};

use crate::front_matter::{Document, Field};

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

/// One item of the library, in the language that is to be written.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub slug: String,
    /// The id of its collection.
    pub collection: String,
    pub title: String,
    pub description: String,
    pub body: String,
    pub details: Details,
}

impl Entry {
    pub fn name(&self) -> &str {
        self.details.name_or(&self.slug)
    }

    pub fn rule_text(&self, style: RuleStyle) -> String {
        rule::text(self, style)
    }

    /// Each with its path under `folder`, which has its last slash.
    pub fn skill_files(&self, folder: &str) -> impl Iterator<Item = SkillFile> {
        self.details.files.iter().map(move |file| SkillFile { path: format!("{folder}{}", file.path), ..file.clone() })
    }

    /// Its `SKILL.md`, for a folder that has its [`Self::plain_name`]. That is the imported file, unless only a lenient
    /// editor could read that.
    pub fn skill_text(&self) -> String {
        let is_valid = |text: &String| {
            let Ok(document) = Document::parse(&text.replace("\r\n", "\n")) else { return false };
            let says = |key: &str, wanted: &str| {
                let value = document.get(key).map(Field::value).unwrap_or_default();
                value.as_str().is_some_and(|said| said.trim().replace('\n', " ") == wanted)
            };
            text.starts_with("---")
                && document.fields.iter().all(Field::is_strict_yaml)
                && says("name", &self.plain_name())
                && says("description", &self.description)
        };
        self.original_text().filter(is_valid).unwrap_or_else(|| Front::of_skill(self).above(&self.body))
    }

    /// Its name as that of a skill or a subagent may be: small letters, digits and hyphens.
    pub fn plain_name(&self) -> String {
        if skill::check_name(self.name()).is_ok() { self.name().to_owned() } else { skill::name_from(self.name()) }
    }

    /// For a format that must have a description.
    fn summary(&self) -> &str {
        if self.description.is_empty() { &self.title } else { &self.description }
    }
}
