//! Notices to customers, by SMTP.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use keydesk_core::{
    Endpoint, Error, Holding, LicenseId, Needs, Result, Time,
    notice::{EXPIRY_NEWS_DAYS, Notice, NoticeKind, REMINDERS, Template},
    remote::Channel,
    time,
};
use keydesk_store::{Tx, central::Queued};
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
};
use serde::{Deserialize, Serialize};

use super::{Sent, queued};
use crate::{Mail, app::App};

/// The name under which the edited templates are stored.
pub(crate) const TEMPLATES: &str = "templates";
const PAGE: usize = 1000;
/// A license's own grace days may be longer than any tier's. Its notices come as long as they are within this.
const OWN_GRACE_DAYS: u32 = 365;

pub(super) struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

/// The wording is left until it is sent, when the license may have been renewed or the template edited.
#[derive(Serialize, Deserialize)]
struct Payload {
    license: LicenseId,
    notice: Notice,
}

impl Mailer {
    pub fn new(mail: &Mail) -> Result<Self> {
        // The address holds a password, so neither it nor an error about it is shown.
        let malformed = || {
            Error::invalid(
                "The SMTP address is not one. Write it like smtps://user:password@mail.example.com.",
            )
        };
        let url = url::Url::parse(&mail.smtp_url).map_err(|_| malformed())?;
        let encrypted = url.scheme() == "smtps"
            || url.query_pairs().any(|(name, value)| name == "tls" && value == "required");
        let is_local = format!("http://{}", url.host_str().unwrap_or_default()).parse::<Endpoint>().is_ok();
        if url.password().is_some() && !encrypted && !is_local {
            return Err(Error::invalid(
                "The SMTP password would travel in the clear. Use smtps://, or add ?tls=required.",
            ));
        }
        let transport =
            AsyncSmtpTransport::<Tokio1Executor>::from_url(&mail.smtp_url).map_err(|_| malformed())?.build();
        let from = mail.from.parse().map_err(|_| {
            Error::invalid(
                "The mail's sender is not an address. Write it like \"Acme <licenses@example.com>\".",
            )
        })?;
        Ok(Self { transport, from })
    }
}

fn notice_for(holding: &Holding, email: String, notice: Notice, occasion: String, now: Time) -> Queued {
    let (license, about) = (holding.license.id, notice.kind().to_string());
    let payload = serde_json::to_string(&Payload { license, notice }).unwrap_or_default();
    queued(Channel::Mail, (email, about), Some(format!("{license} {occasion}")), payload, now)
}

impl App {
    pub(crate) async fn queue_due_notices(&self) -> Result<()> {
        if self.couriers.mailer.is_none() {
            return Ok(());
        }
        let now = self.now();
        let ids = {
            let mut tx = self.db.read().await?;
            let grace = tx
                .setup()
                .await?
                .catalog
                .tiers
                .iter()
                .map(|tier| tier.grace_days)
                .fold(OWN_GRACE_DAYS, u32::max);
            let (back, ahead) =
                (TimeDelta::days((grace + EXPIRY_NEWS_DAYS).into()), TimeDelta::days(REMINDERS[0] + 1));
            tx.licenses_expiring(now - back, now + ahead).await?
        };
        for page in ids.chunks(PAGE) {
            let records = self.db.read().await?.load(Needs::of_licenses(page.iter().copied())).await?;
            let due = records.licenses().filter_map(|license| {
                let (holding, email) = (
                    records.holding(license).ok()?,
                    records.customer(license.customer).ok()?.email.as_ref()?,
                );
                let notice = Notice::due(&holding, now)?;
                let occasion = format!(
                    "{} {}",
                    time::expiry_words(license.expires_at()),
                    serde_json::to_string(&notice).ok()?
                );
                Some(notice_for(&holding, email.to_string(), notice, occasion, now))
            });
            let due: Vec<Queued> = due.collect();
            if !due.is_empty() {
                let mut tx = self.db.write().await?;
                tx.enqueue(due).await?;
                tx.commit().await?;
            }
        }
        Ok(())
    }

    /// In the transaction that counted the use. A quota by the minute or hour warns once a day at most.
    pub(crate) async fn queue_usage_notice(
        &self,
        tx: &mut Tx,
        holding: &Holding<'_>,
        notice: Notice,
        window_start: i64,
    ) -> Result<()> {
        let (Some(_), Notice::Usage { meter, percent, limit, .. }) = (&self.couriers.mailer, &notice) else {
            return Ok(());
        };
        let occasion = format!("{meter} {limit} {} {percent}", window_start / 86_400);
        let records =
            tx.load(Needs { customers: [holding.license.customer].into(), ..Needs::default() }).await?;
        let email = records.customer(holding.license.customer)?.email.as_ref().map(ToString::to_string);
        tx.enqueue(
            email.map(|email| notice_for(holding, email, notice, occasion, self.now())).into_iter().collect(),
        )
        .await
    }

    pub(super) async fn send_mail(&self, queued: &mut Queued) -> Result<Sent> {
        let (Some(mailer), Ok(Payload { license, notice })) =
            (&self.couriers.mailer, serde_json::from_str(&queued.payload))
        else {
            return Ok(Sent::Retry("This replica cannot send it.".to_owned()));
        };
        let (records, templates) = {
            let mut tx = self.db.read().await?;
            (
                tx.load(Needs::of_licenses([license])).await?,
                tx.meta::<BTreeMap<NoticeKind, Template>>(TEMPLATES).await?,
            )
        };
        let Ok(license) = records.license(license) else { return Ok(Sent::Moot("Its license is gone.")) };
        let (holding, customer, now) =
            (records.holding(license)?, records.customer(license.customer)?, self.now());
        if notice.kind() != NoticeKind::Usage && Notice::due(&holding, now).as_ref() != Some(&notice) {
            return Ok(Sent::Moot("The license has changed, or a later notice is due."));
        }
        let template = templates
            .unwrap_or_default()
            .remove(&notice.kind())
            .unwrap_or_else(|| notice.kind().standard_template());
        let Template { subject, body } =
            notice.worded(&template, (&holding, customer), &records.settings.issuer, now);

        queued.delivery.to = customer.email.as_ref().map(ToString::to_string).unwrap_or_default();
        let Ok(address) = queued.delivery.to.parse() else {
            return Ok(Sent::GiveUp("SMTP does not take this address.".to_owned()));
        };
        let message = Message::builder()
            .from(mailer.from.clone())
            .to(Mailbox::new(customer.name.clone(), address))
            .subject(subject);
        // The same id on every try lets a mailbox drop the copy that a crash between sending and noting would cause.
        let message =
            message.message_id(Some(format!("<{}@{}>", queued.delivery.id, mailer.from.email.domain())));
        let Ok(message) = message.header(ContentType::TEXT_PLAIN).body(body) else {
            return Ok(Sent::GiveUp("It cannot be put into a mail.".to_owned()));
        };
        Ok(match mailer.transport.send(message).await {
            Ok(_) => Sent::Delivered,
            // 55x is about this recipient or message. A refused login, say, is mended in the set-up, and then all can go.
            Err(error) if error.status().is_some_and(|code| code.to_string().starts_with("55")) => {
                Sent::GiveUp(error.to_string())
            }
            Err(error) => Sent::Retry(error.to_string()),
        })
    }
}
