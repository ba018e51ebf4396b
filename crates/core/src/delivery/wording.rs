//! Filling a template in for one license.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use super::{Notice, NoticeKind, SIGN_IN_MINUTES, Template, template::pieces};
use crate::{
    Binding, CustomerId, LicenseId, OfflineKeyId, Period, Result, Time,
    catalog::Tier,
    customer::Customer,
    license::{EffectiveLicense, License},
    records::{Record, Records},
    text, time,
};

/// The key mail of one license, to send or to copy.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct KeyMessage {
    /// Null for a customer without an address.
    pub to: Option<String>,
    pub subject: String,
    pub body: String,
    /// Why the server cannot send it; null where it can.
    pub cannot_send: Option<String>,
}

pub struct Wording<'a> {
    pub records: &'a Records,
    pub license: LicenseId,
    pub page_url: Option<&'a str>,
    /// For a `SignIn`.
    pub link: Option<&'a str>,
    pub now: Time,
}

impl Wording<'_> {
    /// A line with a placeholder that has no value, like a link that is not set, is left out.
    pub fn fill(&self, notice: &Notice, template: &Template) -> Result<Template> {
        let effective = self.records.effective(self.records.license(self.license)?)?;
        let customer = self.records.customer(effective.license.customer)?;
        let value = |name| self.value(name, notice, &effective, customer);
        // One pass, so that a customer's name which looks like a placeholder stays as it is.
        let filled = |line| {
            pieces(line)
                .map(|(plain, name)| Some(plain.to_owned() + &name.map_or(Some(String::new()), value)?))
        };
        let (mut body, mut was_cut) = (String::new(), false);
        for line in template.body.split_inclusive('\n').map(|line| filled(line).collect::<Option<String>>()) {
            let is_spare = was_cut && body.ends_with("\n\n") && line.as_deref() == Some("\n");
            was_cut = line.is_none();
            body.extend(line.filter(|_| !is_spare));
        }
        let subject = pieces(&template.subject)
            .map(|(plain, name)| plain.to_owned() + &name.and_then(value).unwrap_or_default());
        Ok(Template { subject: subject.collect(), body })
    }

    pub fn key_message(&self, template: &Template, cannot_send: Option<String>) -> Result<KeyMessage> {
        let Template { subject, body } = self.fill(&Notice::Key, template)?;
        let license = self.records.license(self.license)?;
        let to = self.records.customer(license.customer)?.email.as_ref().map(ToString::to_string);
        let no_address = to.is_none().then(|| "The customer has no email address.".to_owned());
        let revoked = license.revoked.then(|| "The license is revoked, so its key is of no use.".to_owned());
        Ok(KeyMessage { to, subject, body, cannot_send: revoked.or(no_address).or(cannot_send) })
    }

    fn value(
        &self,
        name: &str,
        notice: &Notice,
        effective: &EffectiveLicense,
        customer: &Customer,
    ) -> Option<String> {
        let license = effective.license;
        let days_left =
            license.expires_at().map_or(0, |expiry| (expiry.date_naive() - self.now.date_naive()).num_days());
        let offline_key = |id| self.records.offline_keys.get(id);
        Some(match (name, notice) {
            ("name", _) => customer.label().to_owned(),
            ("issuer", _) => self.records.settings.issuer.clone(),
            ("tier", _) => effective.tier.name.clone(),
            ("key", Notice::Key) => license.key.reveal().to_owned(),
            // Mail travels in the clear, so the key goes no more often than it must.
            ("key", _) => license.key.masked().reveal().to_owned(),
            ("expires", _) => time::expiry_words(license.expires_at()),
            ("grace_ends", _) => time::expiry_words(effective.lapses_at()),
            ("valid", _) => license
                .expires_at()
                .map_or("without an end".to_owned(), |end| format!("through {}", time::words(end))),
            ("products", _) => {
                let products = Some(effective.entitlements(self.now).products)
                    .filter(|products| !products.is_empty())?;
                text::listed(products.iter().map(|code| effective.catalog.product_name(code.as_str())))
            }
            ("seats", _) => text::limit_words(effective.seats().0.into()),
            ("renew_url", _) => effective.tier.renewal_link(license.id)?,
            ("page_url", _) => self.page_url?.to_owned(),
            ("how_to_use", _) => how_to_use(effective),
            ("link", _) => self.link?.to_owned(),
            ("minutes", _) => SIGN_IN_MINUTES.to_string(),
            ("when", _) if days_left == 0 => "today".to_owned(),
            ("when", _) => format!("in {}", text::counted(days_left, "day")),
            ("meter", Notice::Usage { meter, .. }) => meter.clone(),
            ("percent", Notice::Usage { percent, .. }) => percent.to_string(),
            ("used", Notice::Usage { used, .. }) => used.to_string(),
            ("limit", Notice::Usage { limit, .. }) => limit.to_string(),
            ("offline_key", Notice::OfflineKey { id }) => {
                offline_key(id).and_then(|key| key.text.clone()).unwrap_or("(the signed key)".to_owned())
            }
            ("deployments", Notice::OfflineKey { id }) => {
                match offline_key(id).map(|key| &key.claims.deployment_ids[..]) {
                    Some(named @ [_, ..]) => text::listed(named),
                    Some([]) | None => "any of your machines".to_owned(),
                }
            }
            _ => return None,
        })
    }
}

fn how_to_use(effective: &EffectiveLicense) -> String {
    if effective.tier.offline {
        return "Keep it safe. The offline key for machines without a network follows once it is signed."
            .to_owned();
    }
    let noun = if effective.tier.binding == Binding::Machine { "machine" } else { "site" };
    let places = match effective.seats().0 {
        seats @ 1.. => text::counted(seats, noun),
        _ => format!("any number of {noun}s"),
    };
    format!("Enter it where the product asks for a license key or a download key. It works on {places}.")
}

impl NoticeKind {
    /// `template` as a made-up customer on the catalog's first tier would get it.
    pub fn preview(
        self,
        template: &Template,
        setup: &Records,
        page_url: Option<&str>,
        now: Time,
    ) -> Result<Template> {
        self.validate(template)?;
        let (mut records, id) = (setup.setup_only(), uuid::Uuid::nil());
        let offered = records.catalog.tiers.iter().find(|tier| !tier.archived && !tier.trial).cloned();
        let tier = offered.unwrap_or(Tier { name: "Pro".to_owned(), ..Tier::new("pro".parse()?) });
        let (days, notice) = match self {
            Self::Reminder => (7, Notice::Reminder { days: 7 }),
            Self::Grace => (-1, Notice::Grace),
            Self::Expired => (-1 - i64::from(tier.grace_days), Notice::Expired),
            Self::Usage => {
                (200, Notice::Usage { meter: "api_calls".to_owned(), percent: 80, used: 800, limit: 1000 })
            }
            Self::Key => (365, Notice::Key),
            Self::Renewed => (365, Notice::Renewed),
            Self::TierChanged => (200, Notice::TierChanged),
            Self::PaymentFailed => (0, Notice::PaymentFailed),
            Self::OfflineKey => (365, Notice::OfflineKey { id: OfflineKeyId(id) }),
            Self::SignIn => (365, Notice::SignIn),
        };
        let today = now.date_naive();
        let period = Period::ending(Some(time::end_of(today + chrono::TimeDelta::days(days))), today);
        let key = "EXAMPLE0-MADE0UP0-00000000-00000000".parse()?;

        records.insert(Record::Customer(Customer::new(
            CustomerId(id),
            Some("Example Customer".to_owned()),
            None,
        )));
        records.insert(Record::License(License::new(
            LicenseId(id),
            key,
            CustomerId(id),
            tier.key.clone(),
            period,
            now,
        )));
        records.catalog.tiers = vec![tier];
        let link = format!("{}?token=example", page_url.unwrap_or("https://licenses.example.com/license"));
        Wording { records: &records, license: LicenseId(id), page_url, link: Some(&link), now }
            .fill(&notice, template)
    }
}
