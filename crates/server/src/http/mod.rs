//! What every route shares: errors, input, authentication and signing.

mod auth;
mod caller;
mod failure;
pub(crate) mod input;
mod observe;
mod signing;
mod state;
mod write;

pub(crate) use auth::Staff;
pub(crate) use caller::Caller;
pub(crate) use failure::{ErrorBody, Failure, Reply, not_found};
pub(crate) use input::{Body, Params, Segments, Text};
pub(crate) use observe::observe;
pub(crate) use state::{Routes, State};
pub(crate) use write::WriteRequest;
