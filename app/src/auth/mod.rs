//! Signing in and out, and the first run.

pub mod login;
pub mod setup;
