//! Which words are forms of one another, and which say little.

pub mod english;
pub mod polish;
mod small_words;

pub use small_words::{is_filler, is_small};
