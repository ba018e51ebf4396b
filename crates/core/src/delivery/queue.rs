//! Mails and webhook calls, queued or done.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::{IntoParams, ToSchema};

/// A mail or a webhook call, queued or done.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Delivery {
    pub id: String,
    pub channel: Channel,
    /// The email address or the URL.
    pub to: String,
    /// The notice's kind or the event's type.
    pub about: String,
    pub state: DeliveryState,
    pub attempts: u32,
    pub created_at: DateTime<Utc>,
    /// When it is next tried, or when it ended.
    pub due_at: DateTime<Utc>,
    pub last_error: Option<String>,
}

impl Delivery {
    /// Due now, as when someone asks for that.
    pub fn again(self, now: DateTime<Utc>) -> Self {
        Self { state: DeliveryState::Pending, due_at: now, last_error: None, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename = "DeliveryChannel", rename_all = "snake_case")]
pub enum Channel {
    Mail,
    Webhook,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeliveryState {
    Pending,
    Sent,
    /// Every try failed. It can be sent again by hand.
    Failed,
    /// Its news was out of date by the time that it could go, or its webhook was removed.
    Dropped,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, Type, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(default)]
pub struct DeliveryQuery {
    #[param(inline)]
    pub state: Option<DeliveryState>,
    /// The id of the last one on the page before.
    pub before: Option<String>,
    /// 200 where it is left out, and 1,000 at most.
    pub limit: Option<u32>,
}
