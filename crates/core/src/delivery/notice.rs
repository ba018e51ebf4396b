//! Which notice a customer is due, and its wording.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    AtField, Error, Result, Time,
    customer::Customer,
    license::{EffectiveLicense, Status},
    text, time,
};

/// Days before the expiry, furthest first.
pub const REMINDERS: [i64; 3] = [30, 7, 1];

/// After this many days an expiry is old news, so switching mail on does not write to every former customer.
pub const EXPIRY_NEWS_DAYS: u32 = 7;

const COMMON: [&str; 6] = ["name", "issuer", "tier", "key", "expires", "grace_ends"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum NoticeKind {
    Reminder,
    Grace,
    Expired,
    Usage,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Notice {
    /// `days` is one of `REMINDERS`.
    Reminder {
        days: i64,
    },
    Grace,
    Expired,
    Usage {
        meter: String,
        percent: u8,
        used: i64,
        limit: i64,
    },
}

/// Plain text, with `{placeholders}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Template {
    pub subject: String,
    pub body: String,
}

impl Notice {
    /// The one notice about its expiry that fits a license now, so a server that was down sends only the latest.
    pub fn due(effective: &EffectiveLicense, now: Time) -> Option<Self> {
        let expiry = effective.license.expires_at()?.date_naive();
        let days_left = (expiry - now.date_naive()).num_days();
        // A monthly customer should not be told on the day of purchase that 30 days are left.
        let fits_term =
            |days: &i64| effective.tier.term.days_ending(expiry).is_none_or(|term| days * 2 <= term);
        match effective.status(now) {
            Status::Active => REMINDERS
                .into_iter()
                .filter(fits_term)
                .rfind(|days| days_left <= *days)
                .map(|days| Self::Reminder { days }),
            Status::Grace => Some(Self::Grace),
            Status::Expired => {
                (now <= time::plus_days(effective.lapses_at()?, EXPIRY_NEWS_DAYS)).then_some(Self::Expired)
            }
            Status::Suspended | Status::Cancelled | Status::Revoked => None,
        }
    }

    pub fn kind(&self) -> NoticeKind {
        match self {
            Self::Reminder { .. } => NoticeKind::Reminder,
            Self::Grace => NoticeKind::Grace,
            Self::Expired => NoticeKind::Expired,
            Self::Usage { .. } => NoticeKind::Usage,
        }
    }

    /// Fills `template` in. Mail travels in the clear, so the key is masked.
    pub fn worded(
        &self,
        template: &Template,
        (effective, customer): (&EffectiveLicense, &Customer),
        issuer: &str,
        now: Time,
    ) -> Template {
        let days_left = effective
            .license
            .expires_at()
            .map_or(0, |expiry| (expiry.date_naive() - now.date_naive()).num_days());
        let value = |name: &str| match (name, self) {
            ("name", _) => customer.label().to_owned(),
            ("issuer", _) => issuer.to_owned(),
            ("tier", _) => effective.tier.name.clone(),
            ("key", _) => effective.license.key.masked().reveal().to_owned(),
            ("expires", _) => time::expiry_words(effective.license.expires_at()),
            ("grace_ends", _) => time::expiry_words(effective.lapses_at()),
            ("when", _) if days_left == 0 => "today".to_owned(),
            ("when", _) => format!("in {}", text::counted(days_left, "day")),
            ("meter", Self::Usage { meter, .. }) => meter.clone(),
            ("percent", Self::Usage { percent, .. }) => percent.to_string(),
            ("used", Self::Usage { used, .. }) => used.to_string(),
            ("limit", Self::Usage { limit, .. }) => limit.to_string(),
            _ => String::new(),
        };
        // One pass, so that a customer's name which looks like a placeholder stays as it is.
        let filled = |text: &str| {
            pieces(text)
                .map(|(plain, name)| plain.to_owned() + &name.map(value).unwrap_or_default())
                .collect()
        };
        Template { subject: filled(&template.subject), body: filled(&template.body) }
    }
}

/// Runs of plain text, each with the name of the placeholder after it.
fn pieces(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    text.split_inclusive('}').map(|piece| {
        match piece.strip_suffix('}').and_then(|open| open.rsplit_once('{')) {
            Some((plain, name)) => (plain, Some(name)),
            None => (piece, None),
        }
    })
}

impl NoticeKind {
    pub const ALL: [Self; 4] = [Self::Reminder, Self::Grace, Self::Expired, Self::Usage];

    pub fn placeholders(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Reminder => &["when"],
            Self::Usage => &["meter", "percent", "used", "limit"],
            Self::Grace | Self::Expired => &[],
        };
        [&COMMON, own].concat()
    }

    pub fn standard_template(self) -> Template {
        let (subject, news) = match self {
            Self::Reminder => (
                "Your {tier} license expires {when}",
                "runs through {expires}. Renewing early costs you no time.",
            ),
            Self::Grace => (
                "Your {tier} license has expired",
                "expired on {expires}. It keeps working through {grace_ends}; please renew by then.",
            ),
            Self::Expired => (
                "Your {tier} license has ended",
                "ended on {grace_ends}. A renewal brings it back, under the same key.",
            ),
            Self::Usage => {
                ("You have used {percent}% of your {meter} quota", "has used {used} of its {limit} {meter}.")
            }
        };
        Template {
            subject: subject.to_owned(),
            body: format!("Hello {{name}},\n\nYour {{tier}} license ({{key}}) {news}\n\n{{issuer}}\n"),
        }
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
        Ok(())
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
