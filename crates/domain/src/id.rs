use serde::{Deserialize, Serialize};
use uuid::Uuid;

macro_rules! ids {
    ($($name:ident),+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(Uuid);

        impl $name {
            pub fn parse(text: &str) -> Option<Self> {
                parse_id(text).map(Self)
            }
        }

        impl From<Uuid> for $name {
            fn from(uuid: Uuid) -> Self {
                Self(uuid)
            }
        }

        impl From<$name> for Reference {
            fn from(id: $name) -> Self {
                Self::Id(id.0)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    )+};
}

ids!(
    BetaCodeId,
    CollectionId,
    GrantId,
    InviteId,
    OrgId,
    PersonalId,
    PromptId,
    RepositoryId,
    SegmentId,
    SuggestionId,
    TokenId,
    UserId
);

/// Only the hyphenated form counts, so that 32 hex digits remain a possible slug.
pub(crate) fn parse_id(text: &str) -> Option<Uuid> {
    Uuid::try_parse(text).ok().filter(|_| text.len() == uuid::fmt::Hyphenated::LENGTH)
}

/// How a link or a route names a thing: by id or by slug, in any letter case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    Id(Uuid),
    Slug(String),
}

impl Reference {
    pub fn new(text: &str) -> Self {
        let text = text.trim();
        // No slug holds a NUL, and PostgreSQL would refuse to look for one.
        parse_id(text).map_or_else(|| Self::Slug(text.to_ascii_lowercase().replace('\0', "?")), Self::Id)
    }

    /// `None` for blank text, which is how links and forms leave a part out.
    pub fn optional(text: &str) -> Option<Self> {
        (!text.trim().is_empty()).then(|| Self::new(text))
    }

    pub fn names(&self, id: impl Into<Self>, slug: &str) -> bool {
        match self {
            Self::Id(_) => *self == id.into(),
            Self::Slug(wanted) => wanted == slug,
        }
    }
}

impl std::fmt::Display for Reference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Id(id) => id.fmt(f),
            Self::Slug(slug) => f.write_str(slug),
        }
    }
}

impl Serialize for Reference {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::new(&text))
    }
}
