//! Langfuse's export, whose rows are versions in any order.

use std::{
    collections::BTreeMap,
    io::{Read, Seek, SeekFrom, Write},
};

use domain::{PromptKind, Result, Status};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::SpooledTempFile;

use crate::{
    catalog::{Config, DetailsInput, ExternalText, Filed, Label, TextInput, includes::binding::Partials, labels},
    import::{
        Feed, read_failed,
        record::{GivenVersion, Record, Shape},
        spool::spool,
    },
};

/// One row of Langfuse's export, which has one for each version.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LangfuseVersion {
    name: String,
    #[serde(default)]
    version: i64,
    prompt: ExternalText,
    #[serde(default)]
    config: Value,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    labels: Vec<String>,
    commit_message: Option<String>,
    /// Ours, for the report.
    #[serde(default)]
    pub source_file: String,
}

/// The rows so far. They wait in a file, since a prompt is whole only when the export ends.
pub struct PendingVersions {
    rows: SpooledTempFile,
    /// By name, where each row starts and how long it is.
    places: BTreeMap<String, Vec<(u64, usize)>>,
}

impl PendingVersions {
    pub fn new() -> Self {
        Self { rows: spool(), places: BTreeMap::new() }
    }

    pub fn add(&mut self, version: LangfuseVersion) -> Result<()> {
        let row = serde_json::to_vec(&version).map_err(read_failed)?;
        let start = self.rows.stream_position().map_err(read_failed)?;
        self.rows.write_all(&row).map_err(read_failed)?;
        self.places.entry(version.name).or_default().push((start, row.len()));
        Ok(())
    }

    pub fn finish(mut self, feed: &mut Feed) -> Result<()> {
        for (name, places) in std::mem::take(&mut self.places) {
            let mut versions: Vec<LangfuseVersion> =
                places.into_iter().map(|place| self.row(place)).collect::<Result<_>>()?;
            versions.sort_by_key(|version| version.version);
            let origin = format!("{}, {name}", versions.last().map_or("", |version| &version.source_file));
            feed.record(origin.into(), record(name, versions))?;
        }
        Ok(())
    }

    fn row(&mut self, (start, length): (u64, usize)) -> Result<LangfuseVersion> {
        let mut row = vec![0; length];
        self.rows.seek(SeekFrom::Start(start)).and_then(|_| self.rows.read_exact(&mut row)).map_err(read_failed)?;
        serde_json::from_slice(&row).map_err(read_failed)
    }
}

fn record(name: String, mut versions: Vec<LangfuseVersion>) -> Result<Record> {
    if versions.iter().any(|version| version.version == 0) {
        (1..).zip(&mut versions).for_each(|(number, version)| version.version = number);
    }
    // Two files may both hold a version. The later has its labels as they are now.
    versions.dedup_by(|later, earlier| {
        let is_same =
            (later.version, &later.prompt, &later.config) == (earlier.version, &earlier.prompt, &earlier.config);
        if is_same {
            std::mem::swap(later, earlier);
        }
        is_same
    });
    let Filed { title, collection, segment } = Filed::of(&name);
    // A label is on one version, so of two the later counts.
    let by_label: BTreeMap<&String, i64> =
        versions.iter().flat_map(|version| version.labels.iter().map(|label| (label, version.version))).collect();
    let all_labels = by_label.into_iter().map(|(label, version)| Label { label: label.clone(), version });
    let (built_in, labels): (Vec<Label>, Vec<Label>) =
        all_labels.partition(|label| [labels::PRODUCTION, labels::LATEST].contains(&label.label.as_str()));
    let live_version = built_in.iter().find(|label| label.label == labels::PRODUCTION).map(|label| label.version);
    let given = |version: &LangfuseVersion| {
        Ok(GivenVersion {
            number: version.version,
            en: TextInput { title: Some(title.to_owned()), description: None, body: Some(version.prompt.body()?) },
            details: DetailsInput {
                kind: version.prompt.is_chat().then_some(PromptKind::Chat),
                ..DetailsInput::default()
            },
            note: version.commit_message.clone().unwrap_or_default(),
            config: (!version.config.is_null()).then(|| Config::new(&version.config)),
            ..GivenVersion::default()
        })
    };
    Ok(Record {
        shape: Shape::Langfuse,
        includes: Partials::IncludesIfKnown.into(),
        versions: versions.iter().map(given).collect::<Result<_>>()?,
        status: live_version.map(|_| Status::Published),
        live_version,
        labels,
        collection,
        segment: segment.map(Some),
        tags: versions
            .last()
            .map(|version| version.tags.iter().flat_map(|tag| domain::text::split_tags(tag)).collect()),
        external_name: Some(name.clone()),
        ..Record::default()
    })
}
