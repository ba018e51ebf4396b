//! What only the server stores, on SQLite or PostgreSQL.

mod api_tokens;
mod attempts;
mod copy;
mod deliveries;
mod licenses;
mod meters;
mod receipts;
mod releases;
mod webhooks;

pub use attempts::AttemptBatch;
pub use deliveries::Queued;
pub use licenses::LicenseSearch;
pub use receipts::StoredReply;
