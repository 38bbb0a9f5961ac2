use crate::{Phrase, words};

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
            Self::NotFound => Phrase::new(
                "This invite link is not known here. Check that you copied all of it.",
                "Ten link z zaproszeniem jest nieznany. Sprawdź, czy został skopiowany w całości.",
            ),
            Self::Expired => Phrase::new(
                "This invite has expired. Ask an admin for a new link.",
                "To zaproszenie wygasło. Poproś administratora o nowy link.",
            ),
            Self::Revoked => Phrase::new(
                "This invite was revoked. Ask an admin for a new link.",
                "To zaproszenie zostało cofnięte. Poproś administratora o nowy link.",
            ),
            Self::UsedUp => Phrase::new(
                "This invite has no places left. Ask an admin for a new link.",
                "W tym zaproszeniu nie ma już wolnych miejsc. Poproś administratora o nowy link.",
            ),
            Self::Removed => Phrase::new(
                "You were removed from this organization after this invite was made. Ask an admin for a new link.",
                "Usunięto Cię z tej organizacji po utworzeniu tego zaproszenia. Poproś administratora o nowy link.",
            ),
        }
    }
}
