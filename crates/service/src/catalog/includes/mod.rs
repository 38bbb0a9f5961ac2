//! Prompts that include others.
//!
//! A save [binds](binding) each include to a prompt, a read [puts the text in](resolver), and every change to what
//! members get is [settled](settling) before it commits.

pub(crate) mod binding;
mod editing;
mod fault;
mod resolver;
mod settings;
mod settling;

use domain::{PromptId, PromptText, Translated, include};
pub use editing::{Composed, UsedIn};
pub(crate) use fault::{Fault, explain};
pub(crate) use resolver::{Pinned, Resolver};
pub(crate) use settling::{Touched, prepare_erasing, settle};

/// A prompt and one of its versions.
pub(crate) type VersionId = (PromptId, i64);

pub(crate) fn are_mentioned(texts: &Translated<PromptText>) -> bool {
    texts.iter().any(|(_, text)| include::mentions(&text.body).next().is_some())
}
