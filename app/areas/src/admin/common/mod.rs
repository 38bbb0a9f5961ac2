//! What several admin pages need.

mod diff;
#[cfg(feature = "ssr")]
pub mod parts;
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

/// As many as a toast can hold, and how many more there are.
pub fn some_names(names: &[String]) -> String {
    const SHOWN: usize = 5;
    let titles = names[..names.len().min(SHOWN)].join(", ");
    if names.len() > SHOWN { t!(warnings.and_more, titles, more = names.len() - SHOWN) } else { titles }
}
