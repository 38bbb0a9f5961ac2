//! The library: collections, their segments, and versioned prompts.

mod audit;
mod collections;
mod edit;
mod external;
mod facets;
pub(crate) mod group;
mod input;
pub(crate) mod labels;
mod lifecycle;
pub(crate) mod list;
pub(crate) mod listing;
mod locate;
mod ordering;
mod read;
pub(crate) mod record;
mod segments;
pub(crate) mod slugs;
mod trials;
pub(crate) mod versions;

pub use collections::Collection;
pub use external::{ExternalFilter, ExternalPrompt, Outline};
pub use facets::{Audience, CollectionNode, Facets, SegmentNode, TagCount};
pub use group::GroupInput;
pub use input::{Place, PromptInput, Provenance, TextInput};
pub use labels::{LATEST, Label, PRODUCTION, Pick};
pub use list::{PromptFilter, Sort};
pub use ordering::Direction;
pub use read::{Prompt, PromptSummary, TextColumns};
pub use segments::Segment;
pub use trials::Trial;
pub use versions::Version;
