//! Prompts that include others.
//!
//! A save [binds](binding) each include to a prompt, and a read [puts the text in](resolver). The included prompt is
//! the part, and the one that includes it the includer.

pub(crate) mod binding;
mod editing;
mod fault;
pub(crate) mod fetched;
pub(crate) mod includers;
mod resolver;
mod settings;

use domain::{PromptId, PromptText, Translated, include};
pub use editing::{Composed, UsedIn};
pub(crate) use fault::{Fault, explain};
pub(crate) use resolver::{Pinned, Resolver};

/// A prompt and one of its versions.
pub(crate) type VersionId = (PromptId, i64);

pub(crate) fn are_mentioned(texts: &Translated<PromptText>) -> bool {
    texts.iter().any(|(_, text)| include::mentions(&text.body).next().is_some())
}
