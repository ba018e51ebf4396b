//! What a row of an imported file means for the records.

use chrono::Datelike;

use super::{
    add_on::{AddOn, Grant},
    import_row::{ImportRow, ImportedAddOn, Remark},
    record::{License, Overrides, Status, Suspension},
};
use crate::{
    AtField, Code, CustomerId, Error, LicenseId, Period, Result, Site, Term, Time,
    catalog::Tier,
    command::{Command, Planner},
    customer::Customer,
    order::STRIPE,
    seat::Seat,
};

impl Planner<'_> {
    /// There is no command for a key that was revoked or replaced here, or whose customer was erased.
    pub fn import(&mut self, row: &ImportRow, remarks: &mut Vec<Remark>) -> Result<Option<Command>> {
        let records = self.records;
        let was = records.license_with_key(row.key.reveal());
        if was.is_some_and(|was| was.revoked) {
            remarks.extend(
                (!row.standing.is_some_and(|standing| standing.revoked)).then_some(Remark::StaysRevoked),
            );
            return Ok(None);
        }
        // Otherwise an old file would bring a leaked key back as a second license.
        if was.is_none() && records.license_that_had(row.key.reveal()).is_some() {
            remarks.push(Remark::KeyWasReplaced);
            return Ok(None);
        }
        // Format 1 did not remember the keys that it replaced.
        if was.is_none() && row.id.is_some_and(|id| records.license(id).is_ok()) {
            return Err(Error::not_allowed(
                "This license has another key here by now. Remove the row, or put the new key in it.",
            )
            .at("key"));
        }
        if was.is_some_and(|was| was.erased) {
            remarks.push(Remark::StaysErased);
            return Ok(None);
        }
        let tier =
            row.tier.as_ref().or(was.map(|was| &was.tier)).and_then(|key| records.catalog.tier(key.as_str()));
        let tier = tier.ok_or_else(|| {
            Error::new(Code::UnknownTier, "The tier is blank. Fill it in, or choose a tier for such rows.")
                .at("tier")
        })?;
        let customer = self.imported_customer(row, was, remarks)?;
        let mut license = match was {
            Some(was) => License { customer: customer.id, tier: tier.key.clone(), ..was.clone() },
            None => self.imported_license(row, tier, customer.id, remarks)?,
        };
        self.overlay(&mut license, row, tier, remarks)?;
        self.subscribe(&mut license, row, remarks)?;

        let sites: Vec<(Site, Time)> =
            row.sites.iter().map(|(site, at)| (site.clone(), at.unwrap_or(self.now))).collect();
        let effective = records.effective(&license)?;
        let new_seats = sites
            .iter()
            .filter(|(site, _)| effective.seat_kind(site) == Seat::Held && effective.seat_of(site).is_none())
            .count();
        remarks.extend(
            (effective.seats_used() + new_seats > effective.seats().capacity()).then_some(Remark::OverSeats),
        );
        Ok(Some(Command::Import { was: was.cloned().map(Box::new), license, customer, sites }))
    }

    fn imported_customer(
        &mut self,
        row: &ImportRow,
        was: Option<&License>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Customer> {
        let owner = was.map(|was| self.records.customer(was.customer)).transpose()?;
        let known = match (row.identity(), owner) {
            // A customer who came without an address may have been given one since.
            (_, Some(owner))
                if row.email.is_none() && (row.reference.is_none() || owner.reference == row.reference) =>
            {
                Some(owner)
            }
            (Some(identity), _) => self.records.customer_known_as(&identity),
            (None, _) => return Err(Error::invalid("The email is blank. Fill it in.").at("email")),
        };
        let Some(known) = known else {
            let id = row
                .customer_id
                .filter(|id| self.records.customer(*id).is_err())
                .unwrap_or_else(|| CustomerId(self.source.id()));
            let (org, reference) = (row.org.clone(), row.reference.clone());
            return Ok(Customer { org, reference, ..Customer::new(id, row.name.clone(), row.email.clone()) });
        };
        let differs =
            |file: &Option<String>, here: &Option<String>| file.is_some() && here.is_some() && file != here;
        remarks.extend(
            (differs(&row.name, &known.name) || differs(&row.org, &known.org)).then_some(Remark::KeptName),
        );
        Ok(Customer { name: row.name.clone(), org: row.org.clone(), ..known.contact() })
    }

    fn imported_license(
        &mut self,
        row: &ImportRow,
        tier: &Tier,
        customer: CustomerId,
        remarks: &mut Vec<Remark>,
    ) -> Result<License> {
        let issued_at = row.issued_at.unwrap_or(self.now);
        let period = match row.expires_at {
            None if row.standing.is_some_and(|standing| standing.expired)
                && (row.expiry_is_blank || row.issued_at.is_none()) =>
            {
                return Err(Error::invalid(
                    "The status says expired, and there is no expiry date. Fill it in.",
                )
                .at("expires"));
            }
            None if !row.expiry_is_blank => {
                let period = Period::starting(issued_at.date_naive(), tier.term)?;
                remarks.extend(
                    (row.issued_at.is_none() && period.expires_at().is_some())
                        .then_some(Remark::TermFromToday),
                );
                period
            }
            expiry => {
                remarks
                    .extend((expiry.is_none() && tier.term != Term::Lifetime).then_some(Remark::BlankExpiry));
                Period::imported(expiry.flatten(), issued_at.date_naive())
            }
        };
        let id = row.id.unwrap_or_else(|| LicenseId(self.source.id()));
        Ok(License::new(id, row.key.clone(), customer, tier.key.clone(), period, issued_at))
    }

    fn subscribe(&self, license: &mut License, row: &ImportRow, remarks: &mut Vec<Remark>) -> Result<()> {
        let Some(id) = &row.subscription else { return Ok(()) };
        match self.records.subscriber(Some(STRIPE), id) {
            _ if !id.starts_with("sub_") => remarks.push(Remark::NotStripes),
            Some(known) if known.id == license.id => {}
            Some(_) => return Err(Error::invalid(
                "Another license has this subscription, and a subscription renews one. Leave it blank here.",
            )
            .at("subscription")),
            None => {
                license.stripe_subscription = Some(id.clone());
                // That gives it the grace days in which Stripe charges.
                let is_running =
                    !license.cancelled && license.expires_at().is_some_and(|end| end >= self.now);
                license.renews = license.renews.or(is_running.then_some(true));
            }
        }
        Ok(())
    }

    /// An import adds and updates. It takes no site and no add-on away.
    fn overlay(
        &self,
        license: &mut License,
        row: &ImportRow,
        tier: &Tier,
        remarks: &mut Vec<Remark>,
    ) -> Result<()> {
        if let Some(expiry) = row.expires_at.filter(|expiry| *expiry != license.expires_at()) {
            license.period = Period::imported(expiry, license.issued_at.date_naive());
        }
        match &mut license.period {
            // Only a month's last day can stand for a later one.
            Period::Until { expires_at, anchor_day }
                if expires_at.day() == u32::from(expires_at.date_naive().num_days_in_month()) =>
            {
                *anchor_day =
                    row.anchor_day.filter(|day| (expires_at.day()..=31).contains(day)).unwrap_or(*anchor_day);
            }
            Period::Until { .. } => {}
            Period::Lifetime { updates_from } => *updates_from = row.updates_from.unwrap_or(*updates_from),
        }
        if let Some(standing) = row.standing {
            let (was_stopped, since) = (license.state() != Status::Active, self.now);
            // A file says only that it is suspended, which its orders may account for.
            let is_by_orders = license.suspension.is_none() && !license.order_suspensions.is_empty();
            let suspended = standing.suspended.filter(|_| !is_by_orders);
            license.suspension =
                suspended.map(|cause| license.suspension.unwrap_or(Suspension { since, cause }));
            license.suspension_reason.take_if(|_| suspended.is_none());
            (license.cancelled, license.revoked) = (standing.cancelled, standing.revoked);
            remarks.extend((was_stopped && license.state() == Status::Active).then_some(Remark::Reinstated));
            remarks.extend(
                (standing.expired && license.expires_at().is_none_or(|end| end >= self.now))
                    .then_some(Remark::ExpiredButRunning),
            );
        }
        let Overrides { seats, grace_days, allowed_domains, allowed_ips } = &mut license.overrides;
        // Seats that merely repeat the tier's must follow it, or an upgrade would not bring more.
        if let Some(wanted) = row.seats.filter(|wanted| Some(*wanted) != *seats) {
            *seats = (row.seats_are_own || wanted != tier.max_activations).then_some(wanted);
        }
        *grace_days = row.grace_days.or(*grace_days);
        row.allowed_domains.iter().for_each(|given| allowed_domains.clone_from(given));
        row.allowed_ips.iter().for_each(|given| allowed_ips.clone_from(given));
        row.notes.iter().for_each(|given| license.notes.clone_from(given));
        for ImportedAddOn { code, value, expires_at } in &row.add_ons {
            let (code, grant) = Grant::parse(&self.records.catalog, code, value.as_deref()).at("add_ons")?;
            license.add_ons.insert(code, AddOn { grant, expires_at: *expires_at });
        }
        Ok(())
    }
}
