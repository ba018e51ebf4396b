//! What an import did, or would do.

use std::{collections::BTreeMap, fs::File, path::Path};

use keydesk_core::{Code, LicenseKey, Result, history::Entry, license::Remark, records::Record};
use serde::Serialize;
use specta::Type;

use super::{field::Field, survey::Survey, warning::Warning};
use crate::{
    files::Outfile,
    sheet::{Row, guarded},
    workspace::Done,
};

const LISTED_ERRORS: usize = 1000;
const LISTED_CHANGES: usize = 100;

const PROBLEM: &str = "Why it was refused";

#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct ImportReport {
    /// Licenses, whether or not they were applied.
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    /// Rows.
    pub refused: usize,
    /// False for a preview, and where a refused row stopped the import.
    pub applied: bool,
    /// The first 1,000.
    pub errors: Vec<RowError>,
    /// The first 100 new licenses, and the first 100 changed ones.
    pub new: Vec<RowChange>,
    pub changed: Vec<RowChange>,
    /// What was done with rows where that may not be what their author expects.
    pub warnings: Vec<Warning>,
    pub notes: Vec<String>,
    pub unused_columns: Vec<String>,
    pub done: Done,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct RowError {
    pub row: usize,
    /// Masked.
    pub key: Option<String>,
    pub column: Option<String>,
    pub code: Code,
    pub message: String,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct RowChange {
    pub row: usize,
    pub customer: String,
    pub what: String,
}

pub(super) enum Outcome<'a> {
    Created(&'a Entry),
    Updated(&'a Entry),
    Unchanged,
    /// A further row of a license that is already counted.
    Repeat,
}

pub(super) struct Reporter {
    report: ImportReport,
    remarks: BTreeMap<Remark, Warning>,
    key_column: Option<usize>,
    width: usize,
    refused: Option<(Outfile, csv::Writer<File>)>,
}

impl Reporter {
    pub fn new(survey: &Survey, refused_to: Option<&Path>) -> Result<Self> {
        let columns = &survey.plan.columns;
        let unused = columns.iter().filter(|column| column.field.is_none() && column.header != PROBLEM);
        let unused =
            unused.filter(|column| !column.samples.is_empty() || !column.header.starts_with("Column "));
        let report = ImportReport {
            notes: survey.plan.notes.clone(),
            warnings: survey.plan.warnings.clone(),
            unused_columns: unused.map(|column| column.header.clone()).collect(),
            ..Default::default()
        };
        let refused = refused_to.map(|path| {
            let out = Outfile::new(path)?;
            let mut csv = csv::WriterBuilder::new().flexible(true).from_writer(out.draft_for_excel()?);
            let header =
                columns.iter().map(|column| guarded(&column.header).into_owned()).chain([PROBLEM.to_owned()]);
            csv.write_record(header).map_err(|error| out.failed_row(error))?;
            Ok::<_, keydesk_core::Error>((out, csv))
        });
        let key_column = survey.columns.get(&Field::Key).copied();
        Ok(Self {
            report,
            remarks: BTreeMap::new(),
            key_column,
            width: columns.len(),
            refused: refused.transpose()?,
        })
    }

    pub fn note(&mut self, row: &Row, outcome: Result<Outcome>, remarks: &[Remark]) -> Result<()> {
        let report = &mut self.report;
        let (count, listed, entry) = match outcome {
            Err(error) => return self.refuse(row, error),
            Ok(Outcome::Created(entry)) => (&mut report.created, &mut report.new, Some(entry)),
            Ok(Outcome::Updated(entry)) => (&mut report.updated, &mut report.changed, Some(entry)),
            Ok(Outcome::Unchanged) => (&mut report.unchanged, &mut report.changed, None),
            Ok(Outcome::Repeat) => (&mut 0, &mut report.changed, None),
        };
        *count += 1;
        if let Some(entry) = entry.filter(|_| listed.len() < LISTED_CHANGES) {
            listed.push(RowChange {
                row: row.number,
                customer: entry.subject.clone().unwrap_or_default(),
                what: described(entry),
            });
        }
        for remark in remarks {
            self.remarks.entry(*remark).or_insert_with(|| Warning::new(remark.words())).add(row);
        }
        Ok(())
    }

    fn refuse(&mut self, row: &Row, error: keydesk_core::Error) -> Result<()> {
        self.report.refused += 1;
        if let Some((out, csv)) = &mut self.refused {
            // A row with too many cells keeps them behind the reason, and so is refused again until it is fixed.
            let (cells, extra) = row.cells.split_at(row.cells.len().min(self.width));
            let reason = format!("Row {}: {error}", row.number);
            let padded = cells.iter().map(String::as_str).chain(std::iter::repeat("")).take(self.width);
            let all = padded.chain([reason.as_str()]).chain(extra.iter().map(String::as_str));
            csv.write_record(all.map(|cell| guarded(cell).into_owned()))
                .map_err(|error| out.failed_row(error))?;
        }
        if self.report.errors.len() < LISTED_ERRORS {
            let key = self.key_column.and_then(|column| row.cells.get(column)?.parse::<LicenseKey>().ok());
            let key = key.map(|key| key.masked().reveal().to_owned());
            self.report.errors.push(RowError {
                row: row.number,
                key,
                column: error.field,
                code: error.code,
                message: error.message,
            });
        }
        Ok(())
    }

    pub fn finish(self) -> Result<ImportReport> {
        if let Some((out, mut csv)) = self.refused.filter(|_| self.report.refused > 0) {
            csv.flush().map_err(|error| out.failed(&error))?;
            out.finish()?;
        }
        let mut report = self.report;
        report.warnings.extend(self.remarks.into_values());
        Ok(report)
    }
}

fn described(entry: &Entry) -> String {
    let fields =
        entry.differences().into_iter().map(|one| format!("{}: {} → {}", one.field, one.from, one.to));
    let others = entry.changes.iter().filter_map(|change| match (&change.before, &change.after) {
        (None, Some(Record::License(license))) => Some(format!(
            "{}, expires {}",
            license.tier,
            keydesk_core::time::expiry_words(license.expires_at())
        )),
        (Some(Record::License(old)), Some(Record::License(new))) if old.customer != new.customer => {
            Some("moves to this customer".to_owned())
        }
        (None, Some(Record::Activation(activation))) => Some(format!("activates {}", activation.site)),
        _ => None,
    });
    fields.chain(others).take(8).collect::<Vec<_>>().join("; ")
}
