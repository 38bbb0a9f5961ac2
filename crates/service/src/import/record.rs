use domain::{Status, Timestamp, template::Setting};

use crate::{
    catalog::{Label, Place, PromptInput},
    export::TrialEntry,
    test_runs::SampleSet,
};

/// One prompt as a file gives it. What the file does not say stays as it is in an existing prompt.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub origin: String,
    /// Oldest first, and never empty. Only their texts, notes and provenance count.
    pub versions: Vec<PromptInput>,
    pub slug: Option<String>,
    pub external_name: Option<String>,
    pub status: Option<Status>,
    pub collection: Option<Place>,
    pub segment: Option<Option<Place>>,
    pub tags: Option<Vec<String>>,
    pub sort_order: Option<i64>,
    pub variables: Vec<Setting>,
    /// This and the other version numbers count from 1 in `versions`. With none, the last is meant.
    pub live_version: Option<i64>,
    pub resume_version: Option<i64>,
    pub labels: Vec<Label>,
    pub trial: Option<TrialEntry>,
    pub sample_sets: Vec<SampleSet>,
    /// When it was created, and last changed.
    pub times: Option<(Timestamp, Timestamp)>,
}

impl Record {
    /// Short enough for a report.
    pub fn title(&self) -> String {
        let title = self.versions.last().and_then(|version| version.en.title.as_deref());
        title.unwrap_or_default().trim().chars().take(80).collect()
    }

    /// Whether creating its one version is all there is to do.
    pub fn is_simple(&self) -> bool {
        let has_extras = self.external_name.is_some()
            || self.times.is_some()
            || !self.labels.is_empty()
            || !self.sample_sets.is_empty();
        self.versions.len() == 1 && self.status != Some(Status::Archived) && !has_extras
    }
}
