//! What staff do to one license.

use serde::{Deserialize, Serialize};
use specta::Type;

use super::{
    add_on::{AddOn, Grant},
    edit::{Amendment, LicenseEdit},
    effective::EffectiveLicense,
    proration::Proration,
    record::{License, Status, Suspension, SuspensionCause},
};
use crate::{
    AtField, Code, Error, Period, Result, Seats, Site,
    check::Query,
    command::{Command, Planner, Swap, parsed_list},
    order::HandOrder,
    records::RecordQuery,
    text, time, typed_date,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum LicenseAction {
    ChangeTier {
        tier: String,
        proration: Proration,
    },
    Renew,
    Extend {
        days: u32,
    },
    Suspend,
    /// Lifts one suspension: staff's, if there is one.
    Resume,
    /// Lifts the suspension that an order caused.
    Lift {
        order: String,
    },
    Cancel,
    /// Lifts a cancellation, and adds no time.
    Reinstate,
    Revoke,
    Rekey,
    /// The same key, seats and expiry, with a new owner.
    Transfer {
        email: String,
        name: Option<String>,
    },
    /// A product's code with no value; a feature with "true" or "false"; a limit with a number.
    AddOn {
        code: String,
        value: Option<String>,
        expires: Option<String>,
    },
    RemoveAddOn {
        code: String,
    },
    Activate {
        domain: Option<String>,
        fingerprint: Option<String>,
    },
    Deactivate {
        domain: Option<String>,
        fingerprint: Option<String>,
    },
    SetTerms(Terms),
    RecordOrder(HandOrder),
    /// Takes a request out of the signing queue.
    DeclineOfflineKey {
        deployment: String,
    },
    /// `was` is the text that the editor opened with, so that a colleague's edit since then is not overwritten.
    SetNotes {
        notes: String,
        was: Option<String>,
    },
}

/// What is left out stays as it is.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct Terms {
    /// A date or "never".
    pub expires: Option<String>,
    /// A number, "unlimited", or "tier" to follow the tier again.
    pub max_activations: Option<String>,
    /// A number, or "tier".
    pub grace_days: Option<String>,
    pub allowed_domains: Option<Vec<String>>,
    pub allowed_ips: Option<Vec<String>>,
}

impl LicenseAction {
    /// What planning it needs besides its license.
    pub fn to_load(&self) -> RecordQuery {
        let Self::Transfer { email, .. } = self else { return RecordQuery::default() };
        RecordQuery::customer_named(email)
    }

    /// What a server must have in order to take it.
    pub fn feature(&self) -> Option<&'static str> {
        if matches!(self, Self::Reinstate | Self::Transfer { .. }) {
            return Some("customers");
        }
        matches!(self, Self::RecordOrder(_)).then_some("sales")
    }

    /// Whether it gives time to a license whose `status` is that of one which has ended.
    pub fn revives(&self, status: Status) -> bool {
        matches!(
            (self, status),
            (Self::Renew | Self::Extend { .. }, Status::Expired) | (Self::Renew, Status::Cancelled)
        )
    }

    /// What to ask about before it is confirmed.
    pub fn warning(&self, effective: &EffectiveLicense) -> Option<String> {
        if let Self::AddOn { code, .. } = self {
            return Grant::doubt(effective.catalog, code)
                .filter(|_| held_code(effective.license, code).is_none());
        }
        (*self == Self::Renew && effective.license.cancelled).then(|| {
            "It is cancelled. Renewing lifts that and also adds a term. To add no time, reinstate it instead.".to_owned()
        })
    }

    pub fn deactivate(site: &Site) -> Self {
        match site {
            Site::Domain(domain) => Self::Deactivate { domain: Some(domain.to_string()), fingerprint: None },
            Site::Fingerprint(machine) => {
                Self::Deactivate { domain: None, fingerprint: Some(machine.to_string()) }
            }
        }
    }
}

impl Planner<'_> {
    pub fn act(&mut self, current: &License, action: &LicenseAction) -> Result<Command> {
        let effective = self.records.effective(current)?;
        let (license, today) = (current.id, self.now.date_naive());
        Ok(Command::License(match action {
            LicenseAction::ChangeTier { tier, proration } => {
                self.change_tier(&effective, tier, *proration)?
            }
            LicenseAction::Renew => {
                let renewed =
                    current.period.renewed(effective.tier.term, effective.tier.updates_term, today)?;
                if renewed == current.period && !current.cancelled && !current.revoked {
                    return Err(Error::not_allowed(
                        "This license never expires, so there is nothing to renew.",
                    ));
                }
                LicenseEdit::Renew { license, period: Swap::new(current.period, renewed) }
            }
            LicenseAction::Extend { days } => LicenseEdit::Extend {
                license,
                days: *days,
                period: Swap::new(current.period, self.extended(current, *days)?),
            },
            LicenseAction::Suspend => LicenseEdit::Suspend {
                license,
                suspension: Suspension { since: self.now, cause: SuspensionCause::Staff },
            },
            LicenseAction::Resume if current.state() == Status::Cancelled => {
                return Err(Error::not_allowed(
                    "This license is cancelled, not suspended. Reinstate it to bring it back.",
                ));
            }
            LicenseAction::Resume => current.resumption(None),
            LicenseAction::Lift { order }
                if current.order_suspensions.iter().all(|one| one.order != *order) =>
            {
                let orders = text::listed(current.order_suspensions.iter().map(|one| &one.order));
                let message = format!("No suspension of this license is over that order. It has: {orders}.");
                return Err(Error::new(Code::NotFound, message));
            }
            LicenseAction::Lift { order } => current.resumption(Some(order)),
            LicenseAction::RecordOrder(order) => return self.hand_order(current, order),
            LicenseAction::DeclineOfflineKey { deployment } => {
                LicenseEdit::RequestOfflineKey { license, deployment: deployment.clone(), since: None }
            }
            LicenseAction::Cancel => LicenseEdit::Cancel { license },
            LicenseAction::Reinstate if current.state() == Status::Suspended && !current.cancelled => {
                return Err(Error::not_allowed(
                    "This license is suspended, not cancelled. Resume it to bring it back.",
                ));
            }
            LicenseAction::Reinstate => LicenseEdit::Reinstate { license },
            LicenseAction::Transfer { email, name } => return self.transfer(current, email, name.as_deref()),
            LicenseAction::Revoke => LicenseEdit::Revoke { license },
            LicenseAction::Rekey => {
                let key = self.records.settings.new_key(effective.tier.key_type, today, self.source)?;
                LicenseEdit::Rekey { license, key: Swap::new(current.key.clone(), key) }
            }
            LicenseAction::AddOn { code, value, expires } => {
                let (code, grant) = Grant::parse(effective.catalog, code, value.as_deref())?;
                let expires_at = text::given(expires.as_deref())
                    .map(|expires| typed_date::expiry(expires, today))
                    .transpose()
                    .at("expires")?
                    .flatten();
                let code = held_code(current, &code).unwrap_or(code);
                let add_on =
                    Swap::new(current.add_ons.get(&code).copied(), Some(AddOn { grant, expires_at }));
                LicenseEdit::SetAddOn { license, code, add_on }
            }
            LicenseAction::RemoveAddOn { code } => remove_add_on(&effective, code)?,
            LicenseAction::Activate { domain, fingerprint } => {
                let Query { domain, fingerprint, .. } =
                    Query::for_site(domain.as_deref(), fingerprint.as_deref())?.stored_for(current);
                return Ok(Command::Activate { license, domain, fingerprint, ip: None, at: self.now });
            }
            LicenseAction::Deactivate { domain, fingerprint } => {
                let site =
                    Query::for_site(domain.as_deref(), fingerprint.as_deref())?.site(effective.tier.binding);
                let site = site.filter(|site| effective.seat_of(site).is_some()).ok_or_else(|| {
                    let sites = text::listed(
                        effective.activations.iter().take(20).map(|activation| &activation.site),
                    );
                    Error::new(
                        Code::NotActivated,
                        format!("That site is not activated on this license. It has: {sites}."),
                    )
                })?;
                return Ok(Command::Deactivate { license, site: current.stored_site(&site) });
            }
            LicenseAction::SetTerms(terms) => {
                LicenseEdit::Amend { license, amendment: self.amendment(current, terms)? }
            }
            LicenseAction::SetNotes { notes, was } => {
                let notes = Swap::new(
                    was.clone().unwrap_or(current.notes.clone()),
                    text::note(notes, "note").at("notes")?,
                );
                LicenseEdit::Amend {
                    license,
                    amendment: Amendment { notes: Some(notes), ..Amendment::default() },
                }
            }
        }))
    }

    /// Replaces its key with one that a shop has made. `None` where it has that key.
    pub fn set_key(&self, current: &License, key: &str) -> Result<Option<Command>> {
        if current.key.lookup_form() == crate::lookup_form(key) {
            return Ok(None);
        }
        let key = Swap::new(current.key.clone(), self.given_key(key)?);
        Ok(Some(Command::License(LicenseEdit::Rekey { license: current.id, key })))
    }

    /// A refused edit, planned again over the license as it is now.
    pub(crate) fn retry_edit(&mut self, mut edit: LicenseEdit) -> Result<Command> {
        let current = self.records.license(edit.license())?;
        match &mut edit {
            // These are worked out from the present period, or a retry could take paid time away.
            LicenseEdit::Renew { .. } => return self.act(current, &LicenseAction::Renew),
            LicenseEdit::Extend { days, .. } => {
                return self.act(current, &LicenseAction::Extend { days: *days });
            }
            LicenseEdit::ChangeTier { tier, proration, .. } => {
                let action = LicenseAction::ChangeTier { tier: tier.to.to_string(), proration: *proration };
                return self.act(current, &action);
            }
            LicenseEdit::Resume { order, .. } => edit = current.resumption(order.as_deref()),
            LicenseEdit::Rekey { key, .. } => key.from = current.key.clone(),
            LicenseEdit::SetAddOn { code, add_on, .. } => add_on.from = current.add_ons.get(code).copied(),
            LicenseEdit::Amend { amendment, .. } => {
                rebase(&mut amendment.period, &current.period);
                rebase(&mut amendment.seats, &current.overrides.seats);
                rebase(&mut amendment.grace_days, &current.overrides.grace_days);
                rebase(&mut amendment.allowed_domains, &current.overrides.allowed_domains);
                rebase(&mut amendment.allowed_ips, &current.overrides.allowed_ips);
                rebase(&mut amendment.notes, &current.notes);
            }
            LicenseEdit::Suspend { .. }
            | LicenseEdit::Cancel { .. }
            | LicenseEdit::Reinstate { .. }
            | LicenseEdit::RequestOfflineKey { .. }
            | LicenseEdit::Revoke { .. } => {}
        }
        Ok(Command::License(edit))
    }

    fn change_tier(
        &self,
        effective: &EffectiveLicense,
        tier: &str,
        proration: Proration,
    ) -> Result<LicenseEdit> {
        let (current, tier) = (effective.license, effective.catalog.named_tier(tier)?);
        // Asking for the tier that it has changes nothing, and so must not restart the term either.
        let period = if tier.key == current.tier {
            current.period
        } else {
            let today = self.now.date_naive();
            proration
                .apply(
                    effective.tier,
                    tier.on_offer()?,
                    current.period,
                    &self.records.worth(current, today),
                    today,
                )?
                .0
        };
        let tier = Swap::new(current.tier.clone(), tier.key.clone());
        Ok(LicenseEdit::ChangeTier {
            license: current.id,
            tier,
            proration,
            period: changed(current.period, period),
        })
    }

    /// Like a renewal, an extension counts from today where the license has already expired.
    fn extended(&self, license: &License, days: u32) -> Result<Period> {
        let never = || Error::not_allowed("This license never expires, so there is nothing to extend.");
        let expiry = license.expires_at().ok_or_else(never)?.max(time::end_of(self.now.date_naive()));
        if days == 0 {
            return Err(Error::invalid("Extend by one day or more.").at("days"));
        }
        let extended = time::in_range(time::plus_days(expiry, days)).at("days")?;
        Ok(Period::ending(Some(extended), self.now.date_naive()))
    }

    fn amendment(&self, license: &License, terms: &Terms) -> Result<Amendment> {
        let overrides = &license.overrides;
        let mut amendment = Amendment::default();
        if let Some(expires) = &terms.expires {
            let expiry = typed_date::expiry(expires, self.now.date_naive()).at("expires")?;
            if expiry != license.expires_at() {
                amendment.period = changed(license.period, Period::ending(expiry, self.now.date_naive()));
            }
        }
        if let Some(seats) = &terms.max_activations {
            let seats = own_number(&seats.to_lowercase().replace("unlimited", "-1")).at("max_activations")?;
            amendment.seats = changed(overrides.seats, seats.map(Seats));
        }
        if let Some(days) = &terms.grace_days {
            amendment.grace_days = changed(overrides.grace_days, own_number(days).at("grace_days")?);
        }
        if let Some(domains) = &terms.allowed_domains {
            amendment.allowed_domains =
                changed(overrides.allowed_domains.clone(), parsed_list(domains).at("allowed_domains")?);
        }
        if let Some(ips) = &terms.allowed_ips {
            amendment.allowed_ips =
                changed(overrides.allowed_ips.clone(), parsed_list(ips).at("allowed_ips")?);
        }
        Ok(amendment)
    }
}

fn changed<T: PartialEq>(from: T, to: T) -> Option<Swap<T>> {
    (from != to).then_some(Swap { from, to })
}

/// `None` follows the tier.
fn own_number<T: std::str::FromStr>(input: &str) -> Result<Option<T>> {
    let Some(number) = text::given(Some(input)).filter(|word| !word.eq_ignore_ascii_case("tier")) else {
        return Ok(None);
    };
    let refused =
        |_| Error::invalid(format!("{} is not a whole number that fits here.", text::quoted(input)));
    number.parse().map(Some).map_err(refused)
}

fn held_code(license: &License, code: &str) -> Option<String> {
    license.add_ons.keys().find(|held| held.eq_ignore_ascii_case(code.trim())).cloned()
}

fn remove_add_on(effective: &EffectiveLicense, name: &str) -> Result<LicenseEdit> {
    let license = effective.license;
    let as_product = || held_code(license, effective.catalog.find_product(name)?.code.as_str());
    let code = held_code(license, name).or_else(as_product).ok_or_else(|| {
        let (name, held) = (text::quoted(name), text::listed(license.add_ons.keys()));
        Error::new(Code::NotFound, format!("The license has no add-on {name}. It has: {held}.")).at("code")
    })?;
    Ok(LicenseEdit::SetAddOn {
        license: license.id,
        add_on: Swap::new(license.add_ons.get(&code).copied(), None),
        code,
    })
}

fn rebase<T: Clone>(swap: &mut Option<Swap<T>>, current: &T) {
    if let Some(swap) = swap {
        swap.from = current.clone();
    }
}
