//! Values parsed at the edge.
//!
//! `FromStr` is strict. `Deserialize` is not, because stored data must keep opening when a rule
//! tightens or the public suffix list grows; `decide` parses again whatever a command brings in.

mod checked_string;
mod domain;
mod endpoint;
mod ids;
mod interval;
mod key;
mod money;
mod names;
mod network;
mod period;
mod site;
mod term;
pub mod text;
pub mod time;
pub mod typed_date;

pub use domain::{Domain, DomainPattern, is_staging_folder};
pub use endpoint::Endpoint;
pub use ids::{BatchId, CommandId, CustomerId, LicenseId, OfflineKeyId, Source};
pub use interval::Interval;
pub use key::{LicenseKey, lookup_form};
pub use money::{Money, unusual_decimals};
pub use names::{Email, ProductCode, TierKey};
pub use network::{Network, parse_ip};
pub use period::Period;
pub use site::{Binding, Fingerprint, Seats, Site};
pub use term::Term;
pub use time::Time;
