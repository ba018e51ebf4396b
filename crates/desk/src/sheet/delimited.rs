//! CSV and TSV, streamed, in whatever encoding and with whatever line ends.

use std::{
    cell::Cell,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use keydesk_core::{Code, Error, Result, text};
use keydesk_store::io_error;

use super::{
    formula::unguarded,
    table::{Form, Hints, Row, Sheet, Visit, refused},
};
use crate::files::encoding_of;

const LONGEST_ROW: usize = 1 << 20;
const SAMPLE: usize = 64 << 10;
/// Put after the last line. A quotation mark that is never closed swallows it, which is how that is noticed.
const END: &str = "\u{1}end\u{1}";

impl Sheet {
    pub(super) fn choose_encoding(&mut self, named: Option<&str>) -> Result<&'static Encoding> {
        if let Some(name) = text::given(named) {
            let unknown = || {
                Error::invalid(format!(
                    "{} is no encoding. Name it like utf-8 or windows-1250.",
                    text::quoted(name)
                ))
            };
            return Encoding::for_label(name.as_bytes()).ok_or_else(|| unknown().at("encoding"));
        }
        let encoding = detect(&self.path).map_err(|error| io_error("read", &self.path, &error))?;
        if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
            self.notes.push(format!(
                "The file is not Unicode, and was read as {}. If names look wrong, give its encoding.",
                encoding.name()
            ));
        }
        Ok(encoding)
    }

    pub(super) fn choose_delimiter(&self, encoding: &'static Encoding, hints: Hints) -> Form {
        // Of equals the last wins, so a file with one column is read with commas.
        let forms = [b'|', b'\t', b';', b','].map(|delimiter| Form::Delimited { encoding, delimiter });
        forms
            .into_iter()
            .max_by_key(|form| self.in_form(form.clone()).fitness(hints))
            .unwrap_or(Form::Delimited { encoding, delimiter: b',' })
    }
}

/// The first accent may be on the last line, so the whole file is looked through for lines that are not ASCII.
fn detect(path: &Path) -> io::Result<&'static Encoding> {
    let mut file = BufReader::with_capacity(SAMPLE, File::open(path)?);
    let start = file.fill_buf()?;
    let marked = encoding_of(start, false);
    if Encoding::for_bom(start).is_some() || [UTF_16LE, UTF_16BE].contains(&marked) {
        return Ok(marked);
    }
    let (mut legacy, mut unicode_lines, mut legacy_lines, mut line) = (Vec::new(), 0, 0, Vec::new());
    while legacy.len() < SAMPLE && file.by_ref().take(LONGEST_ROW as u64).read_until(b'\n', &mut line)? > 0 {
        match std::str::from_utf8(&line) {
            // A very long line may have been cut in the middle of a letter.
            Err(error) if error.error_len().is_some() || line.len() < LONGEST_ROW => {
                legacy.extend(&line);
                legacy_lines += 1;
            }
            _ => unicode_lines += usize::from(!line.is_ascii()),
        }
        line.clear();
    }
    // A UTF-8 file with a few damaged lines stays UTF-8, and those rows are refused.
    Ok(if legacy_lines > unicode_lines { encoding_of(&legacy, true) } else { UTF_8 })
}

pub(super) fn decoded(path: &Path, encoding: &'static Encoding) -> Result<impl Read + use<>> {
    let file = File::open(path).map_err(|error| io_error("read", path, &error))?;
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .bom_override(true)
        .strip_bom(true)
        .build(file))
}

pub(super) fn read(path: &Path, encoding: &'static Encoding, delimiter: u8, visit: Visit) -> Result<()> {
    let (since_row, end) = (Cell::new(0), format!("\n{END}\n"));
    let text = Lines { inner: decoded(path, encoding)?, after_return: false, since_row: &since_row }
        .chain(end.as_bytes());
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text);
    let (mut record, mut last) = (csv::StringRecord::new(), 0);
    let unclosed = |line: usize| {
        refused(format!(
            "A quotation mark in the row after line {line} is never closed. Close it, or remove it."
        ))
    };
    loop {
        match reader.read_record(&mut record).map_err(csv::Error::into_kind) {
            Ok(true) if &record[0] == END => return Ok(()),
            Ok(true) if !record.as_slice().contains(END) => {}
            Err(csv::ErrorKind::Io(error)) if error.kind() == io::ErrorKind::FileTooLarge => {
                let message = format!(
                    "The row after line {last} is over 1 MiB. Look for a quotation mark that is never closed."
                );
                return Err(Error::new(Code::TooLarge, message));
            }
            Err(csv::ErrorKind::Io(error)) => return Err(io_error("read", path, &error)),
            _ => return Err(unclosed(last)),
        }
        since_row.set(0);
        if record.as_slice().contains('\0') {
            return Err(refused("This is not a text file. Give a CSV, TSV, XLSX or JSON file."));
        }
        last = usize::try_from(reader.position().line() - 1).unwrap_or(usize::MAX);
        let number = last - record.as_slice().matches('\n').count();
        if visit(Row { number, cells: record.iter().map(cell).collect(), numeric: Vec::new() })?.is_break() {
            return Ok(());
        }
    }
}

fn cell(field: &str) -> String {
    let text = field.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{1a}');
    // After ", " the parser takes quotation marks for text; and ="007" is how some exports keep Excel off a number.
    let padded = field.starts_with(' ').then_some(text).and_then(|text| text.strip_prefix('"'));
    match padded.or_else(|| text.strip_prefix("=\"")).and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => unguarded(inner.trim()).replace("\"\"", "\""),
        None => unguarded(text).to_owned(),
    }
}

/// Makes every line end a line feed, and fails where a row goes on and on.
struct Lines<'a, R> {
    inner: R,
    after_return: bool,
    since_row: &'a Cell<usize>,
}

impl<R: Read> Read for Lines<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (read, mut kept) = (self.inner.read(buffer)?, 0);
            for index in 0..read {
                let byte = buffer[index];
                if byte != b'\n' || !self.after_return {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            self.since_row.set(self.since_row.get() + kept);
            if self.since_row.get() > LONGEST_ROW {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}
