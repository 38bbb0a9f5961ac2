//! xlsx. Every visible sheet that has a header is read, a cell at a time.

use std::{
    collections::{BTreeMap, HashMap},
    io::{Read, Seek},
};

use calamine::{DataRef, Dimensions, Reader, SheetVisible, Xlsx};
use domain::{Error, Phrase, Result, phrase};

use super::{Feed, Outcome, read_failed, table, unreadable};

/// A stray cell far to the right must not make every row that wide.
const MOST_COLUMNS: usize = 500;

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
        let mut is_damaged = false;
        let cells = std::iter::from_fn(|| reader.next_cell().transpose()).map(|cell| {
            is_damaged |= cell.is_err();
            cell.map(|cell| (cell.get_position(), text(cell.get_value()))).map_err(read_failed)
        });
        match table::read(&origin, rows(cells).map(|row| row.map(|row| merged.fill(row))), feed) {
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
        while let Some(Ok(((_, column), text))) =
            cells.next_if(|cell| cell.as_ref().is_ok_and(|((row, _), _)| *row == number))
        {
            let column = column as usize;
            if column < MOST_COLUMNS && !text.is_empty() {
                row.resize(row.len().max(column + 1), String::new());
                row[column] = text;
            }
        }
        Some(Ok((number as usize + 1, row)))
    })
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

    fn fill(&mut self, (number, mut cells): table::Row) -> table::Row {
        self.begun.retain(|_, (last, _)| *last >= number);
        // A row with nothing of its own only makes the one above it taller.
        if !table::is_blank(&cells) {
            for (column, (_, text)) in &self.begun {
                cells.resize(cells.len().max(column + 1), String::new());
                cells[*column].clone_from(text);
            }
        }
        for (column, text) in cells.iter().enumerate() {
            self.begun.extend(self.last_rows.get(&(number, column)).map(|last| (column, (*last, text.clone()))));
        }
        (number, cells)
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
