//! Writing rows as they come, in any of the formats.

use std::{
    fs::File,
    io::{BufWriter, Write},
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
};

use keydesk_core::{Code, Error, Result};
use rust_xlsxwriter::{Format, Workbook, XlsxError};
use serde_json::Value;

use crate::{
    files::Outfile,
    sheet::{FORMAT, fitted, guarded},
};

const XLSX_ROWS: i64 = 1_048_575;

pub(super) struct Writer {
    out: Outfile,
    sink: Sink,
    rows: usize,
}

enum Sink {
    Delimited(Box<csv::Writer<File>>),
    /// Every cell is written as text and formatted as text, so Excel neither runs it nor makes a number of a key.
    /// The number is that of the last row.
    Xlsx(Box<Workbook>, Box<Format>, u32),
    Json(BufWriter<File>),
}

fn excel(error: XlsxError) -> Error {
    Error::new(Code::Io, format!("The workbook cannot be written: {error} Export as CSV or JSON instead."))
}

/// The library keeps rows in a temporary file, and panics when it cannot write there.
fn spooling<T>(work: impl FnOnce() -> Result<T, XlsxError>) -> Result<T> {
    let full = |_| {
        Error::new(
            Code::Io,
            "The temporary folder is full, so nothing was saved. Free some space, or export as CSV.",
        )
    };
    catch_unwind(AssertUnwindSafe(work)).map_err(full)?.map_err(excel)
}

impl Writer {
    /// `name` is what the rows are, in the plural.
    pub fn new(path: &Path, name: &str, header: &[&str]) -> Result<Self> {
        let ending =
            path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).unwrap_or_default();
        if !["csv", "tsv", "xlsx", "json"].contains(&ending.as_str()) {
            return Err(Error::invalid(
                "The file's ending chooses the format. End its name in .csv, .xlsx or .json.",
            ));
        }
        let out = Outfile::new(path)?;
        let sink = match ending.as_str() {
            "json" => {
                let mut file = BufWriter::new(out.draft_file()?);
                write!(file, "{{\"keydesk_export\": {FORMAT}, \"{name}\": [")
                    .map_err(|error| out.failed(&error))?;
                return Ok(Self { out, sink: Sink::Json(file), rows: 0 });
            }
            "xlsx" => {
                let mut book = Workbook::new();
                let sheet = book
                    .add_worksheet_with_constant_memory()
                    .and_then(|sheet| sheet.set_name(name))
                    .and_then(|sheet| sheet.set_freeze_panes(1, 0))
                    .map_err(excel)?;
                for (column, title) in (0..).zip(header) {
                    sheet.set_column_width(column, if column == 0 { 38 } else { 22 }).map_err(excel)?;
                    sheet
                        .write_string_with_format(0, column, *title, &Format::new().set_bold())
                        .map_err(excel)?;
                }
                Sink::Xlsx(Box::new(book), Box::new(Format::new().set_num_format("@")), 0)
            }
            _ => {
                let mut csv = csv::WriterBuilder::new()
                    .delimiter(if ending == "tsv" { b'\t' } else { b',' })
                    .from_writer(out.draft_for_excel()?);
                csv.write_record(header).map_err(|error| out.failed_row(error))?;
                Sink::Delimited(Box::new(csv))
            }
        };
        Ok(Self { out, sink, rows: 0 })
    }

    pub fn must_fit(&self, rows: i64) -> Result<()> {
        if matches!(self.sink, Sink::Xlsx(..)) && rows > XLSX_ROWS {
            return Err(Error::new(
                Code::TooLarge,
                "A worksheet holds 1,048,575 rows. Export as CSV or JSON, or narrow the filter.",
            ));
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn write(&mut self, item: &Value, cells: impl FnOnce(&Value) -> Vec<String>) -> Result<()> {
        self.rows += 1;
        match &mut self.sink {
            Sink::Json(file) => write!(file, "{}\n{item}", if self.rows == 1 { "" } else { "," })
                .map_err(|error| self.out.failed(&error)),
            Sink::Delimited(csv) => csv
                .write_record(cells(item).iter().map(|cell| guarded(cell).into_owned()))
                .map_err(|error| self.out.failed_row(error)),
            Sink::Xlsx(book, as_text, row) => {
                let (sheet, rows) = (book.worksheet_from_index(0).map_err(excel)?, fitted(cells(item)));
                spooling(|| {
                    for cells in rows {
                        *row += 1;
                        for (column, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.is_empty()) {
                            sheet.write_string_with_format(*row, column, cell, as_text)?;
                        }
                    }
                    Ok(())
                })
            }
        }
    }

    /// Gives the number of rows.
    pub fn finish(self) -> Result<usize> {
        match self.sink {
            Sink::Json(mut file) => file
                .write_all(b"\n]}\n")
                .and_then(|()| file.flush())
                .map_err(|error| self.out.failed(&error))?,
            Sink::Delimited(mut csv) => csv.flush().map_err(|error| self.out.failed(&error))?,
            Sink::Xlsx(mut book, ..) => {
                self.out
                    .draft_file()?
                    .write_all(&spooling(|| book.save_to_buffer())?)
                    .map_err(|error| self.out.failed(&error))?;
            }
        }
        self.out.finish().map(|()| self.rows)
    }
}
