use domain::{Error, Result, limits, text};

use super::Record;
use crate::catalog::{Place, PromptInput, TextInput};

const TITLE: &[&str] = &["title_en", "title", "act", "name"];
const BODY: &[&str] = &["markdown_body_en", "markdown_body", "prompt", "body", "content", "text"];

/// Reads UTF-8 CSV with a header row.
pub fn read_csv(bytes: &[u8]) -> Result<Vec<Record>> {
    let unreadable = |cause: csv::Error| Error::invalid("file", format!("{cause}. Save the file as UTF-8 CSV."));
    let mut reader = csv::Reader::from_reader(bytes);
    let headers: Vec<String> =
        reader.headers().map_err(unreadable)?.iter().map(|name| name.trim().to_lowercase()).collect();
    let column = |names: &[&str]| names.iter().find_map(|name| headers.iter().position(|header| header == name));
    if column(TITLE).is_none() || column(BODY).is_none() {
        return Err(Error::invalid("file", "The first row must name a title column and a prompt column."));
    }
    let mut records: Vec<Record> = Vec::new();
    for (index, row) in reader.records().enumerate() {
        let row = row.map_err(unreadable)?;
        if index >= limits::IMPORT_PROMPTS {
            return Err(Error::too_large("file", "An import holds at most 200,000 prompts. Split the file."));
        }
        let cell = |names: &[&str]| column(names).and_then(|index| row.get(index)).unwrap_or_default();
        let place = |names: &[&str]| {
            Some(cell(names)).filter(|title| !title.trim().is_empty()).map(|title| Place::Titled(title.into()))
        };
        let input = PromptInput {
            en: TextInput::new(cell(TITLE), cell(&["description_en", "description"]), cell(BODY)),
            pl: TextInput::new(cell(&["title_pl"]), cell(&["description_pl"]), cell(&["markdown_body_pl"])),
            tags: Some(text::split_tags(cell(&["tags"]))),
            collection: place(&["collection", "category"]),
            segment: Some(place(&["segment"])),
            ..PromptInput::default()
        };
        records.push(Record { origin: format!("row {}", index + 2), input });
    }
    Ok(records)
}
