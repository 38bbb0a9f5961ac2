//! One action on many prompts, and the way back from it.

use serde::{Deserialize, Serialize};

use crate::{CollectionId, PromptId, Reference, SegmentId, Status};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BulkAction {
    /// Text that waits behind a live version goes on waiting.
    Publish,
    Unpublish,
    Archive,
    /// Archived prompts come back as drafts.
    Restore,
    Move {
        collection: Reference,
        segment: Option<Reference>,
    },
    /// Letter case is ignored. Removing comes first, so a tag in both lists is respelt.
    Tag {
        add: Vec<String>,
        remove: Vec<String>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BulkOutcome {
    /// Prompts that were already as asked are not counted.
    pub changed: usize,
    /// Those that were to be published, and stay drafts.
    pub held_back: Vec<HeldBack>,
    pub undo: Undo,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldBack {
    pub slug: String,
    pub title: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Undone {
    pub restored: usize,
    /// Those left alone: changed or erased since, or their former place is gone.
    pub changed_since: usize,
}

/// What an action replaced. The browser holds it, so it is checked like any input.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Undo(pub Vec<UndoStep>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UndoStep {
    pub prompt: PromptId,
    /// Its `updated_at` after the action. Every later change moves that on.
    pub left_at: i64,
    pub former: Former,
    /// Whether the action published a version that had never been live.
    #[serde(default)]
    pub is_first_release: bool,
}

/// The part of a prompt that an action changed, as it was before.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Former {
    Release { status: Status, live: Option<i64>, resume: Option<i64>, trial: Option<FormerTrial> },
    Place { collection: CollectionId, segment: Option<SegmentId> },
    Tags(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FormerTrial {
    pub version: i64,
    pub percentage: i64,
    pub started_at: i64,
}
