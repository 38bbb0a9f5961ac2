//! CSV and TSV.

use std::{
    cmp::Reverse,
    io::{BufRead, BufReader, Read},
};

use domain::{Result, limits, phrase};

use super::{
    Feed,
    allowance::Allowance,
    read_failed,
    table::{self, Fit},
    unreadable,
};
use crate::base::internal;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
const SAMPLE_BYTES: u64 = 64 * 1024;
/// Added as a last row. If it turns up inside a cell, a quote was left open, which the parser itself lets pass.
const END_MARK: &str = "\u{FDD1}";

pub fn read(name: &str, text: impl Read, feed: &mut Feed) -> Result<()> {
    let mut text = BufReader::new(text);
    let mut sample = Vec::new();
    text.by_ref().take(SAMPLE_BYTES).read_to_end(&mut sample).map_err(read_failed)?;
    let first_line = sample.lines().next().and_then(|line| line.ok()).unwrap_or_default().to_ascii_lowercase();
    // Excel's own hint. The line then passes for a title above the header.
    let declared = first_line.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let candidates = declared.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    let guesses = candidates.into_iter().rev().map(|separator| Layout::of(&sample, separator, feed));
    let Layout { separator, header, .. } =
        guesses.max_by_key(Layout::likelihood).ok_or_else(|| internal("no separator"))?;

    let end = format!("\n{END_MARK}");
    let whole = sample.as_slice().chain(text).chain(end.as_bytes());
    let is_padded =
        header.is_some_and(|cells| cells.len() > 1 && cells.iter().skip(1).all(|cell| cell.starts_with(' ')));
    let whole: Box<dyn Read> = if is_padded {
        Box::new(Unpadded { text: whole, separator, place: Place::CellStart })
    } else {
        Box::new(whole)
    };
    let rows = rows(separator, whole).map(|row| match row? {
        (number, cells) if cells == [END_MARK] => Ok((number, Vec::new())),
        (number, cells) if cells.iter().any(|cell| cell.ends_with(&end)) => {
            Err(unreadable(phrase!(import_report.open_quote, number)))
        }
        row => Ok(row),
    });
    table::read(&name.into(), rows, feed)
}

/// Each within the limits. Without them, one open quote would take the rest of the file into memory.
pub fn rows(separator: u8, text: impl Read) -> impl Iterator<Item = Result<table::Row>> {
    let allowance = Allowance::new(limits::TABLE_ROW_BYTES);
    let mut parser = parser(separator, allowance.limit(text));
    let mut row = csv::StringRecord::new();
    (1..).map_while(move |number| {
        allowance.renew();
        let most = limits::TABLE_COLUMNS;
        Some(match parser.read_record(&mut row) {
            Ok(false) => return None,
            // A spreadsheet may write thousands of empty columns.
            Ok(true) if row.iter().skip(most).any(|cell| !cell.trim().is_empty()) => {
                Err(unreadable(phrase!(import_report.too_many_columns, number, most)))
            }
            Ok(true) => Ok((number, row.iter().take(most).map(str::to_owned).collect())),
            Err(_) if allowance.is_spent() => Err(unreadable(phrase!(import_report.row_too_large, number))),
            Err(cause) => Err(read_failed(cause)),
        })
    })
}

fn parser<R: Read>(separator: u8, text: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text)
}

/// What the top of a file looks like with one separator.
struct Layout {
    separator: u8,
    header: Option<Vec<String>>,
    fit: Fit,
    width: Option<usize>,
}

impl Layout {
    fn of(sample: &[u8], separator: u8, feed: &Feed) -> Self {
        let rows = top_rows(separator, sample);
        let width = rows.iter().take(2).map(Vec::len).min();
        let fitting = rows.into_iter().map(|cells| (table::fit(&table::headings(&cells, feed)), cells));
        let (fit, header) = fitting.filter(|(fit, _)| *fit != Fit::None).min_by_key(|(fit, _)| Reverse(*fit)).unzip();
        Self { separator, width, header, fit: fit.unwrap_or(Fit::None) }
    }

    /// The best brings out a header, or failing that the most cells.
    fn likelihood(&self) -> (Fit, Option<usize>) {
        (self.fit, self.width)
    }
}

fn top_rows(separator: u8, sample: &[u8]) -> Vec<Vec<String>> {
    let rows = rows(separator, sample).flatten().map(|(_, cells)| cells);
    rows.filter(|cells| !table::is_blank(cells)).take(table::HEADER_SEARCH_ROWS).collect()
}

/// A table typed as `title, prompt`, without the spaces before its cells. After one, the parser takes a quote for text.
struct Unpadded<R> {
    text: R,
    separator: u8,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    CellStart,
    Plain,
    Quoted,
    AfterQuote,
}

impl<R: Read> Read for Unpadded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        loop {
            let length = self.text.read(buffer)?;
            let mut kept = 0;
            for index in 0..length {
                self.place = match (self.place, buffer[index]) {
                    (Place::CellStart, b' ') => continue,
                    (Place::Quoted, b'"') => Place::AfterQuote,
                    (Place::Quoted, _) | (Place::CellStart | Place::AfterQuote, b'"') => Place::Quoted,
                    (_, byte) if [self.separator, b'\n', b'\r'].contains(&byte) => Place::CellStart,
                    _ => Place::Plain,
                };
                buffer[kept] = buffer[index];
                kept += 1;
            }
            if kept > 0 || length == 0 {
                return Ok(kept);
            }
        }
    }
}
