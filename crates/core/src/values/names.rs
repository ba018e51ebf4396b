//! What tiers, products and customers are known by.

use std::str::FromStr;

use super::checked_string::checked_string;
use crate::{Error, Result, text};

const EMAIL_LIMIT: usize = 254;

checked_string!(TierKey);
checked_string!(ProductCode);
checked_string!(
    /// Kept as typed; compared in lower case.
    Email
);

impl FromStr for TierKey {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        text::code(input, "tier key").map(|key| Self(key.to_ascii_lowercase()))
    }
}

impl FromStr for ProductCode {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        text::code(input, "product code").map(|code| Self(code.to_ascii_lowercase()))
    }
}

impl FromStr for Email {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let visible = text::without_invisibles(input);
        let email = visible.trim();
        let email = email.strip_prefix("mailto:").unwrap_or(email);
        text::within(email, EMAIL_LIMIT, "An email address")?;
        let stray = |c: char| c.is_whitespace() || c.is_control() || "<>,;\"".contains(c);
        match email.split_once('@') {
            Some((user, host))
                if !user.is_empty()
                    && !host.contains('@')
                    && host.split('.').all(|label| !label.is_empty())
                    && !email.contains(stray) =>
            {
                Ok(Self(email.to_owned()))
            }
            _ => Err(Error::invalid(format!(
                "{} is not an email address. Write it like name@example.com.",
                text::quoted(input)
            ))),
        }
    }
}

impl TierKey {
    pub(crate) fn blank() -> Self {
        Self(String::new())
    }
}
