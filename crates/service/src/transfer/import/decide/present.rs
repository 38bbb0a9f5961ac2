//! All that a plan needs to know of a prompt that is here.

use std::{collections::BTreeMap, sync::Arc};

use domain::{OrgId, Result, Status, skill::SkillFile};
use editors::files::written;
use store::Conn;

use super::pairing::StoredVersion;
use crate::{
    Admin,
    library::{
        Collection, SampleSet, Segment, files,
        model::{
            content::Content,
            labels,
            lineage::{self, Lineage},
            row::PromptRow,
            samples, versions,
        },
    },
    transfer::import::read::record::Record,
};

pub struct Present {
    pub prompt: PromptRow,
    /// Oldest first.
    pub versions: Vec<StoredVersion>,
    /// The content of the live version, or where there is none of the latest.
    pub shown: Arc<Content>,
    pub latest: Arc<Content>,
    pub labels: BTreeMap<String, i64>,
    /// By name.
    pub sample_sets: Vec<SampleSet>,
    pub lineage: Lineage,
    /// Whether it is in the collection and the segment that the record gives.
    pub is_in_place: bool,
    /// As [`known_files`] gives them.
    pub known_files: Option<Vec<SkillFile>>,
}

impl Present {
    pub fn version(&self, number: i64) -> Option<&StoredVersion> {
        let place = self.versions.binary_search_by_key(&number, |version| version.number).ok()?;
        self.versions.get(place)
    }

    pub fn was_live(&self, number: i64) -> bool {
        self.version(number).is_some_and(|version| version.was_live)
    }

    /// Whether `number` is the latest text and was never live. Text that was rolled back or unpublished is not waiting.
    pub fn is_waiting(&self, number: i64) -> bool {
        number == self.prompt.latest_version && !self.was_live(number)
    }

    /// Whether publishing `number` would undo an unpublish, an archiving or a rollback.
    pub fn was_taken_back(&self, number: i64) -> bool {
        match self.prompt.live_version {
            Some(live) => live < number && self.was_live(number),
            None => self.prompt.status == Status::Archived || self.versions.iter().any(|known| known.was_live),
        }
    }

    pub fn label(&self, name: &str) -> Option<i64> {
        self.labels.get(name).copied()
    }
}

impl Admin {
    pub(super) async fn present(&self, conn: &mut Conn, prompt: PromptRow, record: &Record) -> Result<Present> {
        let latest = Arc::new(versions::content(conn, prompt.id, prompt.latest_version).await?);
        let shown = match prompt.live_version.filter(|_| prompt.has_unpublished_changes()) {
            Some(live) => Arc::new(versions::content(conn, prompt.id, live).await?),
            None => latest.clone(),
        };
        Ok(Present {
            versions: stored_versions(conn, &prompt).await?,
            known_files: known_files(conn, self.org_id(), record, &latest.details.files).await?,
            shown,
            latest,
            labels: labels::named(conn, prompt.id)
                .await?
                .into_iter()
                .map(|label| (label.label, label.version))
                .collect(),
            sample_sets: samples::of(conn, prompt.id).await?,
            lineage: lineage::of(conn, prompt.id).await?,
            is_in_place: self.is_in_place(conn, &prompt, record).await?,
            prompt,
        })
    }

    async fn is_in_place(&self, conn: &mut Conn, prompt: &PromptRow, record: &Record) -> Result<bool> {
        if let Some(place) = &record.collection {
            let found: Option<Collection> = self.all_collections().look_up(conn, place).await?;
            if found.is_none_or(|found| found.id != prompt.collection_id) {
                return Ok(false);
            }
        }
        Ok(match &record.segment {
            None => true,
            Some(None) => prompt.segment_id.is_none(),
            Some(Some(place)) => {
                let found: Option<Segment> = self.segments_of(prompt.collection_id).look_up(conn, place).await?;
                found.is_some_and(|found| Some(found.id) == prompt.segment_id)
            }
        })
    }
}

/// The record's files, with each of `ours` in place of one that differs from it only in line ends or spacing.
pub async fn known_files(
    conn: &mut Conn,
    org: OrgId,
    record: &Record,
    ours: &[SkillFile],
) -> Result<Option<Vec<SkillFile>>> {
    let mut given = record.last.details.files.clone();
    for file in given.iter_mut().flatten().filter(|_| !record.is_ours) {
        let Some(own) = ours.iter().find(|own| own.path == file.path && own.sha256 != file.sha256) else { continue };
        let content = files::content(conn, org, &own.sha256).await?;
        let is_broken_script = written::is_script(&own.path, &content) && content.contains(&b'\r');
        if !is_broken_script && record.loose_hashes.get(&file.sha256) == Some(&written::loose_hash(&own.path, &content))
        {
            *file = SkillFile { executable: file.executable, ..own.clone() };
        }
    }
    Ok(given)
}

async fn stored_versions(conn: &mut Conn, prompt: &PromptRow) -> Result<Vec<StoredVersion>> {
    let mut stored: Vec<StoredVersion> = Vec::new();
    for number in versions::numbers(conn, prompt.id).await? {
        stored.push(versions::row(conn, prompt.id, number).await?.into());
    }
    Ok(stored)
}
