//! Why an include cannot be put in.

use domain::{Phrase, PromptId, limits, phrase};

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Missing {
        name: String,
    },
    Unpublished {
        part: PromptId,
        slug: String,
    },
    /// It has no such version or label.
    BadPin {
        part: PromptId,
        slug: String,
        pin: String,
    },
    NotText {
        part: PromptId,
        slug: String,
    },
    /// The slugs of the prompts on the way.
    Circle(Vec<String>),
    TooDeep,
    TooLarge,
}

impl Fault {
    /// Whether a change to other prompts than the whole, which `is_changed` tells, can have brought it about.
    pub fn may_come_from(&self, is_changed: impl Fn(PromptId) -> bool) -> bool {
        match self {
            Self::Missing { .. } => false,
            Self::Unpublished { part, .. } | Self::BadPin { part, .. } | Self::NotText { part, .. } => {
                is_changed(*part)
            }
            Self::Circle(_) | Self::TooDeep | Self::TooLarge => true,
        }
    }

    pub fn phrase(&self) -> Phrase {
        match self {
            Self::Missing { name } => phrase!(includes.missing, name),
            Self::Unpublished { slug, .. } => phrase!(includes.unpublished, slug),
            Self::BadPin { slug, pin, .. } => phrase!(includes.bad_pin, slug, pin),
            Self::NotText { slug, .. } => phrase!(includes.not_text, slug),
            Self::Circle(slugs) => phrase!(includes.circle, slugs = slugs.join(" → ")),
            Self::TooDeep => phrase!(includes.too_deep, most = limits::INCLUDE_DEPTH),
            Self::TooLarge => phrase!(includes.too_large),
        }
    }
}
