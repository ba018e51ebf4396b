//! The sites and machines that use a license.

mod activation;
mod decide;
mod heartbeat;
mod last_seen;
mod sharing;

pub(crate) use activation::DEVELOPMENT_SITES;
pub use activation::{Activation, Seat};
pub(crate) use decide::{activate, deactivate};
pub use heartbeat::{Heartbeat, Heartbeats};
pub use last_seen::{LastSeen, LastSeenTimes};
pub use sharing::SuspectedSharing;
