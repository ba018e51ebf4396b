//! Looking into what a customer sends: a token, or a request file.

use std::path::Path;

use keydesk_core::{
    Code, Error, OfflineKeyId, Result,
    records::RecordQuery,
    signing::{Freshness, KeyStage},
};
use keydesk_verify::{MAX_REQUEST_BYTES, MAX_TOKEN_BYTES, Request, State, Verifier, unverified_claims};
use serde::Serialize;
use specta::Type;

use super::{
    claims::ClaimsView,
    keys::{OfflineKeyView, views},
};
use crate::{files, license::LicenseRow, workspace::Workspace};

#[derive(Debug, Clone, Serialize, Type)]
pub struct Inspection {
    /// What a product that trusts all of this workspace's keys, and has its latest revocations, would find:
    /// valid, grace, expired, invalid, revoked or clock_error.
    pub state: String,
    pub message: String,
    /// Not to be trusted where there is no signer.
    pub claims: ClaimsView,
    pub signer: Option<SignedBy>,
    /// Its record here. A good signature without one was made outside this workspace.
    pub record: Option<OfflineKeyView>,
    pub license: Option<LicenseRow>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct SignedBy {
    pub kid: String,
    pub stage: KeyStage,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct RequestView {
    pub license: LicenseRow,
    pub deployment: String,
    /// The version of the product that wrote it.
    pub version: Option<String>,
}

impl Workspace {
    pub fn read_offline_key(path: &Path) -> Result<Vec<u8>> {
        files::read(path, MAX_TOKEN_BYTES, "an offline key")
    }

    /// Text that is no token at all is an error; a token with a bad signature is `invalid`.
    pub async fn inspect(&self, token: &[u8]) -> Result<Inspection> {
        let claims = unverified_claims(token)?;
        let mut session = self.read().await?;
        let keys =
            session.records.signing_keys.iter().map(|key| key.public_key()).collect::<Result<Vec<_>>>()?;
        let deployment = claims.deployment_ids.first().cloned().unwrap_or_default();
        let verified = Verifier::new(keys).deployment(deployment).verify_at(token, session.now.timestamp());
        let signer = verified.signer().and_then(|key| session.records.signing_key(&key.kid()).ok());
        let signer = signer.map(|key| SignedBy { kid: key.kid.clone(), stage: key.stage });

        let (mut record, mut license) = (None, None);
        if let Some(id) =
            claims.license_id.as_ref().filter(|_| signer.is_some()).and_then(|id| id.parse().ok())
        {
            session
                .load(RecordQuery { offline_keys_of: [id].into(), ..RecordQuery::of_licenses([id]) })
                .await?;
            let jti = claims.jti.as_ref().and_then(|jti| jti.parse::<OfflineKeyId>().ok());
            // A forger with a leaked key could copy a real token's id, so the claims must match too.
            let jti = jti.filter(|jti| {
                session.records.offline_keys.get(jti).is_some_and(|token| token.claims == claims)
            });
            record = views(&session.records, session.now)?.into_iter().find(|token| Some(token.id) == jti);
            license = session.rows(&[id]).await.ok().and_then(|mut rows| rows.pop());
        }
        let (state, message) = match &record {
            Some(OfflineKeyView { freshness: Freshness::Revoked, .. }) => (
                State::Revoked,
                "This key is revoked. Products refuse it once they load the next revocation list.".to_owned(),
            ),
            _ if signer.is_none() => (
                State::Invalid,
                "None of this workspace's keys signed it: it was changed, or made elsewhere.".to_owned(),
            ),
            _ => (verified.state(), verified.message()),
        };
        Ok(Inspection {
            state: state.as_str().to_owned(),
            message,
            claims: (&claims).into(),
            signer,
            record,
            license,
        })
    }

    pub async fn read_request(&self, path: &Path) -> Result<RequestView> {
        let request = Request::parse(files::read(path, MAX_REQUEST_BYTES, "a request file")?)?;
        let mut session = self.read().await?;
        session.load(RecordQuery::license_named(&request.license_key)).await?;
        // The key is what shows that the sender holds the license; its id, which every token carries, does not.
        let id = session.records.license_with_key(&request.license_key).map(|license| license.id);
        let unknown = || {
            Error::new(
                Code::InvalidDlid,
                "No license has the key in this request file. Sync, or ask the customer to check it.",
            )
        };
        let license = session.rows(&[id.ok_or_else(unknown)?]).await?.pop().ok_or_else(unknown)?;
        Ok(RequestView { license, deployment: request.deployment_id, version: request.version })
    }
}
