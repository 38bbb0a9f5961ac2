//! The list that a pull or an export leaves in a folder: a JSON object with the hash of each file that it wrote.

use std::collections::BTreeMap;

use domain::editors::Editor;
use encoding_rs::UTF_8;
use sha2::{Digest, Sha256};

pub const LIST_PREFIX: &str = ".promptshelf";

/// By the path from the list's own folder.
pub type Hashes = BTreeMap<String, String>;

pub fn list_name(purpose: &str) -> String {
    format!("{LIST_PREFIX}-{purpose}.json")
}

/// The name of the list of a pull from the Rules Builder.
pub fn rules_purpose(editor: &Editor) -> String {
    format!("{}-rules", editor.word)
}

/// An editor may have saved it with a byte-order mark.
pub fn read_list(json: &[u8]) -> serde_json::Result<Hashes> {
    serde_json::from_str(&UTF_8.decode(json).0)
}

pub fn hash(content: &[u8]) -> String {
    format!("{:.32x}", Sha256::digest(content))
}

/// Whether `present` had the hash `known`, perhaps before Git turned its line endings or an editor added a byte-order
/// mark. Neither is a change by a person.
pub fn may_have_been(present: &[u8], known: &str) -> bool {
    let unix = std::str::from_utf8(present).map(|text| text.trim_start_matches('\u{feff}').replace("\r\n", "\n"));
    let is_turned = |unix: String| [unix.replace('\n', "\r\n"), unix].iter().any(|text| hash(text.as_bytes()) == known);
    hash(present) == known || unix.is_ok_and(is_turned)
}
