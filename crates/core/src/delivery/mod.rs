//! What the server sends: notices by mail, and webhook calls.

mod mail_server;
mod notice;
mod queue;
mod template;
mod webhook;
mod wording;

pub use mail_server::{MailEdit, MailSecurity, MailServer, MailSetup};
pub use notice::{NEWS_DAYS, Notice, REMINDERS, SIGN_IN_MINUTES};
pub use queue::{Channel, Delivery, DeliveryQuery, DeliveryState};
pub use template::{NoticeKind, NoticeTemplate, Notices, Template};
pub use webhook::{NewWebhook, Webhook};
pub use wording::{KeyMessage, Wording};
