//! What only the server stores, on SQLite or PostgreSQL.

mod api_tokens;
mod attempts;
mod copy;
mod deliveries;
mod desks;
mod erasure;
mod format1;
mod heartbeats;
mod licenses;
mod masking;
mod meters;
mod orders;
mod receipts;
mod releases;
mod replicas;
mod replies;
mod side;
mod snapshot;
mod webhooks;

pub use attempts::AttemptBatch;
pub use deliveries::Queued;
pub use format1::Position;
pub use licenses::LicenseSearch;
pub use replies::StoredReply;
pub use side::Central;
