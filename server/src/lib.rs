//! The `promptshelf` program: settings, the command line, and the HTTP adapters over `service`.

pub mod api;
mod body;
pub mod cli;
mod mail;
mod mcp;
pub mod settings;
pub mod web;
