use store::{Sql, sql};

/// Whose view of the library is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Audience {
    /// Published prompts, as their live versions.
    Members,
    /// All prompts, as their latest versions.
    Admins,
}

impl Audience {
    /// The one condition that keeps drafts from members.
    pub(crate) fn condition(self) -> Sql {
        sql!(if self == Self::Members { "is_live = 1" } else { "is_latest = 1" })
    }
}
