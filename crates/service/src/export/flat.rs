//! CSV and Markdown, which hold one version of each prompt, in the fields that an import knows.

use std::collections::HashMap;

use domain::{Result, Word};
use serde_json::json;

use super::{TextFile, place, unwritable};
use crate::{
    catalog::{Facets, content::Content, record::PromptRecord},
    formats::{Column, formula_guard},
};

pub struct Fields {
    cells: HashMap<Column, String>,
    tags: Vec<String>,
}

pub fn fields(facets: &Facets, record: PromptRecord, Content { texts, variables }: Content) -> Result<Fields> {
    let (collection, segment) = place(facets, &record)?;
    let pl = texts.pl.unwrap_or_default();
    let listed = record.tags.join(", ");
    let cells = [
        (Column::Slug, record.slug),
        (Column::Title, texts.en.title),
        (Column::Description, texts.en.description),
        (Column::Body, texts.en.body),
        (Column::TitlePl, pl.title),
        (Column::DescriptionPl, pl.description),
        (Column::BodyPl, pl.body),
        (Column::Collection, collection.title.clone()),
        (Column::CollectionSlug, collection.slug.clone()),
        (Column::Segment, segment.map(|segment| segment.title.clone()).unwrap_or_default()),
        (Column::SegmentSlug, segment.map(|segment| segment.slug.clone()).unwrap_or_default()),
        // A list that happens to look like JSON would be read back as that.
        (Column::Tags, if listed.starts_with('[') { json!(record.tags).to_string() } else { listed }),
        (Column::Status, record.status.to_string()),
        (Column::SortOrder, record.sort_order.to_string()),
        (Column::Variables, if variables.is_empty() { String::new() } else { json!(variables).to_string() }),
    ];
    Ok(Fields { cells: cells.into(), tags: record.tags })
}

impl Fields {
    fn get(&self, column: Column) -> &str {
        self.cells.get(&column).map_or("", String::as_str)
    }
}

/// The byte-order mark is what makes Excel read UTF-8.
pub fn csv_header() -> Result<Vec<u8>> {
    csv_line("\u{feff}".into(), Column::ALL.iter().map(ToString::to_string))
}

pub fn csv_row(fields: Fields) -> Result<Vec<u8>> {
    csv_line(Vec::new(), Column::ALL.iter().map(|column| formula_guard::put_on(fields.get(*column))))
}

fn csv_line(start: Vec<u8>, cells: impl Iterator<Item = String>) -> Result<Vec<u8>> {
    // All quoted, or a spreadsheet that splits at semicolons would find formulas inside cells.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::Always)
        .from_writer(start);
    writer.write_record(cells).map_err(unwritable)?;
    writer.into_inner().map_err(unwritable)
}

pub fn markdown_files(fields: Fields) -> Vec<TextFile> {
    let folders = [Column::CollectionSlug, Column::SegmentSlug, Column::Slug].map(|column| fields.get(column));
    let stem = folders.into_iter().filter(|part| !part.is_empty()).collect::<Vec<&str>>().join("/");
    let line = |key: &str, column: Column| format!("{key}: {}\n", yaml_text(fields.get(column)));
    let mut front = line("title", Column::Title) + &line("description", Column::Description);
    for column in [
        Column::Slug,
        Column::Status,
        Column::Collection,
        Column::CollectionSlug,
        Column::Segment,
        Column::SegmentSlug,
        Column::Variables,
    ] {
        if column == Column::Segment || !fields.get(column).is_empty() {
            front += &line(column.as_str(), column);
        }
    }
    let tags: Vec<String> = fields.tags.iter().map(|tag| yaml_text(tag)).collect();
    front += &format!("tags: [{}]\nsort_order: {}\n", tags.join(", "), fields.get(Column::SortOrder));

    let mut files = vec![(format!("{stem}.md"), format!("---\n{front}---\n{}", fields.get(Column::Body)))];
    if [Column::TitlePl, Column::DescriptionPl, Column::BodyPl].iter().any(|column| !fields.get(*column).is_empty()) {
        let front = line("title", Column::TitlePl) + &line("description", Column::DescriptionPl);
        files.push((format!("{stem}.pl.md"), format!("---\n{front}---\n{}", fields.get(Column::BodyPl))));
    }
    files
}

/// A JSON string, which is YAML too once the characters that YAML forbids or takes for line breaks are escaped.
pub fn yaml_text(text: &str) -> String {
    let needs_escape =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    json!(text)
        .to_string()
        .chars()
        .map(|c| if needs_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() })
        .collect()
}
