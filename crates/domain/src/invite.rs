use crate::{Phrase, phrase, words};

words! {
    pub enum InviteState {
        Active = "active",
        Expired = "expired",
        Revoked = "revoked",
        UsedUp = "used_up",
    }
}

/// Why an invite link lets someone in no longer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DeadInvite {
    NotFound,
    Expired,
    Revoked,
    UsedUp,
    /// It was made before this person was removed from the organization.
    Removed,
}

impl DeadInvite {
    pub fn code(self) -> &'static str {
        match self {
            Self::NotFound => "INVITE_NOT_FOUND",
            Self::Expired => "INVITE_EXPIRED",
            Self::Revoked | Self::Removed => "INVITE_REVOKED",
            Self::UsedUp => "INVITE_MAX_USES",
        }
    }

    pub fn phrase(self) -> Phrase {
        match self {
            Self::NotFound => phrase!(errors.invite_unknown),
            Self::Expired => phrase!(errors.invite_expired),
            Self::Revoked => phrase!(errors.invite_revoked),
            Self::UsedUp => phrase!(errors.invite_used_up),
            Self::Removed => phrase!(errors.invite_before_removal),
        }
    }
}
