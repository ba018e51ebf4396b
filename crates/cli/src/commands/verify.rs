use std::path::PathBuf;

use clap::Args;
use keydesk_core::{Error, Result, time};
use keydesk_desk::{Workspace, files};
use keydesk_verify::{MAX_REVOCATION_LIST_BYTES, PublicKey, Verifier};
use serde_json::json;

use super::offline_text::described;
use crate::output::{Output, paragraphs};

#[derive(Args)]
// The file stands first, since --public-key takes every value after it.
#[command(override_usage = "keydesk offline verify <FILE> --public-key <HEX>... [OPTIONS]")]
pub struct Verify {
    file: PathBuf,
    /// A key to trust, in hex or base64; may be repeated
    #[arg(long, required = true, value_name = "HEX", num_args = 1..)]
    public_key: Vec<String>,
    /// A date, an RFC 3339 time or Unix seconds [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// The installation's id
    #[arg(long, value_name = "ID")]
    deployment: Option<String>,
    #[arg(long, value_name = "FILE")]
    revocations: Option<PathBuf>,
}

impl Verify {
    pub fn run(self) -> Result<Output> {
        let keys = self
            .public_key
            .iter()
            .map(|key| key.parse::<PublicKey>().map_err(|error| Error::invalid(error.to_string())));
        let mut verifier = Verifier::new(keys.collect::<Result<Vec<_>>>()?);
        if let Some(deployment) = self.deployment {
            verifier = verifier.deployment(deployment);
        }
        if let Some(list) = &self.revocations {
            verifier.load_revocations(files::read(list, MAX_REVOCATION_LIST_BYTES, "a revocation list")?)?;
        }
        let token = Workspace::read_offline_key(&self.file)?;
        let license = match self.at {
            Some(at) => verifier.verify_at(token, time::parse_instant(&at)?),
            None => verifier.verify(token),
        };
        let (state, claims) = (license.state(), license.claims());
        let json = json!({ "valid": state.grants_access(), "state": state, "claims": claims, "message": license.message() });
        let lead = format!("{}: {}", state.as_str(), license.message());
        let text = paragraphs([lead, claims.map(|claims| described(&claims.into())).unwrap_or_default()]);
        Ok(Output::new(&json, text).succeeding(state.grants_access()))
    }
}
