//! The credential of staff and shops.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use super::role::Role;

/// All that is kept of a token, besides its digest.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct ApiToken {
    pub id: String,
    pub name: String,
    pub role: Role,
    pub created_at: DateTime<Utc>,
    pub revoked_at: Option<DateTime<Utc>>,
    #[serde(default)]
    pub expires_at: Option<DateTime<Utc>>,
    /// To the minute.
    #[serde(default)]
    pub last_used_at: Option<DateTime<Utc>>,
}

/// The one time that the token itself is shown.
#[derive(Clone, Serialize, Deserialize, Type, ToSchema)]
#[schema(as = NewToken)]
pub struct NewApiToken {
    pub token: String,
    #[serde(flatten)]
    pub about: ApiToken,
}
