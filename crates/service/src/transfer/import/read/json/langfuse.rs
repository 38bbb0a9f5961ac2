//! Langfuse's export, whose rows are versions in any order.

use std::collections::BTreeMap;

use domain::{DetailsInput, Error, PromptKind, Result, Status, limits, phrase, text, values};
use serde::{Deserialize, Serialize};

use crate::{
    library::{Config, Filed, Label, LangfuseText, TextInput, includes::binding::Partials, model::labels},
    transfer::import::read::{
        Feed,
        feed::check_prompt_count,
        record::{GivenVersion, Record, Shape},
        spool::{Store, Stored},
    },
};

/// In one import, of all its prompts together.
const MOST_ROWS: usize = 1_000_000;

/// One row of Langfuse's export, which has one for each version.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LangfuseVersion {
    name: String,
    #[serde(default)]
    version: i64,
    prompt: LangfuseText,
    config: Option<Config>,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    labels: Vec<String>,
    commit_message: Option<String>,
    /// Ours, for the report.
    #[serde(default)]
    pub source_file: String,
}

impl LangfuseVersion {
    /// Its name is held in memory until the export ends.
    pub fn checked(self) -> Result<Self> {
        text::line("name", &self.name, limits::TITLE_CHARS).map(|_| self)
    }

    fn given(self, number: i64) -> Result<GivenVersion> {
        let title = Filed::of(&self.name).title.to_owned();
        Ok(GivenVersion {
            number,
            en: TextInput { title: Some(title), description: None, body: Some(self.prompt.body()?) },
            details: DetailsInput {
                kind: self.prompt.is_chat().then_some(PromptKind::Chat),
                ..DetailsInput::default()
            },
            note: self.commit_message.unwrap_or_default(),
            config: self.config,
            ..GivenVersion::default()
        })
    }
}

/// The rows so far. They wait in a file, since a prompt is complete only when the export ends.
#[derive(Default)]
pub struct PendingVersions {
    store: Store,
    /// By name, each row with its version's number.
    rows: BTreeMap<String, Vec<(i64, Stored)>>,
    count: usize,
}

impl PendingVersions {
    pub fn add(&mut self, version: LangfuseVersion) -> Result<()> {
        let row = (version.version, self.store.put(&version)?);
        self.rows.entry(version.name).or_insert_with(|| Vec::with_capacity(1)).push(row);
        self.count += 1;
        if self.count > MOST_ROWS {
            return Err(Error::too_large("file", phrase!(import_report.too_many_rows, most = MOST_ROWS)));
        }
        check_prompt_count(self.rows.len())
    }

    pub fn finish(mut self, feed: &mut Feed) -> Result<()> {
        for (name, rows) in std::mem::take(&mut self.rows) {
            let rows = self.in_order(rows)?;
            let Some(((number, last), earlier)) = rows.split_last() else { continue };
            let last: LangfuseVersion = self.store.get(*last)?;
            let origin = format!("{}, {name}", last.source_file);
            let record = self.labels(&rows).and_then(|labels| record(*number, last, labels));
            let given = |(number, row): &(i64, Stored)| self.store.get::<LangfuseVersion>(*row)?.given(*number);
            feed.history(origin.into(), record, earlier.iter().map(given))?;
        }
        Ok(())
    }

    fn in_order(&self, mut rows: Vec<(i64, Stored)>) -> Result<Vec<(i64, Stored)>> {
        rows.sort_by_key(|(number, _)| *number);
        if rows.iter().any(|(number, _)| *number == 0) {
            (1..).zip(&mut rows).for_each(|(place, (number, _))| *number = place);
        }
        let content =
            |row: Stored| self.store.get(row).map(|version: LangfuseVersion| (version.prompt, version.config));
        let mut distinct: Vec<(i64, Stored)> = Vec::new();
        for (number, row) in rows {
            // Two files may both hold a version. The later has its labels as they are now.
            match distinct.last_mut() {
                Some(earlier) if earlier.0 == number && content(earlier.1)? == content(row)? => earlier.1 = row,
                _ => distinct.push((number, row)),
            }
        }
        Ok(distinct)
    }

    /// A label is on one version, so of two the later counts.
    fn labels(&self, rows: &[(i64, Stored)]) -> Result<BTreeMap<String, i64>> {
        let mut all: BTreeMap<String, i64> = BTreeMap::new();
        for (number, row) in rows {
            all.extend(self.store.get::<LangfuseVersion>(*row)?.labels.into_iter().map(|label| (label, *number)));
            all.remove(labels::LATEST);
            labels::check_count("labels", all.len() - usize::from(all.contains_key(labels::PRODUCTION)))?;
        }
        Ok(all)
    }
}

fn record(number: i64, last: LangfuseVersion, mut labels: BTreeMap<String, i64>) -> Result<Record> {
    let Filed { collection, segment, .. } = Filed::of(&last.name);
    let live_version = labels.remove(labels::PRODUCTION);
    Ok(Record {
        shape: Shape::Langfuse,
        includes: Partials::IncludesIfKnown.into(),
        status: live_version.map(|_| Status::Published),
        live_version,
        labels: labels.into_iter().map(|(label, version)| Label { label, version }).collect(),
        collection,
        segment: segment.map(Some),
        tags: Some(values::listed(last.tags.iter().flat_map(|tags| tags.split(',')))),
        external_name: Some(last.name.clone()),
        last: last.given(number)?,
        ..Record::default()
    })
}
