//! JSON and JSON Lines, read one record at a time.

mod export;
pub mod langfuse;
mod nesting;
mod shapes;
mod tree;

use std::io::{BufReader, Read};

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{Error, Result, limits, phrase};
use export::{Listed, ListedSeed};
use nesting::{LIST_KEYS, Search};
use serde::{
    Deserialize,
    de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor},
};
use serde_json::{Map, Value, value::RawValue};
use shapes::Shapes;
use tree::{Trees, piece_too_large};

use super::{Feed, Item, allowance::Allowance, read_failed, unreadable};
use crate::transfer::formats::entries::{CollectionEntry, FORMAT_VERSION, FileEntry};

/// Our export's first key.
const EXPORT_KEY: &str = "promptshelf_export";

/// Gives `false` for a file that holds something else.
pub fn read(name: &str, text: impl Read, langfuse: &mut langfuse::PendingVersions, feed: &mut Feed) -> Result<bool> {
    let allowance = Allowance::new(limits::PIECE_BYTES);
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(allowance.limit(text)));
    let search = Search::new(Shapes::new(name, langfuse));
    let mut reading = Reading { search, feed, allowance, kept: Trees::default(), stopped_by: None };
    // One value, or with JSON Lines many.
    let mut is_first = true;
    while json.end().is_err() {
        match Part(&mut reading, Place::Top).deserialize(&mut json) {
            Ok(Some(only)) if is_first && json.end().is_ok() => reading.search.take_whole(only, &[], reading.feed)?,
            Ok(Some(value)) => reading.search.take(value, &[], reading.feed)?,
            Ok(None) => {}
            Err(cause) if cause.is_io() && reading.allowance.is_spent() => return Err(piece_too_large()),
            Err(cause) => {
                let not_json =
                    || unreadable(phrase!(import_report.not_json, cause = format!("{:.500}", cause.to_string())));
                return Err(reading.stopped_by.unwrap_or_else(not_json));
            }
        }
        reading.allowance.renew();
        reading.kept = Trees::default();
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
    let Ok(collections) = Vec::<CollectionEntry>::deserialize(value) else { return Ok(()) };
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
    allowance: Allowance,
    /// What is held of the value at the top, besides the lists that are read item by item.
    kept: Trees,
    /// Our own error, which serde's cannot carry.
    stopped_by: Option<Error>,
}

impl Reading<'_> {
    fn stop_on_error<T, E: de::Error>(&mut self, outcome: Result<T>) -> Result<T, E> {
        outcome.map_err(|error| {
            self.stopped_by = Some(error);
            E::custom("stopped")
        })
    }

    fn take_item(&mut self, json: Box<RawValue>, place: Place) -> Result<()> {
        let value = Trees::default().parse(json.get());
        drop(json);
        match (value, place) {
            (Ok(value), Place::Files) => send_file(value, self.feed),
            (Ok(value), Place::OurCollections) => send_collections(&Value::Array(vec![value]), self.feed),
            (Ok(value), _) => self.search.take(value, &[], self.feed),
            // The prompts around it can still be imported.
            (Err(error), Place::Top | Place::List) if self.search.found > 0 => {
                self.search.refuse(error.phrase(), self.feed)
            }
            (Err(error), _) => Err(error),
        }
    }

    fn take_listed(&mut self, listed: Listed) -> Result<()> {
        match listed.versions {
            Some(_) => self.search.take_exported(listed, self.feed),
            // Someone has added it by hand.
            None => self.search.take(Trees::default().parse(&listed.fields)?, &[], self.feed),
        }
    }

    fn keep(&mut self, key: &str, json: &RawValue) -> Result<Value> {
        self.kept.add(1, key.len())?;
        self.kept.parse(json.get())
    }

    /// An object at the top. It gives what is left once its lists have been taken.
    fn top_object<'de, A: MapAccess<'de>>(&mut self, mut entries: A) -> Result<Option<Value>, A::Error> {
        let mut fields = Map::new();
        let mut held_list = false;
        let mut past_limits: Result<()> = Ok(());
        let found_before = self.search.found;
        while let Some(key) = entries.next_key::<String>()? {
            self.allowance.renew();
            let is_ours = fields.contains_key(EXPORT_KEY);
            let place = match key.as_str() {
                "files" => Some(Place::Files),
                "collections" if is_ours => Some(Place::OurCollections),
                "prompts" if is_ours => Some(Place::OurPrompts),
                key => LIST_KEYS.contains(&key).then_some(Place::List),
            };
            let value = match place {
                Some(place) => entries.next_value_seed(Part(self, place))?,
                None => match self.keep(&key, &entries.next_value::<Box<RawValue>>()?) {
                    // It matters only if the prompts turn out not to be in a list.
                    Err(error) if !["folders", "collections"].contains(&key.as_str()) => {
                        past_limits = Err(error);
                        continue;
                    }
                    value => Some(self.stop_on_error(value)?),
                },
            };
            held_list |= value.is_none() && matches!(place, Some(Place::List | Place::OurPrompts));
            let Some(value) = value else { continue };
            let outcome = match key.as_str() {
                EXPORT_KEY if value.as_i64() > Some(FORMAT_VERSION) => {
                    Err(unreadable(phrase!(import_report.newer_export)))
                }
                "collections" => send_collections(&value, self.feed),
                _ => Ok(()),
            };
            self.stop_on_error(outcome)?;
            fields.insert(key, value);
        }
        let noted = self.search.note_folders(&fields);
        self.stop_on_error(noted)?;
        let has_found = held_list && self.search.found > found_before;
        self.stop_on_error(if has_found { Ok(()) } else { past_limits })?;
        // Beside a list of prompts stand settings and chats, which may well have a name and a prompt.
        let is_wrapper = has_found || (held_list && !shapes::is_prompt(&fields));
        Ok(if is_wrapper { fields.remove("folders").filter(nesting::holds_prompts) } else { Some(fields.into()) })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    /// Under one of the keys at which a long list of prompts is usual.
    List,
    Files,
    /// This and the next are in our own export.
    OurCollections,
    OurPrompts,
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
        loop {
            reading.allowance.renew();
            let outcome = match place {
                Place::OurPrompts => {
                    list.next_element_seed(ListedSeed(&reading.allowance))?.map(|listed| reading.take_listed(listed))
                }
                _ => list.next_element()?.map(|json| reading.take_item(json, place)),
            };
            let Some(outcome) = outcome else { return Ok(None) };
            reading.stop_on_error(outcome)?;
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let Self(reading, place) = self;
        if place == Place::Top {
            return reading.top_object(entries);
        }
        let mut fields = Map::new();
        while let Some((key, json)) = entries.next_entry::<String, Box<RawValue>>()? {
            let value = reading.keep(&key, &json);
            fields.insert(key, reading.stop_on_error(value)?);
        }
        Ok(Some(fields.into()))
    }
}
