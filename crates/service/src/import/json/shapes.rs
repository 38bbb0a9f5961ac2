//! The kinds of object that hold a prompt: ours, Langfuse's, Open WebUI's, and a plain one.

use domain::{Email, Error, Phrase, Result, Status, Timestamp, limits, phrase};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::langfuse::{LangfuseVersion, PendingVersions};
use crate::{
    catalog::{Config, ExternalText, Place, TextInput, includes::binding::Partials, warnings::PRIVATE_KEY},
    formats::{
        entries::{PromptEntry, VersionEntry},
        headers::{self, make_a_prompt, recognise},
    },
    import::{
        Column, Feed, Item, Outcome,
        columns::{Cells, usable_slug},
        record::{Exported, GivenVersion, Record, Shape},
    },
};

pub struct Shapes<'a> {
    file: &'a str,
    langfuse: &'a mut PendingVersions,
}

impl<'a> Shapes<'a> {
    pub fn new(file: &'a str, langfuse: &'a mut PendingVersions) -> Self {
        Self { file, langfuse }
    }

    pub fn refuse(&self, number: usize, reason: Phrase, feed: &mut Feed) -> Result<()> {
        feed.skip_or_refuse(Outcome::Refused, phrase!(import_report.item, file = self.file, number), reason)
    }

    /// `folders` are for one that names no collection.
    pub fn take(
        &mut self,
        number: usize,
        object: Map<String, Value>,
        folders: &[String],
        feed: &mut Feed,
    ) -> Result<()> {
        let origin = phrase!(import_report.item, file = self.file, number);
        let has = |keys: &[&str]| keys.iter().all(|key| object.contains_key(*key));
        if has(&["slug", "versions"]) {
            return feed.record(origin, typed(object).and_then(record_of_export));
        }
        if !has(&["name", "prompt", "labels"]) && !has(&["name", "prompt", "version", "type"]) {
            let mut cells = Cells::from_object(&object);
            cells.file_under(folders);
            if let Some(status) = cells.written(Column::Status).filter(|word| headers::status(word).is_err()) {
                feed.send(Item::Note(phrase!(import_report.foreign_status, status = format!("{status:.50}"))))?;
                cells.0.remove(&Column::Status);
            }
            return feed.record(origin, record_of_plain_object(&object, cells));
        }
        // Langfuse allows any role and any content, and one such chat should not stop a whole library.
        if object["prompt"].is_array()
            && let Err(cause) = ExternalText::try_from(object["prompt"].clone())
        {
            let reason = phrase!(import_report.unusable_chat, name = object["name"], cause);
            return feed.skip_or_refuse(Outcome::Skipped, origin, reason);
        }
        let config = Config::new(object.get("config").unwrap_or(&Value::Null));
        match config.check_depth(limits::CONFIG_DEPTH).and_then(|()| typed::<LangfuseVersion>(object)) {
            Ok(mut version) => {
                self.file.clone_into(&mut version.source_file);
                self.langfuse.add(version)?;
            }
            Err(error) => feed.record(origin, Err(error))?,
        }
        Ok(())
    }
}

/// With a slug alone it changes a prompt that is here.
pub fn is_prompt(object: &Map<String, Value>) -> bool {
    let columns = recognise(object.keys().map(String::as_str));
    let fitting = |(column, value): (Option<Column>, &Value)| match column? {
        Column::Title => (!value.is_object()).then_some(Column::Title),
        column => (value.is_string() || value.is_array() || value.is_null()).then_some(column),
    };
    let plain: Vec<Option<Column>> = columns.into_iter().zip(object.values()).map(fitting).collect();
    let has_command = object.get("command").is_some_and(Value::is_string) && plain.contains(&Some(Column::Body));
    make_a_prompt(plain.iter().copied())
        || has_command
        || (plain.contains(&Some(Column::Slug)) && !object.contains_key("prompts"))
}

fn typed<T: for<'de> Deserialize<'de>>(object: Map<String, Value>) -> Result<T> {
    serde_json::from_value(Value::Object(object)).map_err(|cause| Error::invalid("item", format!("{cause}.")))
}

/// Open WebUI's objects are plain ones with a `command`, and may be switched off.
fn record_of_plain_object(object: &Map<String, Value>, mut cells: Cells) -> Result<Record> {
    let is_nested = |column: Column| {
        cells.written(column).is_some_and(|text| {
            object
                .values()
                .any(|value| !value.is_string() && text.starts_with(['[', '{']) && value.to_string().as_str() == text)
        })
    };
    if is_nested(Column::Body) || is_nested(Column::Title) {
        return Err(Error::invalid("item", phrase!(import_report.nested_text)));
    }
    if let Some(command) = object.get("command").and_then(Value::as_str) {
        cells.0.entry(Column::Slug).or_insert_with(|| command.trim_start_matches('/').to_owned());
    }
    if object.get("is_active") == Some(&Value::Bool(false)) {
        cells.0.entry(Column::Status).or_insert_with(|| Status::Draft.to_string());
    }
    let mut record = cells.into_record()?;
    if object.contains_key("command") {
        record.includes = Partials::Text.into();
    }
    record.is_private = is_private(object);
    for version in record.versions.iter_mut().filter(|_| record.is_private) {
        version.details.front_matter = Some(format!("{PRIVATE_KEY}: Open WebUI\n"));
    }
    Ok(record)
}

/// Open WebUI shows a prompt to all if its `access_control` is null or, in later releases, if the user `*` may read it.
fn is_private(object: &Map<String, Value>) -> bool {
    let is_for_all = |grant: &Value| grant["principal_id"] == "*" && grant["permission"] == "read";
    match (object.get("access_grants").and_then(Value::as_array), object.get("access_control")) {
        (Some(grants), _) => !grants.iter().any(is_for_all),
        (None, control) => control.is_some_and(|control| !control.is_null()),
    }
}

fn record_of_export(entry: PromptEntry) -> Result<Record> {
    if entry.versions.is_empty() {
        return Err(Error::invalid("versions", phrase!(import_report.no_versions)));
    }
    // A file that was put together by hand may have no numbers, or the same one twice.
    let has_numbers =
        entry.versions.iter().try_fold(0, |last, next| (last < next.version).then_some(next.version)).is_some();
    let released = entry.live_version.or(entry.resume_version);
    let given = |(place, version): (i64, VersionEntry)| {
        let number = if has_numbers { version.version } else { place };
        GivenVersion {
            number,
            en: TextInput::new(&version.title_en, &version.description_en, &version.markdown_body_en),
            pl: TextInput::new(&version.title_pl, &version.description_pl, &version.markdown_body_pl),
            variables: version.variables.unwrap_or_else(|| entry.variables.clone()),
            details: version.details.into(),
            note: version.note,
            config: Some(Config::new(&version.config.unwrap_or_default())),
            includes: Some(version.includes),
            was_live: version.was_live.unwrap_or(Some(number) <= released),
            created_at: Timestamp::parse(&version.created_at),
            author: version.author.and_then(|author| Email::parse(&author).ok()),
        }
    };
    let place = |slug: String| Place::Slugged { slug: usable_slug(&slug), title: slug };
    Ok(Record {
        is_ours: true,
        versions: (1..).zip(entry.versions).map(given).collect(),
        slug: Some(usable_slug(&entry.slug)),
        external_name: entry.external_name,
        status: Some(entry.status),
        collection: Some(place(entry.collection)),
        segment: Some(entry.segment.map(place)),
        tags: Some(entry.tags),
        sort_order: Some(entry.sort_order),
        live_version: entry.live_version.filter(|_| entry.status == Status::Published),
        labels: entry.labels,
        shape: Shape::Export(Exported {
            source_name: entry.source_name,
            resume_version: entry.resume_version,
            trial: entry.trial.filter(|_| entry.status == Status::Published),
            sample_sets: entry.sample_sets,
            created_at: Timestamp::parse(&entry.created_at),
            updated_at: Timestamp::parse(&entry.updated_at),
            lineage: entry.lineage,
        }),
        ..Record::default()
    })
}
