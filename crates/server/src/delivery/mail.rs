//! Notices to customers, by SMTP.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use keydesk_core::{
    LicenseId, Result, Time,
    delivery::{Channel, DeliveryState, EXPIRY_NEWS_DAYS, Notice, NoticeKind, REMINDERS, Template},
    license::EffectiveLicense,
    records::RecordQuery,
    time,
};
use keydesk_store::{
    Tx,
    central::{Central, Queued},
};
use lettre::{
    AsyncTransport, Message,
    message::{Mailbox, header::ContentType},
};
use serde::{Deserialize, Serialize};

use super::queue::{Sent, queued};
use crate::state::App;

/// The name under which the edited templates are stored.
pub(crate) const TEMPLATES: &str = "templates";

/// When the server was restored, until the notices that were due by then have been accounted for.
pub(crate) const RESTORED_AT: &str = "restored-at";
pub(crate) const MAY_HAVE_GONE: &str =
    "It may have gone out before the server was restored. Send it again if it did not.";
const PAGE: usize = 1000;

/// A license's own grace days may be longer than any tier's. Its notices come as long as they are within this.
const OWN_GRACE_DAYS: u32 = 365;

/// The wording is left until it is sent, when the license may have been renewed or the template edited.
#[derive(Serialize, Deserialize)]
struct Payload {
    license: LicenseId,
    notice: Notice,
}

fn notice_for(
    effective: &EffectiveLicense,
    email: String,
    notice: Notice,
    occasion: String,
    now: Time,
) -> Queued {
    let (license, about) = (effective.license.id, notice.kind().to_string());
    let payload = serde_json::to_string(&Payload { license, notice }).unwrap_or_default();
    queued(Channel::Mail, (email, about), Some(format!("{license} {occasion}")), payload, now)
}

impl App {
    pub(crate) async fn queue_due_notices(&self) -> Result<()> {
        if self.mailer.is_none() {
            return Ok(());
        }
        let (now, restored_at) = (self.now(), self.db.read().await?.meta::<Time>(RESTORED_AT).await?);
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
            let records = self.db.read().await?.load(RecordQuery::of_licenses(page.iter().copied())).await?;
            let due = records.licenses().filter_map(|license| {
                let (effective, email) = (
                    records.effective(license).ok()?,
                    records.customer(license.customer).ok()?.email.as_ref()?,
                );
                let notice = Notice::due(&effective, now)?;
                let occasion = format!(
                    "{} {}",
                    time::expiry_words(license.expires_at()),
                    serde_json::to_string(&notice).ok()?
                );
                let may_have_gone =
                    restored_at.is_some_and(|at| Notice::due(&effective, at).as_ref() == Some(&notice));
                let mut queued = notice_for(&effective, email.to_string(), notice, occasion, now);
                if may_have_gone {
                    (queued.delivery.state, queued.delivery.last_error) =
                        (DeliveryState::Dropped, Some(MAY_HAVE_GONE.to_owned()));
                }
                Some(queued)
            });
            let due: Vec<Queued> = due.collect();
            if !due.is_empty() {
                let mut tx = self.db.write().await?;
                tx.enqueue(due).await?;
                tx.commit().await?;
            }
        }
        if restored_at.is_some() {
            let mut tx = self.db.write().await?;
            tx.remove_meta(RESTORED_AT).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    /// In the transaction that counted the use. A quota by the minute or hour warns once a day at most.
    pub(crate) async fn queue_usage_notice(
        &self,
        tx: &mut Tx<Central>,
        effective: &EffectiveLicense<'_>,
        notice: Notice,
        window_start: i64,
    ) -> Result<()> {
        let (Some(_), Notice::Usage { meter, percent, limit, .. }) = (&self.mailer, &notice) else {
            return Ok(());
        };
        let occasion = format!("{meter} {limit} {} {percent}", window_start / 86_400);
        let records = tx
            .load(RecordQuery { customers: [effective.license.customer].into(), ..RecordQuery::default() })
            .await?;
        let email = records.customer(effective.license.customer)?.email.as_ref().map(ToString::to_string);
        tx.enqueue(
            email
                .map(|email| notice_for(effective, email, notice, occasion, self.now()))
                .into_iter()
                .collect(),
        )
        .await
    }

    pub(super) async fn send_mail(&self, queued: &mut Queued) -> Result<Sent> {
        let (Some(mailer), Ok(Payload { license, notice })) =
            (&self.mailer, serde_json::from_str(&queued.payload))
        else {
            return Ok(Sent::Retry("This replica cannot send it.".to_owned()));
        };
        let (records, templates) = {
            let mut tx = self.db.read().await?;
            (
                tx.load(RecordQuery::of_licenses([license])).await?,
                tx.meta::<BTreeMap<NoticeKind, Template>>(TEMPLATES).await?,
            )
        };
        let Ok(license) = records.license(license) else { return Ok(Sent::Moot("Its license is gone.")) };
        let (effective, customer, now) =
            (records.effective(license)?, records.customer(license.customer)?, self.now());
        if notice.kind() != NoticeKind::Usage && Notice::due(&effective, now).as_ref() != Some(&notice) {
            return Ok(Sent::Moot("The license has changed, or a later notice is due."));
        }
        let template = templates
            .unwrap_or_default()
            .remove(&notice.kind())
            .unwrap_or_else(|| notice.kind().standard_template());
        let Template { subject, body } =
            notice.worded(&template, (&effective, customer), &records.settings.issuer, now);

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
