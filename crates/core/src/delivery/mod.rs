//! What the server sends: notices by mail, and webhook calls.

mod notice;
mod queue;
mod webhook;

pub use notice::{EXPIRY_NEWS_DAYS, Notice, NoticeKind, NoticeTemplate, Notices, REMINDERS, Template};
pub use queue::{Channel, Delivery, DeliveryState};
pub use webhook::{NewWebhook, Webhook};
