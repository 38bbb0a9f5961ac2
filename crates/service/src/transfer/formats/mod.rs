//! What an export writes and an import reads.

mod column;
pub mod entries;
pub mod formula_guard;
pub mod headers;

pub use column::Column;
