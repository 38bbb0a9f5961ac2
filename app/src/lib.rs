//! Promptshelf's pages and their server functions, one folder a feature.
//!
//! Each server function takes its page's query or its form's fields as [`domain::link::Params`], and is called through
//! [`rpc`]. One untyped caller, in place of a generated one for each function, keeps the wasm within its budget.

mod admin;
mod auth;
mod browser;
mod library;
mod owner;
pub mod paths;
pub mod rpc;
mod settings;
mod shell;
mod ui;
pub mod viewer;
#[cfg(feature = "ssr")]
pub mod visit;

#[cfg(feature = "ssr")]
pub use admin::import::report as import_report;
#[cfg(feature = "ssr")]
pub use shell::document::{Assets, document};
pub use shell::{App, page_paths};
