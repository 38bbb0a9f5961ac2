//! Which changes each aspect of a prompt has had. Clocks cannot tell "newer" from "changed on both sides", and this can.

use std::collections::BTreeMap;

use domain::{Error, PromptId, Result, phrase};
use serde::{Deserialize, Serialize};
use store::{Conn, sql};

pub(crate) const MARK_CHARS: usize = 8;
/// The last hundred marks. A copy that is further behind than that counts as changed on both sides.
pub(crate) const MARKS_CHARS: usize = 100 * (MARK_CHARS + 1) - 1;
const ASPECT_BYTES: usize = 256;

/// A part of a prompt that changes by itself.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// The prompt's status, its live version and its trial.
    Release,
    Place,
    Position,
    Tags,
    /// The variable settings of versions that exist.
    Settings,
    Label(String),
    SampleSet(String),
}

impl Aspect {
    /// It is stored and exported, so it must never change.
    pub(crate) fn key(&self) -> String {
        match self {
            Self::Release => "release".to_owned(),
            Self::Place => "place".to_owned(),
            Self::Position => "position".to_owned(),
            Self::Tags => "tags".to_owned(),
            Self::Settings => "settings".to_owned(),
            Self::Label(name) => format!("label:{name}"),
            Self::SampleSet(name) => format!("samples:{name}"),
        }
    }

    fn from_key(key: &str) -> Option<Self> {
        match key.split_once(':') {
            Some(("label", name)) => Some(Self::Label(name.to_owned())),
            Some(("samples", name)) => Some(Self::SampleSet(name.to_owned())),
            _ => [Self::Release, Self::Place, Self::Position, Self::Tags, Self::Settings]
                .into_iter()
                .find(|aspect| aspect.key() == key),
        }
    }
}

/// For each aspect that has changed, a mark for each change: newest first, with spaces between them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Lineage(BTreeMap<String, String>);

impl Lineage {
    /// Empty for an aspect that is as it was made.
    pub fn marks(&self, aspect: &Aspect) -> &str {
        self.0.get(&aspect.key()).map_or("", String::as_str)
    }

    pub fn aspects(&self) -> impl Iterator<Item = Aspect> {
        self.0.keys().filter_map(|key| Aspect::from_key(key))
    }

    /// Whether this one has had the last change that `other` made to `aspect`.
    pub fn has_seen(&self, other: &Self, aspect: &Aspect) -> bool {
        let last = other.marks(aspect).split_whitespace().next();
        last.is_none_or(|last| self.marks(aspect).split_whitespace().any(|mark| mark == last))
    }

    /// Whether the release has only the mark that the upgrade from 0.1.0 gave it, which is a time.
    pub fn is_as_upgraded(&self) -> bool {
        let marks = self.marks(&Aspect::Release);
        marks.len() > MARK_CHARS && marks.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Our marks of `aspect`, followed by the marks that only `other` has.
    pub fn joined_marks(&self, other: &Self, aspect: &Aspect) -> String {
        let mut marks: Vec<&str> = self.marks(aspect).split_whitespace().collect();
        for mark in other.marks(aspect).split_whitespace() {
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
        let joined = marks.join(" ");
        joined[..joined.floor_char_boundary(MARKS_CHARS)].to_owned()
    }

    /// Checks a lineage that a file gave.
    pub fn check(&self) -> Result<()> {
        let is_storable = |text: &str, most_bytes: usize| text.len() <= most_bytes && !text.contains('\0');
        if self.0.iter().all(|(key, marks)| is_storable(key, ASPECT_BYTES) && is_storable(marks, MARKS_CHARS)) {
            return Ok(());
        }
        Err(Error::invalid("lineage", phrase!(import_report.wrong_lineage)))
    }
}

pub(crate) async fn of(conn: &mut Conn, prompt: PromptId) -> Result<Lineage> {
    let select = sql!("SELECT aspect, marks FROM prompt_lineage WHERE prompt_id = $1", prompt);
    Ok(Lineage(select.all::<(String, String)>(conn).await?.into_iter().collect()))
}
