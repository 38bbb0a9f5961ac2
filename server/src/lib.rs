//! The `promptshelf` program: settings, the command line, and the HTTP adapters over `service`.

pub mod api;
mod attachment;
mod body;
pub mod cli;
pub mod mail;
mod mcp;
pub mod settings;
mod upload;
pub mod web;
