//! Amounts in a currency's minor units.

use std::{collections::BTreeMap, fmt};

use iso_currency::{Currency, IntoEnumIterator};

use crate::{Error, Result, text};

const USUAL_DECIMALS: u16 = 2;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Money {
    pub minor: i64,
    pub currency: String,
}

/// ISO 4217's decimal places, for every currency that does not have two. The window is given this table.
pub fn unusual_decimals() -> BTreeMap<&'static str, u16> {
    let decimals = Currency::iter().filter_map(|currency| Some((currency.code(), currency.exponent()?)));
    decimals.filter(|(_, decimals)| *decimals != USUAL_DECIMALS).collect()
}

impl Money {
    pub const LARGEST: i64 = 1_000_000_000_000;

    /// From an amount that is written with `decimals` places, which need not be the currency's own.
    pub fn from_decimals(amount: i64, decimals: u16, currency: &str) -> Self {
        let (currency, scale) = (currency.to_uppercase(), |places: u16| 10_i128.pow(places.into()));
        let minor = i128::from(amount) * scale(decimals_of(&currency)) / scale(decimals);
        Self { minor: i64::try_from(minor).unwrap_or(i64::MAX), currency }
    }

    /// `None` for two currencies.
    pub(crate) fn plus(self, other: &Self) -> Option<Self> {
        (self.currency == other.currency)
            .then(|| Self { minor: self.minor.saturating_add(other.minor), ..self })
    }

    pub fn validate_currency(code: &str) -> Result<()> {
        if code.len() == 3 && code.chars().all(|c| c.is_ascii_uppercase()) {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "{} is not a currency. Use its three capital letters, like \"USD\".",
            text::quoted(code)
        )))
    }
}

fn decimals_of(currency: &str) -> u16 {
    Currency::from_code(currency).and_then(Currency::exponent).unwrap_or(USUAL_DECIMALS)
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.minor < 0 { "-" } else { "" };
        let places = decimals_of(&self.currency);
        let amount = self.minor.unsigned_abs();
        let unit = 10_u64.pow(places.into());
        write!(f, "{sign}{}", amount / unit)?;
        if places > 0 {
            write!(f, ".{:0width$}", amount % unit, width = usize::from(places))?;
        }
        write!(f, " {}", self.currency)
    }
}
