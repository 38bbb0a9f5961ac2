//! JSON and JSON Lines, read one record at a time.

pub mod langfuse;
mod shapes;

use std::io::{BufReader, Read};

use domain::{Error, Result, phrase};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use shapes::Shapes;

use super::{
    Feed, Item,
    columns::{make_a_prompt, recognise},
    unreadable,
};
use crate::formats::entries::{CollectionEntry, FORMAT_VERSION};

/// The keys under which an object may hold the list.
const LIST_KEYS: [&str; 3] = ["prompts", "data", "items"];

pub fn read(name: &str, text: impl Read, langfuse: &mut langfuse::PendingVersions, feed: &mut Feed) -> Result<()> {
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(text));
    let mut reading = Reading { shapes: Shapes::new(name, langfuse), feed, stopped_by: None };
    // One value, or with JSON Lines many.
    while json.end().is_err() {
        if let Err(cause) = Part(&mut reading, true).deserialize(&mut json) {
            return Err(reading.stopped_by.unwrap_or_else(|| unreadable(phrase!(import_report.not_json, cause))));
        }
    }
    Ok(())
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
    shapes: Shapes<'a>,
    feed: &'a mut Feed,
    /// Our own error, which serde's cannot carry.
    stopped_by: Option<Error>,
}

impl Reading<'_> {
    fn take<E: de::Error>(&mut self, value: Value) -> Result<(), E> {
        let outcome = self.shapes.take(value, self.feed);
        self.stop_on_error(outcome)
    }

    fn stop_on_error<E: de::Error>(&mut self, outcome: Result<()>) -> Result<(), E> {
        self.stopped_by = outcome.err();
        if self.stopped_by.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }
}

/// Reads a value, and gives whether it was a list of records. Below the top, with `false`, an object is passed over.
struct Part<'a, 'b>(&'a mut Reading<'b>, bool);

impl Part<'_, '_> {
    /// Under a list's key it is a record's own field, such as the Polish `data` for a date.
    fn scalar<E: de::Error>(self) -> Result<bool, E> {
        if self.1 { Err(E::custom("expected an array of prompts, or an object")) } else { Ok(false) }
    }
}

impl<'de> DeserializeSeed<'de> for Part<'_, '_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Part<'_, '_> {
    type Value = bool;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an array of prompts, or an object")
    }

    fn visit_unit<E>(self) -> Result<bool, E> {
        Ok(false)
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<bool, E> {
        self.scalar()
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<bool, E> {
        self.scalar()
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<bool, E> {
        self.scalar()
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<bool, E> {
        self.scalar()
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<bool, E> {
        self.scalar()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<bool, A::Error> {
        while let Some(value) = list.next_element()? {
            self.0.take(value)?;
        }
        Ok(true)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<bool, A::Error> {
        let Self(reading, is_top) = self;
        let mut fields = Map::new();
        let mut held_list = false;
        let seen_before = reading.shapes.seen;
        while let Some(key) = entries.next_key::<String>()? {
            if is_top && LIST_KEYS.contains(&key.as_str()) {
                held_list |= entries.next_value_seed(Part(reading, false))?;
                continue;
            }
            let value: Value = entries.next_value()?;
            let outcome = match key.as_str() {
                "promptshelf_export" if value.as_i64() > Some(FORMAT_VERSION) => {
                    Err(unreadable(phrase!(import_report.newer_export)))
                }
                "collections" if is_top => send_collections(&value, reading.feed),
                _ => Ok(()),
            };
            reading.stop_on_error(outcome)?;
            fields.insert(key, value);
        }
        let is_record = || make_a_prompt(recognise(fields.keys().map(String::as_str)).into_iter());
        if is_top && reading.shapes.seen == seen_before && (!held_list || is_record()) {
            reading.take(Value::Object(fields))?;
        }
        Ok(false)
    }
}
