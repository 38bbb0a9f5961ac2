//! What comes with resolved bodies, so that a save knows them again after one of their parts has changed.

use domain::{PromptText, Translated};

use crate::secret;

const HASH_CHARS: usize = 16;

pub fn of(version: i64, resolved: &Translated<PromptText>) -> String {
    resolved.iter().fold(version.to_string(), |receipt, (_, text)| format!("{receipt}.{}", hash(&text.body)))
}

/// The version, and the hash of each of its bodies.
pub fn read(receipt: &str) -> (Option<i64>, Vec<&str>) {
    let mut parts = receipt.split('.');
    (parts.next().and_then(|version| version.parse().ok()), parts.collect())
}

pub fn hash(body: &str) -> String {
    secret::hash(body).chars().take(HASH_CHARS).collect()
}
