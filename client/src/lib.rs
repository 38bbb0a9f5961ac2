//! The client of a Promptshelf server. It speaks to the REST API, and has no database, Leptos or Tantivy in it.

mod disk;
pub mod managed;
pub mod pull;
pub mod terminal;
