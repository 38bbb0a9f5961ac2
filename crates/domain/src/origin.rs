//! Where an imported text came from.

use serde::{Deserialize, Serialize};

use crate::{details::is_default, weigh_fields};

/// The file that a version was imported from, with all that it takes to write the same bytes again. Later versions
/// keep it. With an empty `path` there is no such file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    /// The word of the editor that reads it there, or `markdown` if none does.
    pub editor: String,
    /// From the repository's root.
    pub path: String,
    /// The other paths with the same file, as copies or through links.
    #[serde(skip_serializing_if = "is_default")]
    pub copies: Vec<String>,
    /// The path and the text of each file that only points to it, as a `CLAUDE.md` that says `@AGENTS.md` does.
    #[serde(skip_serializing_if = "is_default")]
    pub pointers: Vec<(String, String)>,
    /// The exact text before the body, with its lines ended by LF.
    #[serde(skip_serializing_if = "is_default")]
    pub front: String,
    /// Whether `front` is the whole file, and has the body as the value of a key.
    #[serde(skip_serializing_if = "is_default")]
    pub holds_body: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub has_byte_order_mark: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub has_crlf: bool,
    /// Whether a blank line follows the front matter. This and the next stay when an edit of the body loses them.
    #[serde(skip_serializing_if = "is_default")]
    pub has_gap: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub has_last_line_end: bool,
    /// The file's hash, and then those of a skill's other files. A pull may replace a file that has one of them.
    pub hashes: Vec<String>,
    /// What `front` says, to tell which fields were edited since. Absent where that is just what the version says.
    #[serde(skip_serializing_if = "is_default")]
    pub fields: Option<Box<FileFields>>,
}

/// The fields of a version that its file can state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FileFields {
    pub name: String,
    pub title: String,
    #[serde(skip_serializing_if = "is_default")]
    pub description: String,
    #[serde(skip_serializing_if = "is_default")]
    pub front_matter: String,
    #[serde(skip_serializing_if = "is_default")]
    pub globs: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub always_apply: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub tools: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub model: String,
    /// Only for an origin that holds the body.
    #[serde(skip_serializing_if = "is_default")]
    pub body_hash: String,
}

weigh_fields!(Origin {
    editor,
    path,
    copies,
    pointers,
    front,
    holds_body,
    has_byte_order_mark,
    has_crlf,
    has_gap,
    has_last_line_end,
    hashes,
    fields
});
weigh_fields!(FileFields { name, title, description, front_matter, globs, always_apply, tools, model, body_hash });

impl Origin {
    pub fn is_known(&self) -> bool {
        !self.path.is_empty()
    }

    /// Each pointer's path and words, without their spacing.
    pub fn pointer_words(&self) -> Vec<&str> {
        self.pointers
            .iter()
            .flat_map(|(path, text)| [path.as_str()].into_iter().chain(text.split_whitespace()))
            .collect()
    }

    /// Its own path, and then its copies'.
    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.is_known().then_some(&self.path).into_iter().chain(&self.copies)
    }
}

/// What an import last took. With it, the next tells the source's changes from ours.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LastImport {
    /// The folder or the file that was imported, with the collection that it was imported into.
    pub source: String,
    /// A hash of what it said of the prompt. It is empty for an export, which has a history or our edits in it.
    pub said: String,
    /// The version that says the same.
    pub version: i64,
    /// Whether it was archived because its source no longer held it.
    #[serde(skip_serializing_if = "is_default")]
    pub is_pruned: bool,
}
