//! The file that an air-gapped product writes to ask for a key.

use std::path::Path;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, envelope, text};

/// The most bytes accepted as a request file.
pub const MAX_REQUEST_BYTES: usize = 16 * 1024;

const MAX_FIELD_BYTES: usize = 512;
const FORMAT: &str = "keydesk-request-v1";

/// A customer's request for a key bound to one installation. It holds the license key, so treat it as a
/// secret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// The license key that the customer bought.
    pub license_key: String,
    /// The id that the product passes to [`Verifier::deployment`](crate::Verifier::deployment).
    pub deployment_id: String,
    /// The product's version.
    pub version: Option<String>,
}

/// Read on its own first, so that a later format is named as such instead of failing on some field.
#[derive(Deserialize)]
struct Marker {
    format: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct RequestFile {
    format: String,
    license_key: String,
    deployment_id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<String>,
    checksum: Option<String>,
}

impl Request {
    /// Makes a request, dropping white space around both values.
    pub fn new(license_key: impl Into<String>, deployment_id: impl Into<String>) -> Self {
        Self {
            license_key: license_key.into().trim().to_owned(),
            deployment_id: deployment_id.into().trim().to_owned(),
            version: None,
        }
    }

    /// Adds the product's version.
    #[must_use]
    pub fn with_version(mut self, version: impl Into<String>) -> Self {
        self.version = Some(version.into());
        self
    }

    /// The file's contents: JSON with a format marker and a checksum.
    pub fn to_text(&self) -> String {
        let Self { license_key, deployment_id, version } = self.clone();
        let checksum = Some(self.checksum());
        let file = RequestFile { format: FORMAT.into(), license_key, deployment_id, version, checksum };
        serde_json::to_string_pretty(&file).expect("strings always serialize") + "\n"
    }

    /// Writes the file. A request that the vendor could not open fails here with
    /// [`io::ErrorKind::InvalidInput`], before anyone has carried it out of the building.
    pub fn write_to(&self, path: impl AsRef<Path>) -> io::Result<()> {
        self.check_fields().map_err(|reason| io::Error::new(io::ErrorKind::InvalidInput, reason))?;
        fs::write(path, self.to_text())
    }

    /// Reads a request file in UTF-8 or UTF-16, and checks its checksum if it has one.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        let text = text::decode(bytes.as_ref(), MAX_REQUEST_BYTES)?;
        let json = text.trim().as_bytes();
        if json.is_empty() {
            return Err(Error::BadRequest("it is empty".into()));
        }
        let marker: Marker = envelope::json_object(json).map_err(Error::BadRequest)?;
        if marker.format.as_deref() != Some(FORMAT) {
            return Err(Error::BadRequest(format!("its format is not {FORMAT}, the one this version reads")));
        }
        let RequestFile { license_key, deployment_id, version, checksum, .. } =
            envelope::json_object(json).map_err(Error::BadRequest)?;
        let request = Self { license_key, deployment_id, version };
        if checksum.is_some_and(|checksum| !checksum.eq_ignore_ascii_case(&request.checksum())) {
            return Err(Error::DamagedRequest);
        }
        request.check_fields().map_err(Error::BadRequest)?;
        Ok(request)
    }

    /// Covers the values and not the JSON, so that line endings and the text encoding may change on the way.
    fn checksum(&self) -> String {
        let version = self.version.as_deref().unwrap_or_default();
        let values = format!("{}\n{}\n{version}", self.license_key, self.deployment_id);
        hex::encode(&Sha256::digest(values)[..8])
    }

    fn check_fields(&self) -> Result<(), String> {
        check_field("license key", &self.license_key)?;
        check_field("deployment id", &self.deployment_id)?;
        match self.version.as_deref() {
            None | Some("") => Ok(()),
            Some(version) => check_field("version", version),
        }
    }
}

/// These values come from a customer and end up on the vendor's terminal and in a signed token.
fn check_field(name: &str, value: &str) -> Result<(), String> {
    if value.is_empty() {
        Err(format!("the {name} is empty"))
    } else if value.len() > MAX_FIELD_BYTES {
        Err(format!("the {name} is longer than {MAX_FIELD_BYTES} bytes"))
    } else if value.contains(char::is_control) || value.trim() != value {
        Err(format!("the {name} has a control character in it, or white space around it"))
    } else {
        Ok(())
    }
}
