//! One connection to the mail server, and what its refusals mean.

use std::time::Duration;

use keydesk_core::delivery::MailSecurity;
use lettre::{
    Message,
    transport::smtp::{
        self,
        authentication::{Credentials, Mechanism},
        client::{AsyncSmtpConnection, CertificateStore, TlsParameters},
        commands::{Data, Mail, Rcpt},
        extension::{Extension, MailParameter},
    },
};
use tokio::time::timeout;

use super::queue::Sent;
use crate::state::Mailer;

const STEP: Duration = Duration::from_secs(60);
/// As RFC 5321 asks. A server that is given up on here may still deliver the mail, and would then get it twice.
const ACCEPTANCE: Duration = Duration::from_secs(600);

/// Sends one mail after another, since mail servers allow a sender few connections at once.
pub(super) struct Session<'a> {
    pub mailer: &'a Mailer,
    patience: Duration,
    connection: Option<AsyncSmtpConnection>,
    /// Why it could not connect or log in. Trying again for each mail could get the account locked.
    trouble: Option<String>,
}

impl<'a> Session<'a> {
    /// `patience` shortens the wait for each answer, for someone who is watching.
    pub fn new(mailer: &'a Mailer, patience: Option<Duration>) -> Self {
        Self { mailer, patience: patience.unwrap_or(ACCEPTANCE), connection: None, trouble: None }
    }

    pub async fn send(&mut self, message: &Message) -> Sent {
        let step = self.patience.min(STEP);
        let mut connection = self.connection.take();
        // A server may hang up after some number of mails.
        if let Some(open) = &mut connection
            && timeout(step, open.test_connected()).await != Ok(true)
        {
            connection = None;
        }
        let opened = match (connection, &self.trouble) {
            (Some(open), _) => Ok(open),
            (None, Some(trouble)) => Err(trouble.clone()),
            (None, None) => within(step, connect(self.mailer))
                .await
                .map_err(|refusal| refusal.why("Cannot reach or log in to the mail server")),
        };
        let mut open = match opened {
            Ok(open) => open,
            Err(trouble) => return Sent::Retry(self.trouble.insert(trouble).clone()),
        };
        let sent = transfer(&mut open, message, step, self.patience).await.err().unwrap_or(Sent::Delivered);
        self.connection = Some(open);
        if !matches!(sent, Sent::Delivered) {
            self.close().await;
        }
        sent
    }

    pub async fn close(&mut self) {
        if let Some(mut open) = self.connection.take() {
            timeout(Duration::from_secs(2), open.quit()).await.ok();
        }
    }
}

async fn connect(
    Mailer { server, password, hello, .. }: &Mailer,
) -> Result<AsyncSmtpConnection, smtp::Error> {
    // The system's CAs, or the usual public ones on a system that has none.
    let trusting =
        |store| TlsParameters::builder(server.host.clone()).certificate_store(store).build_rustls();
    let tls = || trusting(CertificateStore::Default).or_else(|_| trusting(CertificateStore::WebpkiRoots));
    let wrapper = (server.security == MailSecurity::Tls).then(tls).transpose()?;
    let mut open =
        AsyncSmtpConnection::connect_tokio1((server.host.as_str(), server.port), None, hello, wrapper, None)
            .await?;
    if server.security == MailSecurity::Starttls
        || (server.security == MailSecurity::Opportunistic && open.can_starttls())
    {
        open.starttls(tls()?, hello).await?;
    }
    if let Some((user, password)) = server.user.clone().zip(password.clone()) {
        open.auth(&[Mechanism::Plain, Mechanism::Login], &Credentials::new(user, password)).await?;
    }
    Ok(open)
}

async fn transfer(
    open: &mut AsyncSmtpConnection,
    message: &Message,
    step: Duration,
    acceptance: Duration,
) -> Result<(), Sent> {
    let (envelope, later) =
        (message.envelope(), |what| move |refusal: Refusal| Sent::Retry(refusal.why(what)));
    let is_ascii = envelope.to().iter().chain(envelope.from()).all(|address| address.to_string().is_ascii());
    if !is_ascii && !open.server_info().supports_feature(Extension::SmtpUtfEight) {
        return Err(Sent::GiveUp("The mail server takes no address with letters outside ASCII.".to_owned()));
    }
    let options = Vec::from_iter((!is_ascii).then_some(MailParameter::SmtpUtfEight));
    within(step, open.command(Mail::new(envelope.from().cloned(), options)))
        .await
        .map_err(later("The mail server refused the sender"))?;
    for to in envelope.to() {
        within(step, open.command(Rcpt::new(to.clone(), Vec::new()))).await.map_err(
            |refusal| match refusal.is_of_recipient() {
                true => Sent::GiveUp(refusal.why("The mail server refused this address")),
                false => later("The mail server did not take it")(refusal),
            },
        )?;
    }
    within(step, open.command(Data)).await.map_err(later("The mail server did not take it"))?;
    within(acceptance, open.message(&message.formatted()))
        .await
        .map(drop)
        .map_err(later("The mail server did not take it"))
}

enum Refusal {
    Silence(Duration),
    Failure(smtp::Error),
}

async fn within<T>(
    limit: Duration,
    step: impl Future<Output = Result<T, smtp::Error>>,
) -> Result<T, Refusal> {
    timeout(limit, step).await.map_err(|_| Refusal::Silence(limit))?.map_err(Refusal::Failure)
}

impl Refusal {
    fn why(&self, what: &str) -> String {
        match self {
            Self::Silence(limit) => format!("{what}: no answer within {} seconds.", limit.as_secs()),
            Self::Failure(error) => format!("{what}: {}.", error.to_string().trim_end_matches('.')),
        }
    }

    /// Only that is final. Servers also answer RCPT with 55x for a daily limit, a refused sender or a missing login,
    /// and the mail can go once that is mended.
    fn is_of_recipient(&self) -> bool {
        let Self::Failure(error) = self else { return false };
        let text = keydesk_core::root_cause(error).to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| text.contains(word));
        let is_about_us = says(&["sender", "relay", "limit", "exceed", "quota", "auth", "block", "spam"]);
        let is_about_them = says(&["recipient", "user", "mailbox", "address", "account", "no such"]);
        match text.split([' ', '-']).next().filter(|word| word.starts_with("5.")) {
            // RFC 3463's codes for a bad address, a mailbox that is gone and a domain that takes no mail.
            Some("5.1.1" | "5.1.2" | "5.1.3" | "5.1.6" | "5.1.10" | "5.2.1") => true,
            Some("5.0.0" | "5.1.0" | "5.4.1" | "5.5.0") | None => {
                is_about_them
                    && !is_about_us
                    && error
                        .status()
                        .is_some_and(|code| ["501", "550", "551", "553"].contains(&code.to_string().as_str()))
            }
            Some(_) => false,
        }
    }
}
