//! What every route shares: errors, input and authentication.

mod auth;
mod failure;
mod input;

pub(crate) use auth::Staff;
pub(crate) use failure::{Failure, Reply};
pub(crate) use input::{Body, Params};

pub(crate) type State = axum::extract::State<std::sync::Arc<crate::app::App>>;
