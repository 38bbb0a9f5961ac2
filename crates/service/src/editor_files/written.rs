//! The list that a pull or an export leaves in a folder: a JSON object with the hash of each file that it wrote.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

pub const LIST_PREFIX: &str = ".promptshelf";

/// By the path from the list's own folder.
pub type Hashes = BTreeMap<String, String>;

pub fn list_name(purpose: &str) -> String {
    format!("{LIST_PREFIX}-{purpose}.json")
}

pub fn hash(content: &[u8]) -> String {
    format!("{:.32x}", Sha256::digest(content))
}

/// Whether `present` had the hash `known`, perhaps before Git turned its line endings, which is no change by a person.
pub fn may_have_been(present: &[u8], known: &str) -> bool {
    let unix = std::str::from_utf8(present).map(|text| text.replace("\r\n", "\n"));
    let is_turned = |unix: String| [unix.replace('\n', "\r\n"), unix].iter().any(|text| hash(text.as_bytes()) == known);
    hash(present) == known || unix.is_ok_and(is_turned)
}
