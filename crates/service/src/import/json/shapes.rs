//! The kinds of object that hold a prompt: ours, Langfuse's, Open WebUI's, and a plain one.

use domain::{Email, Error, Result, Status, Timestamp};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::langfuse::{Gathered, LangfuseVersion};
use crate::{
    catalog::{Place, PromptInput, Provenance, TextInput},
    export::{PromptEntry, VersionEntry},
    import::{
        Column, Feed, Outcome, Record,
        columns::{Cells, usable_slug},
    },
};

pub struct Shapes<'a> {
    file: &'a str,
    pub seen: usize,
    langfuse: Gathered,
}

impl<'a> Shapes<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, seen: 0, langfuse: Gathered::new() }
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
            Ok(version) => self.langfuse.add(version)?,
            Err(error) => feed.record(&origin, Err(error))?,
        }
        Ok(())
    }

    pub fn finish(self, feed: &mut Feed) -> Result<()> {
        self.langfuse.finish(self.file, feed)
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
