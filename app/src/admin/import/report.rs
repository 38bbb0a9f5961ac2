//! An import's report, as its page shows it.

use serde::{Deserialize, Serialize};

use crate::ui::{Field, Tone, sheet::Table};
#[cfg(feature = "ssr")]
use {
    crate::ui::{
        Choice,
        sheet::{Part, Row},
    },
    domain::{Word, link::Params},
    service::import::{Column, Heading, Line, Options, Outcome, Report},
};

#[derive(Clone, Serialize, Deserialize)]
pub struct Shown {
    pub(super) tone: Tone,
    pub(super) summary: String,
    pub(super) notes: Vec<String>,
    pub(super) can_import: bool,
    pub(super) mapping: Vec<Field>,
    pub(super) table: Table,
}

/// Starts the name of the field that says what a column holds.
#[cfg(feature = "ssr")]
const COLUMN_FIELD: &str = "column:";
#[cfg(feature = "ssr")]
const LINES_OF_A_KIND: usize = 100;
#[cfg(feature = "ssr")]
const WEIGHTY_LINES: usize = 2_000;

#[cfg(feature = "ssr")]
pub fn options(form: &Params) -> Options {
    let mapped =
        |(name, value): (&str, &str)| Some((name.strip_prefix(COLUMN_FIELD)?.to_owned(), Column::parse(value)));
    Options {
        collection: form.optional("collection").map(str::to_owned),
        publish: form.has("publish"),
        dry_run: form.has("dry_run"),
        skip_refused: form.has("skip_refused"),
        encoding: form.optional("encoding").map(str::to_owned),
        mapping: form.iter().filter_map(mapped).collect(),
    }
}

/// The first lines of each outcome.
#[cfg(feature = "ssr")]
#[derive(Default)]
pub struct Lines {
    /// Those that change what members get, or that clash. They come first.
    weighty: Vec<Line>,
    by_outcome: [Vec<Line>; 4],
    are_some_left_out: bool,
}

#[cfg(feature = "ssr")]
impl Lines {
    pub fn add(&mut self, line: Line) {
        let (kept, most) = match line.reaches_members() || line.has_clash() {
            true => (&mut self.weighty, WEIGHTY_LINES),
            false => (&mut self.by_outcome[line.outcome as usize], LINES_OF_A_KIND),
        };
        if kept.len() < most {
            kept.push(line);
        } else {
            self.are_some_left_out = true;
        }
    }

    pub fn shown(&self, report: &Report, options: &Options) -> Shown {
        let is_blocked = report.count(Outcome::Refused) > 0 && !options.skip_refused;
        let (tone, summary) = match report.is_saved {
            true => (Tone::Success, format!("Imported: {report}.")),
            false if is_blocked => {
                (Tone::Danger, format!("Nothing can be imported while a record is refused. It would be {report}."))
            }
            false => (Tone::Accent, format!("Preview: {report}. Nothing is saved yet.")),
        };
        let mut notes: Vec<String> = report.notes.iter().map(ToString::to_string).collect();
        if report.drafts > 0 && !is_blocked {
            let advice =
                if report.is_saved { "import the same files again with Publish ticked" } else { "tick Publish above" };
            notes
                .insert(0, format!("New prompts are drafts, which members do not see. To publish them all, {advice}."));
        }
        if report.changed_for_members > 0 {
            notes.insert(
                0,
                format!("Prompts that change for members: {}. They are listed first.", report.changed_for_members),
            );
        }
        if self.are_some_left_out {
            notes.push("Only the first of each kind are listed.".to_owned());
        }
        let table = Table::new(
            &["Record", "Outcome", "Details"],
            self.weighty.iter().chain(self.by_outcome.iter().rev().flatten()).map(row).collect(),
        );
        Shown {
            tone,
            summary,
            notes,
            can_import: !report.is_saved && !is_blocked && report.has_changes(),
            mapping: report.headings.iter().filter(|_| !report.is_saved).map(mapping_field).collect(),
            table: table.or_empty("No prompts were found", "Choose another file.", None),
        }
    }
}

#[cfg(feature = "ssr")]
fn row(line: &Line) -> Row {
    let tone = [Tone::Success, Tone::Accent, Tone::Neutral, Tone::Danger][line.outcome as usize];
    let name = [Part::Text(line.title.clone()), Part::Detail(line.origin.to_string())];
    Row::new(vec![
        name.into(),
        vec![Part::Badge(tone, line.outcome.to_string())],
        vec![Part::Text(line.reason.to_string())],
    ])
}

#[cfg(feature = "ssr")]
fn mapping_field(Heading { header, column }: &Heading) -> Field {
    let label = |column: Column| match column {
        Column::Title => "Title".to_owned(),
        Column::Description => "Description".to_owned(),
        Column::Body => "Prompt".to_owned(),
        Column::TitlePl => "Polish title".to_owned(),
        Column::DescriptionPl => "Polish description".to_owned(),
        Column::BodyPl => "Polish prompt".to_owned(),
        other => other.as_str()[..1].to_uppercase() + &other.as_str()[1..].replace('_', " "),
    };
    let choices = [Choice::new("", "Leave out")]
        .into_iter()
        .chain(Column::ALL.iter().map(|column| Choice::new(column, &label(*column))));
    Field::select(&format!("{COLUMN_FIELD}{header}"), header, choices.collect()).value(column.map_or("", Word::as_str))
}
