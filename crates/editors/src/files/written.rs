//! The hashes by which we know a file that we wrote, and the list of them that an export leaves in its folder.

use std::collections::BTreeMap;

use encoding_rs::UTF_8;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::spacing::without_spacing;
use crate::paths;

pub const LIST_PREFIX: &str = ".promptshelf";

/// By the path from the list's own folder.
pub type List = BTreeMap<String, Written>;

/// It is written as its two hashes with a space between them. Release 0.2.0 wrote only the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Written {
    pub hash: String,
    pub loose_hash: String,
}

impl Written {
    pub fn new(path: &str, content: &[u8]) -> Self {
        Self { hash: hash(content), loose_hash: loose_hash(path, content) }
    }

    /// Whether `present` can stand for it. If that is exactly what was written `before`, any other spacing came from
    /// the server, and so is to be written.
    pub fn is_on_disk(&self, path: &str, present: &[u8], before: Option<&Self>) -> bool {
        let exact = hash(present);
        exact == self.hash || (before.is_none_or(|before| before.hash != exact) && self.is_untouched(path, present))
    }

    /// Whether nobody has changed it, now that it holds `present`.
    pub fn is_untouched(&self, path: &str, present: &[u8]) -> bool {
        may_have_been(present, &self.hash) || loose_hash(path, present) == self.loose_hash
    }
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        let (hash, loose_hash) = text.split_once(' ').unwrap_or((&text, ""));
        Self { hash: hash.to_owned(), loose_hash: loose_hash.to_owned() }
    }
}

impl From<Written> for String {
    fn from(Written { hash, loose_hash }: Written) -> Self {
        format!("{hash} {loose_hash}").trim_end().to_owned()
    }
}

pub fn list_name(purpose: &str) -> String {
    format!("{LIST_PREFIX}-{purpose}.json")
}

/// An editor may have saved it with a byte-order mark.
pub fn read_list(json: &[u8]) -> serde_json::Result<List> {
    serde_json::from_str(&UTF_8.decode(json).0)
}

pub fn hash(content: &[u8]) -> String {
    format!("{:.32x}", Sha256::digest(content))
}

/// It is the same whatever the line ends of a text, and for Markdown whatever a formatter did to its spacing.
pub fn loose_hash(path: &str, content: &[u8]) -> String {
    let (text, _, is_binary) = UTF_8.decode(content);
    let name = paths::file_name(path).to_ascii_lowercase();
    let is_markdown = [".md", ".mdc", ".markdown", "rules"].iter().any(|ending| name.ends_with(ending));
    match (is_binary, is_markdown) {
        (true, _) => hash(content),
        (_, true) => hash(without_spacing(&text).as_bytes()),
        _ => hash(text.replace("\r\n", "\n").as_bytes()),
    }
}

/// Whether `present` has one of an origin's `hashes`.
pub fn is_as_imported(path: &str, present: &[u8], hashes: &[String]) -> bool {
    hashes.contains(&loose_hash(path, present)) || hashes.iter().any(|known| may_have_been(present, known))
}

/// Whether it must have its lines ended by LF, or no shell could start it.
pub fn is_script(path: &str, content: &[u8]) -> bool {
    (content.starts_with(b"#!") || [".sh", ".bash", ".zsh"].iter().any(|ending| path.ends_with(ending)))
        && std::str::from_utf8(content).is_ok()
}

/// Whether most of its lines end in CRLF.
pub fn has_crlf(text: &str) -> bool {
    text.matches("\r\n").count() * 2 > text.matches('\n').count()
}

/// Whether `present` had the hash `known`, perhaps before Git turned its line endings or an editor added a byte-order
/// mark. Neither is a change by a person.
fn may_have_been(present: &[u8], known: &str) -> bool {
    let unix = std::str::from_utf8(present).map(|text| text.trim_start_matches('\u{feff}').replace("\r\n", "\n"));
    let is_turned = |unix: String| [unix.replace('\n', "\r\n"), unix].iter().any(|text| hash(text.as_bytes()) == known);
    hash(present) == known || unix.is_ok_and(is_turned)
}

/// `wanted` with the line ends that the file has on disk. Absent where it needs no change: also for a script, and where
/// they are all that the library changed.
pub fn with_line_ends_of(present: &[u8], path: &str, wanted: &[u8]) -> Option<Vec<u8>> {
    let (present, text) = (std::str::from_utf8(present).ok()?, std::str::from_utf8(wanted).ok()?);
    if !present.contains('\n') || is_script(path, wanted) || has_crlf(present) == has_crlf(text) {
        return None;
    }
    let unix = text.replace("\r\n", "\n");
    let fitted = if has_crlf(present) { unix.replace('\n', "\r\n") } else { unix };
    (fitted != present).then(|| fitted.into_bytes())
}
