//! From rows of cells to records, for CSV and workbooks alike.

use std::collections::HashSet;

use domain::{Outcome, Phrase, Result, limits, phrase};

use super::{Feed, Item, columns::Cells, notion, titles, unreadable};
use crate::transfer::formats::{
    Column, formula_guard,
    headers::{make_a_prompt, recognise},
};

/// How far down the header may stand, below a title and notes.
pub const HEADER_SEARCH_ROWS: usize = 20;

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Heading {
    pub header: String,
    pub column: Option<Column>,
}

/// A row's number and its cells.
pub type Row = (usize, Vec<String>);

pub fn is_blank(cells: &[String]) -> bool {
    cells.iter().all(|cell| cell.trim().is_empty())
}

pub fn bytes(cells: &[String]) -> usize {
    cells.iter().map(String::len).sum()
}

/// What the columns would hold if `cells` were the header.
pub fn headings(cells: &[String], feed: &Feed) -> Vec<Heading> {
    let name = |(index, cell): (usize, &String)| match cell.trim() {
        "" => format!("Column {}", index + 1),
        header => header.chars().take(100).collect(),
    };
    let names: Vec<String> = cells.iter().enumerate().map(name).collect();
    // What was said of another table's columns must not unsettle this one's.
    let mapping: Vec<_> =
        feed.options.mapping.iter().filter(|(known, _)| names.iter().any(|name| is_same(name, known))).collect();
    let heading = |(header, guess): (String, Option<Column>)| {
        let chosen = mapping.iter().find(|(known, _)| is_same(known, &header)).map(|(_, column)| *column);
        Heading {
            column: chosen.unwrap_or(guess.filter(|_| mapping.iter().all(|(_, column)| *column != guess))),
            header,
        }
    };
    names.into_iter().zip(recognise(cells.iter().map(String::as_str))).map(heading).collect()
}

/// How well a row does as the header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    None,
    /// It names a prompt column, and no title column.
    Untitled,
    Full,
}

pub fn fit(headings: &[Heading]) -> Fit {
    let columns = headings.iter().map(|heading| heading.column);
    match columns.clone().any(|column| column == Some(Column::Body)) {
        _ if make_a_prompt(columns) => Fit::Full,
        true => Fit::Untitled,
        false => Fit::None,
    }
}

struct Header {
    cells: Vec<String>,
    headings: Vec<Heading>,
    /// Rows below it that were read in the search for a better one.
    read_ahead: Vec<Row>,
}

impl Header {
    /// The one column beside the prompts, if it holds words and nobody has said what they are. Mostly they are titles.
    fn unnamed_titles(&self, feed: &Feed) -> Option<String> {
        let place = self.headings.iter().position(|heading| heading.column.is_none())?;
        let header = &self.headings[place].header;
        let is_mapped = feed.options.mapping.iter().any(|(known, _)| is_same(known, header));
        let mut cells = self.read_ahead.iter().filter_map(|(_, cells)| cells.get(place));
        let has_words = cells.any(|cell| cell.contains(char::is_alphabetic));
        (self.headings.len() == 2 && has_words && !is_mapped).then(|| header.clone())
    }
}

pub fn read(name: &Phrase, mut rows: impl Iterator<Item = Result<Row>>, feed: &mut Feed) -> Result<()> {
    let Header { cells: mut header, mut headings, read_ahead } = find_header(&mut rows, feed)?;
    let unused: Vec<&str> =
        headings.iter().filter(|heading| heading.column.is_none()).map(|heading| heading.header.as_str()).collect();
    if !unused.is_empty() {
        feed.send(Item::Note(phrase!(import_report.columns_left_out, name, columns = unused.join(", "))))?;
    }
    feed.send(Item::Headings(headings.clone()))?;
    refuse_repeats(&headings)?;
    refuse_a_second_table(&header, feed)?;
    let has = |column: Column| headings.iter().any(|heading| heading.column == Some(column));
    let is_our_export = has(Column::CollectionSlug);
    // A row with a slug may be about a prompt that is here, whose title must stay.
    let needs_titles = !has(Column::Title) && !has(Column::Slug);
    if needs_titles {
        feed.send(Item::Note(phrase!(import_report.titles_made, name)))?;
    }
    let mut read_ahead = read_ahead.into_iter();
    while let Some((number, cells)) =
        read_ahead.next().map_or_else(|| next_row(&mut rows, feed), |row| Ok(Some(row)))?
    {
        let origin = phrase!(import_report.row, name, number);
        if has_same_cells(&cells, &header) {
            // The next table may have its columns in another order.
            headings = self::headings(&cells, feed);
            header = cells;
            feed.skip_or_refuse(Outcome::Skipped, origin, phrase!(import_report.repeats_header))?;
        } else if !is_blank(cells.get(headings.len()..).unwrap_or_default()) {
            feed.skip_or_refuse(Outcome::Refused, origin, phrase!(import_report.too_many_cells))?;
        } else {
            let cells = cells.into_iter().map(|cell| if is_our_export { formula_guard::take_off(cell) } else { cell });
            let cells = headings.iter().zip(cells).filter_map(|(heading, cell)| Some((heading.column?, cell)));
            let named = |(column, cell): (Column, String)| (column, notion::without_links(column, cell));
            let mut cells = Cells(if is_our_export { cells.collect() } else { cells.map(named).collect() });
            if needs_titles {
                let title = titles::opening_words(cells.written(Column::Body).unwrap_or_default());
                cells.0.insert(Column::Title, title);
            }
            feed.record(origin, cells.into_record())?;
        }
    }
    Ok(())
}

/// The next that is not blank. All count against the import's limit, since a workbook's cells can share one text.
fn next_row(rows: &mut impl Iterator<Item = Result<Row>>, feed: &mut Feed) -> Result<Option<Row>> {
    for row in rows {
        let (number, cells) = row?;
        feed.staged.count_cells(bytes(&cells) + cells.len())?;
        if !is_blank(&cells) {
            return Ok(Some((number, cells)));
        }
    }
    Ok(None)
}

/// Two tables side by side repeat their headers, and would be read as one table with the cells of both.
fn refuse_repeats(headings: &[Heading]) -> Result<()> {
    let mut repeated: Vec<&str> = Vec::new();
    for used in headings.iter().filter(|heading| heading.column.is_some()) {
        let rivals =
            headings.iter().filter(|other| other.column == used.column || is_same(&other.header, &used.header));
        if rivals.count() > 1 && !repeated.contains(&used.header.as_str()) {
            repeated.push(&used.header);
        }
    }
    match repeated.is_empty() {
        true => Ok(()),
        false => Err(unreadable(phrase!(import_report.repeated_headers, headers = repeated.join(", ")))),
    }
}

/// Two tables may also have other words for their headers, and an empty column between them.
fn refuse_a_second_table(header: &[String], feed: &Feed) -> Result<()> {
    let groups = header.split(|cell| cell.trim().is_empty());
    let is_table = |cells: &&[String]| fit(&headings(cells, feed)) == Fit::Full;
    match groups.filter(is_table).nth(1) {
        Some(second) => {
            Err(unreadable(phrase!(import_report.second_table, headers = format!("{:.500}", second.join(", ")))))
        }
        None => Ok(()),
    }
}

fn has_same_cells(row: &[String], header: &[String]) -> bool {
    let all = |cells| -> HashSet<&String> { HashSet::from_iter(cells) };
    row.len() == header.len() && row.first().is_none_or(|first| header.contains(first)) && all(row) == all(header)
}

fn find_header(rows: &mut impl Iterator<Item = Result<Row>>, feed: &mut Feed) -> Result<Header> {
    let mut untitled: Option<Header> = None;
    let mut likeliest: Vec<Heading> = Vec::new();
    let mut bytes_read = 0;
    for _ in 0..HEADER_SEARCH_ROWS {
        // The rows that are read here stay in memory.
        if bytes_read > limits::TABLE_ROW_BYTES {
            break;
        }
        let Some((number, cells)) = next_row(rows, feed)? else { break };
        bytes_read += bytes(&cells);
        let found = headings(&cells, feed);
        feed.unseen_headers.retain(|header| !found.iter().any(|heading| is_same(&heading.header, header)));
        match (fit(&found), &mut untitled) {
            (Fit::Full, _) => return Ok(Header { cells, headings: found, read_ahead: Vec::new() }),
            (_, Some(header)) => header.read_ahead.push((number, cells.clone())),
            // Below the first row of several cells, a cell such as `text` is data.
            (Fit::Untitled, None) if likeliest.len() < 2 => {
                untitled = Some(Header { cells: cells.clone(), headings: found.clone(), read_ahead: Vec::new() })
            }
            _ => {}
        }
        if likeliest.len() < 2
            && (likeliest.is_empty() || cells.iter().filter(|cell| !cell.trim().is_empty()).count() > 1)
        {
            likeliest =
                if cells.iter().skip(1).all(|cell| cell.trim().is_empty()) { found[..1].to_vec() } else { found };
        }
    }
    if let Some(header) = untitled {
        let Some(column) = header.unnamed_titles(feed) else { return Ok(header) };
        let advice = phrase!(import_report.which_titles, column);
        feed.send(Item::Headings(header.headings))?;
        return Err(unreadable(advice));
    }
    let seen: Vec<&str> = likeliest.iter().map(|heading| heading.header.as_str()).collect();
    let advice = phrase!(import_report.no_header, columns = seen.join(", "));
    feed.send(Item::Headings(likeliest))?;
    Err(unreadable(advice))
}

fn is_same(header: &str, other: &str) -> bool {
    header.to_lowercase() == other.to_lowercase()
}
