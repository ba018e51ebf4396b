//! Amounts in a currency's minor units.

use std::{collections::BTreeMap, fmt};

use iso_currency::{Currency, IntoEnumIterator};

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

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.minor < 0 { "-" } else { "" };
        let places =
            Currency::from_code(&self.currency).and_then(Currency::exponent).unwrap_or(USUAL_DECIMALS);
        let amount = self.minor.unsigned_abs();
        let unit = 10_u64.pow(places.into());
        write!(f, "{sign}{}", amount / unit)?;
        if places > 0 {
            write!(f, ".{:0width$}", amount % unit, width = usize::from(places))?;
        }
        write!(f, " {}", self.currency)
    }
}
