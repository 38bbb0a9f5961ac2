//! What one step does to one prompt, before it is stored.

use std::{borrow::Cow, collections::BTreeMap};

use domain::{Result, Timestamp, template::Setting};

use crate::{
    base::now,
    library::{
        Aspect,
        includes::{self, binding},
        markdown,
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
    /// Labels to point at versions. `None` removes one. The caller has checked the names.
    pub labels: Vec<(String, Option<i64>)>,
    /// Sets of sample values to keep. `None` removes one. The caller has checked the names.
    pub sample_sets: Vec<(String, Option<BTreeMap<String, String>>)>,
    /// Corrects whether versions were ever live, for an import or an undo.
    pub was_live: Vec<(i64, bool)>,
    /// An import's marks, which replace those that this change would make.
    pub lineage: Vec<(Aspect, String)>,
    pub time: ChangeTime,
}

/// What the prompt's `updated_at` becomes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ChangeTime {
    Now,
    /// An export's time, if that is later than ours and not in the future. So exporting again gives the same file.
    Imported(Timestamp),
    /// For taking back a part of an earlier change in the same transaction.
    Unchanged,
}

pub(crate) struct AddedVersion {
    pub number: i64,
    /// Absent if its text mentions none.
    pub includes: Option<GivenIncludes>,
    pub source: Box<dyn VersionSource>,
    /// English first. They are made when the version is stored, unless they were made ahead.
    pub(super) previews: Vec<String>,
}

impl AddedVersion {
    pub fn new(number: i64, includes: Option<GivenIncludes>, source: impl VersionSource + 'static) -> Self {
        Self { number, includes, source: Box::new(source), previews: Vec::new() }
    }

    /// For an import, which has time for this while the database is busy with an earlier batch.
    pub fn make_previews_ahead(&mut self) -> Result<()> {
        self.previews =
            self.source.load()?.content.texts.iter().map(|(_, text)| markdown::preview(&text.body)).collect();
        Ok(())
    }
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
            time: ChangeTime::Now,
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
        self.versions.push(AddedVersion::new(number, includes, NewVersion { number, ..new }));
        Ok(number)
    }

    /// Whether it is new, or changes anything that a list or the activity log shows.
    pub(super) fn is_updated(&self) -> bool {
        self.reaches_members()
            || self.before.as_ref().is_some_and(|before| before.latest_version != self.row.latest_version)
    }

    /// Whether it does more than add a waiting version, or note where the prompt came from.
    fn reaches_members(&self) -> bool {
        let Self { before: Some(before), row, .. } = self else { return true };
        let only_drafted = PromptRow {
            source_name: row.source_name.clone(),
            imported_details: row.imported_details.clone(),
            last_import: row.last_import.clone(),
            latest_version: row.latest_version,
            ..before.clone()
        };
        *row != only_drafted || !self.settings.is_empty()
    }

    pub(super) fn set_times(&mut self) {
        let Some(last) = self.before.as_ref().map(|before| before.updated_at).filter(|_| self.is_updated()) else {
            return;
        };
        // It always moves on, so that an editor can tell from it whether anyone saved meanwhile.
        let next = now().max(Timestamp(last.0 + 1));
        let time = match self.time {
            ChangeTime::Imported(time) if last < time && time < next => time,
            ChangeTime::Imported(_) | ChangeTime::Now => next,
            ChangeTime::Unchanged => return,
        };
        if self.reaches_members() {
            self.row.live_updated_at = time;
        }
        self.row.updated_at = time;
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
