//! All that a plan needs to know of a prompt that is here.

use std::collections::HashMap;

use domain::{Language, PromptText, Result, Status, Translated};
use sha2::{Digest, Sha256};

use super::record::{GivenVersion, Record};
use crate::{
    Admin,
    catalog::{
        Collection, Label, Segment,
        content::Content,
        labels,
        lineage::{self, Lineage},
        record::PromptRecord,
        versions::{self, VersionRecord},
    },
    db::{Conn, sql},
    test_runs::{self, SampleSet},
};

pub struct Present {
    pub prompt: PromptRecord,
    /// Oldest first.
    pub versions: Vec<StoredVersion>,
    /// Of the live version, or where there is none the latest.
    pub shown: Content,
    pub latest: Content,
    pub labels: Vec<Label>,
    pub sample_sets: Vec<SampleSet>,
    pub lineage: Lineage,
    /// Whether it is in the collection and the segment that the record gives.
    pub is_in_place: bool,
}

pub struct StoredVersion {
    pub record: VersionRecord,
    hashes: TextHashes,
}

/// Stands for a text of any length.
pub type Hash = [u8; 16];

pub fn hash(text: &str) -> Hash {
    Sha256::digest(text).first_chunk().copied().unwrap_or_default()
}

/// The hashes of a title, a description and a body, in English and in Polish. A long history would not fit in memory.
#[derive(Clone, Copy)]
pub struct TextHashes([[Hash; 3]; 2]);

impl TextHashes {
    pub fn of(texts: &Translated<PromptText>) -> Self {
        Self([Self::of_one(&texts.en), Self::of_one(texts.pl.as_ref().unwrap_or(&PromptText::default()))])
    }

    fn of_one(text: &PromptText) -> [Hash; 3] {
        [&text.title, &text.description, &text.body].map(|part| hash(part))
    }
}

impl StoredVersion {
    /// Whether it has all that `given` says, whatever else it has. `hashes` are those of `given` once it is checked.
    pub fn agrees_with(&self, given: &GivenVersion, hashes: TextHashes) -> bool {
        let are_given =
            [&given.en, &given.pl].map(|text| [&text.title, &text.description, &text.body].map(Option::is_some));
        let pairs = self.hashes.0.as_flattened().iter().zip(hashes.0.as_flattened());
        pairs.zip(are_given.as_flattened()).all(|((ours, theirs), is_given)| !is_given || ours == theirs)
            && given.details.is_in(&self.record.details)
            && given.config.as_ref().is_none_or(|config| *config == self.record.config)
    }
}

impl Present {
    pub fn version(&self, number: i64) -> Option<&StoredVersion> {
        let place = self.versions.binary_search_by_key(&number, |version| version.record.version).ok()?;
        self.versions.get(place)
    }

    pub fn was_live(&self, number: i64) -> bool {
        self.version(number).is_some_and(|version| version.record.was_live)
    }

    /// Whether `number` is the latest text and was never live. Text that was rolled back or unpublished is not waiting.
    pub fn is_waiting(&self, number: i64) -> bool {
        number == self.prompt.latest_version && !self.was_live(number)
    }

    /// Whether publishing `number` would undo an unpublish, an archiving or a rollback.
    pub fn was_taken_back(&self, number: i64) -> bool {
        match self.prompt.live_version {
            Some(live) => live < number && self.was_live(number),
            None => self.prompt.status == Status::Archived || self.versions.iter().any(|known| known.record.was_live),
        }
    }

    pub fn label(&self, name: &str) -> Option<i64> {
        self.labels.iter().find(|known| known.label == name).map(|known| known.version)
    }
}

impl Admin {
    pub(super) async fn present(&self, conn: &mut Conn, prompt: PromptRecord, record: &Record) -> Result<Present> {
        let latest = versions::content(conn, prompt.id, prompt.latest_version).await?;
        let shown = match prompt.live_version.filter(|_| prompt.has_unpublished_changes()) {
            Some(live) => versions::content(conn, prompt.id, live).await?,
            None => latest.clone(),
        };
        Ok(Present {
            versions: stored_versions(conn, &prompt).await?,
            shown,
            latest,
            labels: labels::named(conn, prompt.id).await?,
            sample_sets: test_runs::sets_of(conn, prompt.id).await?,
            lineage: lineage::of(conn, prompt.id).await?,
            is_in_place: self.is_in_place(conn, &prompt, record).await?,
            prompt,
        })
    }

    async fn is_in_place(&self, conn: &mut Conn, prompt: &PromptRecord, record: &Record) -> Result<bool> {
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

async fn stored_versions(conn: &mut Conn, prompt: &PromptRecord) -> Result<Vec<StoredVersion>> {
    let records = versions::records(conn, prompt.id).await?;
    let mut hashes: HashMap<(i64, Language), [Hash; 3]> = HashMap::new();
    for record in &records {
        // One version at a time, since a driver reads rows ahead.
        let select =
            "SELECT language, title, description, body FROM prompt_texts WHERE prompt_id = $1 AND version = $2";
        for (language, title, description, body) in sql!(select, prompt.id, record.version).all(conn).await? {
            hashes.insert((record.version, language), TextHashes::of_one(&PromptText { title, description, body }));
        }
    }
    let blank = TextHashes::of_one(&PromptText::default());
    let stored = |record: VersionRecord| {
        let hashes =
            [Language::En, Language::Pl].map(|language| *hashes.get(&(record.version, language)).unwrap_or(&blank));
        StoredVersion { record, hashes: TextHashes(hashes) }
    };
    Ok(records.into_iter().map(stored).collect())
}
