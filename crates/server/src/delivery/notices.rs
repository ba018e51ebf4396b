//! Queueing notices to customers.

use chrono::TimeDelta;
use keydesk_core::{
    LicenseId, Result, Time,
    delivery::{Channel, DeliveryState, NEWS_DAYS, Notice, REMINDERS},
    history::Entry,
    license::EffectiveLicense,
    records::{RecordQuery, Records},
    time,
};
use keydesk_store::{
    Tx,
    central::{Central, Queued},
};
use serde::{Deserialize, Serialize};

use super::queue::queued;
use crate::state::App;

/// When the server was restored, until the notices that were due by then have been accounted for.
pub(crate) const RESTORED_AT: &str = "restored-at";
pub(crate) const MAY_HAVE_GONE: &str =
    "It may have gone out before the server was restored. Send it again if it did not.";
/// The lane of the mail that somebody is waiting for, which passes a day's reminders.
pub(super) const AWAITED: &str = "awaited";
const PAGE: usize = 1000;

/// A license's own grace days may be longer than any tier's. Its notices come as long as they are within this.
const OWN_GRACE_DAYS: u32 = 365;

/// The wording is left until it is sent, when the license may have been renewed or the template edited.
#[derive(Serialize, Deserialize)]
pub(super) struct Payload {
    pub license: LicenseId,
    pub notice: Notice,
    /// For a link to the customer's page: the address at which they asked for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub page_url: Option<String>,
}

impl Payload {
    /// `None` for a customer without an address. Of two notices on one license's `occasion`, only the first goes.
    fn queued(self, records: &Records, occasion: Option<String>, now: Time) -> Option<Queued> {
        let email = records.customer(records.license(self.license).ok()?.customer).ok()?.email.as_ref()?;
        let is_routine = matches!(
            self.notice,
            Notice::Reminder { .. } | Notice::Grace | Notice::Expired | Notice::Usage { .. }
        );
        let (to, lane) =
            ((email.to_string(), self.notice.kind().to_string()), if is_routine { "" } else { AWAITED });
        let occasion = occasion.map(|occasion| format!("{} {occasion}", self.license));
        Some(queued((Channel::Mail, lane), to, occasion, serde_json::to_string(&self).ok()?, now))
    }
}

pub(crate) fn notice(
    records: &Records,
    license: LicenseId,
    notice: Notice,
    occasion: Option<String>,
    now: Time,
) -> Option<Queued> {
    Payload { license, notice, page_url: None }.queued(records, occasion, now)
}

/// It is queued while mail is off too, so that a first sale's key goes out once mail is set up.
pub(crate) fn notice_of(entry: &Entry, records: &Records) -> Option<Queued> {
    // A change that is handed back after a restore was announced when it was first made.
    let news = Notice::of_entry(entry, records).filter(|_| entry.reapplied_by.is_none())?;
    notice(records, entry.license()?, news, Some(entry.envelope.id.to_string()), entry.decided_at)
}

impl App {
    /// A customer gets a few an hour at most, whoever asks and however many replicas they ask.
    pub(crate) async fn queue_sign_in(&self, email: &str, page_url: String) -> Result<()> {
        const LINKS_AN_HOUR: usize = 3;
        let mut records = self.db.read().await?.load(RecordQuery::customer_named(email)).await?;
        let Ok(customer) = records.customer_named(email).map(|customer| customer.id) else { return Ok(()) };
        let mut tx = self.db.write_aside().await?;
        tx.load_customer(&mut records, customer).await?;
        let Some(license) = records.licenses().map(|license| license.id).min() else { return Ok(()) };
        let hour = self.now().timestamp() / 3600;
        let slots = (0..LINKS_AN_HOUR).map(|slot| format!("{customer} link {hour} {slot}")).collect();
        if let Some(occasion) = tx.unused_occasion(slots).await? {
            let mail = Payload { license, notice: Notice::SignIn, page_url: Some(page_url) }.queued(
                &records,
                None,
                self.now(),
            );
            tx.enqueue(Vec::from_iter(mail.map(|mail| Queued { occasion, ..mail }))).await?;
        }
        tx.commit().await
    }

    pub(crate) async fn queue_due_notices(&self) -> Result<()> {
        if self.mailer(&mut self.db.read().await?).await?.is_none() {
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
                (TimeDelta::days((grace + NEWS_DAYS).into()), TimeDelta::days(REMINDERS[0] + 1));
            tx.licenses_expiring(now - back, now + ahead).await?
        };
        for page in ids.chunks(PAGE) {
            let records = self.db.read().await?.load(RecordQuery::of_licenses(page.iter().copied())).await?;
            let due = records.licenses().filter_map(|license| {
                let effective = records.effective(license).ok()?;
                let due = Notice::due(&effective, now)?;
                let occasion = format!(
                    "{} {}",
                    time::expiry_words(license.expires_at()),
                    serde_json::to_string(&due).ok()?
                );
                let may_have_gone =
                    restored_at.is_some_and(|at| Notice::due(&effective, at).as_ref() == Some(&due));
                let mut queued = notice(&records, license.id, due, Some(occasion), now)?;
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
        usage: Notice,
        window_start: i64,
    ) -> Result<()> {
        let (Some(_), Notice::Usage { meter, percent, limit, .. }) = (self.mailer(tx).await?, &usage) else {
            return Ok(());
        };
        let occasion = format!("{meter} {limit} {} {percent}", window_start / 86_400);
        let records = tx.load(RecordQuery::of_licenses([effective.license.id])).await?;
        tx.enqueue(Vec::from_iter(notice(&records, effective.license.id, usage, Some(occasion), self.now())))
            .await
    }
}
