//! Download links: what Joomla does to their queries, and their signatures.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use keydesk_core::{
    Code, Error, LicenseId, LicenseKey, Result, check::Query, license::License, records::RecordQuery,
    release::Release,
};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::state::App;

/// A query as Joomla sends it: a parameter may come twice, and a retry adds `/extension.xml` to the very end.
pub(crate) struct LooseQuery(Vec<(String, String)>);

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

/// It carries no authority.
pub(super) fn bare_link(base: &str, release: &Release) -> String {
    let ending = if release.extension.is_plain() { "" } else { ".zip" };
    format!("{base}/api/v1/licensing/download/{}/{}{ending}", release.product, release.version)
}

impl App {
    pub(super) fn download_link(
        &self,
        base: &str,
        release: &Release,
        (license, query): (&License, &Query),
        seconds: i64,
    ) -> String {
        let (product, version, expires) =
            (release.product.as_str(), &release.version, self.now().timestamp() + seconds);
        let signature = self.identity.sign(&message(license, product, version, expires));
        let mut site = query.domain.as_ref().map(|domain| format!("&domain={domain}")).unwrap_or_default();
        if let Some(machine) = &query.fingerprint {
            site += &format!("&fingerprint={}", utf8_percent_encode(machine.as_str(), NON_ALPHANUMERIC));
        }
        format!(
            "{}?token={}.{expires}.{}{site}",
            bare_link(base, release),
            license.id,
            BASE64_URL_SAFE_NO_PAD.encode(signature)
        )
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
