//! One version of a prompt as the fields that an import knows, and as a row of CSV.

use std::collections::HashMap;

use domain::{Details, Result, Word};
use editors::files::subagent;
use serde_json::json;

use super::{place, unwritable};
use crate::{
    library::{
        Facets,
        includes::binding,
        model::{content::Content, row::PromptRow},
    },
    transfer::formats::{Column, formula_guard},
};

pub struct Fields {
    cells: HashMap<Column, String>,
    pub tags: Vec<String>,
    pub details: Details,
    /// Whether a segment beside it has its slug.
    pub has_namesake_segment: bool,
}

pub fn fields(
    facets: &Facets,
    row: PromptRow,
    Content { texts, variables, details, config }: Content,
    includes: &binding::Exported,
    has_namesake_segment: bool,
) -> Result<Fields> {
    let (collection, segment) = place(facets, &row)?;
    let pl = texts.pl.unwrap_or_default();
    let listed = row.tags.join(", ");
    let is_rule = details.kind.has_scope();
    let front_matter = match details.kind.has_tools() {
        true => subagent::as_front_matter(&details.front_matter, &details.tools, &details.model),
        false => details.front_matter.clone(),
    };
    let cells = [
        (Column::Slug, row.slug),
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
        (Column::Tags, if listed.starts_with('[') { json!(row.tags).to_string() } else { listed }),
        (Column::Status, row.status.to_string()),
        (Column::SortOrder, row.sort_order.to_string()),
        (Column::Variables, if variables.is_empty() { String::new() } else { json!(variables).to_string() }),
        (Column::Kind, details.kind.to_string()),
        (Column::Globs, details.globs.join("\n")),
        (Column::AlwaysApply, if is_rule { details.always_apply.to_string() } else { String::new() }),
        (Column::Detect, details.detect.join("\n")),
        (Column::FrontMatter, front_matter),
        (Column::EditorName, details.name.clone()),
        (Column::OriginFile, if details.origin.is_known() { json!(details.origin).to_string() } else { String::new() }),
        (Column::ModelSettings, if config.is_empty() { String::new() } else { config.as_str().to_owned() }),
        (Column::Includes, if includes.is_empty() { String::new() } else { json!(includes).to_string() }),
    ];
    Ok(Fields { cells: cells.into(), tags: row.tags, details, has_namesake_segment })
}

impl Fields {
    pub fn get(&self, column: Column) -> &str {
        self.cells.get(&column).map_or("", String::as_str)
    }
}

/// The byte-order mark is what makes Excel read UTF-8.
pub fn csv_header() -> Result<Vec<u8>> {
    csv_line("\u{feff}".into(), csv_columns().map(|column| column.to_string()))
}

pub fn csv_row(fields: Fields) -> Result<Vec<u8>> {
    csv_line(Vec::new(), csv_columns().map(|column| formula_guard::put_on(fields.get(column))))
}

fn csv_columns() -> impl Iterator<Item = Column> {
    Column::ALL.iter().copied().filter(|column| *column != Column::ModelSettings)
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
