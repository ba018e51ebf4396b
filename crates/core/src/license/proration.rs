//! What a tier change is worth. It is a quote: Keydesk takes no payment.

use chrono::{Days, NaiveDate};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{Error, Money, Period, Result, Term, catalog::Tier, text, time};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Proration {
    /// The expiry stays, and the difference is paid for the days left.
    #[default]
    Keep,
    /// A full new term starts today, less the credit.
    Restart,
    /// Nothing is paid; the credit buys days on the new tier.
    Convert,
}

/// In minor units.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Type, ToSchema)]
pub struct Quote {
    /// The worth of the days left on the old tier.
    pub credit: i64,
    /// Below zero is owed to the customer.
    pub due: i64,
    pub currency: String,
}

/// What a license's orders say of its price.
pub(crate) struct Worth {
    /// What was paid for the days that are left, where that is known.
    pub unused: Option<Money>,
    pub quantity: u32,
}

impl std::str::FromStr for Proration {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        match input.trim().to_lowercase().as_str() {
            "keep" => Ok(Self::Keep),
            "restart" => Ok(Self::Restart),
            "convert" => Ok(Self::Convert),
            _ => Err(Error::invalid(format!(
                "{} is no proration. Use keep, restart or convert.",
                text::quoted(input)
            ))),
        }
    }
}

impl Proration {
    pub const ALL: [Self; 3] = [Self::Keep, Self::Restart, Self::Convert];

    /// The mode that applies. A trial, or a lifetime tier on either side, leaves no days that could carry over.
    pub(crate) fn between(self, old: &Tier, new: &Tier) -> Self {
        let converts_trial = old.trial && !new.trial;
        let crosses_lifetime = (old.term == Term::Lifetime) != (new.term == Term::Lifetime);
        if converts_trial || crosses_lifetime { Self::Restart } else { self }
    }

    /// The period after the change, and the quote where the credit and the new price are known in one currency. The
    /// credit is for what was paid, or else for the old tier's price.
    pub(crate) fn apply(
        self,
        old: &Tier,
        new: &Tier,
        period: Period,
        worth: &Worth,
        today: NaiveDate,
    ) -> Result<(Period, Option<Quote>)> {
        let mode = self.between(old, new);
        let mut next = if mode == Self::Restart { Period::starting(today, new.term)? } else { period };
        let price = |tier: &Tier| {
            tier.money().map(|one| Money { minor: one.minor * i64::from(worth.quantity), ..one })
        };
        let (Some(new_price), Some(expiry)) = (price(new), period.expires_at()) else {
            return Ok((next, None));
        };
        let expiry = expiry.date_naive();
        let days_left = (expiry - today).num_days().max(0);
        let listed = price(old).zip(old.term.days_ending(expiry));
        let listed =
            listed.map(|(price, days)| Money { minor: share(price.minor, days_left, days), ..price });
        let credit = worth.unused.iter().chain(&listed).find(|credit| credit.currency == new_price.currency);
        let Some(credit) = credit.map(|credit| credit.minor) else {
            return Ok((next, None));
        };
        let due = match (mode, new.term.days_ending(expiry)) {
            (Self::Restart, _) | (_, None) => new_price.minor - credit,
            (Self::Keep, Some(days)) => share(new_price.minor, days_left, days) - credit,
            // Credit buys endless days of a free tier, and a lapsed license has no days to convert.
            (Self::Convert, Some(_)) if new_price.minor == 0 || expiry < today => 0,
            (Self::Convert, Some(days)) => {
                let bought = i128::from(credit) * i128::from(days) / i128::from(new_price.minor);
                let end =
                    u64::try_from(bought).ok().and_then(|bought| today.checked_add_days(Days::new(bought)));
                let end = time::in_range(time::end_of(end.ok_or_else(time::out_of_range)?))?;
                next = Period::ending(Some(end), today);
                0
            }
        };
        Ok((next, Some(Quote { credit, due, currency: new_price.currency })))
    }
}

/// `price × days ÷ term_days`, rounded half up.
pub(crate) fn share(price: i64, days: i64, term_days: i64) -> i64 {
    let (amount, term_days) = (i128::from(price) * i128::from(days), i128::from(term_days));
    i64::try_from((2 * amount + term_days) / (2 * term_days)).unwrap_or(i64::MAX)
}
