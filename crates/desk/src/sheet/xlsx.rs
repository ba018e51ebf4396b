//! Excel workbooks, a cell at a time.

use std::{
    fs::File,
    io::{BufReader, Read},
    path::Path,
};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use chrono::NaiveTime;
use keydesk_core::{Code, Error, Result, text};
use keydesk_store::io_error;

use super::{
    overflow::Joiner,
    table::{Form, Hints, MOST_COLUMNS, Row, Sheet, Visit, refused},
};

const LARGEST_UNZIPPED: u64 = 1 << 30;
/// Excel keeps 15 digits of a number, and zeroes the rest.
const EXACT_BELOW: f64 = 1e15;

fn damaged(error: impl std::fmt::Display) -> Error {
    refused(format!("This is not a whole XLSX workbook ({error}). Save it again as .xlsx or CSV."))
}

fn workbook(path: &Path) -> Result<Xlsx<BufReader<File>>> {
    Xlsx::new(BufReader::new(File::open(path).map_err(|error| io_error("read", path, &error))?))
        .map_err(damaged)
}

impl Sheet {
    pub(super) fn choose_worksheet(&mut self, hints: Hints) -> Result<()> {
        check_unzipped_size(&self.path)?;
        let book = workbook(&self.path)?;
        let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
        let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
        let chosen = match text::given(hints.sheet) {
            Some(wanted) => names.iter().find(|name| name.trim().eq_ignore_ascii_case(wanted)),
            None if names.len() == 1 => names.first(),
            // Of equals the last wins, so they are gone through backwards.
            None => names
                .iter()
                .rev()
                .max_by_key(|name| self.in_form(Form::Xlsx { sheet: (*name).clone() }).fitness(hints).0),
        };
        let chosen = chosen.ok_or_else(|| {
            refused(format!("The workbook has no such sheet. It has: {}.", text::listed(&names))).at("sheet")
        })?;
        if names.len() > 1 {
            let others = text::listed(names.iter().filter(|name| *name != chosen));
            self.notes.push(format!("Only the sheet {} is read, and not: {others}.", text::quoted(chosen)));
        }
        self.form = Form::Xlsx { sheet: chosen.clone() };
        Ok(())
    }
}

/// What the zip says of itself refuses most bombs at once; the rest are caught by counting.
fn check_unzipped_size(path: &Path) -> Result<()> {
    let too_large = || {
        Error::new(
            Code::TooLarge,
            "The workbook is over 1 GiB unzipped, the most for one import. Save it as CSV, or split it.",
        )
    };
    let mut zip = zip::ZipArchive::new(File::open(path).map_err(|error| io_error("read", path, &error))?)
        .map_err(damaged)?;
    if zip.decompressed_size().is_some_and(|size| size > LARGEST_UNZIPPED.into()) {
        return Err(too_large());
    }
    let mut left = LARGEST_UNZIPPED;
    for index in 0..zip.len() {
        let size =
            std::io::copy(&mut zip.by_index(index).map_err(damaged)?.take(left + 1), &mut std::io::sink())
                .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

pub(super) fn read(path: &Path, sheet: &str, visit: Visit) -> Result<()> {
    let mut book = workbook(path)?;
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut row, mut width, mut joiner) = (Row::default(), 0, Joiner::default());
    loop {
        let cell = cells.next_cell().map_err(damaged)?;
        let place =
            cell.as_ref().map(|cell| (cell.get_position().0 as usize + 1, cell.get_position().1 as usize));
        if place.map(|(number, _)| number) != Some(row.number) {
            // A workbook leaves out a row's empty cells, which is no sign of damage as it is in a CSV.
            width = width.max(row.cells.len());
            row.cells.resize(width, String::new());
            let done =
                std::mem::replace(&mut row, Row { number: place.unwrap_or_default().0, ..Row::default() });
            if let Some(whole) = joiner.next(Some(done))
                && visit(whole)?.is_break()
            {
                return Ok(());
            }
        }
        let (Some(cell), Some((_, column))) = (cell, place) else {
            return joiner.next(None).map_or(Ok(()), |last| visit(last).map(drop));
        };
        let (column, text) = (column.min(MOST_COLUMNS), text_of(cell.get_value()));
        if !text.is_empty() {
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text;
            row.numeric
                .extend(matches!(cell.get_value(), DataRef::Float(_) | DataRef::Int(_)).then_some(column));
        }
    }
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        // A date cell has no way to say that it has no time, so midnight is the day alone, here and below.
        DataRef::DateTimeIso(text) => match text.trim().split_once("T00:00:00") {
            Some((day, rest)) if rest.trim_matches(['.', '0', 'Z']).is_empty() => day.to_owned(),
            _ => text.trim().to_owned(),
        },
        DataRef::String(text) | DataRef::DurationIso(text) => text.trim().to_owned(),
        // Written as Excel shows it, which is the form in which a damaged key is refused.
        DataRef::Float(number) if number.abs() >= EXACT_BELOW => format!("{number:.2E}").replace('E', "E+"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Bool(yes) => yes.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(date) => match date.as_datetime() {
            Some(time) if time.time() == NaiveTime::MIN => time.date().to_string(),
            Some(time) => {
                (time + chrono::TimeDelta::milliseconds(500)).format("%Y-%m-%dT%H:%M:%SZ").to_string()
            }
            None => date.as_f64().to_string(),
        },
    }
}
