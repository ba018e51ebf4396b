//! Wording a queued notice, and sending it.

use std::{collections::BTreeMap, time::Duration};

use chrono::TimeDelta;
use keydesk_core::{
    Code, Email, Error, Result, Source,
    delivery::{Channel, NEWS_DAYS, Notice, NoticeKind, Template, Wording},
    records::{RecordQuery, Records},
    time,
};
use keydesk_store::{
    OsSource, Tx,
    central::{Central, Queued},
};
use lettre::{
    Message,
    message::{Attachment, Mailbox, MultiPart, SinglePart, header::ContentType},
};

use super::{
    notices::{AWAITED, Payload},
    queue::Sent,
    smtp::Session,
};
use crate::state::{App, Mailer};

/// The names under which the edited templates and the mail server are stored.
pub(crate) const TEMPLATES: &str = "templates";
pub(crate) const MAIL_SERVER: &str = "mail-server";
/// Someone is watching a test, and its request has a time limit.
const TEST_PATIENCE: Duration = Duration::from_secs(12);

pub(crate) async fn template(tx: &mut Tx<Central>, kind: NoticeKind) -> Result<Template> {
    let mut edited: BTreeMap<NoticeKind, Template> = tx.meta(TEMPLATES).await?.unwrap_or_default();
    Ok(edited.remove(&kind).unwrap_or_else(|| kind.standard_template()))
}

impl App {
    /// `None` while mail is off.
    pub(crate) async fn mailer(&self, tx: &mut Tx<Central>) -> Result<Option<Mailer>> {
        match &self.mailer {
            Some(mailer) => Ok(Some(mailer.clone())),
            None => tx.meta(MAIL_SERVER).await?.map(Mailer::new).transpose(),
        }
    }

    /// Sends all mail that is due.
    pub(crate) async fn send_mail(&self) -> Result<()> {
        let _alone = self.sending_mail.lock().await;
        let mailer = {
            let mut tx = self.db.read().await?;
            self.mailer(&mut tx).await?
        };
        // A replica without SMTP leaves mail to those that have it.
        let Some(mailer) = mailer else { return Ok(()) };
        let mut session = Session::new(&mailer, None);
        loop {
            let next = match self.claim(Channel::Mail, AWAITED, 1).await?.pop() {
                None => self.claim(Channel::Mail, "", 1).await?.pop(),
                awaited => awaited,
            };
            let Some(mut queued) = next else { break };
            let sent = match self.compose(&mailer, &mut queued).await? {
                Ok(message) => self.holding(&queued.delivery, session.send(&message)).await,
                Err(outcome) => outcome,
            };
            self.finish(queued.delivery, sent).await?;
        }
        session.close().await;
        Ok(())
    }

    /// Sends a notice for a made-up customer at once, and says why not.
    pub(crate) async fn send_test_mail(&self, to: &Email, kind: NoticeKind) -> Result<()> {
        let (mailer, setup, template) = {
            let mut tx = self.db.read().await?;
            (
                self.mailer(&mut tx).await?.ok_or_else(mail_is_off)?,
                tx.setup().await?,
                template(&mut tx, kind).await?,
            )
        };
        let mut worded = kind.preview(&template, &setup, self.page_url(&setup).as_deref(), self.now())?;
        worded.subject.insert_str(0, "[Test] ");
        let mut session = Session::new(&mailer, Some(TEST_PATIENCE));
        let sent = match message(&mailer, &OsSource.id().to_string(), (None, to.as_str()), worded, None) {
            Ok(message) => session.send(&message).await,
            Err(outcome) => outcome,
        };
        session.close().await;
        match sent {
            Sent::Delivered | Sent::Moot(_) => Ok(()),
            Sent::Retry(why) | Sent::GiveUp(why) => Err(Error::not_allowed(why)),
        }
    }

    /// Where customers find their page, if it is on and the server knows its address.
    pub(crate) fn page_url(&self, records: &Records) -> Option<String> {
        Some(format!(
            "{}/license",
            self.options.public_url.as_ref().filter(|_| records.settings.customer_page)?
        ))
    }

    /// The inner error is the outcome for one that does not go.
    async fn compose(
        &self,
        mailer: &Mailer,
        Queued { delivery, payload, .. }: &mut Queued,
    ) -> Result<Result<Message, Sent>> {
        let Ok(Payload { license, notice, page_url }) = serde_json::from_str(payload) else {
            return Ok(Err(Sent::Retry("This replica cannot send it.".to_owned())));
        };
        let (records, template) = {
            let mut tx = self.db.read().await?;
            let to_load =
                RecordQuery { offline_keys_of: [license].into(), ..RecordQuery::of_licenses([license]) };
            (tx.load(to_load).await?, template(&mut tx, notice.kind()).await?)
        };
        let Ok(license) = records.license(license) else {
            return Ok(Err(Sent::Moot("Its license is gone.")));
        };
        let (customer, now) = (records.customer(license.customer)?, self.now());
        if now > time::plus_days(delivery.due_at, NEWS_DAYS)
            || (notice == Notice::SignIn && now > delivery.created_at + TimeDelta::hours(1))
        {
            return Ok(Err(Sent::Moot("It waited too long to be news.")));
        } else if !notice.still_holds(&records, &records.effective(license)?, now) {
            return Ok(Err(Sent::Moot("The license has changed, or a later notice is due.")));
        }
        let link = page_url.map(|page_url| format!("{page_url}?token={}", self.link_token(customer)));
        let page_url = self.page_url(&records);
        let wording = Wording {
            records: &records,
            license: license.id,
            page_url: page_url.as_deref(),
            link: link.as_deref(),
            now,
        };
        let offline_key =
            if let Notice::OfflineKey { id } = &notice { records.offline_keys.get(id) } else { None };
        delivery.to = customer.email.as_ref().map(ToString::to_string).unwrap_or_default();
        let (to, file) =
            ((customer.name.clone(), delivery.to.as_str()), offline_key.and_then(|key| key.text.as_deref()));
        Ok(message(mailer, &delivery.id, to, wording.fill(&notice, &template)?, file))
    }
}

pub(crate) fn mail_is_off() -> Error {
    Error::new(
        Code::NotAllowed,
        "The server has no mail set up. An admin sets it up in Settings, under Mail.",
    )
}

fn message(
    mailer: &Mailer,
    id: &str,
    (name, to): (Option<String>, &str),
    Template { subject, body }: Template,
    offline_key: Option<&str>,
) -> Result<Message, Sent> {
    let address = to.parse().map_err(|_| Sent::GiveUp("SMTP does not take this address.".to_owned()))?;
    // The same id on every try lets a mailbox drop the copy that a crash between sending and noting would cause.
    let message_id = Some(format!("<{id}@{}>", mailer.from.email.domain()));
    let message = Message::builder()
        .from(mailer.from.clone())
        .to(Mailbox::new(name, address))
        .subject(subject)
        .message_id(message_id);
    let text = SinglePart::plain(body);
    let file = offline_key.map(|key| {
        Attachment::new("offline-key.lic".to_owned()).body(
            format!("{key}\n").into_bytes(),
            "application/octet-stream".parse().unwrap_or(ContentType::TEXT_PLAIN),
        )
    });
    match file {
        Some(file) => message.multipart(MultiPart::mixed().singlepart(text).singlepart(file)),
        None => message.singlepart(text),
    }
    .map_err(|_| Sent::GiveUp("It cannot be put into a mail.".to_owned()))
}
