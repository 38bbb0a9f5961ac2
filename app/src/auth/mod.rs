//! Signing in, up and out, coming in by an invite, and the first run.

pub mod callback;
#[cfg(feature = "ssr")]
mod common;
pub mod invitation;
pub mod login;
pub mod setup;
pub mod sign_up;
