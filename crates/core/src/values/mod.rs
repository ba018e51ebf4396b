//! Values parsed at the edge.
//!
//! `FromStr` is strict. `Deserialize` is not, because stored data must keep opening when a rule
//! tightens or the public suffix list grows; `decide` parses again whatever a command brings in.

mod domain;
mod endpoint;
mod ids;
mod key;
mod money;
mod network;
mod period;
mod site;
mod term;
pub mod text;
pub mod time;

pub use domain::{Domain, DomainPattern};
pub use endpoint::Endpoint;
pub use ids::{BatchId, CommandId, CustomerId, LicenseId, Source, TokenId};
pub use key::{LicenseKey, lookup_form};
pub use money::Money;
pub use network::{Network, parse_ip};
pub use period::Period;
pub use site::{Fingerprint, Seats, Site};
pub use term::Term;
pub use text::{Email, ProductCode, TierKey};
pub use time::Time;

/// Declares a string that has passed its type's `FromStr`.
macro_rules! checked_string {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(
            Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize, specta::Type,
            utoipa::ToSchema,
        )]
        #[serde(transparent)]
        pub struct $name(String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }

            /// Refuses a deserialized value that parsing would not have produced.
            pub fn validate(&self) -> $crate::Result<()> {
                let parsed: Self = self.0.parse()?;
                if parsed == *self {
                    Ok(())
                } else {
                    Err($crate::Error::invalid(format!("Write {} as \"{parsed}\".", $crate::text::quoted(&self.0))))
                }
            }
        }

        impl std::borrow::Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}
use checked_string;
