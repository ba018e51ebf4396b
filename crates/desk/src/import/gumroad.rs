//! Gumroad lists sales. A subscription has a row for each charge, and its license is what they come to together.

use std::{collections::HashMap, ops::ControlFlow};

use chrono::Datelike;
use keydesk_core::{
    Email, Error, Result, Seats, Term, TierKey, Time,
    license::{ImportRow, Standing},
    text, time,
};

use super::{survey::Survey, values};
use crate::sheet::Row;

/// By the key's look-up form.
pub(super) type Subscriptions = HashMap<String, Charges>;

/// One or more sales of one key.
#[derive(Clone)]
pub(super) struct Charges {
    first: Time,
    /// The time of the latest one, and what it says.
    latest: (Time, Option<TierKey>, Option<Email>, Option<String>, Option<Seats>),
    paid_until: Time,
    ends: Option<Time>,
    standing: Standing,
}

impl Survey {
    /// A row that cannot be read is left out here, and refused when its turn comes.
    pub(super) fn subscriptions(&self) -> Result<Subscriptions> {
        let mut all = Subscriptions::new();
        if !self.layout_columns.contains_key("recurrence") {
            return Ok(all);
        }
        self.each_row(&mut |row| {
            if let Ok((sale, Some(charge))) = self.parse(&row).and_then(|sale| self.sale(&row, sale)) {
                all.entry(sale.key.lookup_form()).and_modify(|so_far| so_far.add(&charge)).or_insert(charge);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(all)
    }

    /// Every row of a subscription gives the same license.
    pub(super) fn gumroad_license(&self, row: &Row, subscriptions: &Subscriptions) -> Result<ImportRow> {
        let (sale, _) = self.sale(row, self.parse(row)?)?;
        let Some(charges) = subscriptions.get(&sale.key.lookup_form()).cloned() else { return Ok(sale) };
        let (_, tier, email, name, seats) = charges.latest;
        Ok(ImportRow {
            tier,
            email,
            name,
            seats,
            issued_at: Some(charges.first),
            expires_at: Some(charges.ends.or(Some(charges.paid_until))),
            standing: Some(charges.standing),
            ..sale
        })
    }

    /// The row as a sale on its own, and where it recurs, as a charge.
    fn sale(&self, row: &Row, mut sale: ImportRow) -> Result<(ImportRow, Option<Charges>)> {
        let is = |name| Ok::<_, Error>(self.by_layout(row, name, values::flag)?.unwrap_or(false));
        if let Some(giftee) = self.by_layout(row, "gifteeemail", values::email)? {
            (sale.email, sale.name) = (Some(giftee), None);
        }
        let quantity = self.by_layout(row, "quantity", values::whole)?;
        sale.seats = sale.seats.or(quantity.filter(|quantity| *quantity > 1).map(Seats));
        // "Refunded?" is also set by a part refund. Older exports have no column for a full one.
        let is_part = self.by_layout(row, "partialrefund", |cell| {
            Ok(cell.contains(|digit| ('1'..='9').contains(&digit)))
        })?;
        let is_refunded = match self.by_layout(row, "fullyrefunded", values::flag)? {
            Some(fully) => fully,
            None => is("refunded")? && is_part != Some(true),
        };
        let is_unpaid = is_refunded || (is("disputed")? && !is("disputewon")?);
        let standing = sale.standing.get_or_insert_default();
        // A renewal that was paid back only loses its term.
        standing.cancelled |= is_unpaid && !is("recurringcharge")?;

        let Some(term) = self.by_layout(row, "recurrence", recurrence)? else { return Ok((sale, None)) };
        let at = sale.issued_at.ok_or_else(|| {
            Error::invalid(
                "A subscription's term counts from its purchase date, and the row has none. Fill it in.",
            )
        })?;
        let day = at.date_naive();
        let charge = Charges {
            first: at,
            latest: (at, sale.tier.clone(), sale.email.clone(), sale.name.clone(), sale.seats),
            paid_until: time::end_of(term.after(day, day.day())?.filter(|_| !is_unpaid).unwrap_or(day)),
            ends: sale.expires_at.flatten(),
            standing: *standing,
        };
        Ok((sale, Some(charge)))
    }
}

impl Charges {
    fn add(&mut self, other: &Self) {
        if other.latest.0 >= self.latest.0 {
            self.latest = other.latest.clone();
        }
        self.first = self.first.min(other.first);
        self.paid_until = self.paid_until.max(other.paid_until);
        self.ends = self.ends.max(other.ends);
        self.standing.suspended = self.standing.suspended.or(other.standing.suspended);
        // Whoever had their first charge back, and then paid again, is a customer.
        self.standing.cancelled &= other.standing.cancelled;
    }
}

fn recurrence(cell: &str) -> Result<Term> {
    Ok(Term::Months(match cell.to_lowercase().replace(' ', "_").as_str() {
        "monthly" => 1,
        "quarterly" => 3,
        "biannually" => 6,
        "yearly" => 12,
        "every_two_years" => 24,
        _ => {
            return Err(Error::invalid(format!(
                "{} is not a recurrence. Use monthly, quarterly, biannually, yearly or every_two_years.",
                text::quoted(cell)
            )));
        }
    }))
}
