//! The pages besides the library, with their server functions. Each folder's wasm is fetched on its first visit.

#[macro_use]
extern crate kit;

pub mod admin;
pub mod auth;
mod open_organizations;
pub mod owner;
pub mod personal;
pub mod rules;
pub mod settings;
pub mod suggestions;
pub mod writing;
