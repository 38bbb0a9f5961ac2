//! What several admin pages need.

mod diff;
mod people;
mod places;
mod releases;

#[cfg(feature = "ssr")]
pub use diff::runs;
pub use diff::{ChangedPart, Run};
#[cfg(feature = "ssr")]
pub use people::after_changing;
pub use people::{ask_removal, role_name};
pub use places::Place;
#[cfg(feature = "ssr")]
pub use places::{moved, places};
pub use releases::{ActivateVersion, EndTrial, history_url, version_name};

pub use crate::writing::language_name;

/// The parameters that decide the list of prompts, to which the editor goes back.
pub const LIST_PARAMS: &[&str] =
    &["org", "search", "status", "kind", "collection", "segment", "missing", "sort", "reverse", "page"];
