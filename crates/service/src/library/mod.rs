//! The library: collections, their segments, and versioned prompts.
//!
//! `model` has the types, and reads a row of each. `read` and `search` give prompts out, and `write` changes them.

mod browse;
pub mod diff;
pub(crate) mod files;
pub(crate) mod groups;
pub(crate) mod includes;
mod langfuse;
pub mod markdown;
pub(crate) mod model;
pub(crate) mod read;
mod search;
pub(crate) mod warnings;
pub(crate) mod write;

pub use domain::{DetailsInput, Direction, Sort};
pub use groups::{
    collections::Collection,
    facets::{CollectionNode, Facets, SegmentNode, TagCount},
    segments::Segment,
    siblings::GroupInput,
};
pub use includes::{Composed, UsedIn};
pub(crate) use langfuse::saving::{DEFAULT_COLLECTION, Filed};
pub use langfuse::{
    LangfuseFilter, NamedVersion, Outline,
    saving::{LangfuseText, NewLangfuseVersion},
};
pub use model::{
    audience::Audience,
    config::Config,
    content::Summary,
    input::{Place, PromptInput, TextInput},
    labels::{LATEST, Label, PRODUCTION, Pick},
    lineage::Aspect,
    prompt::{Excerpt, Prompt, PromptSummary},
    samples::SampleSet,
    trial::Trial,
};
pub use read::{full_page::FullPage, history::Version, list::PromptFilter};
pub use search::Lookalike;
pub(crate) use search::{Indexes, Lookalikes};
pub use warnings::{Warning, WarningCode};
