//! The JSON export's shapes. Released files must go on loading, so a new field needs a default.

use domain::{Details, Status, template::Setting};
use serde::{Deserialize, Serialize};

use crate::library::{Config, GroupInput, Label, SampleSet, includes::binding, model::lineage::Lineage};

pub const FORMAT_VERSION: i64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GroupEntry {
    pub slug: String,
    pub title: String,
    pub description: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub title_pl: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description_pl: String,
    pub sort_order: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CollectionEntry {
    #[serde(flatten)]
    pub group: GroupEntry,
    pub segments: Vec<GroupEntry>,
}

/// The content of a skill's file, which versions name by its hash.
#[derive(Serialize, Deserialize)]
pub struct FileEntry {
    pub sha256: String,
    pub base64: String,
}

/// Its last key is `versions`, a list of [`VersionEntry`] with the oldest first. That is written and read apart, one
/// version at a time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PromptEntry {
    pub slug: String,
    pub external_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_name: Option<String>,
    pub status: Status,
    /// This and `segment` are slugs.
    pub collection: String,
    pub segment: Option<String>,
    pub tags: Vec<String>,
    pub sort_order: i64,
    pub live_version: Option<i64>,
    /// What publishing brings back, after an unpublish.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resume_version: Option<i64>,
    pub labels: Vec<Label>,
    pub trial: Option<TrialEntry>,
    /// Of the live version, or where there is none the latest.
    pub variables: Vec<Setting>,
    pub sample_sets: Vec<SampleSet>,
    pub created_at: String,
    pub updated_at: String,
    pub lineage: Option<Lineage>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TrialEntry {
    pub version: i64,
    pub percentage: i64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct VersionEntry {
    pub version: i64,
    pub title_en: String,
    pub description_en: String,
    pub markdown_body_en: String,
    pub title_pl: String,
    pub description_pl: String,
    pub markdown_body_pl: String,
    #[serde(flatten)]
    pub details: Details,
    /// Only where they differ from the prompt's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<Vec<Setting>>,
    pub was_live: Option<bool>,
    pub note: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub config: Option<Config>,
    /// The slug of the prompt that each include stands for.
    #[serde(skip_serializing_if = "binding::Exported::is_empty")]
    pub includes: binding::Exported,
    pub author: Option<String>,
    pub created_at: String,
}

impl GroupEntry {
    pub fn input(&self) -> GroupInput {
        let Self { slug, title, description, title_pl, description_pl, sort_order } = self.clone();
        GroupInput {
            title: Some(title),
            slug: Some(slug),
            description: Some(description),
            title_pl: Some(title_pl),
            description_pl: Some(description_pl),
            sort_order: Some(sort_order),
        }
    }
}
