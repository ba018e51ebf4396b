//! Bringing licenses in from a file.

use std::path::PathBuf;

use clap::Args;
use keydesk_core::{Code, Result, text};
use keydesk_desk::{ColumnChoice, DateOrder, ImportOptions, ImportReport, ImportRun, Renaming};
use serde_json::json;

use crate::{
    context::Context,
    flags::one_of,
    output::{Output, paragraphs, short_id},
};

const SHOWN: usize = 20;

#[derive(Args)]
pub struct Import {
    /// CSV, TSV, XLSX, or Keydesk's or Keygen's JSON
    file: PathBuf,
    /// The tier for rows whose own is blank or unknown
    #[arg(long)]
    tier: Option<String>,
    /// Say which tier one of the file's names stands for; may be repeated
    #[arg(long, value_name = "FROM=TO", value_parser = renaming)]
    map_tier: Vec<Renaming>,
    /// Say whether one of the file's words is active, suspended, cancelled or revoked; may be repeated
    #[arg(long, value_name = "FROM=TO", value_parser = renaming)]
    map_status: Vec<Renaming>,
    /// Say what a column holds: key, email, name, org, customer_ref, tier, status, expires, issued, seats, sites,
    /// machines, add_ons, allowed_domains, allowed_ips, notes, valid_days or subscription; cancelled, suspended or
    /// enabled for a column of yes and no; or nothing, with HEADER=
    #[arg(long, value_name = "HEADER=FIELD", value_parser = column)]
    map_column: Vec<ColumnChoice>,
    /// For columns in which no date shows whether the day or the month comes first
    #[arg(long, value_parser = one_of::<DateOrder>(&["dmy", "mdy"]))]
    date_order: Option<DateOrder>,
    /// Like windows-1250 [default: worked out from the file]
    #[arg(long)]
    encoding: Option<String>,
    /// The worksheet to read [default: the one with the licenses]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Import the good rows, and write the refused ones to a file to fix
    #[arg(long)]
    skip_bad: bool,
    /// Where the refused rows go [default with --skip-bad: beside FILE, as FILE.refused.csv]
    #[arg(long, value_name = "FILE.csv")]
    refused: Option<PathBuf>,
}

fn renaming(pair: &str) -> Result<Renaming, &'static str> {
    pair.rsplit_once('=')
        .map(|(from, to)| Renaming { from: from.to_owned(), to: to.to_owned() })
        .ok_or("it needs an equals sign")
}

fn column(pair: &str) -> Result<ColumnChoice, String> {
    let Renaming { from, to } = renaming(pair)?;
    let field = (!to.is_empty()).then(|| serde_json::from_value(to.replace('-', "_").into())).transpose();
    Ok(ColumnChoice { header: from, field: field.map_err(|error| error.to_string())? })
}

impl Import {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let Self {
            file,
            tier,
            map_tier,
            map_status,
            map_column,
            date_order,
            encoding,
            sheet,
            dry_run,
            skip_bad,
            refused,
        } = self;
        let options = ImportOptions {
            columns: map_column,
            tiers: map_tier,
            default_tier: tier,
            statuses: map_status,
            date_order,
            encoding,
            sheet,
            skip_bad,
        };
        let run = ImportRun {
            preview: dry_run,
            refused_to: refused
                .or_else(|| (skip_bad && !dry_run).then(|| file.with_extension("refused.csv"))),
        };
        let report =
            context.desk().await?.import(&file, &options, &run, &context.progress("Importing")).await?;

        let stopped = report.refused > 0 && !skip_bad;
        let refused_file =
            run.refused_to.filter(|_| report.refused > 0).map(|file| file.display().to_string());
        // What a refused row kept from happening is not reported as having happened.
        let (created, updated) = if stopped && !dry_run { (0, 0) } else { (report.created, report.updated) };
        let mut json = json!({
            "created": created, "updated": updated, "unchanged": report.unchanged, "refused": report.refused, "errors": report.errors,
            "warnings": report.warnings, "notes": report.notes, "unused_columns": report.unused_columns, "applied": report.applied,
            "refused_file": refused_file, "change_id": report.done.undo,
        });
        let end = match (&report.done.undo, &refused_file) {
            _ if stopped => {
                let hint = if report.errors.iter().any(|error| error.code == Code::UnknownTier) {
                    " --map-tier FROM=TO maps a tier."
                } else {
                    ""
                };
                let message = format!(
                    "{} refused, so nothing is imported. Fix the file, or add --skip-bad.{hint}",
                    rows_were(report.refused)
                );
                json["error"] = json!({ "code": Code::InvalidFile, "message": message });
                message
            }
            _ if dry_run => "This was a dry run: nothing was changed.".to_owned(),
            (undo, file) => {
                let undo = undo.iter().map(|id| format!("To take it back: keydesk undo {}", short_id(id)));
                file.iter()
                    .map(|file| format!("The refused rows are in {file}."))
                    .chain(undo)
                    .collect::<Vec<_>>()
                    .join("\n")
            }
        };
        Ok(Output::new(&json, paragraphs(described(&report).into_iter().chain([end]))).succeeding(!stopped))
    }
}

fn rows_were(count: usize) -> String {
    format!("{} {}", text::counted(count, "row"), if count == 1 { "was" } else { "were" })
}

fn described(report: &ImportReport) -> [String; 4] {
    let lines = |lines: &mut dyn Iterator<Item = String>| lines.collect::<Vec<_>>().join("\n");
    let changed = report
        .changed
        .iter()
        .take(SHOWN)
        .map(|change| format!("Row {}, {}: {}", change.row, change.customer, change.what));
    let warnings = report.warnings.iter().map(|warning| {
        let more = if warning.count > warning.rows.len() {
            format!(" and {} more", warning.count - warning.rows.len())
        } else {
            String::new()
        };
        format!("Row {}{more}: {}", text::listed(&warning.rows), warning.message)
    });
    let unused = (!report.unused_columns.is_empty())
        .then(|| format!("Columns left unused: {}.", text::listed(&report.unused_columns)));
    let errors = report.errors.iter().take(SHOWN).map(|error| {
        format!(
            "Row {}{}: {}",
            error.row,
            error.column.as_ref().map(|column| format!(", {column}")).unwrap_or_default(),
            error.message
        )
    });
    let more = (report.refused > SHOWN).then(|| format!("… and {} more.", report.refused - SHOWN));
    [
        format!(
            "{} new, {} changed, {} unchanged, {} refused.",
            report.created, report.updated, report.unchanged, report.refused
        ),
        lines(&mut changed.into_iter()),
        lines(&mut report.notes.iter().cloned().chain(unused).chain(warnings)),
        lines(&mut errors.chain(more)),
    ]
}
