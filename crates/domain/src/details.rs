//! What a version has besides its texts: its kind, and the fields that come with a kind.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{
    serde_as_word,
    skill::SkillFile,
    template::{Setting, Syntax},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum PromptKind {
    #[default]
    Prompt,
    /// A standing instruction, which an editor applies by itself.
    Rule,
    /// An Agent Skill: instructions with a folder of files.
    Skill,
    /// A list of messages, whose body is their [readable text](crate::chat).
    Chat,
}

serde_as_word!(PromptKind);

/// It is stored and exported as JSON, in which a plain prompt's is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    #[serde(skip_serializing_if = "is_default")]
    pub kind: PromptKind,
    /// The keys of its source file that we have no field for, as valid YAML.
    #[serde(skip_serializing_if = "is_default")]
    pub front_matter: String,
    /// This and the next two are a rule's.
    #[serde(skip_serializing_if = "is_default")]
    pub globs: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub always_apply: bool,
    /// The names of the packages that suggest it.
    #[serde(skip_serializing_if = "is_default")]
    pub detect: Vec<String>,
    /// A skill's, besides its `SKILL.md`, in the order of their paths.
    #[serde(skip_serializing_if = "is_default")]
    pub files: Vec<SkillFile>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What each kind can do. Ask these, and compare no kinds: a new kind then has to answer each question.
impl PromptKind {
    /// Rules and skills are full of code, and much of that looks like variables.
    pub fn has_only_declared_variables(self) -> bool {
        match self {
            Self::Rule | Self::Skill => true,
            Self::Prompt | Self::Chat => false,
        }
    }

    /// Whether its body is a list of messages. No other prompt can include such a one.
    pub fn has_messages(self) -> bool {
        match self {
            Self::Chat => true,
            Self::Prompt | Self::Rule | Self::Skill => false,
        }
    }

    /// Whether it is a folder with files, and follows the Agent Skills specification.
    pub fn has_files(self) -> bool {
        match self {
            Self::Skill => true,
            Self::Prompt | Self::Rule | Self::Chat => false,
        }
    }

    /// Whether an editor applies it by itself, as its `globs`, `always_apply` and `detect` say.
    pub fn has_scope(self) -> bool {
        match self {
            Self::Rule => true,
            Self::Prompt | Self::Skill | Self::Chat => false,
        }
    }

    /// Whether a person calls it up by name: as a command in an editor, or as a prompt over MCP.
    pub fn is_command(self) -> bool {
        match self {
            Self::Prompt | Self::Chat => true,
            Self::Rule | Self::Skill => false,
        }
    }

    /// Whether pages name the kind beside the title.
    pub fn has_badge(self) -> bool {
        match self {
            Self::Rule | Self::Skill | Self::Chat => true,
            Self::Prompt => false,
        }
    }

    /// The kinds that `can` is true of.
    pub fn all_that(can: fn(Self) -> bool) -> Vec<Self> {
        Self::VARIANTS.iter().copied().filter(|kind| can(*kind)).collect()
    }
}

impl Details {
    pub fn of_kind(kind: PromptKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn syntax(&self, settings: Vec<Setting>) -> Syntax {
        let hint = self.front_matter.lines().find_map(|line| line.strip_prefix("argument-hint:")).map(str::trim);
        Syntax {
            settings,
            only_declared: self.kind.has_only_declared_variables(),
            is_chat: self.kind.has_messages(),
            argument_hint: hint.map(|hint| serde_json::from_str(hint).unwrap_or_else(|_| hint.to_owned())),
        }
    }
}

/// The globs in a list with commas between them. A comma inside braces belongs to its glob.
pub fn split_globs(list: &str) -> Vec<String> {
    let mut depth = 0_usize;
    let separates = |c: char| {
        match c {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == '\n' || (c == ',' && depth == 0)
    };
    crate::values::listed(list.split(separates).map(str::trim))
}
