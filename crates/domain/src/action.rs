use strum::{Display, IntoStaticStr, VariantArray};

use crate::serde_as_word;

/// What an entry of the activity log tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Action {
    Created,
    Changed,
    Published,
    Unpublished,
    Archived,
    Restored,
    Erased,
    Imported,
    Invited,
    Revoked,
    Joined,
    ChangedRole,
    Removed,
    Left,
    Suggested,
    Withdrew,
    Accepted,
    Declined,
}

serde_as_word!(Action);
