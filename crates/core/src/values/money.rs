//! Amounts in a currency's minor units.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Money {
    pub minor: i64,
    pub currency: String,
}

impl Money {
    /// ISO 4217's decimal places.
    fn exponent(&self) -> u32 {
        match self.currency.as_str() {
            "BIF" | "CLP" | "DJF" | "GNF" | "ISK" | "JPY" | "KMF" | "KRW" | "PYG" | "RWF" | "UGX" | "VND"
            | "VUV" | "XAF" | "XOF" | "XPF" => 0,
            "BHD" | "IQD" | "JOD" | "KWD" | "LYD" | "OMR" | "TND" => 3,
            _ => 2,
        }
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.minor < 0 { "-" } else { "" };
        let (amount, places) = (self.minor.unsigned_abs(), self.exponent());
        let unit = 10_u64.pow(places);
        write!(f, "{sign}{}", amount / unit)?;
        if places > 0 {
            write!(f, ".{:0width$}", amount % unit, width = places as usize)?;
        }
        write!(f, " {}", self.currency)
    }
}
