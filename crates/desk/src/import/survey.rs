//! The first reading of a file: its header, its columns, and what must be settled before any row is imported.

use std::{
    collections::{BTreeMap, HashMap},
    ops::ControlFlow,
    path::Path,
};

use keydesk_core::{AtField, Code, Error, Result, TierKey, catalog::Catalog, license::Standing, text};
use serde::Serialize;
use specta::Type;

use super::{
    clutter::Clutter,
    columns::{distinct_headers, header_score, plain},
    dates::{DateOrder, Written},
    doubts::doubt,
    field::Field,
    layouts::{Layout, Rules},
    options::{ImportOptions, Renaming},
    values,
    warning::Warning,
};
use crate::sheet::{Hints, MOST_ROWS, Row, Sheet, Visit, too_many_rows};

const SAMPLES: usize = 3;
/// A tier or status column with more different values than this is some other column.
const MOST_VALUES: usize = 1000;
const DATE_FIELDS: [Field; 3] = [Field::Expires, Field::Issued, Field::UpdatesFrom];

#[derive(Debug, Clone, Serialize, Type)]
pub struct ImportPlan {
    /// Like "CSV with ;, windows-1252".
    pub format: String,
    pub layout: Layout,
    pub rows: usize,
    pub columns: Vec<ColumnPlan>,
    /// Each tier name in the file, and the tier that it stands for.
    pub tiers: Vec<ValuePlan>,
    /// Each status word whose meaning is not certain, and the status that it was given.
    pub statuses: Vec<ValuePlan>,
    /// What must be settled first. Each one's `field` is the option that settles it.
    pub questions: Vec<Error>,
    pub notes: Vec<String>,
    /// Unused columns that look as if they mattered, and rows that are passed over.
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct ColumnPlan {
    pub header: String,
    /// Null where the column is left unused.
    pub field: Option<Field>,
    pub samples: Vec<String>,
    /// For dates like 04/05/2031, where the column or the user has settled it.
    pub date_order: Option<DateOrder>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct ValuePlan {
    pub value: String,
    pub rows: usize,
    /// Null where it is not known, so that its rows would be refused.
    pub means: Option<String>,
}

pub(super) struct Survey {
    pub plan: ImportPlan,
    pub rules: &'static Rules,
    pub columns: HashMap<Field, usize>,
    /// Those with `Field::ByLayout`, by their `plain` header.
    pub layout_columns: HashMap<String, usize>,

    /// By the cell in lower case. The empty one is the default tier.
    pub tiers: HashMap<String, TierKey>,
    pub statuses: HashMap<String, Standing>,
    sheet: Sheet,
    /// `None` in a file that starts with its data.
    header: Option<Row>,
}

/// What the dates of one column show.
#[derive(Default)]
struct Evidence {
    day_first: Option<String>,
    month_first: Option<String>,
    ambiguous: Option<String>,
}

impl Survey {
    pub fn of(path: &Path, options: &ImportOptions, catalog: &Catalog) -> Result<Self> {
        let sheet = Sheet::open(
            path,
            Hints { encoding: options.encoding.as_deref(), sheet: options.sheet.as_deref(), header_score },
        )?;
        let (top, outcome) = sheet.top();
        outcome?;
        let filled = |row: &&Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        // Of equals the last wins, so the rows are gone through backwards.
        let best = top
            .iter()
            .rev()
            .max_by_key(|row| (header_score(row), if header_score(row) == 0 { filled(row) } else { 0 }));
        let best = best.ok_or_else(|| Error::new(Code::InvalidFile, "The file is empty."))?;
        let header = Some(best.clone()).filter(|row| {
            header_score(row) > 1 || !row.cells.iter().any(|cell| cell.parse::<keydesk_core::Email>().is_ok())
        });
        let headers = distinct_headers(
            &header.as_ref().map_or_else(|| vec![String::new(); best.cells.len()], |row| row.cells.clone()),
        );

        let rules = Rules::of(&Vec::from_iter(headers.iter().map(|header| plain(header))));
        let fields = rules.map(&headers, &options.columns)?;
        let by_layout = (0..headers.len()).filter(|column| fields[*column] == Some(Field::ByLayout));
        let layout_columns = by_layout.map(|column| (plain(&headers[column]), column)).collect();
        let columns =
            fields.iter().enumerate().filter_map(|(column, field)| Some(((*field)?, column))).collect();
        let planned = headers.into_iter().zip(fields).map(|(header, field)| ColumnPlan {
            header,
            field,
            samples: Vec::new(),
            date_order: None,
        });
        let (format, notes) = (sheet.describe(), sheet.notes.clone());
        let plan = ImportPlan {
            format,
            layout: rules.layout,
            rows: 0,
            columns: planned.collect(),
            tiers: Vec::new(),
            statuses: Vec::new(),
            questions: Vec::new(),
            notes,
            warnings: Vec::new(),
        };
        let (tiers, statuses) = Default::default();
        let mut survey = Self { plan, rules, columns, layout_columns, tiers, statuses, sheet, header };
        survey.read_through(options, catalog)?;

        Ok(survey)
    }

    /// The rows that should be licenses.
    pub fn each_row(&self, visit: Visit) -> Result<()> {
        self.each_line(&mut |row, clutter| {
            if clutter.is_some() { Ok(ControlFlow::Continue(())) } else { visit(row) }
        })
    }

    /// The rows under the header, but for the header itself where files were joined.
    fn each_line(
        &self,
        visit: &mut dyn FnMut(Row, Option<Clutter>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut is_first = true;
        self.sheet.read(&mut |row| match &self.header {
            Some(header) if row.number <= header.number || row.cells == header.cells => {
                Ok(ControlFlow::Continue(()))
            }
            _ => {
                let clutter = Clutter::of(
                    &row,
                    self.columns.get(&Field::Key).copied(),
                    self.rules.layout,
                    std::mem::take(&mut is_first),
                );
                visit(row, clutter)
            }
        })
    }

    pub fn cell<'a>(&self, row: &'a Row, field: Field) -> &'a str {
        self.columns.get(&field).and_then(|column| row.cells.get(*column)).map_or("", String::as_str)
    }

    pub fn require_settled(&self) -> Result<()> {
        self.plan.questions.first().cloned().map_or(Ok(()), Err)
    }

    fn read_through(&mut self, options: &ImportOptions, catalog: &Catalog) -> Result<()> {
        let (mut rows, mut numeric_keys) = (0, 0);
        let mut samples = vec![Vec::<String>::new(); self.plan.columns.len()];
        let mut evidence = DATE_FIELDS.map(|_| Evidence::default());
        let mut counts = [Field::Tier, Field::Status].map(|field| (field, BTreeMap::<String, usize>::new()));
        let (mut doubts, mut passed_over) = (self.doubts(options), BTreeMap::<Clutter, Warning>::new());
        self.each_line(&mut |row, clutter| {
            if let Some(clutter) = clutter {
                passed_over.entry(clutter).or_insert_with(|| Warning::new(clutter.words())).add(&row);
                return Ok(ControlFlow::Continue(()));
            }
            for (column, warning) in &mut doubts {
                if row.cells.get(*column).is_some_and(|cell| !values::is_nothing(cell)) {
                    warning.add(&row);
                }
            }
            rows += 1;
            numeric_keys +=
                usize::from(self.columns.get(&Field::Key).is_some_and(|key| row.numeric.contains(key)));
            for (kept, cell) in samples
                .iter_mut()
                .zip(&row.cells)
                .filter(|(kept, cell)| kept.len() < SAMPLES && !cell.is_empty())
            {
                kept.push(cell.chars().take(60).collect());
            }
            DATE_FIELDS
                .iter()
                .zip(&mut evidence)
                .for_each(|(field, evidence)| evidence.add(self.cell(&row, *field), row.number));
            for (field, counts) in &mut counts {
                let (cell, room) = (self.cell(&row, *field), counts.len() < MOST_VALUES);
                match counts.get_mut(cell) {
                    Some(count) => *count += 1,
                    None if room && !values::is_nothing(cell) => drop(counts.insert(cell.to_owned(), 1)),
                    None => {}
                }
            }
            if rows > MOST_ROWS { Err(too_many_rows()) } else { Ok(ControlFlow::Continue(())) }
        })?;

        self.plan.rows = rows;
        let doubts = doubts.into_iter().map(|(_, warning)| warning).filter(|warning| warning.count > 0);
        self.plan.warnings = doubts.chain(passed_over.into_values()).collect();
        self.plan.columns.iter_mut().zip(samples).for_each(|(column, samples)| column.samples = samples);
        if numeric_keys > 0 {
            let keys = text::counted(numeric_keys, "key");
            self.plan.notes.push(format!(
                "The file holds {keys} as numbers, which have no leading zeros. Check that none were lost."
            ));
        }
        self.ask_for_columns(options);
        DATE_FIELDS
            .into_iter()
            .zip(evidence)
            .for_each(|(field, evidence)| self.settle_dates(field, evidence, options.date_order));
        let [(_, tiers), (_, statuses)] = counts;
        self.settle_tiers(tiers, options, catalog)?;
        self.settle_statuses(statuses, &options.statuses)
    }

    /// A column that the user has chosen to leave unused is settled.
    fn doubts(&self, options: &ImportOptions) -> Vec<(usize, Warning)> {
        let is_settled = |name: &str| {
            self.rules.harmless.contains(&name)
                || options.columns.iter().any(|chosen| plain(&chosen.header) == name)
        };
        let unused = self
            .plan
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.field.is_none() && !is_settled(&plain(&column.header)));
        unused.filter_map(|(place, column)| Some((place, Warning::new(doubt(&column.header)?)))).collect()
    }

    fn ask_for_columns(&mut self, options: &ImportOptions) {
        let needed = [
            ("the license key", self.columns.contains_key(&Field::Key)),
            (
                "the customer's email",
                self.columns.contains_key(&Field::Email) || self.columns.contains_key(&Field::CustomerRef),
            ),
            ("the tier", self.columns.contains_key(&Field::Tier) || options.default_tier.is_some()),
        ];
        for (what, _) in needed.into_iter().filter(|(_, found)| !found) {
            let headers = text::listed(self.plan.columns.iter().take(30).map(|column| &column.header));
            let or = if what == "the tier" { ", or choose one tier for all rows" } else { "" };
            let message = format!(
                "No column is named like {what}. Say which one holds it{or}. The columns are: {headers}."
            );
            self.plan.questions.push(Error::new(Code::InvalidFile, message).at("columns"));
        }
    }

    fn settle_dates(&mut self, field: Field, evidence: Evidence, said: Option<DateOrder>) {
        let Some(column) = self.columns.get(&field).map(|column| &mut self.plan.columns[*column]) else {
            return;
        };
        let header = text::quoted(&column.header);
        let (order, doubt) = match evidence {
            Evidence { day_first: Some(one), month_first: Some(other), .. } => {
                (said, Some(format!("has the day first in {one} and the month first in {other}")))
            }
            Evidence { day_first: Some(_), .. } => (Some(DateOrder::Dmy), None),
            Evidence { month_first: Some(_), .. } => (Some(DateOrder::Mdy), None),
            Evidence { ambiguous, .. } => (
                said,
                ambiguous
                    .map(|example| format!("is ambiguous: {example} could have the day or the month first")),
            ),
        };
        column.date_order = order;
        match (order, doubt) {
            (None, Some(doubt)) => self.plan.questions.push(
                Error::new(Code::InvalidDate, format!("The column {header} {doubt}. Say which."))
                    .at("date_order"),
            ),
            _ if said.is_some() && order != said => self
                .plan
                .notes
                .push(format!("The dates in {header} show their own order, which is used instead.")),
            _ => {}
        }
    }

    fn settle_tiers(
        &mut self,
        counts: BTreeMap<String, usize>,
        options: &ImportOptions,
        catalog: &Catalog,
    ) -> Result<()> {
        let key_of = |name: &str| catalog.named_tier(name).map(|tier| tier.key.clone());
        let default =
            text::given(options.default_tier.as_deref()).map(key_of).transpose().at("default_tier")?;
        for Renaming { from, to } in &options.tiers {
            self.tiers.insert(from.trim().to_lowercase(), key_of(to).at("tiers")?);
        }
        let mut defaulted = Vec::new();
        for (value, rows) in counts {
            let known = self.tiers.get(&value.to_lowercase()).cloned().or_else(|| key_of(&value).ok());
            defaulted.extend((known.is_none() && default.is_some()).then(|| text::quoted(&value)));
            let tier = known.or(default.clone());
            self.plan.tiers.push(ValuePlan {
                rows,
                means: tier.as_ref().map(ToString::to_string),
                value: value.clone(),
            });
            self.tiers.extend(tier.map(|tier| (value.to_lowercase(), tier)));
        }
        if let Some(default) = default {
            self.plan.notes.extend((!defaulted.is_empty()).then(|| {
                format!("These are no tiers, and get {default}: {}.", text::listed(defaulted.iter().take(20)))
            }));
            self.tiers.insert(String::new(), default);
        }
        Ok(())
    }

    fn settle_statuses(&mut self, counts: BTreeMap<String, usize>, renamings: &[Renaming]) -> Result<()> {
        for Renaming { from, to } in renamings {
            let unknown = || {
                Error::invalid(format!(
                    "{} is not a status. Use active, suspended, cancelled or revoked.",
                    text::quoted(to)
                ))
            };
            self.statuses.insert(
                from.trim().to_lowercase(),
                values::standing(to, &[]).ok_or_else(|| unknown().at("statuses"))?,
            );
        }
        for (value, rows) in
            counts.into_iter().filter(|(value, _)| values::standing(value, self.rules.statuses).is_none())
        {
            let means = renamings
                .iter()
                .find(|one| one.from.trim().eq_ignore_ascii_case(&value))
                .map(|one| one.to.clone());
            self.plan.statuses.push(ValuePlan { value, rows, means });
        }
        Ok(())
    }
}

impl Evidence {
    fn add(&mut self, cell: &str, row: usize) {
        // Only dates that start with a short number can say anything, which spares parsing ISO dates twice.
        if cell.is_empty() || cell.bytes().take_while(u8::is_ascii_digit).count() > 2 {
            return;
        }
        let Ok(written) = Written::parse(cell) else { return };
        let slot = match written.shown_order() {
            Some(DateOrder::Dmy) => &mut self.day_first,
            Some(DateOrder::Mdy) => &mut self.month_first,
            None if written.is_ambiguous() => &mut self.ambiguous,
            None => return,
        };
        slot.get_or_insert_with(|| format!("{} (row {row})", text::quoted(cell)));
    }
}
