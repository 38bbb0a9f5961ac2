//! The kinds of prompt, and what each can do.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::serde_as_word;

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
    /// Instructions for an agent that an editor's main agent hands tasks to.
    Subagent,
}

serde_as_word!(PromptKind);

/// Ask these, and compare no kinds: a new kind then has to answer each question.
impl PromptKind {
    /// Rules, skills and subagents are full of code, and much of that looks like variables.
    pub fn has_only_declared_variables(self) -> bool {
        match self {
            Self::Rule | Self::Skill | Self::Subagent => true,
            Self::Prompt | Self::Chat => false,
        }
    }

    /// Whether its body is a list of messages. No other prompt can include such a one.
    pub fn has_messages(self) -> bool {
        match self {
            Self::Chat => true,
            Self::Prompt | Self::Rule | Self::Skill | Self::Subagent => false,
        }
    }

    /// Whether it is a folder with files, and follows the Agent Skills specification.
    pub fn has_files(self) -> bool {
        match self {
            Self::Skill => true,
            Self::Prompt | Self::Rule | Self::Chat | Self::Subagent => false,
        }
    }

    /// Whether an editor applies it by itself, as its `globs`, `always_apply` and `detect` say.
    pub fn has_scope(self) -> bool {
        match self {
            Self::Rule => true,
            Self::Prompt | Self::Skill | Self::Chat | Self::Subagent => false,
        }
    }

    /// Whether it has `tools` and a `model`.
    pub fn has_tools(self) -> bool {
        match self {
            Self::Subagent => true,
            Self::Prompt | Self::Rule | Self::Skill | Self::Chat => false,
        }
    }

    /// Whether a person calls it up by name: as a command in an editor, or as a prompt over MCP.
    pub fn is_command(self) -> bool {
        match self {
            Self::Prompt | Self::Chat => true,
            Self::Rule | Self::Skill | Self::Subagent => false,
        }
    }

    /// Whether pages name the kind beside the title.
    pub fn has_badge(self) -> bool {
        match self {
            Self::Rule | Self::Skill | Self::Chat | Self::Subagent => true,
            Self::Prompt => false,
        }
    }

    /// The kinds that `can` is true of.
    pub fn all_that(can: fn(Self) -> bool) -> Vec<Self> {
        Self::VARIANTS.iter().copied().filter(|kind| can(*kind)).collect()
    }
}
