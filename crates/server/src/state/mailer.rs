//! The connection to the mail server.

use keydesk_core::{Endpoint, Error, Result};
use lettre::{AsyncSmtpTransport, Tokio1Executor, message::Mailbox};

use crate::options::Mail;

pub(crate) struct Mailer {
    pub transport: AsyncSmtpTransport<Tokio1Executor>,
    pub from: Mailbox,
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
