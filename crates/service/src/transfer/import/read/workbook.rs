//! xlsx. Every visible sheet that has a header is read, a cell at a time.

use std::{
    collections::{BTreeMap, HashMap},
    io::{self, BufReader, Read, Seek},
};

use calamine::{DataRef, Dimensions, Reader, SheetVisible, Xlsx};
use domain::{Error, Outcome, Phrase, Result, limits, phrase};
use quick_xml::events::Event;

use super::{Feed, allowance::Allowance, read_failed, table, unreadable};

/// How deep a sheet's rows stand in its XML.
const ROW_DEPTH: usize = 2;

/// Reads one file of a workbook's zip to its end. The parser holds a sheet in memory a row at a time, and any other
/// part all at once.
pub fn check_part(part: impl Read, is_sheet: bool) -> Result<()> {
    let allowance = Allowance::new(limits::PIECE_BYTES);
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(allowance.limit(part)));
    xml.config_mut().check_end_names = false;
    xml.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0_usize);
    let mut shared_texts = 0;
    // What is wrong with its XML is for the parser to tell.
    while let Ok(event) = xml.read_event_into(&mut buffer) {
        match event {
            Event::Start(tag) if shared_texts == limits::SHARED_TEXTS && tag.local_name().as_ref() == "si" => {
                return Err(unreadable(phrase!(import_report.too_many_shared_texts, most = limits::SHARED_TEXTS)));
            }
            Event::Start(tag) => {
                depth += 1;
                shared_texts += usize::from(tag.local_name().as_ref() == "si");
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                if is_sheet && depth == ROW_DEPTH && end.local_name().as_ref() == "row" {
                    allowance.renew();
                }
            }
            Event::Eof => break,
            _ => {}
        }
        buffer.clear();
    }
    io::copy(xml.get_mut(), &mut io::sink()).map(drop).map_err(|cause| match allowance.is_spent() {
        true => unreadable(phrase!(import_report.workbook_part_too_large, most = limits::PIECE_BYTES >> 20)),
        false => read_failed(cause),
    })
}

pub fn read(name: &str, file: impl Read + Seek, feed: &mut Feed) -> Result<()> {
    let mut workbook = Xlsx::new(file).map_err(|cause| unreadable(phrase!(import_report.not_a_workbook, cause)))?;
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet);
    let sheets: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let mut unread: Vec<(Phrase, Error)> = Vec::new();
    for sheet in &sheets {
        let origin = if sheets.len() == 1 { name.into() } else { phrase!(import_report.sheet, name, sheet) };
        let mut merged = MergedCells::new(&workbook.merge_cells_by_sheet_name(sheet).map_err(read_failed)?);
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(read_failed)?;
        let cells = std::iter::from_fn(|| reader.next_cell().transpose())
            .map(|cell| cell.map(|cell| (cell.get_position(), text(cell.get_value()))).map_err(read_failed));
        let mut is_damaged = false;
        let rows =
            rows(cells).map(|row| row.and_then(|row| merged.fill(row))).inspect(|row| is_damaged |= row.is_err());
        match table::read(&origin, rows, feed) {
            Err(error @ Error::Validation(_)) if !is_damaged => unread.push((origin, error)),
            outcome => outcome?,
        }
    }
    if unread.len() == sheets.len() {
        return Err(unread
            .into_iter()
            .next()
            .map_or_else(|| unreadable(phrase!(import_report.no_sheet)), |(_, error)| error));
    }
    unread
        .into_iter()
        .try_for_each(|(origin, _)| feed.skip_or_refuse(Outcome::Skipped, origin, phrase!(import_report.no_columns)))
}

fn rows(cells: impl Iterator<Item = Result<((u32, u32), String)>>) -> impl Iterator<Item = Result<table::Row>> {
    let mut cells = cells.peekable();
    std::iter::from_fn(move || {
        let number = match cells.peek()? {
            Ok(((row, _), _)) => *row,
            Err(error) => return Some(Err(error.clone())),
        };
        let mut row: Vec<String> = Vec::new();
        let mut bytes = 0;
        while let Some(Ok(((_, column), text))) =
            cells.next_if(|cell| cell.as_ref().is_ok_and(|((row, _), _)| *row == number))
        {
            // Any number of cells can name one long shared text.
            bytes += text.len();
            if bytes > limits::TABLE_ROW_BYTES {
                return Some(Err(row_too_large(number as usize + 1)));
            }
            // A stray cell far to the right must not make every row that wide.
            let column = column as usize;
            if column < limits::TABLE_COLUMNS && !text.is_empty() {
                row.resize(row.len().max(column + 1), String::new());
                row[column] = text;
            }
        }
        Some(Ok((number as usize + 1, row)))
    })
}

fn row_too_large(number: usize) -> Error {
    unreadable(phrase!(import_report.workbook_row_too_large, number))
}

/// A workbook keeps a merged cell's text in its first row only, and it counts in each.
struct MergedCells {
    /// By the number of a cell's first row and its column, the number of its last row.
    last_rows: HashMap<(usize, usize), usize>,
    /// By its column, the last row and the text of each that has begun.
    begun: BTreeMap<usize, (usize, String)>,
}

impl MergedCells {
    fn new(ranges: &[Dimensions]) -> Self {
        let rows =
            |Dimensions { start, end }: &Dimensions| ((start.0 as usize + 1, start.1 as usize), end.0 as usize + 1);
        Self { last_rows: ranges.iter().map(rows).collect(), begun: BTreeMap::new() }
    }

    fn fill(&mut self, (number, mut cells): table::Row) -> Result<table::Row> {
        self.begun.retain(|_, (last, _)| *last >= number);
        // A row with nothing of its own only makes the one above it taller.
        if !table::is_blank(&cells) {
            for (column, (_, text)) in &self.begun {
                cells.resize(cells.len().max(column + 1), String::new());
                cells[*column].clone_from(text);
            }
        }
        if table::bytes(&cells) > limits::TABLE_ROW_BYTES {
            return Err(row_too_large(number));
        }
        for (column, text) in cells.iter().enumerate() {
            self.begun.extend(self.last_rows.get(&(number, column)).map(|last| (column, (*last, text.clone()))));
        }
        Ok((number, cells))
    }
}

fn text(cell: &DataRef<'_>) -> String {
    match cell {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, ..) => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}"),
        },
        // A failed formula has no text, so a row that needs one is refused.
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
