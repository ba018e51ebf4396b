//! Signing keys, and the offline keys that they sign.

mod command;
mod decide;
mod draft;
mod record;
mod staleness;

pub use command::SigningCommand;
pub(crate) use decide::changes;
pub use draft::{Draft, OfflineOptions, draft};
pub use record::{EarlyAddOns, KeyStage, OfflineKey, PublishedList, SigningKey};
pub use staleness::{Freshness, current_offline_keys, freshness, revocations};
