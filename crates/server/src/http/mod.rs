//! What every route shares: errors, input, authentication and signing.

mod auth;
mod caller;
mod failure;
mod input;
mod observe;
mod signing;
mod write;

pub(crate) use auth::Staff;
pub(crate) use caller::Caller;
pub(crate) use failure::{ErrorBody, Failure, Reply};
pub(crate) use input::{Body, Params, Segments, Text};
pub(crate) use observe::observe;
pub(crate) use write::Write;

pub(crate) type State = axum::extract::State<std::sync::Arc<crate::app::App>>;
