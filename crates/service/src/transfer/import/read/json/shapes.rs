//! The kinds of object that hold a prompt: ours, Langfuse's, Open WebUI's, and a plain one.

use domain::{Error, Outcome, Phrase, Result, Status, phrase};
use editors::front_matter::{self, yaml};
use serde_json::{Map, Value};

use super::{
    export::{Listed, VERSIONS},
    langfuse::{LangfuseVersion, PendingVersions},
    tree::without_place,
};
use crate::{
    library::{Config, LangfuseText, includes::binding::Partials, warnings::PRIVATE_KEY},
    transfer::{
        formats::{
            Column,
            headers::{self, make_a_prompt, recognise},
        },
        import::read::{Feed, Item, columns::Cells, record::Record},
    },
};

/// These say who may see a prompt in another program, and are taken for that.
const ACCESS_KEYS: [&str; 3] = ["access_control", "access_grants", "is_active"];
/// Its slug, and the account of its author, which members are not to get.
const OPEN_WEBUI_KEYS: [&str; 3] = ["command", "user", "user_id"];

pub struct Shapes<'a> {
    file: &'a str,
    langfuse: &'a mut PendingVersions,
}

impl<'a> Shapes<'a> {
    pub fn new(file: &'a str, langfuse: &'a mut PendingVersions) -> Self {
        Self { file, langfuse }
    }

    pub fn origin(&self, number: usize) -> Phrase {
        phrase!(import_report.item, file = self.file, number)
    }

    pub fn refuse(&self, number: usize, reason: Phrase, feed: &mut Feed) -> Result<()> {
        feed.skip_or_refuse(Outcome::Refused, self.origin(number), reason)
    }

    /// `folders` give the place of a prompt that names no collection.
    pub fn take(
        &mut self,
        number: usize,
        object: Map<String, Value>,
        folders: &[String],
        feed: &mut Feed,
    ) -> Result<()> {
        let origin = self.origin(number);
        let has = |keys: &[&str]| keys.iter().all(|key| object.contains_key(*key));
        if has(&["slug", VERSIONS]) {
            return Listed::of(object).send(origin, feed);
        }
        if !has(&["name", "prompt", "labels"]) && !has(&["name", "prompt", "version", "type"]) {
            let mut cells = Cells::from_object(&object);
            cells.file_under(folders);
            if let Some(status) = cells.written(Column::Status).filter(|word| headers::status(word).is_err()) {
                feed.send(Item::Note(phrase!(import_report.foreign_status, status = format!("{status:.50}"))))?;
                cells.0.remove(&Column::Status);
            }
            if !keep_other_keys(&object, &mut cells) {
                feed.send(Item::Note(phrase!(import_report.keys_not_kept, origin = origin.clone())))?;
            }
            return feed.record(origin, record_of_plain_object(&object, cells));
        }
        // Langfuse allows any role and any content, and one such chat should not stop a whole library.
        if object["prompt"].is_array()
            && let Err(cause) = LangfuseText::try_from(object["prompt"].clone())
        {
            let name = format!("{:.300}", object["name"].to_string());
            let reason = phrase!(import_report.unusable_chat, name, cause = without_place(&cause));
            return feed.skip_or_refuse(Outcome::Skipped, origin, reason);
        }
        let config = Config::new(object.get("config").unwrap_or(&Value::Null));
        match config.check().and_then(|()| langfuse_version(object)) {
            Ok(mut version) => {
                self.file.clone_into(&mut version.source_file);
                self.langfuse.add(version)?;
            }
            Err(error) => feed.record(origin, Err(error))?,
        }
        Ok(())
    }
}

/// Adds the keys that we have no field for to its front matter. Gives `false` if they are past its limits.
fn keep_other_keys(object: &Map<String, Value>, cells: &mut Cells) -> bool {
    let is_open_webuis = |key: &str| object.contains_key("command") && OPEN_WEBUI_KEYS.contains(&key);
    let columns = recognise(object.keys().map(String::as_str));
    let others = object.iter().zip(columns).filter(|((key, value), column)| {
        column.is_none() && !value.is_null() && !is_open_webuis(key) && !ACCESS_KEYS.contains(&key.as_str())
    });
    let lines: String = others.map(|((key, value), _)| yaml::entry(key, value)).collect();
    if lines.is_empty() {
        return true;
    }
    let stated = cells.0.get(&Column::FrontMatter).map_or("", |stated| stated.trim_end());
    let kept = front_matter::checked(format!("{stated}\n{lines}").trim_start_matches('\n'));
    kept.map(|kept| cells.0.insert(Column::FrontMatter, kept)).is_ok()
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

fn langfuse_version(object: Map<String, Value>) -> Result<LangfuseVersion> {
    let version: LangfuseVersion = serde_json::from_value(Value::Object(object))
        .map_err(|cause| Error::invalid("item", format!("{}.", without_place(&cause))))?;
    version.checked()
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
    if record.is_private {
        record.last.details.front_matter.get_or_insert_default().insert_str(0, &format!("{PRIVATE_KEY}: Open WebUI\n"));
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
