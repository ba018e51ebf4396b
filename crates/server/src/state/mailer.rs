//! Where mail goes out, from the environment or as an admin has set it up.

use keydesk_core::{
    AtField, Endpoint, Error, Result,
    delivery::{MailEdit, MailSecurity, MailServer},
    text,
};
use lettre::{message::Mailbox, transport::smtp::extension::ClientId};

use crate::options::Mail;

/// No `Debug`: it holds the password.
#[derive(Clone)]
pub(crate) struct Mailer {
    pub server: MailServer,
    pub password: Option<String>,
    pub from: Mailbox,
    /// What this server calls itself.
    pub hello: ClientId,
}

impl Mailer {
    pub fn new(MailEdit { server, password }: MailEdit) -> Result<Self> {
        let is_host =
            url::Host::parse(&server.host).is_ok() || server.host.parse::<std::net::Ipv6Addr>().is_ok();
        if !is_host || server.port == 0 {
            return Err(Error::invalid(
                "Give the mail server's name alone, like smtp.example.com, and its port.",
            )
            .at("host"));
        }
        text::optional_line(server.user.as_deref(), "user").at("user")?;
        let is_local = server.host == "::1" || format!("http://{}", server.host).parse::<Endpoint>().is_ok();
        if password.is_some()
            && !is_local
            && !matches!(server.security, MailSecurity::Tls | MailSecurity::Starttls)
        {
            let message = "The SMTP password would travel in the clear. Use TLS (smtps://) or STARTTLS (?tls=required).";
            return Err(Error::invalid(message).at("security"));
        }
        let from = server.from.parse().map_err(|_| {
            Error::invalid(
                "The mail's sender is not an address. Write it like \"Acme <licenses@example.com>\".",
            )
            .at("from")
        })?;
        Ok(Self { server, password, from, hello: ClientId::default() })
    }

    pub fn from_url(mail: &Mail) -> Result<Self> {
        // The address holds a password, so neither it nor an error about it is shown.
        let malformed = || {
            Error::invalid(
                "The SMTP address is not one. Write it like smtps://user:password@mail.example.com.",
            )
        };
        // The password is cut out first, so that a `/`, `?` or `#` in it needs no escaping.
        let (scheme, rest) = mail.smtp_url.split_once("://").ok_or_else(malformed)?;
        let (login, place) = rest.rsplit_once('@').unwrap_or(("", rest));
        let url = url::Url::parse(&format!("{scheme}://{place}")).map_err(|_| malformed())?;
        let tls = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
        let (security, usual_port) = match (url.scheme(), tls.as_deref()) {
            ("smtps", _) => (MailSecurity::Tls, 465),
            ("smtp", Some("required")) => (MailSecurity::Starttls, 587),
            ("smtp", Some("opportunistic")) => (MailSecurity::Opportunistic, 587),
            ("smtp", None) => (MailSecurity::None, 25),
            _ => return Err(malformed()),
        };
        let decoded =
            |text: &str| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (user, password) =
            login.split_once(':').map(|(user, password)| (decoded(user), decoded(password))).unzip();
        let host = url.host_str().ok_or_else(malformed)?.trim_matches(['[', ']']).to_owned();
        let server = MailServer {
            host,
            port: url.port().unwrap_or(usual_port),
            security,
            user,
            from: mail.from.clone(),
        };
        let hello =
            text::given(Some(url.path().trim_matches('/'))).map(|name| ClientId::Domain(name.to_owned()));
        Ok(Self { hello: hello.unwrap_or_default(), ..Self::new(MailEdit { server, password })? })
    }
}
