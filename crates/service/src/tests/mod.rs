//! Tests that need a handle's own connections. All others are in the crate's `tests` folder.

mod plans;
mod scopes;
