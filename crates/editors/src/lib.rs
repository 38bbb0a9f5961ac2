//! What the server and the client both know of editors: front matter, each editor's files, and which rules suit a
//! project. Nothing here does I/O.

pub mod diff;
pub mod files;
pub mod front_matter;
pub mod paths;
pub mod rules;
