//! The mail server, as an admin sets it up.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct MailServer {
    pub host: String,
    pub port: u16,
    pub security: MailSecurity,
    pub user: Option<String>,
    /// Like "Acme <licenses@example.com>".
    pub from: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MailSecurity {
    /// From the first byte, usually on port 465.
    Tls,
    /// Usually on port 587.
    Starttls,
    /// STARTTLS where the server offers it.
    Opportunistic,
    None,
}

/// No `Debug`: it holds the password.
#[derive(Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct MailEdit {
    #[serde(flatten)]
    pub server: MailServer,
    /// Left out, the stored one stays, as long as the host and the user do.
    pub password: Option<String>,
}

/// The password is never given back.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct MailSetup {
    /// Null while mail is off.
    pub server: Option<MailServer>,
    pub has_password: bool,
    /// KEYDESK_SMTP_URL is set, and wins.
    pub from_environment: bool,
    /// Mails that have yet to go.
    pub waiting: i64,
    /// Mails that were given up.
    pub failed: i64,
    /// What last went wrong with one that waits.
    pub problem: Option<String>,
}
