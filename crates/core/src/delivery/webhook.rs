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
    /// Where its secret was rolled: until when calls are signed with the former one too.
    #[serde(default)]
    pub former_secret_until: Option<DateTime<Utc>>,
}

/// The one time that the signing secret is shown.
#[derive(Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct NewWebhook {
    pub secret: String,
    #[serde(skip)]
    pub former_secret: Option<String>,
    #[serde(flatten)]
    pub about: Webhook,
}
