//! The second reading of a file, which imports it.

use std::{
    collections::{HashMap, hash_map::Entry},
    hash::{BuildHasher, RandomState},
    ops::ControlFlow,
    path::Path,
    sync::Arc,
};

use keydesk_core::{
    Error, Result,
    access::Permission,
    command::Command,
    license::{ImportRow, Remark},
    records::RecordQuery,
};

use super::{
    layouts::Layout,
    options::{ImportOptions, ImportRun},
    report::{ImportReport, Outcome, Reporter},
    survey::{ImportPlan, Survey},
};
use crate::{
    files,
    progress::Progress,
    sheet::Row,
    workspace::{Session, Workspace},
};

const CHUNK: usize = 4000;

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
        progress: &Progress,
    ) -> Result<ImportReport> {
        self.read().await?.actor.role.require(Permission::Administer)?;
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
            progress.reached(done, survey.plan.rows)?;
            done += chunk.len();
            session.import_chunk(chunk, &mut seen, &mut reporter).await?;
        }
        files::joined(parsing).await?;
        progress.reached(done, done)?;

        let mut report = reporter.finish()?;
        report.applied = !run.preview && (report.refused == 0 || options.skip_bad);
        if report.applied {
            report.done = session.commit().await?;
        }
        Ok(report)
    }

    async fn survey(&self, path: &Path, options: &ImportOptions) -> Result<Survey> {
        let (path, options, catalog) =
            (path.to_owned(), options.clone(), self.read().await?.records.catalog.clone());
        files::blocking(move || Survey::of(&path, &options, &catalog)).await
    }
}

impl Survey {
    /// Stops early once nobody listens.
    fn parse_into(&self, sender: &tokio::sync::mpsc::Sender<Vec<Parsed>>) -> Result<()> {
        let (hasher, mut chunk) = (RandomState::new(), Vec::with_capacity(CHUNK));
        let subscriptions = self.subscriptions()?;
        self.each_row(&mut |row| {
            let parsed = if self.rules.layout == Layout::Gumroad {
                self.gumroad_license(&row, &subscriptions)
            } else {
                self.parse(&row)
            };
            let parsed = parsed.map(|parsed| {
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
        let mut to_load = RecordQuery::default();
        chunk.iter().flat_map(|(_, parsed)| parsed).for_each(|(row, ..)| row.add_to_query(&mut to_load));
        self.next_round(to_load).await?;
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
                Ok(if is_repeat { Outcome::Repeat } else { outcome })
            });
            reporter.note(&row, outcome, &remarks)?;
        }
        Ok(())
    }

    fn import_row(&mut self, row: &ImportRow, remarks: &mut Vec<Remark>) -> Result<Outcome<'_>> {
        let Some(command) = self.planner().import(row, remarks)? else {
            return Ok(Outcome::Unchanged);
        };
        let is_new = matches!(command, Command::Import { was: None, .. });
        Ok(match self.execute(command, None)? {
            Some(entry) if is_new => Outcome::Created(entry),
            Some(entry) => Outcome::Updated(entry),
            None => Outcome::Unchanged,
        })
    }
}
