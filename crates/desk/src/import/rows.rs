//! From a row's cells to what it says of a license.

use chrono::NaiveDate;
use keydesk_core::{
    Code, Error, Result, Seats, Site, Time,
    license::{ImportRow, Standing, SuspensionCause},
    text, time,
};

use super::{
    dates::{Written, start_of},
    field::Field,
    layouts::Layout,
    survey::Survey,
    values,
};
use crate::sheet::Row;

impl Survey {
    /// A refusal's `field` is the column's header.
    pub fn parse(&self, row: &Row) -> Result<ImportRow> {
        self.check_shape(row)?;

        let line = |field, noun| {
            self.read(row, field, |cell| {
                text::line(&cell.replace(['\n', '\t', '\u{a0}', '\u{2007}', '\u{202f}'], " "), noun)
            })
        };
        let person = [line(Field::FirstName, "name")?, line(Field::LastName, "name")?]
            .into_iter()
            .flatten()
            .reduce(|first, last| first + " " + &last);
        let issued_at = self.date(row, Field::Issued, start_of)?.flatten();
        let expires_at = self.expiry(row, issued_at)?;
        let own_seats = self.read(row, Field::OwnSeats, |cell| values::seats(cell, self.rules))?;
        let is_open = self.rules.blank_seats_is_unlimited && self.columns.contains_key(&Field::Seats);
        let seats = self
            .read(row, Field::Seats, |cell| values::seats(cell, self.rules))?
            .or(is_open.then_some(Seats::UNLIMITED));
        let mut ids = self.cell(row, Field::KeydeskIds).split(' ');
        Ok(ImportRow {
            key: self.at(Field::Key, values::key(self.cell(row, Field::Key)))?,
            id: ids.next().and_then(|id| id.parse().ok()),
            customer_id: ids.next().and_then(|id| id.parse().ok()),
            email: self.read(row, Field::Email, values::email)?,
            reference: self.reference(row)?,
            name: line(Field::Name, "name")?.or(person),
            org: line(Field::Org, "organisation id")?,
            tier: self
                .read(row, Field::Tier, |cell| self.tier(cell))?
                .or_else(|| self.tiers.get("").cloned()),
            expiry_is_blank: expires_at.is_none() && self.columns.contains_key(&Field::Expires),
            expires_at,
            anchor_day: self.read(row, Field::RenewsOnDay, values::whole)?,
            updates_from: self
                .date(row, Field::UpdatesFrom, start_of)?
                .flatten()
                .map(|time| time.date_naive()),
            issued_at,
            standing: self.standing(row)?,
            subscription: line(Field::Subscription, "subscription's id")?,
            seats_are_own: own_seats.is_some(),
            seats: seats.or(own_seats),
            grace_days: self.read(row, Field::OwnGraceDays, values::whole)?,
            allowed_domains: self.read(row, Field::AllowedDomains, values::list)?,
            allowed_ips: self.read(row, Field::AllowedIps, values::list)?,
            notes: self.read(row, Field::Notes, |cell| text::note(cell, "note"))?,
            add_ons: self.read(row, Field::AddOns, values::add_ons)?.unwrap_or_default(),
            sites: self.sites(row)?,
        })
    }

    /// Whether two rows with one key must agree on this column.
    pub fn is_term(&self, column: usize) -> bool {
        let field = self.plan.columns.get(column).and_then(|column| column.field);
        // Each of a subscription's sales has its own date, and they make one license.
        self.rules.layout != Layout::Gumroad
            && field.is_some_and(|field| {
                ![Field::Key, Field::Sites, Field::Machines, Field::ActivatedAt].contains(&field)
            })
    }

    /// A stray delimiter moves every later cell into the wrong column, where it might well pass for a value.
    fn check_shape(&self, row: &Row) -> Result<()> {
        let width = self.plan.columns.len();
        if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let message = format!(
                "The row has {} cells and the header {width}. Put a cell that holds the delimiter in quotation marks.",
                row.cells.len()
            );
            return Err(Error::new(Code::InvalidFile, message));
        }
        let lacks = |field| self.columns.get(&field).is_some_and(|column| *column >= row.cells.len());
        let deciding = [Field::Expires, Field::Status, Field::Cancelled, Field::Suspended, Field::Enabled];
        if deciding.into_iter().any(lacks) {
            return Err(Error::new(
                Code::InvalidFile,
                format!(
                    "The row ends after {} of {width} cells. Check that the file is whole.",
                    row.cells.len()
                ),
            ));
        }
        match row
            .cells
            .iter()
            .zip(&self.plan.columns)
            .find(|(cell, column)| column.field.is_some() && cell.contains('\u{fffd}'))
        {
            Some((_, column)) => Err(Error::new(
                Code::InvalidFile,
                "A letter is damaged, or in another encoding. Type it again.",
            )
            .at(&column.header)),
            None => Ok(()),
        }
    }

    fn at<T>(&self, field: Field, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| Error {
            field: self.columns.get(&field).map(|column| self.plan.columns[*column].header.clone()),
            ..error
        })
    }

    /// `None` where the file has no such column, or the cell says nothing.
    fn read<T>(&self, row: &Row, field: Field, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let cell = self.cell(row, field);
        // In Keydesk's own files a dash is a name or a note like any other.
        let is_nothing =
            if self.plan.layout == Layout::Keydesk { cell.is_empty() } else { values::is_nothing(cell) };
        self.at(field, (!is_nothing).then(|| parse(cell)).transpose())
    }

    /// Like `read`, for a column that only the layout knows, by its `plain` header.
    pub(super) fn by_layout<T>(
        &self,
        row: &Row,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(column) = self.layout_columns.get(name) else { return Ok(None) };
        let cell = row.cells.get(*column).filter(|cell| !values::is_nothing(cell));
        cell.map(|cell| parse(cell)).transpose().map_err(|error| error.at(&self.plan.columns[*column].header))
    }

    fn date(&self, row: &Row, field: Field, of_day: fn(NaiveDate) -> Time) -> Result<Option<Option<Time>>> {
        let order = self.columns.get(&field).and_then(|column| self.plan.columns[*column].date_order);
        self.read(row, field, |cell| Written::parse(cell)?.settled(cell, order, of_day))
    }

    fn expiry(&self, row: &Row, issued_at: Option<Time>) -> Result<Option<Option<Time>>> {
        if let Some(expiry) = self.date(row, Field::Expires, time::end_of)? {
            return Ok(Some(expiry));
        }
        let counted = self.read(row, Field::ValidDays, |cell| match (values::whole(cell)?, issued_at) {
            (0, _) => Ok(None),
            (days, Some(issued_at)) => time::in_range(time::plus_days(issued_at, days)).map(Some),
            (_, None) => {
                Err(Error::invalid("The days count from the issue date, and the row has none. Fill it in."))
            }
        })?;
        Ok(counted.or(self.rules.no_expiry_is_never.then_some(None)))
    }

    fn reference(&self, row: &Row) -> Result<Option<String>> {
        let reference = self.read(row, Field::CustomerRef, |cell| text::line(cell, "customer's id"))?;
        let Some(shop) = self.rules.users_of else { return Ok(reference) };
        // A guest has no user id, or 0, and must not be one customer with every other guest.
        let order = self.by_layout(row, "orderid", |cell| Ok(values::whole::<u64>(cell).unwrap_or(0)))?;
        let user = reference.filter(|id| id != "0").map(|id| format!("{shop} user {id}"));
        Ok(user.or(order.filter(|id| *id > 0).map(|id| format!("{shop} order {id}"))))
    }

    fn tier(&self, cell: &str) -> Result<keydesk_core::TierKey> {
        let unknown = || {
            Error::new(
                Code::UnknownTier,
                format!("There is no tier {}. Map it to one, or add it to the catalog.", text::quoted(cell)),
            )
        };
        self.tiers.get(&cell.to_lowercase()).cloned().ok_or_else(unknown)
    }

    /// What the status and the columns of yes and no come to.
    fn standing(&self, row: &Row) -> Result<Option<Standing>> {
        let mut standing = self.read(row, Field::Status, |cell| self.status(cell))?;
        if let Some(cancelled) = self.read(row, Field::Cancelled, values::flag)? {
            standing.get_or_insert_default().cancelled |= cancelled;
        }
        for (field, stopping) in [(Field::Suspended, true), (Field::Enabled, false)] {
            if let Some(flag) = self.read(row, field, values::flag)? {
                let suspended = &mut standing.get_or_insert_default().suspended;
                *suspended = (flag == stopping).then_some(SuspensionCause::Staff).or(*suspended);
            }
        }
        Ok(standing)
    }

    fn status(&self, cell: &str) -> Result<Standing> {
        let unknown = || {
            Error::invalid(format!(
                "It is not certain what the status {} means. Map it to active, suspended, cancelled or revoked.",
                text::quoted(cell)
            ))
        };
        self.statuses
            .get(&cell.to_lowercase())
            .copied()
            .or_else(|| values::standing(cell, self.rules.statuses))
            .ok_or_else(unknown)
    }

    fn sites(&self, row: &Row) -> Result<Vec<(Site, Option<Time>)>> {
        let mut sites =
            self.read(row, Field::Sites, |cell| values::sites(cell, values::domains))?.unwrap_or_default();
        sites.extend(
            self.read(row, Field::Machines, |cell| values::sites(cell, values::machines))?
                .into_iter()
                .flatten(),
        );
        // Two paths on one host are one site.
        let mut seen = std::collections::HashSet::new();
        if sites.len() > 1 {
            sites.retain(|site| seen.insert(site.clone()));
        }
        // Once someone has edited the sites, the times no longer line up with them.
        let times: Vec<Time> =
            values::items(self.cell(row, Field::ActivatedAt)).filter_map(|at| time::parse(at).ok()).collect();
        let lined_up = times.len() == sites.len();
        Ok(sites
            .into_iter()
            .enumerate()
            .map(|(index, site)| (site, times.get(index).copied().filter(|_| lined_up)))
            .collect())
    }
}
