//! The fields that a table's columns, an object's keys and front matter can hold, and the record that they make.

use std::collections::HashMap;

use domain::{DetailsInput, Error, PromptKind, Result, Word, limits, phrase, slug, split_globs, text, values};
use editors::front_matter;
use serde_json::Value;

use super::record::{Claim, GivenVersion, Record, SourceName};
use crate::{
    library::{
        Config, Place, TextInput,
        includes::binding::{Partials, Reading},
    },
    transfer::formats::{
        Column,
        headers::{recognise, status},
    },
};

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
                (Column::FrontMatter, Value::Object(fields)) => front_matter::from_object(fields),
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

    /// Unless it names a collection itself.
    pub fn file_under(&mut self, folders: &[String]) {
        if self.written(Column::Collection).is_none()
            && let Some((collection, deeper)) = folders.split_first()
        {
            self.0.insert(Column::Collection, collection.clone());
            self.0.entry(Column::Segment).or_insert_with(|| deeper.join(" / "));
        }
    }

    pub fn into_record(mut self) -> Result<Record> {
        // A body has its own limit and message. Nothing else that is stored comes near this.
        let is_overlong = |(column, text): &(&Column, &String)| {
            text.len() > 2 * limits::BODY_BYTES && ![Column::Body, Column::BodyPl].contains(column)
        };
        if let Some(column) = self.0.iter().filter(is_overlong).map(|(column, _)| column.as_str()).min() {
            return Err(Error::invalid(column, phrase!(import_report.field_too_large)));
        }
        let mut text = |title, description, body| TextInput {
            title: self.0.remove(&title),
            description: self.0.remove(&description),
            body: self.0.remove(&body),
        };
        let en = text(Column::Title, Column::Description, Column::Body);
        let pl = text(Column::TitlePl, Column::DescriptionPl, Column::BodyPl);
        // Other programs have a field of this name too, in shapes of their own.
        let variables = self.written(Column::Variables).and_then(values::from_json).unwrap_or_default();
        let (slug, source_name) = self.written(Column::Slug).map_or((None, None), slug_or_name);
        let config = self.written(Column::ModelSettings).filter(|_| self.is_ours()).map(Config::parse).transpose()?;
        Ok(Record {
            is_ours: self.is_ours(),
            includes: self.includes([&en, &pl]),
            last: GivenVersion {
                number: 1,
                en,
                pl,
                variables,
                config,
                details: self.details(),
                ..GivenVersion::default()
            },
            slug,
            source_name,
            status: self.written(Column::Status).map(status).transpose()?,
            collection: self.place(Column::Collection, Column::CollectionSlug),
            segment: self.0.contains_key(&Column::Segment).then(|| self.place(Column::Segment, Column::SegmentSlug)),
            tags: self.0.get(&Column::Tags).map(|list| self.tags(list)),
            sort_order: self.written(Column::SortOrder).map(sort_order).transpose()?,
            ..Record::default()
        })
    }

    fn includes(&self, texts: [&TextInput; 2]) -> Reading {
        let has_blocks = |body: &String| body.contains("{{#") && body.contains("{{/");
        let is_handlebars = texts.iter().filter_map(|text| text.body.as_ref()).any(has_blocks);
        match self.written(Column::Includes).and_then(values::from_json) {
            Some(listed) if self.is_ours() => Reading { listed, partials: Partials::Includes },
            // Release 0.2.0 did not list what is plain text.
            _ if self.is_ours() && !self.0.contains_key(&Column::Includes) => Partials::IncludesIfKnown.into(),
            _ if is_handlebars => Partials::Text.into(),
            _ => Partials::Includes.into(),
        }
    }

    /// Other programs have a `kind` too, whose words we pass over.
    fn details(&self) -> DetailsInput {
        let kind = self.written(Column::Kind).and_then(PromptKind::parse);
        let kind = kind.or(self.written(Column::Globs).map(|_| PromptKind::Rule));
        let of_rule = |column: Column| self.0.get(&column).filter(|_| kind.is_some_and(PromptKind::has_scope));
        let list = |text: &String| values::from_json(text).unwrap_or_else(|| split_globs(text));
        DetailsInput {
            kind,
            front_matter: self.0.get(&Column::FrontMatter).cloned(),
            globs: of_rule(Column::Globs).map(list),
            always_apply: of_rule(Column::AlwaysApply)
                .map(|word| ["true", "yes", "1"].contains(&word.trim().to_lowercase().as_str())),
            detect: of_rule(Column::Detect).map(list),
            name: self.0.get(&Column::EditorName).cloned(),
            origin: self
                .0
                .get(&Column::OriginFile)
                .filter(|_| self.is_ours())
                .map(|json| values::from_json(json).unwrap_or_default()),
            ..DetailsInput::default()
        }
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
        match values::from_json::<Vec<Value>>(list) {
            Some(tags) => values::listed(tags.into_iter().flat_map(|tag| text::split_tags(&listed(tag)))),
            None if has_commas => text::split_tags(list),
            None => values::listed(list.split([';', '|', '\n'])),
        }
    }
}

/// The name of a category or a tag, which other programs give as text, as an object or as the first of a list.
pub fn name_in(value: &Value) -> Option<&str> {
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

/// A text that is not a slug as it stands is a name, and two names may give the same slug.
fn slug_or_name(text: &str) -> (Option<String>, Option<SourceName>) {
    let slug = usable_slug(text);
    if slug == text {
        return (Some(slug), None);
    }
    let loses_nothing =
        text.len() == slug.len() && text.bytes().all(|c| c.is_ascii_alphanumeric() || b" -_".contains(&c));
    let claim = if loses_nothing { Claim::Slug } else { Claim::SlugAndTitle };
    (None, Some(SourceName::new(text, slug, claim)))
}

pub fn sort_order(text: &str) -> Result<i64> {
    let number = text.strip_suffix(".0").unwrap_or(text).parse();
    number.map_err(|_| Error::invalid("sort_order", phrase!(errors.whole_number)))
}
