//! The fields that a table's columns, an object's keys and front matter can hold, and the record that they make.

use std::collections::HashMap;

use domain::{Error, Result, Status, Word, phrase, search::fold, slug, text};
use serde_json::Value;

use super::record::{GivenVersion, Record};
use crate::{
    catalog::{Place, TextInput},
    formats::Column,
};

impl Column {
    /// Its other names, the likeliest first, without case, accents or spacing.
    fn synonyms(self) -> &'static [&'static str] {
        match self {
            Self::Title => &["title", "prompttitle", "act", "name", "promptname", "tytul", "nazwa"],
            Self::Body => &[
                "markdownbody",
                "prompt",
                "prompttext",
                "body",
                "content",
                "text",
                "tresc",
                "trescpromptu",
                "tekst",
                "zawartosc",
            ],
            Self::Description => &["description", "opis"],
            Self::TitlePl => &["polishtitle", "tytulpl"],
            Self::BodyPl => &["promptpl", "bodypl", "polishprompt", "trescpl"],
            Self::DescriptionPl => &["polishdescription", "opispl"],
            Self::Collection => &["category", "kolekcja", "kategoria"],
            Self::Segment => &["sekcja"],
            Self::Tags => &["tag", "tagi", "etykiety"],
            Self::Status => &["stan"],
            Self::SortOrder => &["kolejnosc"],
            Self::Slug | Self::CollectionSlug | Self::SegmentSlug | Self::Variables => &[],
        }
    }
}

/// What each of `headers` holds. Where two could be one field, the likelier name wins, and then the first.
pub fn recognise<'a>(headers: impl Iterator<Item = &'a str>) -> Vec<Option<Column>> {
    let keys: Vec<String> =
        headers.map(|header| if header.len() > 100 { String::new() } else { key(header) }).collect();
    let mut columns: Vec<Option<Column>> = vec![None; keys.len()];
    for column in Column::ALL {
        let own = column.as_str().replace('_', "");
        let mut names = std::iter::once(own.as_str()).chain(column.synonyms().iter().copied());
        if let Some(index) = names.find_map(|name| keys.iter().position(|key| key == name)) {
            columns[index] = Some(*column);
        }
    }
    columns
}

/// Whether `columns` include the two that every prompt needs.
pub fn make_a_prompt(columns: impl Iterator<Item = Option<Column>> + Clone) -> bool {
    [Column::Title, Column::Body].into_iter().all(|needed| columns.clone().any(|column| column == Some(needed)))
}

fn key(header: &str) -> String {
    fold(header).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The text of each field that a record has.
#[derive(Default)]
pub struct Cells(pub HashMap<Column, String>);

impl Cells {
    pub fn from_object(object: &serde_json::Map<String, Value>) -> Self {
        let cell = |(column, value): (Option<Column>, &Value)| {
            let text = match (column?, value) {
                (Column::Collection | Column::Segment, Value::Object(_) | Value::Array(_)) => {
                    name_in(value).unwrap_or_default().to_owned()
                }
                (_, Value::Null) => String::new(),
                (_, Value::String(text)) => text.clone(),
                (_, other) => other.to_string(),
            };
            Some((column?, text))
        };
        let columns = recognise(object.keys().map(String::as_str));
        Self(columns.into_iter().zip(object.values()).filter_map(cell).collect())
    }

    pub fn written(&self, column: Column) -> Option<&str> {
        self.0.get(&column).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    pub fn into_record(mut self) -> Result<Record> {
        let mut text = |title, description, body| TextInput {
            title: self.0.remove(&title),
            description: self.0.remove(&description),
            body: self.0.remove(&body),
        };
        let en = text(Column::Title, Column::Description, Column::Body);
        let pl = text(Column::TitlePl, Column::DescriptionPl, Column::BodyPl);
        let sort_order = |text: &str| {
            text.strip_suffix(".0")
                .unwrap_or(text)
                .parse()
                .map_err(|_| Error::invalid("sort_order", phrase!(errors.whole_number)))
        };
        // Other programs have a field of this name too, in shapes of their own.
        let variables =
            self.written(Column::Variables).and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        Ok(Record {
            is_ours: self.is_ours(),
            versions: vec![GivenVersion { number: 1, en, pl, variables, ..GivenVersion::default() }],
            slug: self.written(Column::Slug).map(usable_slug),
            status: self.written(Column::Status).map(status).transpose()?,
            collection: self.place(Column::Collection, Column::CollectionSlug),
            segment: self.0.contains_key(&Column::Segment).then(|| self.place(Column::Segment, Column::SegmentSlug)),
            tags: self.0.get(&Column::Tags).map(|list| self.tags(list)),
            sort_order: self.written(Column::SortOrder).map(sort_order).transpose()?,
            ..Record::default()
        })
    }

    fn is_ours(&self) -> bool {
        self.0.contains_key(&Column::CollectionSlug)
    }

    fn place(&self, title: Column, slug: Column) -> Option<Place> {
        let title = self.written(title)?.to_owned();
        Some(match self.written(slug) {
            Some(slug) => Place::Slugged { slug: usable_slug(slug), title },
            None => Place::Titled(title),
        })
    }

    fn tags(&self, list: &str) -> Vec<String> {
        // In our own exports a tag may hold a semicolon.
        let has_commas = list.contains(',') || self.is_ours();
        let listed = |value: Value| name_in(&value).map_or_else(|| value.to_string(), str::to_owned);
        match serde_json::from_str::<Vec<Value>>(list) {
            Ok(values) => values.into_iter().flat_map(|value| text::split_tags(&listed(value))).collect(),
            Err(_) if has_commas => text::split_tags(list),
            Err(_) => list.split([';', '|', '\n']).map(str::to_owned).collect(),
        }
    }
}

/// The name of a category or a tag, which other programs give as text, as an object or as the first of a list.
fn name_in(value: &Value) -> Option<&str> {
    match value {
        Value::Array(list) => name_in(list.first()?),
        Value::Object(fields) => ["name", "title", "label", "slug"].iter().find_map(|key| fields.get(*key)?.as_str()),
        other => other.as_str(),
    }
}

/// Another program's slug or name, as one of ours. The same text always gives the same slug.
pub fn usable_slug(text: &str) -> String {
    slug::parse("slug", text).unwrap_or_else(|_| slug::from_title(text, "prompt"))
}

fn status(word: &str) -> Result<Status> {
    match key(word).as_str() {
        "szkic" | "roboczy" | "wersjarobocza" => Ok(Status::Draft),
        "opublikowany" | "opublikowane" => Ok(Status::Published),
        "zarchiwizowany" | "zarchiwizowane" | "archiwum" => Ok(Status::Archived),
        other => Status::parse_field("status", other),
    }
}
