//! JSON and JSON Lines, read one record at a time.

mod depth;
pub mod langfuse;
mod nesting;
mod shapes;

use std::io::{BufReader, Read};

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{Error, Result, phrase};
use nesting::{LIST_KEYS, Search};
use serde::{
    Deserialize,
    de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor, value::MapAccessDeserializer},
};
use serde_json::{Map, Value};
use shapes::Shapes;

use super::{Feed, Item, read_failed, unreadable};
use crate::formats::entries::{CollectionEntry, FORMAT_VERSION, FileEntry};

/// Gives `false` for a file that holds something else.
pub fn read(name: &str, text: impl Read, langfuse: &mut langfuse::PendingVersions, feed: &mut Feed) -> Result<bool> {
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(depth::Bounded::new(text)));
    json.disable_recursion_limit();
    let mut reading = Reading { search: Search::new(Shapes::new(name, langfuse)), feed, stopped_by: None };
    // One value, or with JSON Lines many.
    let mut is_first = true;
    while json.end().is_err() {
        match Part(&mut reading, Place::Top).deserialize(&mut json) {
            Ok(Some(only)) if is_first && json.end().is_ok() => reading.search.take_whole(only, &[], reading.feed)?,
            Ok(Some(value)) => reading.search.take(value, &[], reading.feed)?,
            Ok(None) => {}
            Err(cause) => {
                return Err(reading.stopped_by.unwrap_or_else(|| unreadable(phrase!(import_report.not_json, cause))));
            }
        }
        is_first = false;
    }
    reading.search.finish(reading.feed)
}

/// Other programs' lists of files are passed over.
fn send_file(value: Value, feed: &mut Feed) -> Result<()> {
    let Ok(FileEntry { base64, .. }) = serde_json::from_value(value) else { return Ok(()) };
    feed.file(&BASE64_STANDARD.decode(base64).map_err(read_failed)?).map(drop)
}

/// Only our own export has them in this shape.
fn send_collections(value: &Value, feed: &mut Feed) -> Result<()> {
    let Ok(collections) = serde_json::from_value::<Vec<CollectionEntry>>(value.clone()) else { return Ok(()) };
    for group in collections.iter().flat_map(|entry| entry.segments.iter().chain([&entry.group])) {
        group.input().checked().map_err(|error| {
            unreadable(phrase!(import_report.wrong_group, reason = error.phrase_with_field_names()))
        })?;
    }
    feed.send(Item::Collections(collections))
}

struct Reading<'a> {
    search: Search<'a>,
    feed: &'a mut Feed,
    /// Our own error, which serde's cannot carry.
    stopped_by: Option<Error>,
}

impl Reading<'_> {
    fn stop_on_error<E: de::Error>(&mut self, outcome: Result<()>) -> Result<(), E> {
        self.stopped_by = outcome.err();
        if self.stopped_by.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    /// Under one of the keys at which a long list of prompts is usual.
    List,
    Files,
}

/// Takes a list's items as they are read, and so the lists in an object at the top. It gives back any other value.
struct Part<'a, 'b>(&'a mut Reading<'b>, Place);

impl<'de> DeserializeSeed<'de> for Part<'_, '_> {
    type Value = Option<Value>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Part<'_, '_> {
    type Value = Option<Value>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an array of prompts, or an object")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok((self.1 != Place::Top).then_some(Value::Null))
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Self::Value, E> {
        Ok(Some(truth.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Some(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Some(number.into()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(Some(number.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Some(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let Self(reading, place) = self;
        while let Some(value) = list.next_element()? {
            let outcome = match place {
                Place::Files => send_file(value, reading.feed),
                _ => reading.search.take(value, &[], reading.feed),
            };
            reading.stop_on_error(outcome)?;
        }
        Ok(None)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let Self(reading, Place::Top) = self else {
            return Value::deserialize(MapAccessDeserializer::new(entries)).map(Some);
        };
        let mut fields = Map::new();
        let mut held_list = false;
        let found_before = reading.search.found;
        while let Some(key) = entries.next_key::<String>()? {
            let value = match key.as_str() {
                "files" => entries.next_value_seed(Part(reading, Place::Files))?,
                _ if LIST_KEYS.contains(&key.as_str()) => entries.next_value_seed(Part(reading, Place::List))?,
                _ => Some(entries.next_value()?),
            };
            held_list |= value.is_none() && key != "files";
            let Some(value) = value else { continue };
            let outcome = match key.as_str() {
                "promptshelf_export" if value.as_i64() > Some(FORMAT_VERSION) => {
                    Err(unreadable(phrase!(import_report.newer_export)))
                }
                "collections" => send_collections(&value, reading.feed),
                _ => Ok(()),
            };
            reading.stop_on_error(outcome)?;
            fields.insert(key, value);
        }
        reading.search.note_folders(&fields);
        // Beside a list of prompts stand settings and chats, which may well have a name and a prompt.
        let is_wrapper = held_list && (reading.search.found > found_before || !shapes::is_prompt(&fields));
        Ok(if is_wrapper { fields.remove("folders").filter(nesting::holds_prompts) } else { Some(fields.into()) })
    }
}
