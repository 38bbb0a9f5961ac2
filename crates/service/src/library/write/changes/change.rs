//! What one step does to one prompt, before it is stored.

use std::{borrow::Cow, collections::BTreeMap};

use domain::{Result, Timestamp, template::Setting};

use crate::{
    base::now,
    library::{
        Aspect,
        includes::{self, binding},
        model::{row::PromptRow, versions::NewVersion},
    },
};

pub(crate) struct Change {
    /// Absent for a new prompt.
    pub(super) before: Option<PromptRow>,
    /// The prompt's row as it is to be. Its times of change are set when it is stored.
    pub row: PromptRow,
    pub versions: Vec<AddedVersion>,
    /// Other variable settings for versions that exist.
    pub settings: Vec<(i64, Vec<Setting>)>,
    /// In this and the next, the names are checked already, and `None` removes.
    pub labels: Vec<(String, Option<i64>)>,
    pub sample_sets: Vec<(String, Option<BTreeMap<String, String>>)>,
    /// Corrects whether versions were ever live, for an import or an undo.
    pub was_live: Vec<(i64, bool)>,
    /// An import's marks, which replace those that this change would make.
    pub lineage: Vec<(Aspect, String)>,
    /// When the library that it is imported from made this change.
    pub made_at: Option<Timestamp>,
}

pub(crate) struct AddedVersion {
    pub number: i64,
    /// Absent if its text mentions none.
    pub includes: Option<GivenIncludes>,
    pub source: Box<dyn VersionSource>,
}

/// An import's long history waits in a file, and is read one version at a time.
pub(crate) trait VersionSource: Send + Sync {
    fn load(&self) -> Result<Cow<'_, NewVersion>>;
}

impl VersionSource for NewVersion {
    fn load(&self) -> Result<Cow<'_, NewVersion>> {
        Ok(Cow::Borrowed(self))
    }
}

/// How to tell which prompt each include of a new version stands for.
pub(crate) enum GivenIncludes {
    /// `base` is the version that the text was written over.
    InText {
        base: Option<i64>,
        reading: binding::Reading,
    },
    InJsonExport(binding::Exported),
}

impl Change {
    pub fn new_prompt(row: PromptRow) -> Self {
        Self {
            before: None,
            row,
            versions: Vec::new(),
            settings: Vec::new(),
            labels: Vec::new(),
            sample_sets: Vec::new(),
            was_live: Vec::new(),
            lineage: Vec::new(),
            made_at: None,
        }
    }

    /// `stored` must have been read under the organization's lock.
    pub fn to(stored: PromptRow) -> Self {
        Self { before: Some(stored.clone()), ..Self::new_prompt(stored) }
    }

    /// Adds `new` as the latest version, and gives its number. It was written over `base`, or is the first.
    pub fn add_version(&mut self, base: Option<i64>, new: NewVersion) -> Result<i64> {
        new.content.check_specification(&self.row.slug)?;
        let number = if base.is_some() { self.row.latest_version + 1 } else { 1 };
        self.row.latest_version = number;
        self.row.resume_version = None;
        let includes = includes::are_mentioned(&new.content.texts)
            .then(|| GivenIncludes::InText { base, reading: binding::Reading::default() });
        self.versions.push(AddedVersion { number, includes, source: Box::new(NewVersion { number, ..new }) });
        Ok(number)
    }

    /// Moves the row's times on, if anything that people see has changed.
    pub(super) fn set_times(&mut self) {
        let Self { before: Some(before), row, .. } = self else { return };
        let (source_name, imported_details) = (row.source_name.clone(), row.imported_details.clone());
        let as_drafted =
            PromptRow { source_name, imported_details, latest_version: row.latest_version, ..before.clone() };
        let reaches_members = *row != as_drafted || !self.settings.is_empty();
        if !reaches_members && row.latest_version == before.latest_version {
            return;
        }
        // It always moves on, so that an editor can tell from it whether anyone saved meanwhile.
        let time = now().max(Timestamp(before.updated_at.0 + 1));
        // A copy that is in step keeps the original's time, and so exports the same file.
        row.updated_at = self.made_at.filter(|made_at| before.updated_at < *made_at && *made_at < time).unwrap_or(time);
        if reaches_members {
            row.live_updated_at = row.updated_at;
        }
    }

    /// Whether it is new, or [`Self::set_times`] found a change.
    pub(super) fn is_updated(&self) -> bool {
        self.before.as_ref().is_none_or(|before| before.updated_at != self.row.updated_at)
    }

    pub(super) fn changed_aspects(&self) -> Vec<Aspect> {
        let row = &self.row;
        let of_row = self.before.iter().flat_map(|before| {
            [
                (Aspect::Release, row.release() != before.release()),
                (Aspect::Place, (row.collection_id, row.segment_id) != (before.collection_id, before.segment_id)),
                (Aspect::Position, row.sort_order != before.sort_order),
                (Aspect::Tags, row.tags != before.tags),
                (Aspect::Settings, !self.settings.is_empty()),
            ]
        });
        let labels = self.labels.iter().map(|(name, _)| Aspect::Label(name.clone()));
        let sets = self.sample_sets.iter().map(|(name, _)| Aspect::SampleSet(name.clone()));
        of_row.filter_map(|(aspect, is_changed)| is_changed.then_some(aspect)).chain(labels).chain(sets).collect()
    }
}
