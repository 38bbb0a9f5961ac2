//! Finds the prompts in JSON of no known layout: as pairs, keyed by name, or in folders.

use std::collections::HashMap;

use domain::{Phrase, Result, limits, phrase, values};
use serde_json::{Map, Value, json};

use super::{
    export::Listed,
    shapes::{self, Shapes},
};
use crate::transfer::{
    formats::{Column, headers::recognise},
    import::read::{
        Feed,
        feed::check_prompt_count,
        spool::{Store, Stored},
        titles::in_words,
    },
};

/// The keys under which an object usually holds the list.
pub const LIST_KEYS: [&str; 3] = ["prompts", "data", "items"];
/// These too say nothing of what the prompts under them are about.
const PLAIN_KEYS: [&str; 12] = [
    "categories",
    "children",
    "collections",
    "commands",
    "entries",
    "folders",
    "list",
    "records",
    "results",
    "rules",
    "skills",
    "templates",
];
const FOLDER_KEYS: [&str; 3] = ["folderId", "folder_id", "folder"];
const DEEPEST_FOLDER: usize = 20;

type Object = Map<String, Value>;

pub struct Search<'a> {
    shapes: Shapes<'a>,
    pub found: usize,
    /// Items that are no prompts, and came before any that is. They are refused only if one does come.
    misfits: usize,
    /// Each folder's name and its parent's id, by its id.
    folders: HashMap<String, (String, Option<String>)>,
    /// Prompts that name a folder, each with its number. The list of folders may come after them.
    filed: Vec<(usize, Stored)>,
    store: Store,
}

impl<'a> Search<'a> {
    pub fn new(shapes: Shapes<'a>) -> Self {
        Self { shapes, found: 0, misfits: 0, folders: HashMap::new(), filed: Vec::new(), store: Store::default() }
    }

    /// `folders` are the names of what `value` stands in.
    pub fn take(&mut self, value: Value, folders: &[String], feed: &mut Feed) -> Result<()> {
        match value {
            Value::Object(object) if shapes::is_prompt(&object) => self.take_prompt(object, folders, feed),
            Value::Array(pair) if is_pair(&pair) => self.take_prompt(
                Object::from_iter(["title", "prompt"].map(str::to_owned).into_iter().zip(pair)),
                folders,
                feed,
            ),
            Value::Object(object) if is_keyed(&object, false) => self.take_keyed(object, folders, feed),
            Value::Object(object) if has_groups(&object) => self.take_groups(object, is_group, folders, feed),
            Value::Array(items) if items.iter().any(holds_prompts) => {
                items.into_iter().try_for_each(|item| self.take(item, folders, feed))
            }
            // The faults of the prompt itself say more than "this is no prompt" would.
            Value::Object(object) if self.found > 0 => self.take_prompt(object, folders, feed),
            _ if self.found > 0 => self.refuse(phrase!(import_report.not_an_object), feed),
            _ => {
                self.misfits += 1;
                Ok(())
            }
        }
    }

    /// For a value that may be plain texts by their names. In a list, such an object is a record of another shape.
    pub fn take_whole(&mut self, value: Value, folders: &[String], feed: &mut Feed) -> Result<()> {
        match value {
            Value::Object(object) if shapes::is_prompt(&object) => self.take_prompt(object, folders, feed),
            Value::Object(object) if is_keyed(&object, true) => self.take_keyed(object, folders, feed),
            Value::Object(object) if object.values().all(is_texts_by_name) && !object.is_empty() => {
                self.take_groups(object, |_, _| true, folders, feed)
            }
            other => self.take(other, folders, feed),
        }
    }

    fn take_keyed(&mut self, object: Object, folders: &[String], feed: &mut Feed) -> Result<()> {
        object.into_iter().try_for_each(|(key, value)| self.take(keyed(&key, value), folders, feed))
    }

    fn take_groups(
        &mut self,
        object: Object,
        is_group: fn(&str, &Value) -> bool,
        folders: &[String],
        feed: &mut Feed,
    ) -> Result<()> {
        // At the top it is the name of the whole file.
        let is_whole_file = folders.is_empty() && object.contains_key("version");
        let own_name = name_of(&object).filter(|_| !is_whole_file);
        for (key, value) in object.into_iter().filter(|(key, value)| is_group(key, value)) {
            let inner = folders.iter().cloned().chain(own_name.clone()).chain(is_topic(&key).then(|| as_folder(&key)));
            self.take_whole(value, &inner.collect::<Vec<String>>(), feed)?;
        }
        Ok(())
    }

    pub fn refuse(&mut self, reason: Phrase, feed: &mut Feed) -> Result<()> {
        let number = self.next_number(feed)?;
        self.shapes.refuse(number, reason, feed)
    }

    pub fn take_exported(&mut self, listed: Listed, feed: &mut Feed) -> Result<()> {
        let number = self.next_number(feed)?;
        listed.send(self.shapes.origin(number), feed)
    }

    /// Counts one more prompt.
    fn next_number(&mut self, feed: &mut Feed) -> Result<usize> {
        if self.found == 0 {
            (1..=self.misfits)
                .try_for_each(|number| self.shapes.refuse(number, phrase!(import_report.not_a_prompt), feed))?;
        }
        self.found += 1;
        Ok(self.misfits + self.found)
    }

    fn take_prompt(&mut self, object: Object, folders: &[String], feed: &mut Feed) -> Result<()> {
        let number = self.next_number(feed)?;
        if folders.is_empty() && folder_id(&object, &FOLDER_KEYS).is_some() {
            self.filed.push((number, self.store.put(&object)?));
            return check_prompt_count(self.filed.len());
        }
        self.shapes.take(number, object, folders, feed)
    }

    pub fn note_folders(&mut self, top: &Object) -> Result<()> {
        let listed = top.get("folders").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_object);
        self.folders.extend(listed.filter_map(|folder| {
            Some((
                folder_id(folder, &["id"])?,
                (name_of(folder)?, folder_id(folder, &["parentId", "parent_id", "parent"])),
            ))
        }));
        values::check_count("folders", self.folders.len()).map(drop)
    }

    /// Gives `false` if there were things, and none was a prompt.
    pub fn finish(mut self, feed: &mut Feed) -> Result<bool> {
        for (number, stored) in std::mem::take(&mut self.filed) {
            let object: Object = self.store.get(stored)?;
            let own = folder_id(&object, &FOLDER_KEYS).and_then(|id| self.folders.get(&id));
            let chain = std::iter::successors(own, |(_, parent)| self.folders.get(parent.as_ref()?));
            let mut folders: Vec<String> = chain.take(DEEPEST_FOLDER).map(|(name, _)| name.clone()).collect();
            folders.reverse();
            // With no list of folders, `folder` is a name.
            folders.extend(folder_id(&object, &["folder"]).filter(|_| self.folders.is_empty()));
            self.shapes.take(number, object, &folders, feed)?;
        }
        Ok(self.found > 0 || self.misfits == 0)
    }
}

pub fn holds_prompts(value: &Value) -> bool {
    match value {
        Value::Array(items) => is_pair(items) || items.iter().any(holds_prompts),
        Value::Object(object) => {
            (shapes::is_prompt(object) && has_text(object))
                || object.values().any(is_named_prompt)
                || has_groups(object)
        }
        _ => false,
    }
}

fn has_groups(object: &Object) -> bool {
    object.iter().any(|(key, value)| is_group(key, value))
}

/// Any program's settings have maps of texts, so one counts only under a key that says that it holds prompts.
fn is_group(key: &str, value: &Value) -> bool {
    holds_prompts(value) || (key == "prompts" && is_texts_by_name(value))
}

fn is_texts_by_name(value: &Value) -> bool {
    value.as_object().is_some_and(|object| is_keyed(object, true))
}

fn is_pair(items: &[Value]) -> bool {
    matches!(items, [Value::String(_), Value::String(body)] if is_prose(body))
}

fn is_prose(text: &str) -> bool {
    text.contains(char::is_whitespace) || !text.is_ascii()
}

fn is_keyed(object: &Object, takes_texts: bool) -> bool {
    let describes_itself = ["name", "title", "version", "$schema"].iter().any(|key| {
        object.get(*key).is_some_and(|value| !value.is_object() && value.as_str().is_none_or(|text| text.len() <= 60))
    });
    let fitting = object
        .values()
        .filter(|value| (takes_texts && value.as_str().is_some_and(is_prose)) || is_named_prompt(value))
        .count();
    !describes_itself && 2 * fitting > object.len()
}

/// Whether it needs only a name to be a prompt.
fn is_named_prompt(value: &Value) -> bool {
    value.as_object().is_some_and(has_text)
}

fn has_text(object: &Object) -> bool {
    value_of(object, Column::Body).is_some_and(Value::is_string)
}

fn name_of(object: &Object) -> Option<String> {
    value_of(object, Column::Title)?.as_str().filter(|name| !name.trim().is_empty()).map(as_folder)
}

/// Each prompt in a folder gets a copy of the folder's name, so a long name is cut. It is then still too long for a
/// title, and is refused.
fn as_folder(name: &str) -> String {
    name.trim().chars().take(2 * limits::TITLE_CHARS).collect()
}

fn value_of(object: &Object, column: Column) -> Option<&Value> {
    let columns = recognise(object.keys().map(String::as_str));
    object.values().zip(columns).find(|(_, found)| *found == Some(column)).map(|(value, _)| value)
}

/// The key is its slug and, where it has none, its title. A number or a UUID is neither.
fn keyed(key: &str, value: Value) -> Value {
    let mut object = match value {
        Value::Object(object) => object,
        other => Object::from_iter([("prompt".to_owned(), other)]),
    };
    let is_id = key.bytes().all(|byte| byte.is_ascii_digit()) || uuid::Uuid::try_parse(key).is_ok();
    if !is_id && !object.contains_key("command") {
        object.entry("slug").or_insert(json!(key));
    }
    if name_of(&object).is_none() {
        object.insert("title".to_owned(), json!(in_words(key)));
    }
    object.into()
}

/// Whether it is neither a word for any list nor a language's code.
fn is_topic(key: &str) -> bool {
    let language = key.split(['-', '_']).next().unwrap_or(key);
    let is_language = language.len() == 2 && language.bytes().all(|byte| byte.is_ascii_lowercase()) && key.len() <= 7;
    !is_language && !LIST_KEYS.contains(&key) && !PLAIN_KEYS.contains(&key)
}

fn folder_id(object: &Object, keys: &[&str]) -> Option<String> {
    keys.iter().find_map(|key| match object.get(*key)? {
        Value::String(id) if !id.is_empty() => Some(id.clone()),
        Value::Number(id) => Some(id.to_string()),
        _ => None,
    })
}
