//! The way of every change: a `Planner` makes a `Command`, and `decide` turns that into changes or a refusal.

mod decide;
mod envelope;
mod execute;
mod planner;
mod retry;
mod server;
mod swap;

pub use decide::decide;
pub use envelope::{Command, Envelope, FirstMade};
pub use planner::Planner;
pub(crate) use planner::{parsed_list, replaced};
pub use server::ServerCommand;
pub use swap::Swap;
