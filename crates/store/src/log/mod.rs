//! The hash-chained logs: the server's, a desk's copy of it, and a desk's outbox.

mod append;
mod filter;
mod read;
mod remove;
mod upgrade;
mod verify;

pub(crate) use read::START;
pub use remove::Traces;
pub use upgrade::UpgradeProgress;
pub use verify::Chain;
