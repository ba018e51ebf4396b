//! What goes into an offline key, and when one no longer matches its license.

mod draft;
mod staleness;

pub use draft::{Draft, OfflineOptions, draft};
pub use staleness::{Freshness, current_tokens, freshness, revocations};
