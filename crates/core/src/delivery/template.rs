//! The wording of each kind of notice, as a vendor may edit it.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{AtField, Error, Result, text};

const COMMON: [&str; 11] = [
    "name",
    "issuer",
    "tier",
    "key",
    "expires",
    "grace_ends",
    "valid",
    "products",
    "seats",
    "renew_url",
    "page_url",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum NoticeKind {
    Reminder,
    Grace,
    Expired,
    Usage,
    Key,
    Renewed,
    TierChanged,
    PaymentFailed,
    OfflineKey,
    SignIn,
}

/// Plain text, with `{placeholders}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Template {
    pub subject: String,
    pub body: String,
}

/// Runs of plain text, each with the name of the placeholder after it.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    text.split_inclusive('}').map(|piece| {
        match piece.strip_suffix('}').and_then(|open| open.rsplit_once('{')) {
            Some((plain, name)) => (plain, Some(name)),
            None => (piece, None),
        }
    })
}

impl NoticeKind {
    pub const ALL: [Self; 10] = [
        Self::Reminder,
        Self::Grace,
        Self::Expired,
        Self::Usage,
        Self::Key,
        Self::Renewed,
        Self::TierChanged,
        Self::PaymentFailed,
        Self::OfflineKey,
        Self::SignIn,
    ];

    /// Those that a format-1 desk can read.
    pub fn is_in_format1(self) -> bool {
        self <= Self::Usage
    }

    pub fn placeholders(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Reminder => &["when"],
            Self::Usage => &["meter", "percent", "used", "limit"],
            Self::Key => &["how_to_use"],
            Self::OfflineKey => &["deployments", "offline_key"],
            Self::SignIn => return vec!["name", "issuer", "link", "minutes"],
            Self::Grace | Self::Expired | Self::Renewed | Self::TierChanged | Self::PaymentFailed => &[],
        };
        [&COMMON, own].concat()
    }

    pub fn standard_template(self) -> Template {
        const RENEW: &str = "\n\nRenew it here: {renew_url}";
        const PAGE: &str = "\n\nYour downloads, sites and renewal are at {page_url}";
        let yours = |news: &str, link: &str| format!("Your {{tier}} license ({{key}}) {news}{link}");
        let (subject, text) = match self {
            Self::Reminder => ("Your {tier} license expires {when}", yours("runs through {expires}. Renewing early costs you no time.", RENEW)),
            Self::Grace => ("Your {tier} license has expired", yours("expired on {expires}. It keeps working through {grace_ends}; please renew by then.", RENEW)),
            Self::Expired => ("Your {tier} license has ended", yours("ended on {grace_ends}. A renewal brings it back, under the same key.", RENEW)),
            Self::Usage => ("You have used {percent}% of your {meter} quota", yours("has used {used} of its {limit} {meter}.", "")),
            Self::Key => ("Your {tier} license key", format!("Here is your {{tier}} license key:\n\n{{key}}\n\n{{how_to_use}}\n\nIncluded: {{products}}\nValid: {{valid}}{PAGE}")),
            Self::Renewed => ("Your {tier} license is renewed", yours("is renewed, and valid {valid}. Your key stays the same. Thank you.", PAGE)),
            Self::TierChanged => ("Your license is now {tier}", format!("Your license ({{key}}) is now {{tier}}. Your key stays the same.\n\nIncluded: {{products}}\nSeats: {{seats}}\nValid: {{valid}}{PAGE}")),
            Self::PaymentFailed => ("The payment for your {tier} license failed", yours("could not be paid for. Please check your payment details, so that it goes on working.", "\n\nPay here: {renew_url}")),
            Self::OfflineKey => ("Your offline key for {tier}", "Your offline key is attached. It is for {deployments}, and valid {valid}. Copy the file to the machine, and load it in the product.\n\nThe same key as text:\n\n{offline_key}".to_owned()),
            Self::SignIn => ("Your licenses at {issuer}", "This link shows your licenses and keys, and works for {minutes} minutes:\n\n{link}\n\nIf you did not ask for it, you need do nothing.".to_owned()),
        };
        Template { subject: subject.to_owned(), body: format!("Hello {{name}},\n\n{text}\n\n{{issuer}}\n") }
    }

    pub fn validate(self, template: &Template) -> Result<()> {
        text::required_line(&template.subject, "subject").at("subject")?;
        if text::note(&template.body, "body").at("body")?.is_empty() {
            return Err(Error::invalid("The body is empty. Fill it in.").at("body"));
        }
        let known = self.placeholders();
        for (field, text) in [("subject", &template.subject), ("body", &template.body)] {
            if let Some(name) = pieces(text).filter_map(|(_, name)| name).find(|name| !known.contains(name)) {
                let hint = text::suggestion(name, known.iter().copied());
                return Err(Error::invalid(format!(
                    "This notice has no placeholder {}. {hint}",
                    text::quoted(name)
                ))
                .at(field));
            }
        }
        let needed =
            [(Self::Key, "{key}"), (Self::SignIn, "{link}")].into_iter().find(|(kind, _)| *kind == self);
        match needed.filter(|(_, placeholder)| !template.body.contains(placeholder)) {
            Some((_, placeholder)) => Err(Error::invalid(format!(
                "This notice is of no use without {placeholder}. Put it in the body."
            ))
            .at("body")),
            None => Ok(()),
        }
    }
}

impl std::fmt::Display for NoticeKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Notices {
    /// The sender; null where the server has no SMTP set up, and so sends no mail.
    pub from: Option<String>,
    pub templates: Vec<NoticeTemplate>,
    /// What fills `{page_url}`; null while the customer's page is off, or the server has no public address.
    #[serde(default)]
    pub page_url: Option<String>,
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
