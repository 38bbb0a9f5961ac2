//! What the server sends for the Rules Builder.

use domain::version::Version;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Catalog {
    /// The team's rules first, if there are any, and then the layers.
    pub groups: Vec<Group>,
    /// Absent for someone who is not signed in.
    pub saved: Option<Vec<SavedChoice>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub title: String,
    /// Each stack's name and rules.
    pub stacks: Vec<(String, Vec<ListedRule>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ListedRule {
    /// For a rule that is chosen, this and the title have its version, if any.
    pub id: String,
    pub title: String,
    pub description: String,
    pub is_teams: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SavedChoice {
    /// Empty for one that is not yet saved.
    pub id: String,
    pub name: String,
    pub description: String,
    pub rules: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Output {
    pub chosen: Vec<ListedRule>,
    /// How many of the link's rules are gone, or are not this visitor's to see.
    pub left_out: usize,
    pub files: Vec<ShownFile>,
    /// What else the editor needs before it reads them.
    pub advice: Vec<String>,
    pub origin: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShownFile {
    pub path: String,
    pub content: String,
    pub warning: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suggested {
    pub id: String,
    pub title: String,
    /// A dependency, or the manifest itself.
    pub because: String,
    pub manifest: String,
    pub version: Option<Version>,
}
