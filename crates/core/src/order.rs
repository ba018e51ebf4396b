//! What a shop's events do to a license.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    AtField, Code, Email, Error, LicenseId, Period, Result, Term, TierKey,
    command::{Command, Planner, Swap},
    customer::Customer,
    license::{
        Amendment, IssueRequest, License, LicenseAction, LicenseEdit, Proration, Status, Suspension,
        SuspensionCause,
    },
    text,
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
pub struct Order {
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
    pub fn order(&mut self, order: &ShopOrder, refunded: Option<&Order>) -> Result<(Order, Vec<Command>)> {
        let (records, event) = (self.records, order.event);
        let of = |license| Order { event, license, term: None, tier: None, period: None, refunded_by: None };
        match event {
            OrderEvent::Purchase => {
                self.issue(&order.details).map(|(license, command)| (of(license), vec![command]))
            }
            OrderEvent::Upgrade => {
                let license = self.ordered_license(order)?;
                let mut booked = of(license.id);
                let command = self.act(
                    license,
                    &LicenseAction::ChangeTier {
                        tier: order.details.tier.clone(),
                        proration: order.proration,
                    },
                )?;
                if let Command::License(LicenseEdit::ChangeTier { tier, period, .. }) = &command {
                    (booked.tier, booked.period) = (Some(tier.clone()), period.clone());
                }
                Ok((booked, vec![command]))
            }
            OrderEvent::Renewal => {
                let license = self.ordered_license(order)?;
                let mut booked = of(license.id);
                let tier = records.effective(license)?.tier;
                let renewed = license.period.renewed(tier.term, tier.updates_term, self.now.date_naive())?;
                booked.term =
                    if license.expires_at().is_some() { Some(tier.term) } else { tier.updates_term };
                booked.period = Some(Swap::new(license.period, renewed));
                let unpaid = license
                    .suspension
                    .filter(|suspension| suspension.cause == SuspensionCause::PaymentFailed);
                let resume = unpaid.map(|suspension| LicenseEdit::Resume {
                    license: license.id,
                    suspension: Some(suspension),
                });
                let renew =
                    LicenseEdit::Renew { license: license.id, period: Swap::new(license.period, renewed) };
                Ok((booked, [renew].into_iter().chain(resume).map(Command::License).collect()))
            }
            OrderEvent::PaymentFailed => {
                let license = self.ordered_license(order)?.id;
                let suspension = Suspension { since: self.now, cause: SuspensionCause::PaymentFailed };
                Ok((of(license), vec![Command::License(LicenseEdit::Suspend { license, suspension })]))
            }
            OrderEvent::Refund => {
                let unnamed =
                    || Error::invalid("A refund names an earlier order, in `refunds`.").at("refunds");
                let earlier = refunded.ok_or_else(unnamed)?;
                let edit = refund(records.license(earlier.license)?, earlier)?;
                Ok((of(earlier.license), vec![Command::License(edit)]))
            }
        }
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

fn refund(license: &License, earlier: &Order) -> Result<LicenseEdit> {
    if let Some(refund) = &earlier.refunded_by {
        return Err(Error::new(
            Code::Conflict,
            format!("That order was already refunded, by {}.", text::quoted(refund)),
        )
        .at("refunds"));
    }
    let reversed = earlier.period.as_ref().map(|period| Swap::new(period.to, period.from));
    match (earlier.event, &earlier.tier) {
        (OrderEvent::Purchase, _) => Ok(LicenseEdit::Cancel { license: license.id }),
        (OrderEvent::Renewal, _) => {
            let period = match earlier.term {
                // A lifetime cannot be counted back, so the expiry that it replaced returns.
                Some(Term::Lifetime) | None => reversed,
                Some(term) => Some(Swap::new(license.period, license.period.shortened(term)?)),
            };
            Ok(LicenseEdit::Amend {
                license: license.id,
                amendment: Amendment { period, ..Amendment::default() },
            })
        }
        (OrderEvent::Upgrade, Some(tier)) => {
            let tier = Swap::new(tier.to.clone(), tier.from.clone());
            Ok(LicenseEdit::ChangeTier {
                license: license.id,
                tier,
                proration: Proration::Keep,
                period: reversed,
            })
        }
        (OrderEvent::Upgrade, None) | (OrderEvent::PaymentFailed | OrderEvent::Refund, _) => {
            Err(Error::not_allowed("Only a purchase, an upgrade or a renewal can be refunded.").at("refunds"))
        }
    }
}
