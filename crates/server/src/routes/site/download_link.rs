//! Download links: what Joomla does to their queries, and their signatures.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use keydesk_core::{Code, Error, LicenseId, LicenseKey, Result, license::License, records::RecordQuery};

use crate::state::App;

/// Joomla fetches the feed again just before it installs, so this is enough.
const LINK_SECONDS: i64 = 300;

/// A query as Joomla sends it: a parameter may come twice, and a retry adds `/extension.xml` to the very end.
pub(super) struct LooseQuery(Vec<(String, String)>);

impl LooseQuery {
    pub fn parse(query: Option<&str>) -> Self {
        let query = query.unwrap_or_default().trim_end_matches("/extension.xml");
        // The key is appended unencoded, so a plus in it is a plus.
        let query = query.replace('+', "%2B").replace("&amp;", "&");
        Self(
            url::form_urlencoded::parse(query.as_bytes())
                .into_owned()
                .filter(|(_, value)| !value.trim().is_empty())
                .collect(),
        )
    }

    /// As PHP would read it: the last one counts.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

/// The key is signed and not sent, so replacing a leaked key ends its links too.
fn message(license: &License, product: &str, version: &str, expires: i64) -> String {
    format!("keydesk download\n{}\n{product}\n{version}\n{expires}\n{}", license.id, license.key.reveal())
}

impl App {
    pub(super) fn download_signature(&self, license: &License, product: &str, version: &str) -> String {
        let expires = self.now().timestamp() + LINK_SECONDS;
        let signature = self.identity.sign(&message(license, product, version, expires));
        format!("{}.{expires}.{}", license.id, BASE64_URL_SAFE_NO_PAD.encode(signature))
    }

    /// The key that a token stands for. That says who is asking, and nothing of whether they may.
    pub(super) async fn key_of_signature(
        &self,
        token: &str,
        product: &str,
        version: &str,
    ) -> Result<LicenseKey> {
        let refused = || {
            Error::new(
                Code::Forbidden,
                "This download link has expired, or is not for this package. Look for updates again.",
            )
        };
        let parts: Option<[&str; 3]> = token.splitn(3, '.').collect::<Vec<_>>().try_into().ok();
        let parsed = parts.and_then(|[id, expires, signature]| {
            Some((
                id.parse::<LicenseId>().ok()?,
                expires.parse::<i64>().ok()?,
                BASE64_URL_SAFE_NO_PAD.decode(signature).ok()?,
            ))
        });
        let (id, expires, signature) =
            parsed.filter(|(_, expires, _)| self.now().timestamp() <= *expires).ok_or_else(refused)?;
        let records = self.db.read().await?.load(RecordQuery::of_licenses([id])).await?;
        let license = records
            .license(id)
            .ok()
            .filter(|license| self.identity.signed(&message(license, product, version, expires), &signature));
        license.map(|license| license.key.clone()).ok_or_else(refused)
    }
}
