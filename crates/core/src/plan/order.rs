//! What a shop's events do to a license.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{IssueRequest, LicenseAction, Planner};
use crate::{
    Amendment, AtField, Code, Command, Customer, Email, Error, License, LicenseId, Period, Proration, Result,
    Status, Suspension, SuspensionCause, Swap, Term, TierKey, text,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderEvent {
    Purchase,
    Upgrade,
    Renewal,
    PaymentFailed,
    Refund,
}

#[derive(Debug, Clone)]
pub struct ShopOrder {
    pub event: OrderEvent,
    /// The customer and tier. Its `key` names the license, or for a purchase gives the key to issue.
    pub details: IssueRequest,
    pub proration: Proration,
}

/// What an order did, kept so that it is not done twice and so that a refund can take it back.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Booked {
    pub event: OrderEvent,
    pub license: LicenseId,
    /// What a renewal added.
    pub term: Option<Term>,
    /// What an upgrade changed.
    pub tier: Option<Swap<TierKey>>,
    pub period: Option<Swap<Period>>,
    pub refunded_by: Option<String>,
}

impl<'a> Planner<'a> {
    /// `refunded` is the earlier order that a refund names. The customer's licenses are loaded.
    pub fn order(&mut self, order: &ShopOrder, refunded: Option<&Booked>) -> Result<(Booked, Vec<Command>)> {
        let booked = |license| Booked {
            event: order.event,
            license,
            term: None,
            tier: None,
            period: None,
            refunded_by: None,
        };
        if order.event == OrderEvent::Purchase {
            let (license, command) = self.issue(&order.details)?;
            return Ok((booked(license), vec![command]));
        }
        let records = self.records;
        let license = match (order.event, refunded) {
            (OrderEvent::Refund, Some(earlier)) => records.license(earlier.license)?,
            (OrderEvent::Refund, None) => {
                return Err(Error::invalid("A refund names an earlier order, in `refunds`.").at("refunds"));
            }
            _ => self.ordered_license(order)?,
        };
        let mut booked = booked(license.id);
        let commands = match (order.event, refunded) {
            (OrderEvent::Upgrade, _) => {
                let command = self.act(
                    license,
                    &LicenseAction::ChangeTier {
                        tier: order.details.tier.clone(),
                        proration: order.proration,
                    },
                )?;
                if let Command::ChangeTier { tier, period, .. } = &command {
                    (booked.tier, booked.period) = (Some(tier.clone()), period.clone());
                }
                vec![command]
            }
            (OrderEvent::Renewal, _) => {
                let tier = records.holding(license)?.tier;
                let renewed = license.period.renewed(tier.term, tier.updates_term, self.now.date_naive())?;
                booked.term =
                    if license.expires_at().is_some() { Some(tier.term) } else { tier.updates_term };
                booked.period = Some(Swap::new(license.period, renewed));
                let unpaid = license
                    .suspension
                    .filter(|suspension| suspension.cause == SuspensionCause::PaymentFailed);
                let resume = unpaid
                    .map(|suspension| Command::Resume { license: license.id, suspension: Some(suspension) });
                [Command::Renew { license: license.id, period: Swap::new(license.period, renewed) }]
                    .into_iter()
                    .chain(resume)
                    .collect()
            }
            (OrderEvent::Refund, Some(earlier)) => vec![refund(license, earlier)?],
            _ => {
                vec![Command::Suspend {
                    license: license.id,
                    suspension: Suspension { since: self.now, cause: SuspensionCause::PaymentFailed },
                }]
            }
        };
        Ok((booked, commands))
    }

    fn ordered_license(&self, order: &ShopOrder) -> Result<&'a License> {
        let records = self.records;
        if let Some(key) = text::given(order.details.key.as_deref()) {
            return records.license_named(key).at("dlid");
        }
        let email: Email = order.details.email.parse().at("email")?;
        let customer = records.customer_known_as(&Customer::identity_of(&email)).map(|customer| customer.id);
        let owned = records
            .licenses()
            .filter(|license| Some(license.customer) == customer && license.state() != Status::Revoked);
        match owned.collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => Err(Error::new(Code::NotFound, format!("{email} has no license. Send a purchase first."))
                .at("email")),
            ref several => Err(Error::new(
                Code::Conflict,
                format!("{email} has {} licenses. Name one in `dlid`.", several.len()),
            )
            .at("dlid")),
        }
    }
}

fn refund(license: &License, earlier: &Booked) -> Result<Command> {
    if let Some(refund) = &earlier.refunded_by {
        return Err(Error::new(
            Code::Conflict,
            format!("That order was already refunded, by {}.", text::quoted(refund)),
        )
        .at("refunds"));
    }
    let reversed = earlier.period.as_ref().map(|period| Swap::new(period.to, period.from));
    match (earlier.event, &earlier.tier) {
        (OrderEvent::Purchase, _) => Ok(Command::Cancel { license: license.id }),
        (OrderEvent::Renewal, _) => {
            let period = match earlier.term {
                // A lifetime cannot be counted back, so the expiry that it replaced returns.
                Some(Term::Lifetime) | None => reversed,
                Some(term) => Some(Swap::new(license.period, license.period.shortened(term)?)),
            };
            Ok(Command::Amend {
                license: license.id,
                amendment: Amendment { period, ..Amendment::default() },
            })
        }
        (OrderEvent::Upgrade, Some(tier)) => {
            let tier = Swap::new(tier.to.clone(), tier.from.clone());
            Ok(Command::ChangeTier {
                license: license.id,
                tier,
                proration: Proration::Keep,
                period: reversed,
            })
        }
        _ => {
            Err(Error::not_allowed("Only a purchase, an upgrade or a renewal can be refunded.").at("refunds"))
        }
    }
}
