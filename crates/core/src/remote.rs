//! What lives on the server alone and stays off the commit log. Desks ask for it when they show it.

use std::{collections::BTreeMap, net::IpAddr};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    Code, Holding, LicenseId, Per, ProductCode, Role,
    notice::{NoticeKind, Template},
};

/// All that is kept of a token, besides its digest.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct ApiToken {
    pub id: String,
    pub name: String,
    pub role: Role,
    pub created_at: DateTime<Utc>,
    pub revoked_at: Option<DateTime<Utc>>,
}

/// The one time that the token itself is shown.
#[derive(Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct NewToken {
    pub token: String,
    #[serde(flatten)]
    pub about: ApiToken,
}

/// A version of a product. Its bytes never change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Release {
    pub product: ProductCode,
    pub version: String,
    pub released_at: DateTime<Utc>,
    /// "stable", "rc", "beta", "alpha" or "dev".
    pub stability: String,
    pub sha256: String,
    pub size: u64,
    pub extension: Extension,
    /// It is in no feed and cannot be downloaded, and its version stays taken.
    pub withdrawn: bool,
}

/// What Joomla matches an update against, from the package's manifest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Extension {
    pub element: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub folder: Option<String>,
    pub client: String,
    pub php_minimum: Option<String>,
}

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

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Notices {
    /// The sender; null where the server has no SMTP set up, and so sends no mail.
    pub from: Option<String>,
    pub templates: Vec<NoticeTemplate>,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct NoticeTemplate {
    pub kind: NoticeKind,
    pub subject: String,
    pub body: String,
    /// It differs from the standard wording.
    pub edited: bool,
    pub placeholders: Vec<String>,
}

impl NoticeTemplate {
    pub fn new(kind: NoticeKind, Template { subject, body }: Template, edited: bool) -> Self {
        Self {
            kind,
            subject,
            body,
            edited,
            placeholders: kind.placeholders().into_iter().map(Into::into).collect(),
        }
    }
}

/// What a license's sites have been asking.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Activity {
    /// Newest first.
    pub attempts: Vec<Attempt>,
    pub usage: BTreeMap<String, Metered>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Attempt {
    pub at: DateTime<Utc>,
    /// "validate", "activate", "deactivate", "usage", "feed" or "download".
    pub action: String,
    /// Null where it passed.
    pub reason: Option<Code>,
    pub product: Option<String>,
    /// The domain or the machine's fingerprint.
    pub site: Option<String>,
    #[schema(value_type = String)]
    pub ip: IpAddr,
    /// Masked, and only for a key that no license has.
    pub key: Option<String>,
}

/// One meter in its present window.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Metered {
    pub used: i64,
    /// -1 is unlimited, here and in `limit`.
    pub remaining: i64,
    pub limit: i64,
    pub per: Per,
    /// 80, 90 or 100, once that share of the quota is used.
    pub warning: Option<u8>,
}

impl Metered {
    pub fn new(quota: crate::Quota, used: i64) -> Self {
        Self {
            used,
            remaining: quota.remaining(used).unwrap_or(-1),
            limit: quota.limit,
            per: quota.per,
            warning: quota.warning(used),
        }
    }
}

/// From how many places a key was used in the last [`Spread::DAYS`] days. Development sites do not count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
pub struct Spread {
    pub license: LicenseId,
    pub sites: usize,
    pub addresses: usize,
}

impl Spread {
    pub const DAYS: i64 = 7;
    /// What one seat accounts for, with a move to a new domain and a host whose addresses change.
    const SITES_PER_SEAT: usize = 3;
    const ADDRESSES_PER_SEAT: usize = 10;

    /// Whether this is too many for a single seat, which is as far as one can tell without the license.
    pub fn is_notable(&self) -> bool {
        self.exceeds(1)
    }

    /// A tier without seats is for one customer's installation, so it counts as one; unlimited seats never stand out.
    pub fn is_unusual_for(&self, holding: &Holding) -> bool {
        let seats = if holding.tier.binding == crate::Binding::None { 1 } else { holding.seats().capacity() };
        !holding.license.revoked && self.exceeds(seats)
    }

    fn exceeds(&self, seats: usize) -> bool {
        self.sites > seats.saturating_mul(Self::SITES_PER_SEAT)
            || self.addresses > seats.saturating_mul(Self::ADDRESSES_PER_SEAT)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct ServerKey {
    /// The Ed25519 key that signs online replies.
    pub hex: String,
    /// The address at which customers reach the server, where it has been told.
    pub public_url: Option<String>,
}
