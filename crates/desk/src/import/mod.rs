//! Bringing a vendor's licenses in from a file.
//!
//! The file is read twice: once to survey it, which settles what only the whole can, like a column's date order, and
//! once to import it.

mod columns;
mod dates;
mod report;
mod rows;
mod survey;
mod values;

use std::{
    collections::{HashMap, hash_map::Entry},
    hash::{BuildHasher, RandomState},
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::Arc,
};

use keydesk_core::{
    Command, Error, Needs, Permission, Result,
    plan::{ImportRow, Remark},
};
use serde::Deserialize;
use specta::Type;

pub use columns::{ColumnChoice, Field};
pub use dates::DateOrder;
pub use report::ImportReport;
use report::Reporter;
pub use survey::ImportPlan;
use survey::Survey;

use crate::{Watch, Workspace, files, session::Session, sheet::Row};

const CHUNK: usize = 4000;

/// What the user says of a file. Whatever is left out is worked out from the file.
#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct ImportOptions {
    /// Corrections to the mapping of columns.
    pub columns: Vec<ColumnChoice>,
    /// From the file's names to tiers.
    pub tiers: Vec<Renaming>,
    /// For rows whose tier is blank or unknown.
    pub default_tier: Option<String>,
    /// From the file's words to active, suspended, cancelled or revoked.
    pub statuses: Vec<Renaming>,
    /// For columns in which no date shows the order.
    pub date_order: Option<DateOrder>,
    pub encoding: Option<String>,
    /// The worksheet of a workbook.
    pub sheet: Option<String>,
    /// Import the good rows although some are refused.
    pub skip_bad: bool,
}

#[derive(Debug, Clone, Deserialize, Type)]
pub struct Renaming {
    pub from: String,
    pub to: String,
}

#[derive(Debug, Clone, Default)]
pub struct ImportRun {
    /// Count, and write nothing to the workspace.
    pub preview: bool,
    /// Where the refused rows go, if there are any: a CSV that can be fixed and imported.
    pub refused_to: Option<PathBuf>,
}

/// A row with what it says, and hashes of its key and of all but its sites.
type Parsed = (Row, Result<(ImportRow, u64, u64)>);

impl Workspace {
    /// What the file holds, how its columns would be read, and what the user still has to settle.
    pub async fn survey_import(&self, path: &Path, options: &ImportOptions) -> Result<ImportPlan> {
        Ok(self.survey(path, options).await?.plan)
    }

    /// All or nothing unless `skip_bad` is set: with a refused row, the report says that nothing was applied.
    pub async fn import(
        &self,
        path: &Path,
        options: &ImportOptions,
        run: &ImportRun,
        watch: &Watch,
    ) -> Result<ImportReport> {
        self.trial().await?.actor.role.require(Permission::Administer)?;
        let survey = Arc::new(self.survey(path, options).await?);
        survey.require_settled()?;
        let mut reporter = Reporter::new(&survey, run.refused_to.as_deref())?;
        let mut session = self.begin(run.preview).await?;
        session.start_batch();
        if !run.preview {
            session.tx.expect_many_writes().await?;
        }

        // Rows are parsed on another thread while this one decides and writes.
        let (sender, mut chunks) = tokio::sync::mpsc::channel(1);
        let parser = survey.clone();
        let parsing = tokio::task::spawn_blocking(move || parser.parse_into(&sender));
        let (mut seen, mut done) = (HashMap::with_capacity(survey.plan.rows), 0);
        while let Some(chunk) = chunks.recv().await {
            watch.reached(done, survey.plan.rows)?;
            done += chunk.len();
            session.import_chunk(chunk, &mut seen, &mut reporter).await?;
        }
        files::joined(parsing).await?;
        watch.reached(done, done)?;

        let mut report = reporter.finish()?;
        report.applied = !run.preview && (report.refused == 0 || options.skip_bad);
        if report.applied {
            report.done = session.commit().await?;
        }
        Ok(report)
    }

    async fn survey(&self, path: &Path, options: &ImportOptions) -> Result<Survey> {
        let (path, options, catalog) =
            (path.to_owned(), options.clone(), self.trial().await?.records.catalog);
        files::blocking(move || Survey::of(&path, &options, &catalog)).await
    }
}

impl Survey {
    /// Stops early once nobody listens.
    fn parse_into(&self, sender: &tokio::sync::mpsc::Sender<Vec<Parsed>>) -> Result<()> {
        let (hasher, mut chunk) = (RandomState::new(), Vec::with_capacity(CHUNK));
        self.each_row(&mut |row| {
            let parsed = self.parse(&row).map(|parsed| {
                let terms = row
                    .cells
                    .iter()
                    .enumerate()
                    .filter(|(column, _)| self.is_term(*column))
                    .map(|(_, cell)| cell.to_lowercase());
                let (key, terms) =
                    (hasher.hash_one(parsed.key.lookup_form()), hasher.hash_one(terms.collect::<Vec<_>>()));
                (parsed, key, terms)
            });
            chunk.push((row, parsed));
            let stopped = chunk.len() == CHUNK
                && sender.blocking_send(std::mem::replace(&mut chunk, Vec::with_capacity(CHUNK))).is_err();
            Ok(if stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        sender.blocking_send(chunk).ok();
        Ok(())
    }
}

impl Session<'_> {
    /// `seen` has each key's first row and the hash of its terms.
    async fn import_chunk(
        &mut self,
        chunk: Vec<Parsed>,
        seen: &mut HashMap<u64, (u32, u32)>,
        reporter: &mut Reporter,
    ) -> Result<()> {
        let mut needs = Needs::default();
        chunk.iter().flat_map(|(_, parsed)| parsed).for_each(|(row, ..)| row.add_needs(&mut needs));
        self.next_round(needs).await?;
        for (row, parsed) in chunk {
            let mut remarks = Vec::new();
            let outcome = parsed.and_then(|(parsed, key, terms)| {
                let (number, terms) = (u32::try_from(row.number).unwrap_or(u32::MAX), (terms >> 32) as u32);
                // Some exports have a row for each site, which is fine as long as the rows agree on all else.
                let is_repeat = match seen.entry(key) {
                    Entry::Occupied(first) if first.get().1 != terms => {
                        return Err(Error::invalid(format!(
                            "Row {} has the same key, with other values. Keep one of the two.",
                            first.get().0
                        ))
                        .at("key"));
                    }
                    Entry::Occupied(_) => true,
                    Entry::Vacant(_) => false,
                };
                let outcome = self.import_row(&parsed, &mut remarks)?;
                seen.entry(key).or_insert((number, terms));
                Ok(if is_repeat { report::Outcome::Repeat } else { outcome })
            });
            reporter.note(&row, outcome, &remarks)?;
        }
        Ok(())
    }

    fn import_row(&mut self, row: &ImportRow, remarks: &mut Vec<Remark>) -> Result<report::Outcome<'_>> {
        let Some(command) = self.planner().import(row, remarks)? else {
            return Ok(report::Outcome::Unchanged);
        };
        let is_new = matches!(command, Command::Import { was: None, .. });
        Ok(match self.execute(command, None)? {
            Some(entry) if is_new => report::Outcome::Created(entry),
            Some(entry) => report::Outcome::Updated(entry),
            None => report::Outcome::Unchanged,
        })
    }
}
