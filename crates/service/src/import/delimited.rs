//! CSV and TSV.

use std::io::{BufRead, BufReader, Read};

use domain::Result;

use super::{Feed, table, unreadable};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
const SAMPLE_BYTES: u64 = 64 * 1024;
/// Added as a last row. If it turns up inside a cell, a quote was left open, which the parser itself lets pass.
const END_MARK: &str = "\u{FDD1}";

pub fn read(name: &str, text: impl Read, feed: &mut Feed) -> Result<()> {
    let (mut text, mut sample) = (BufReader::new(text), Vec::new());
    text.by_ref().take(SAMPLE_BYTES).read_to_end(&mut sample).map_err(unreadable)?;
    let first_line = sample.lines().next().and_then(|line| line.ok()).unwrap_or_default().to_ascii_lowercase();
    // Excel's own hint. The line then passes for a title above the header.
    let declared = first_line.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let separator = declared.unwrap_or_else(|| guess_separator(&sample, feed));

    let end = format!("\n{END_MARK}");
    let mut reader = parser(separator, sample.as_slice().chain(text).chain(end.as_bytes()));
    let rows = (1..).zip(reader.records()).map(|(number, row)| match row.map_err(unreadable)? {
        row if row.len() == 1 && &row[0] == END_MARK => Ok((number, Vec::new())),
        row if row.iter().any(|cell| cell.ends_with(&end)) => {
            Err(unreadable(format!("A quote in row {number} is never closed. Is the file cut off?")))
        }
        row => Ok((number, row.iter().map(str::to_owned).collect())),
    });
    table::read(name, rows, feed)
}

fn parser<R: Read>(separator: u8, text: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text)
}

/// The one that brings out a header, or failing that the most cells in a row near the top.
fn guess_separator(sample: &[u8], feed: &Feed) -> u8 {
    let merit = |separator: &u8| {
        let rows = parser(*separator, sample)
            .into_records()
            .flatten()
            .map(|row| row.iter().map(str::to_owned).collect::<Vec<String>>());
        let rows: Vec<Vec<String>> =
            rows.filter(|cells| !table::is_blank(cells)).take(table::HEADER_SEARCH_ROWS).collect();
        (
            rows.iter().any(|cells| table::is_header(&table::headings(cells, feed))),
            rows.iter().take(2).map(Vec::len).min(),
        )
    };
    SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(b',')
}
