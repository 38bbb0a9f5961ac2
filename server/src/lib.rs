//! The `promptshelf` program: settings, the command line, and the HTTP adapters over `service`.

pub mod api;
pub mod cli;
pub mod settings;
pub mod web;
