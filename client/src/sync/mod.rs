//! Compares a folder with the library, and brings it up to date.
//!
//! A [`Request`] says what the folder is to hold. `selection` turns it into items, and `library_files` and
//! `built_rules` those into the files that are wanted. A [`Survey`] has the state of each file, by three texts: as it
//! was pulled, on disk, and in the library. `apply` writes what is behind.

mod apply;
mod built_rules;
mod detect;
mod entries;
mod folder;
mod inputs;
mod library_files;
mod report;
mod request;
mod selection;
mod state;
mod stored_lock;
mod survey;
mod wanted;

pub use entries::collections;
pub use request::Request;
pub use selection::Override;
pub use state::{Change, Edit, File, State};
pub use stored_lock::pulled_editors;
pub use survey::Survey;
pub use wanted::Role;
