//! The kinds of object that hold a prompt: ours, Langfuse's, Open WebUI's, and a plain one.

use std::collections::BTreeMap;

use domain::{Email, Error, Result, Status, Timestamp};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{
    catalog::{Label, Place, PromptInput, Provenance, TextInput, labels},
    export::{PromptEntry, VersionEntry},
    import::{
        Column, Feed, Item, Outcome, Record,
        columns::{Cells, usable_slug},
    },
};

/// One row of Langfuse's export, which has one for each version.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LangfuseVersion {
    name: String,
    #[serde(default)]
    version: i64,
    prompt: String,
    #[serde(default)]
    config: Value,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    labels: Vec<String>,
    commit_message: Option<String>,
}

pub struct Shapes<'a> {
    file: &'a str,
    pub seen: usize,
    langfuse: BTreeMap<String, Vec<LangfuseVersion>>,
}

impl<'a> Shapes<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, seen: 0, langfuse: BTreeMap::new() }
    }

    pub fn take(&mut self, value: Value, feed: &mut Feed) -> Result<()> {
        self.seen += 1;
        let origin = format!("{}, item {}", self.file, self.seen);
        let Value::Object(object) = value else {
            return feed.settle(Outcome::Refused, &origin, "It is not an object.");
        };
        let has = |keys: &[&str]| keys.iter().all(|key| object.contains_key(*key));
        if has(&["slug", "versions"]) {
            return feed.record(&origin, typed(object).and_then(ours));
        }
        if !has(&["name", "prompt", "labels"]) && !has(&["name", "prompt", "version", "type"]) {
            return feed.record(&origin, plain(&object));
        }
        if object["prompt"].is_array() {
            return feed.settle(
                Outcome::Skipped,
                &origin,
                &format!("{} is a chat prompt, and only text prompts are read", object["name"]),
            );
        }
        match typed::<LangfuseVersion>(object) {
            Ok(version) => self.langfuse.entry(version.name.clone()).or_default().push(version),
            Err(error) => feed.record(&origin, Err(error))?,
        }
        Ok(())
    }

    pub fn finish(self, feed: &mut Feed) -> Result<()> {
        for (name, mut versions) in self.langfuse {
            versions.sort_by_key(|version| version.version);
            if versions.iter().zip(1..).any(|(version, number)| version.version != number) {
                feed.send(Item::Note(
                    "Some Langfuse versions are not in the file, so the rest are numbered anew from 1.".to_owned(),
                ))?;
            }
            feed.record(&format!("{}, {name}", self.file), Ok(langfuse(name, versions)))?;
        }
        Ok(())
    }
}

fn typed<T: for<'de> Deserialize<'de>>(object: Map<String, Value>) -> Result<T> {
    serde_json::from_value(Value::Object(object)).map_err(|cause| Error::invalid("item", format!("{cause}.")))
}

/// Open WebUI's objects are plain ones with a `command`, and may be switched off.
fn plain(object: &Map<String, Value>) -> Result<Record> {
    let mut cells = Cells::from_object(object);
    let is_nested = |column: Column| {
        cells.written(column).is_some_and(|text| {
            object
                .values()
                .any(|value| !value.is_string() && text.starts_with(['[', '{']) && value.to_string().as_str() == text)
        })
    };
    if is_nested(Column::Body) || is_nested(Column::Title) {
        return Err(Error::invalid("item", "Its title and its prompt must be text, not a list or an object."));
    }
    if let Some(command) = object.get("command").and_then(Value::as_str) {
        cells.0.entry(Column::Slug).or_insert_with(|| command.trim_start_matches('/').to_owned());
    }
    if object.get("is_active") == Some(&Value::Bool(false)) {
        cells.0.entry(Column::Status).or_insert_with(|| Status::Draft.to_string());
    }
    cells.into_record()
}

/// The folders in its name become its collection and segment.
fn langfuse(name: String, versions: Vec<LangfuseVersion>) -> Record {
    let mut folders: Vec<&str> = name.split('/').filter(|part| !part.trim().is_empty()).collect();
    let title = folders.pop().unwrap_or_default();
    let all_labels = (1..).zip(&versions).flat_map(|(number, version)| {
        version.labels.iter().map(move |label| Label { label: label.clone(), version: number })
    });
    let (built_in, labels): (Vec<Label>, Vec<Label>) =
        all_labels.partition(|label| [labels::PRODUCTION, labels::LATEST].contains(&label.label.as_str()));
    let live_version = built_in.iter().find(|label| label.label == labels::PRODUCTION).map(|label| label.version);
    let input = |version: &LangfuseVersion| PromptInput {
        en: TextInput { title: Some(title.to_owned()), description: None, body: Some(version.prompt.clone()) },
        note: version.commit_message.clone().unwrap_or_default(),
        provenance: Provenance {
            config: Some(version.config.to_string()).filter(|_| !version.config.is_null()),
            ..Provenance::default()
        },
        ..PromptInput::default()
    };
    Record {
        versions: versions.iter().map(input).collect(),
        status: live_version.map(|_| Status::Published),
        live_version,
        labels,
        collection: folders.first().map(|folder| Place::Titled((*folder).to_owned())),
        segment: (folders.len() > 1).then(|| Some(Place::Titled(folders[1..].join(" / ")))),
        tags: versions
            .last()
            .map(|version| version.tags.iter().flat_map(|tag| domain::text::split_tags(tag)).collect()),
        external_name: Some(name.clone()),
        ..Record::default()
    }
}

fn ours(entry: PromptEntry) -> Result<Record> {
    if entry.versions.is_empty() {
        return Err(Error::invalid("versions", "A prompt needs at least one."));
    }
    let version = |version: VersionEntry| PromptInput {
        en: TextInput::new(&version.title_en, &version.description_en, &version.markdown_body_en),
        pl: TextInput::new(&version.title_pl, &version.description_pl, &version.markdown_body_pl),
        note: version.note,
        provenance: Provenance {
            created_at: Timestamp::parse(&version.created_at),
            author: version.author.and_then(|author| Email::parse(&author).ok()),
            config: version.config.map(|config| config.to_string()).or_else(|| Some("{}".to_owned())),
        },
        ..PromptInput::default()
    };
    let place = |slug: String| Place::Slugged { slug: usable_slug(&slug), title: slug };
    Ok(Record {
        origin: String::new(),
        versions: entry.versions.into_iter().map(version).collect(),
        slug: Some(usable_slug(&entry.slug)),
        external_name: entry.external_name,
        status: Some(entry.status),
        collection: Some(place(entry.collection)),
        segment: Some(entry.segment.map(place)),
        tags: Some(entry.tags),
        sort_order: Some(entry.sort_order),
        variables: entry.variables,
        live_version: entry.live_version,
        resume_version: entry.resume_version,
        labels: entry.labels,
        trial: entry.trial,
        sample_sets: entry.sample_sets,
        times: Timestamp::parse(&entry.created_at).zip(Timestamp::parse(&entry.updated_at)),
    })
}
