//! Telling what kind of table a file is, and reading it.

use std::{fs::File, io::Read, ops::ControlFlow, path::Path};

use keydesk_core::{Code, Error, Result, text};
use keydesk_store::io_error;

use super::{
    delimited, json, keygen,
    table::{
        Form, HEADER_WITHIN, Hints, LARGEST_FILE, MOST_COLUMNS, MOST_ROWS, Row, Sheet, Visit, refused,
        too_many_rows,
    },
    xlsx,
};

impl Sheet {
    /// The contents say what kind of file it is, whatever its name does.
    pub fn open(path: &Path, hints: Hints) -> Result<Self> {
        let unreadable = |error| io_error("read", path, &error);
        let file = File::open(path).map_err(unreadable)?;
        let about = file.metadata().map_err(unreadable)?;
        if about.len() > LARGEST_FILE {
            return Err(Error::new(
                Code::TooLarge,
                "The file is over 1 GiB, the most for one import. Split it.",
            ));
        }
        let mut start = Vec::new();
        file.take(4096).read_to_end(&mut start).map_err(unreadable)?;
        if !about.is_file() {
            return Err(refused(
                "An import reads its file twice, so it cannot come from a pipe. Save it first.",
            ));
        }
        let mut sheet =
            Self { path: path.to_owned(), form: Form::Xlsx { sheet: String::new() }, notes: Vec::new() };
        match &start[..] {
            [b'P', b'K', 3, 4, ..] => sheet.choose_worksheet(hints)?,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(refused(
                    "This is an old .xls file, or has a password. Save it as .xlsx or CSV, without one.",
                ));
            }
            [0x1f, 0x8b, ..] | [b'%', b'P', b'D', b'F', ..] => {
                return Err(refused("This is not a table. Give a CSV, TSV, XLSX or JSON file."));
            }
            _ => {
                let encoding = sheet.choose_encoding(hints.encoding)?;
                let text = encoding.decode(&start).0;
                let is_json = text.trim_start().trim_start_matches('[').trim_start().starts_with(['{', ']']);
                sheet.form = if is_json && keygen::is_keygens(&text) {
                    let (rows, notes) = keygen::read(path, encoding, text.trim_start().starts_with('['))?;
                    sheet.notes.extend(notes);
                    Form::Keygen(rows.into())
                } else if is_json {
                    Form::Json { encoding }
                } else {
                    sheet.choose_delimiter(encoding, hints)
                };
            }
        }
        Ok(sheet)
    }

    pub fn read(&self, visit: Visit) -> Result<()> {
        let mut count = 0;
        let mut bounded = |mut row: Row| {
            count += 1;
            if count > MOST_ROWS + HEADER_WITHIN {
                return Err(too_many_rows());
            }
            if row.cells.iter().skip(MOST_COLUMNS).any(|cell| !cell.is_empty()) {
                return Err(Error::new(
                    Code::TooLarge,
                    format!("Row {} has over {MOST_COLUMNS} columns, the most for an import.", row.number),
                ));
            }
            row.cells.truncate(MOST_COLUMNS);
            if row.cells.iter().all(String::is_empty) { Ok(ControlFlow::Continue(())) } else { visit(row) }
        };
        match &self.form {
            Form::Delimited { encoding, delimiter } => {
                delimited::read(&self.path, encoding, *delimiter, &mut bounded)
            }
            Form::Xlsx { sheet } => xlsx::read(&self.path, sheet, &mut bounded),
            Form::Json { encoding } => json::read(&self.path, encoding, &mut bounded),
            Form::Keygen(rows) => {
                for row in rows.iter() {
                    if bounded(row.clone())?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }

    /// The rows among which the header is, and the error that cut them short, if any.
    pub fn top(&self) -> (Vec<Row>, Result<()>) {
        let mut rows = Vec::new();
        let outcome = self.read(&mut |row| {
            rows.push(row);
            Ok(if rows.len() < HEADER_WITHIN { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        (rows, outcome)
    }

    pub fn describe(&self) -> String {
        match &self.form {
            Form::Delimited { encoding, delimiter: b'\t' } => format!("TSV, {}", encoding.name()),
            Form::Delimited { encoding, delimiter: b',' } => format!("CSV, {}", encoding.name()),
            Form::Delimited { encoding, delimiter } => {
                format!("CSV with {}, {}", char::from(*delimiter), encoding.name())
            }
            Form::Xlsx { sheet } => format!("XLSX, sheet {}", text::quoted(sheet)),
            Form::Json { .. } | Form::Keygen(_) => "JSON".to_owned(),
        }
    }

    /// How well the best of the top rows passes for a header, and then how wide it is.
    pub(super) fn fitness(&self, hints: Hints) -> (usize, usize) {
        let (top, outcome) = self.top();
        // A header with too many columns is the widest of all, and is then refused for what it is.
        let too_wide = outcome.is_err_and(|error| error.code == Code::TooLarge).then_some((0, usize::MAX));
        top.iter()
            .map(|row| ((hints.header_score)(row), row.cells.len()))
            .chain(too_wide)
            .max()
            .unwrap_or_default()
    }

    pub(super) fn in_form(&self, form: Form) -> Self {
        Self { path: self.path.clone(), form, notes: Vec::new() }
    }
}
