//! Offline keys for customers who cannot reach the server.

mod claims;
mod inspect;
mod issue;
mod keys;
mod qr;

pub use claims::ClaimsView;
pub use inspect::{Inspection, RequestView};
pub use issue::{ListDraft, OfflineDraft, SignedBatch, SignedList, SignedOfflineKey};
pub use keys::{OfflineKeyView, SignJob, SigningRequest};
pub use qr::qr_svg;
