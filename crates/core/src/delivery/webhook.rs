//! An address that is called for every change.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Webhook {
    pub id: String,
    pub url: String,
    pub created_at: DateTime<Utc>,
}

/// The one time that the signing secret is shown.
#[derive(Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct NewWebhook {
    pub secret: String,
    #[serde(flatten)]
    pub about: Webhook,
}
