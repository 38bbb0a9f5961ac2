//! A prompt of our own export. Its versions are read one at a time.

use domain::{
    Email, Error, Phrase, Result, Status, Timestamp, phrase,
    values::{self, JsonSize},
};
use serde::{
    Deserialize,
    de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor},
};
use serde_json::{Value, value::RawValue};

use super::tree::without_place;
use crate::{
    library::{Place, TextInput},
    transfer::{
        formats::entries::{PromptEntry, VersionEntry},
        import::read::{
            Feed,
            allowance::Allowance,
            columns::usable_slug,
            feed::check_version_count,
            record::{Exported, GivenVersion, Record, Shape},
            spool::{Store, Stored},
        },
    },
};

pub const VERSIONS: &str = "versions";
/// Release 0.2.0 had no limit on these. They make no trees, so ten of their values count as one.
const LONG_LISTS: [&str; 3] = ["labels", "lineage", "sample_sets"];

/// An object in the list of prompts.
pub struct Listed {
    /// A JSON object of all its keys but [`VERSIONS`].
    pub fields: String,
    values: usize,
    pub versions: Option<Versions>,
}

/// Each with its number, or else what is wrong with one of them.
pub struct Versions {
    store: Store,
    read: Result<Vec<(i64, Stored)>>,
}

impl Listed {
    /// For a file that was read as any other, since it does not start as an export does.
    pub fn of(mut object: serde_json::Map<String, Value>) -> Self {
        let mut versions = Versions::new();
        let items = object.remove(VERSIONS).unwrap_or_default();
        items.as_array().into_iter().flatten().for_each(|item| versions.push(&item.to_string()));
        Self { fields: Value::Object(object).to_string(), values: 0, versions: Some(versions) }
    }

    pub fn send(self, origin: Phrase, feed: &mut Feed) -> Result<()> {
        let Versions { store, read } = self.versions.unwrap_or_else(Versions::new);
        let entry = values::check_count("item", self.values).and_then(|_| typed::<PromptEntry>(&self.fields));
        let (entry, versions) = match entry.and_then(|entry| Ok((entry, read?))) {
            Ok(read) => read,
            Err(error) => return feed.record(origin, Err(error)),
        };
        // A file that was put together by hand may have no numbers, or the same one twice.
        let has_numbers = versions.iter().try_fold(0, |last, (next, _)| (last < *next).then_some(*next)).is_some();
        let given = |(place, (number, stored)): (usize, &(i64, Stored))| {
            let number = if has_numbers { *number } else { place as i64 + 1 };
            Ok(given_version(number, store.get(*stored)?, &entry))
        };
        let mut versions = versions.iter().enumerate().map(given);
        let last = versions.next_back().unwrap_or(Err(Error::invalid(VERSIONS, phrase!(import_report.no_versions))));
        feed.history(origin, last.map(|last| record(entry.clone(), last)), versions)
    }
}

impl Versions {
    fn new() -> Self {
        Self { store: Store::default(), read: Ok(Vec::new()) }
    }

    fn push(&mut self, json: &str) {
        let Ok(read) = &mut self.read else { return };
        let entry = check_version_count(read.len() + 1).and_then(|()| version_entry(json));
        match entry.and_then(|entry| Ok((entry.version, self.store.put(&entry)?))) {
            Ok(version) => read.push(version),
            Err(error) => self.read = Err(error),
        }
    }
}

/// A config is kept as text, so its values do not count. Release 0.2.0 imported one of any size.
fn version_entry(json: &str) -> Result<VersionEntry> {
    #[derive(Deserialize)]
    struct OnlyConfig<'a> {
        #[serde(borrow)]
        config: Option<&'a RawValue>,
    }
    let config =
        serde_json::from_str::<OnlyConfig<'_>>(json).ok().and_then(|only| only.config).map_or("", RawValue::get);
    values::check_count("item", JsonSize::of(json.as_bytes()).values - JsonSize::of(config.as_bytes()).values)?;
    typed(json)
}

fn typed<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| Error::invalid("item", format!("{}.", without_place(&cause))))
}

/// Reads a [`Listed`]. Each version gets the whole allowance anew.
pub struct ListedSeed<'a>(pub &'a Allowance);

impl<'de> DeserializeSeed<'de> for ListedSeed<'_> {
    type Value = Listed;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Listed, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for ListedSeed<'_> {
    type Value = Listed;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a prompt")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Listed, A::Error> {
        let mut listed = Listed { fields: "{".to_owned(), values: 0, versions: None };
        while let Some(key) = entries.next_key::<String>()? {
            if key == VERSIONS && listed.versions.is_none() {
                listed.versions = Some(entries.next_value_seed(VersionsSeed(self.0))?);
                continue;
            }
            let value: Box<RawValue> = entries.next_value()?;
            let values = JsonSize::of(value.get().as_bytes()).values;
            listed.values += 1 + if LONG_LISTS.contains(&key.as_str()) { values / 10 } else { values };
            let comma = if listed.fields.len() > 1 { "," } else { "" };
            listed.fields.extend([comma, &Value::from(key).to_string(), ":", value.get()]);
        }
        listed.fields.push('}');
        Ok(listed)
    }
}

struct VersionsSeed<'a>(&'a Allowance);

impl<'de> DeserializeSeed<'de> for VersionsSeed<'_> {
    type Value = Versions;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Versions, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for VersionsSeed<'_> {
    type Value = Versions;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a list of versions")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Versions, A::Error> {
        let mut versions = Versions::new();
        while let Some(json) = list.next_element::<Box<RawValue>>()? {
            versions.push(json.get());
            self.0.renew();
        }
        Ok(versions)
    }
}

fn given_version(number: i64, version: VersionEntry, entry: &PromptEntry) -> GivenVersion {
    let text =
        |title, description, body| TextInput { title: Some(title), description: Some(description), body: Some(body) };
    GivenVersion {
        number,
        en: text(version.title_en, version.description_en, version.markdown_body_en),
        pl: text(version.title_pl, version.description_pl, version.markdown_body_pl),
        variables: version.variables.unwrap_or_else(|| entry.variables.clone()),
        details: version.details.into(),
        note: version.note,
        config: Some(version.config.unwrap_or_default()),
        includes: Some(version.includes),
        was_live: version.was_live.unwrap_or(Some(number) <= entry.live_version.or(entry.resume_version)),
        created_at: Timestamp::parse(&version.created_at),
        author: version.author.and_then(|author| Email::parse(&author).ok()),
        kept: None,
    }
}

fn record(entry: PromptEntry, last: GivenVersion) -> Record {
    let place = |slug: String| Place::Slugged { slug: usable_slug(&slug), title: slug };
    Record {
        is_ours: true,
        last,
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
    }
}
