//! What `shelf` and the server must agree on.

use serde::{Deserialize, Serialize};

use crate::{CollectionId, PromptId};

pub const CLIENT_ID: &str = "shelf";
pub const DEVICE_GRANT_TYPE: &str = "urn:ietf:params:oauth:grant-type:device_code";
pub const DEVICE_PATH: &str = "/oauth/device";
pub const TOKEN_PATH: &str = "/oauth/token";
pub const REVOKE_PATH: &str = "/oauth/revoke";

/// What a repository tells of itself. It holds no text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct RepositoryReport {
    /// Such as `github.com/acme/shop`.
    pub name: String,
    pub branch: String,
    /// It is to have every published prompt of these that `items` does not list.
    #[serde(default)]
    pub collections: Vec<CollectionId>,
    #[serde(default)]
    pub items: Vec<ReportedItem>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ReportedItem {
    pub id: PromptId,
    /// Null where it has no file there: it is left out or, with `behind`, has not been pulled yet.
    pub version: Option<i64>,
    #[serde(default)]
    pub behind: bool,
    #[serde(default)]
    pub edited: bool,
}

/// An edited file that was pushed, accepted and published.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AcceptedFile {
    pub hash: String,
    pub prompt_id: PromptId,
    /// The version that the suggestion became.
    pub version: i64,
}

/// An editor's file that was edited or is new, for the server to make a suggestion of.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
pub struct PushedFile {
    /// With none, the file is a new item.
    pub prompt_id: Option<PromptId>,
    /// The version that was pulled. With none, the live one.
    pub base_version: Option<i64>,
    /// For a new item.
    pub collection_id: Option<String>,
    /// The editor and the language that it was pulled for.
    pub editor: String,
    pub language: crate::Language,
    /// From the repository's root. For a skill, that of its `SKILL.md`.
    pub path: String,
    /// Whether the texts are the item's part of a marked section, and not a whole file.
    pub in_section: bool,
    pub text: String,
    /// What a pull would write there now.
    pub pulled_text: String,
    /// A skill's other files that changed, by their paths from its folder. Null removes one.
    pub files: std::collections::BTreeMap<String, Option<String>>,
    /// Those that are new or gone, and were not named this time. What an open suggestion says of them stays.
    pub unnamed_files: Vec<String>,
    /// With none, an open suggestion keeps its own.
    pub note: String,
    /// Any text that stays the same for this item in this repository. A second push changes the first one's suggestion.
    pub source: String,
    /// Of the edited files, which `/api/suggestions/accepted` is later asked about.
    pub hashes: Vec<String>,
}
