//! `promptshelf.lock`, which says what pulls have written into a folder.

use std::collections::{BTreeMap, BTreeSet};

use domain::{Word, editors::Editor};
use encoding_rs::UTF_8;
use serde::{Deserialize, Serialize};

use super::{
    Markers, without_sections,
    written::{self, Written},
};

pub const LOCK_FILE: &str = "promptshelf.lock";
pub const PROJECT_FILE: &str = "promptshelf.toml";
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lock {
    pub format: u32,
    /// The project file's last pull, and that of each pull with flags.
    #[serde(default)]
    pub pulls: BTreeMap<String, LastPull>,
    pub files: Vec<LockedFile>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LastPull {
    /// Its id.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub organization: String,
    pub targets: BTreeSet<String>,
    /// A hash of all that the library's files were made from. While it is the same, they need not be made again.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub inputs: String,
    /// The paths of people's own files that are among those inputs.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub watched: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LockedFile {
    pub path: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub part: Part,
    /// What it was pulled for: an editor's word, or that editor's [`rules_target`].
    pub targets: BTreeSet<String>,
    pub hash: Written,
    /// What a pull that has not finished was about to write.
    #[serde(default, skip_serializing_if = "is_default")]
    pub next: Option<Written>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub executable: bool,
    /// Whether the Rules Builder made it of built-in rules alone.
    #[serde(default, skip_serializing_if = "is_default")]
    pub built_in: bool,
    /// There are none for a file of the Rules Builder, or of release 0.2.0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub items: Vec<LockedItem>,
}

/// A file of rules is also someone else's, so its parts are locked one by one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    #[default]
    Whole,
    /// All that is outside the marked sections.
    OwnText,
    Section,
    RulesSection,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LockedItem {
    pub id: String,
    pub slug: String,
    pub version: i64,
    /// What asked for it: the project file, or a pull's flags.
    pub from: String,
    /// Only in a section.
    #[serde(default, skip_serializing_if = "is_default")]
    pub piece: Option<Piece>,
}

/// Where an item starts in a section, and what it says there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub heading: String,
    /// How many lines above it say the same.
    #[serde(default, skip_serializing_if = "is_default")]
    pub repeats: usize,
    pub hash: String,
}

impl Lock {
    /// An editor may have saved it with a byte-order mark.
    pub fn read(json: &[u8]) -> serde_json::Result<Self> {
        serde_json::from_str(&UTF_8.decode(json).0)
    }
}

impl LockedFile {
    /// Whether nobody has changed it, now that its part holds `present`.
    pub fn is_untouched(&self, present: &[u8]) -> bool {
        [&self.hash].into_iter().chain(&self.next).any(|written| written.is_untouched(&self.path, present))
    }

    /// Whether it is the library's, and not only the Rules Builder's.
    pub fn is_from_library(&self) -> bool {
        self.targets.iter().any(|target| Editor::parse(target).is_some())
    }

    /// That of the item whose file it is. It is empty unless that is one item.
    pub fn slug(&self) -> &str {
        match (self.part, self.items.as_slice()) {
            (Part::Whole | Part::OwnText, [item]) => &item.slug,
            _ => "",
        }
    }
}

impl Part {
    pub fn markers(self) -> Option<Markers> {
        match self {
            Self::Whole | Self::OwnText => None,
            Self::Section => Some(Markers::LIBRARY),
            Self::RulesSection => Some(Markers::BUILT_RULES),
        }
    }

    /// This part of a file, if it has one.
    pub fn of(self, whole: Vec<u8>) -> Option<Vec<u8>> {
        match (self, String::from_utf8(whole)) {
            (_, Err(not_text)) => Some(not_text.into_bytes()),
            (Self::Whole, Ok(text)) => Some(text.into_bytes()),
            (Self::OwnText, Ok(text)) => {
                Some(without_sections(text)).filter(|text| !text.trim().is_empty()).map(String::into_bytes)
            }
            (Self::Section | Self::RulesSection, Ok(text)) => Some(text[self.markers()?.find(&text)?].into()),
        }
    }
}

/// Stands for a pull from the Rules Builder for `editor`.
pub fn rules_target(editor: &Editor) -> String {
    format!("{}-rules", editor.word)
}

/// A list that the pull of release 0.2.0 may have left. It wrote one for each target.
pub struct OldList {
    pub file_name: String,
    target: String,
    /// The file of rules whose path stands for our section in it.
    section: Option<(&'static str, Part)>,
}

impl OldList {
    pub fn all() -> impl Iterator<Item = Self> {
        Editor::ALL.iter().flat_map(|editor| {
            let of = |target: String, has_section: bool, part: Part| Self {
                file_name: written::list_name(&target),
                target,
                section: has_section.then_some((editor.rules_file, part)),
            };
            [
                of(editor.word.to_owned(), editor.rules.is_none(), Part::Section),
                of(rules_target(editor), editor.shares_rules_file(), Part::RulesSection),
            ]
        })
    }

    pub fn read(&self, json: &[u8]) -> serde_json::Result<Vec<LockedFile>> {
        let file = |(path, hash): (String, Written)| LockedFile {
            part: self.section.filter(|(rules_file, _)| *rules_file == path).map_or(Part::Whole, |(_, part)| part),
            path,
            targets: [self.target.clone()].into(),
            hash,
            ..LockedFile::default()
        };
        Ok(written::read_list(json)?.into_iter().map(file).collect())
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
