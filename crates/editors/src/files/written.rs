//! The list that a pull or an export leaves in a folder: a JSON object with a [`Written`] for each file.

use std::collections::BTreeMap;

use domain::editors::Editor;
use encoding_rs::UTF_8;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::spacing::without_spacing;
use crate::paths;

pub const LIST_PREFIX: &str = ".promptshelf";

/// By the path from the list's own folder.
pub type List = BTreeMap<String, Written>;

/// After the path of a file of rules, it names the text outside our sections. The path alone names our section.
pub const OWN_TEXT: &str = "#text";

/// In the list, its parts stand with spaces between them. Release 0.2.0 wrote only the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Written {
    pub hash: String,
    pub loose_hash: String,
    /// Of the item whose file it is, if it is one item's.
    pub slug: String,
}

impl Written {
    pub fn new(path: &str, content: &[u8], slug: &str) -> Self {
        Self { hash: hash(content), loose_hash: loose_hash(path, content), slug: slug.to_owned() }
    }

    /// Whether nobody has changed it, now that it holds `present`.
    pub fn is_untouched(&self, path: &str, present: &[u8]) -> bool {
        may_have_been(present, &self.hash) || loose_hash(path, present) == self.loose_hash
    }
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        let mut parts = text.split(' ');
        let [hash, loose_hash, slug] = [(); 3].map(|()| parts.next().unwrap_or_default().to_owned());
        Self { hash, loose_hash, slug }
    }
}

impl From<Written> for String {
    fn from(Written { hash, loose_hash, slug }: Written) -> Self {
        format!("{hash} {loose_hash} {slug}").trim_end().to_owned()
    }
}

pub fn list_name(purpose: &str) -> String {
    format!("{LIST_PREFIX}-{purpose}.json")
}

/// The name of the list of a pull from the Rules Builder.
pub fn rules_purpose(editor: &Editor) -> String {
    format!("{}-rules", editor.word)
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
    let name = paths::file_name(path).trim_end_matches(OWN_TEXT).to_ascii_lowercase();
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
