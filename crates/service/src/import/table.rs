//! From rows of cells to records, for CSV and workbooks alike.

use domain::{Phrase, Result, phrase};

use super::{Column, Feed, Item, Outcome, columns::Cells, unreadable};
use crate::formats::{
    formula_guard,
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

pub fn is_header(headings: &[Heading]) -> bool {
    make_a_prompt(headings.iter().map(|heading| heading.column))
}

pub fn read(name: &Phrase, rows: impl Iterator<Item = Result<Row>>, feed: &mut Feed) -> Result<()> {
    let mut rows = rows.filter(|row| !row.as_ref().is_ok_and(|(_, cells)| is_blank(cells)));
    let (header, headings) = find_header(&mut rows, feed)?;
    let unused: Vec<&str> =
        headings.iter().filter(|heading| heading.column.is_none()).map(|heading| heading.header.as_str()).collect();
    if !unused.is_empty() {
        feed.send(Item::Note(phrase!(import_report.columns_left_out, name, columns = unused.join(", "))))?;
    }
    feed.send(Item::Headings(headings.clone()))?;
    let is_our_export = headings.iter().any(|heading| heading.column == Some(Column::CollectionSlug));
    for row in rows {
        let (number, cells) = row?;
        let origin = phrase!(import_report.row, name, number);
        if cells == header {
            feed.skip_or_refuse(Outcome::Skipped, origin, phrase!(import_report.repeats_header))?;
        } else if !is_blank(cells.get(headings.len()..).unwrap_or_default()) {
            feed.skip_or_refuse(Outcome::Refused, origin, phrase!(import_report.too_many_cells))?;
        } else {
            let cells = cells.into_iter().map(|cell| if is_our_export { formula_guard::take_off(cell) } else { cell });
            let cells = headings.iter().zip(cells).filter_map(|(heading, cell)| Some((heading.column?, cell)));
            feed.record(origin, Cells(cells.collect()).into_record())?;
        }
    }
    Ok(())
}

fn find_header(rows: &mut impl Iterator<Item = Result<Row>>, feed: &mut Feed) -> Result<(Vec<String>, Vec<Heading>)> {
    let mut likeliest: Vec<Heading> = Vec::new();
    for row in rows.take(HEADER_SEARCH_ROWS) {
        let (_, cells) = row?;
        let found = headings(&cells, feed);
        feed.unseen_headers.retain(|header| !found.iter().any(|heading| is_same(&heading.header, header)));
        if is_header(&found) {
            return Ok((cells, found));
        }
        if likeliest.len() < 2
            && (likeliest.is_empty() || cells.iter().filter(|cell| !cell.trim().is_empty()).count() > 1)
        {
            likeliest =
                if cells.iter().skip(1).all(|cell| cell.trim().is_empty()) { found[..1].to_vec() } else { found };
        }
    }
    let seen: Vec<&str> = likeliest.iter().map(|heading| heading.header.as_str()).collect();
    let advice = phrase!(import_report.no_header, columns = seen.join(", "));
    feed.send(Item::Headings(likeliest))?;
    Err(unreadable(advice))
}

fn is_same(header: &str, other: &str) -> bool {
    header.to_lowercase() == other.to_lowercase()
}
