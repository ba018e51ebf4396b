//! What every desk and the server agree on.

mod decide;
mod key_format;
mod plan;
mod record;

pub(crate) use decide::edit;
pub use plan::SettingsEdit;
pub use record::{KeyFormat, OfflineKeyEncoding, Settings};
