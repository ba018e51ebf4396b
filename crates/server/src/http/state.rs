//! How routes reach the server.

use std::sync::Arc;

use utoipa_axum::router::OpenApiRouter;

use crate::state::App;

pub(crate) type State = axum::extract::State<Arc<App>>;

/// Routes together with their description, so that one cannot be added without the other.
pub(crate) type Routes = OpenApiRouter<Arc<App>>;
