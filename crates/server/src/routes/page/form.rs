//! The fields of the page's forms.

use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Form {
    pub key: String,
    pub email: String,
    pub token: String,
    pub license: String,
    pub domain: String,
    pub fingerprint: String,
}

impl Form {
    pub fn read(body: &[u8]) -> Self {
        serde_urlencoded::from_bytes(body).unwrap_or_default()
    }
}
