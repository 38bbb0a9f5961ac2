//! Sorts a file's front matter into the fields that a prompt has, and the fields that are kept as they are.

use domain::{Phrase, limits, phrase, template::Setting, text};
use editors::front_matter::Field;
use serde_json::{Value, json};

use super::columns::{Cells, name_in, sort_order};
use crate::{
    library::includes::binding::Exported,
    transfer::formats::{Column, headers},
};

#[derive(Default)]
pub struct Sorted {
    pub cells: Cells,
    /// The fields that we do not know, and any that we know but whose value we cannot use.
    pub kept: Vec<Field>,
    pub notes: Vec<Phrase>,
}

impl Sorted {
    /// An editor may call a command by its `name`, so with `keeps_name` that is both the title and kept.
    pub fn of(fields: Vec<Field>, is_ours: bool, keeps_name: bool) -> Self {
        let mut sorted = Self::default();
        let columns = headers::recognise(fields.iter().map(|field| field.key.as_str()));
        for (field, column) in fields.into_iter().zip(columns) {
            let cell = column.and_then(|column| Some((column, cell(column, &field, is_ours)?)));
            match (cell, column) {
                (Some((column, text)), _) => {
                    sorted.cells.0.insert(column, text);
                    if !(keeps_name && field.key == "name") {
                        continue;
                    }
                }
                (None, Some(Column::Status)) => {
                    sorted.notes.push(phrase!(import_report.foreign_status, status = short(&field.text(), 50)))
                }
                (None, Some(column @ (Column::Description | Column::DescriptionPl))) => {
                    sorted.cells.0.insert(column, short(&field.text(), limits::DESCRIPTION_CHARS));
                    sorted.notes.push(phrase!(import_report.long_description, most = limits::DESCRIPTION_CHARS));
                }
                (None, Some(Column::Tags)) => sorted.notes.push(phrase!(import_report.foreign_tags)),
                (None, _) => {}
            }
            sorted.kept.push(field);
        }
        sorted
    }
}

/// `field` as a table would hold it, if it can be `column`.
fn cell(column: Column, field: &Field, is_ours: bool) -> Option<String> {
    let within = |text: String, most: usize| text::line("", &text, most).ok();
    match column {
        Column::Body | Column::Kind | Column::Globs | Column::AlwaysApply | Column::Detect => None,
        Column::FrontMatter | Column::EditorName | Column::OriginFile | Column::ModelSettings => {
            is_ours.then(|| field.text())
        }
        Column::Includes => Some(field.text()).filter(|json| is_ours && serde_json::from_str::<Exported>(json).is_ok()),
        _ if field.is_null() => Some(String::new()),
        Column::Title | Column::TitlePl => within(field.text(), limits::TITLE_CHARS),
        Column::Description | Column::DescriptionPl => within(field.text(), limits::DESCRIPTION_CHARS),
        Column::BodyPl => Some(field.text()),
        // A template has a placeholder there.
        Column::Slug => Some(field.word()).filter(|slug| !slug.contains(['{', '<'])),
        Column::CollectionSlug | Column::SegmentSlug => Some(field.word()),
        Column::Collection | Column::Segment => {
            let value = field.value();
            let name = if value.is_array() || value.is_object() { name_in(&value)?.to_owned() } else { field.text() };
            let unlinked = name.strip_prefix("[[").and_then(|name| name.strip_suffix("]]")).filter(|_| !is_ours);
            within(unlinked.unwrap_or(&name).to_owned(), limits::TITLE_CHARS)
        }
        Column::Tags => text::tags("", &tags(field)).ok().map(|tags| json!(tags).to_string()),
        Column::Status => Some(field.word()).filter(|word| headers::status(word).is_ok()),
        Column::SortOrder => Some(field.word()).filter(|word| sort_order(word).is_ok()),
        Column::Variables => {
            let value = field.value();
            let json = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let settings: Vec<Setting> = serde_json::from_str(&json).ok()?;
            settings.iter().all(|setting| !setting.name.is_empty() && setting.checked().is_ok()).then_some(json)
        }
    }
}

fn tags(field: &Field) -> Vec<String> {
    let name = |tag: &Value| Some(name_in(tag).filter(|_| tag.is_object())?.to_owned());
    let named: Option<Vec<String>> = field.value().as_array().and_then(|tags| tags.iter().map(name).collect());
    let listed = named.or_else(|| field.items());
    let typed = || match field.text() {
        // As Obsidian's users type them.
        text if text.split_whitespace().all(|word| word.starts_with('#')) => {
            text.split_whitespace().map(str::to_owned).collect()
        }
        text if text.contains(',') => vec![text],
        text => text.split([';', '|', '\n']).map(str::to_owned).collect(),
    };
    listed.unwrap_or_else(typed).iter().flat_map(|tag| text::split_tags(tag)).collect()
}

fn short(text: &str, most: usize) -> String {
    let text = text.trim();
    text.char_indices().nth(most - 1).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
