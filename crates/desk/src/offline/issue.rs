//! Signing offline keys and revocation lists.

use std::path::Path;

use keydesk_core::{
    Code, Error, LicenseId, OfflineKeyId, Result, Source,
    access::Permission,
    command::Command,
    history::LogFilter,
    signing::{self, Draft, OfflineKey, PublishedList, SigningCommand},
};
use keydesk_store::{Journal, OsSource, io_error};
use keydesk_verify::{MAX_TOKEN_BYTES, Signer};
use serde::Serialize;
use specta::Type;

use super::{
    claims::ClaimsView,
    keys::{SignJob, file_name},
};
use crate::{
    files::Outfile,
    sync::Link,
    workspace::{Session, Workspace},
};

/// What would be signed.
#[derive(Debug, Clone, Serialize, Type)]
pub struct OfflineDraft {
    pub claims: ClaimsView,
    /// Add-ons that end before the license does: the admin chooses what happens to them.
    pub early_add_ons: Vec<String>,
    pub notices: Vec<String>,
    /// Signing needs `allow_unconfirmed`.
    pub unconfirmed: bool,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct SignedOfflineKey {
    pub token: String,
    pub id: OfflineKeyId,
    pub license: LicenseId,
    pub claims: ClaimsView,
    pub notices: Vec<String>,
    /// What to call its `.lic` file.
    pub file_name: String,
}

#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct SignedBatch {
    pub signed: Vec<SignedOfflineKey>,
    /// One line for each license that was refused.
    pub refused: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct SignedList {
    #[serde(flatten)]
    pub published: PublishedList,
    pub path: String,
}

/// The ids on the next revocation list.
#[derive(Debug, Clone, Serialize, Type)]
pub struct ListDraft {
    pub sequence: u64,
    pub licenses: Vec<String>,
    pub tokens: Vec<String>,
}

impl Workspace {
    /// Works on any desk: it needs no signing key.
    pub async fn draft_offline_key(&self, job: &SignJob) -> Result<OfflineDraft> {
        let mut session = self.read().await?;
        let (license, Draft { claims, early_add_ons, notices }) = session.draft(job).await?;
        Ok(OfflineDraft {
            claims: (&claims).into(),
            early_add_ons,
            notices,
            unconfirmed: session.is_unconfirmed(license).await?,
        })
    }

    /// The token is recorded before anyone sees it, so none exists that the workspace does not know of.
    pub async fn sign_offline_key(&self, job: &SignJob) -> Result<SignedOfflineKey> {
        // A refusal comes before the keyring is asked, which may prompt.
        self.read().await?.draft(job).await?;
        let signer = self.signer().await?;
        let mut session = self.session().await?;
        let signed = session.sign(&signer, job).await?;
        session.commit().await?;
        Ok(signed)
    }

    /// Signs what can be signed, and saves each as a `.lic` file in `folder`.
    pub async fn sign_batch(&self, jobs: &[SignJob], folder: &Path) -> Result<SignedBatch> {
        let signer = self.signer().await?;
        std::fs::create_dir_all(folder).map_err(|error| io_error("create", folder, &error))?;
        Outfile::new(&folder.join("offline-key.lic"))?;
        let (mut session, mut batch) = (self.session().await?, SignedBatch::default());
        for job in jobs {
            match session.sign(&signer, job).await {
                Ok(signed) => batch.signed.push(signed),
                Err(error) if matches!(error.code, Code::Io | Code::Unavailable | Code::Corrupt) => {
                    return Err(error);
                }
                Err(error) => {
                    let records = &session.records;
                    let customer = records
                        .license_named(&job.license)
                        .and_then(|license| records.customer(license.customer));
                    batch
                        .refused
                        .push(format!("{}: {error}", customer.map_or("Unknown license", |one| one.label())));
                }
            }
        }
        session.commit().await?;
        batch.signed.iter().try_for_each(|one| {
            Outfile::new(&folder.join(&one.file_name))?.write(format!("{}\n", one.token))
        })?;
        Ok(batch)
    }

    /// What `sign_revocations` would sign.
    pub async fn draft_revocations(&self) -> Result<ListDraft> {
        let list = signing::revocations(&self.db.read().await?.load_offline_keys().await?, self.now());
        Ok(ListDraft { sequence: list.sequence, licenses: list.licenses, tokens: list.tokens })
    }

    /// Signs the next list: every revoked license that has an offline key, and every revoked offline key.
    pub async fn sign_revocations(&self, path: &Path) -> Result<SignedList> {
        let (out, signer) = (Outfile::new(path)?, self.signer().await?);
        let mut session = self.session().await?;
        session.check_signer(&signer)?;
        let list = signing::revocations(&session.tx.load_offline_keys().await?, session.now);
        let count = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        let published = PublishedList {
            sequence: u32::try_from(list.sequence).unwrap_or(u32::MAX),
            issued_at: session.now,
            licenses: count(list.licenses.len()),
            tokens: count(list.tokens.len()),
        };
        session.execute(Command::Signing(SigningCommand::RecordRevocationList(published)), None)?;
        session.commit().await?;
        out.write(format!("{}\n", signer.sign_revocations(&list)))?;
        Ok(SignedList { published, path: path.display().to_string() })
    }

    async fn signer(&self) -> Result<Signer> {
        self.read().await?.actor.role.require(Permission::Administer)?;
        Ok(self.active_seed().await?.signer())
    }
}

impl Session<'_> {
    async fn draft(&mut self, job: &SignJob) -> Result<(LicenseId, Draft)> {
        let license = self.license_named(&job.license).await?;
        Ok((license.id, signing::draft(&self.records, &license, &job.options, self.now)?))
    }

    async fn sign(&mut self, signer: &Signer, job: &SignJob) -> Result<SignedOfflineKey> {
        self.check_signer(signer)?;
        let (license, Draft { mut claims, notices, .. }) = self.draft(job).await?;
        if !job.options.allow_unconfirmed && self.is_unconfirmed(license).await? {
            let message = "The server has not confirmed changes that this key would carry, and a key cannot be recalled. \
                           Sync first, or confirm to sign anyway.";
            return Err(Error::new(Code::ConfirmationNeeded, message).at("allow_unconfirmed"));
        }
        let id = OfflineKeyId(OsSource.id());
        (claims.jti, claims.kid) = (Some(id.to_string()), Some(signer.public_key().kid()));
        let token =
            signer.sign(&claims, job.options.encoding.unwrap_or(self.records.settings.token_encoding).into());
        if token.len() > MAX_TOKEN_BYTES {
            return Err(Error::new(
                Code::TooLarge,
                "This key would be over 64 KiB, which verifiers refuse. Grant fewer features.",
            ));
        }
        let issued = OfflineKey {
            id,
            license,
            claims,
            text: Some(token.clone()),
            early_add_ons: job.options.early_add_ons,
            issued_by: self.actor.name.clone(),
            revoked: false,
            newer: Default::default(),
        };
        let (claims, file_name) = ((&issued.claims).into(), file_name(&self.records, &issued));
        self.execute(Command::Signing(SigningCommand::RecordOfflineKey(Box::new(issued))), None)?;
        Ok(SignedOfflineKey { token, id, license, claims, notices, file_name })
    }

    /// A sync may have brought a rotation while the keyring was being asked.
    fn check_signer(&self, signer: &Signer) -> Result<()> {
        if self.records.active_key()?.kid == signer.public_key().kid() {
            return Ok(());
        }
        Err(Error::new(Code::Conflict, "The active signing key changed a moment ago. Sign again."))
    }

    /// Whether the server could still refuse something that the claims rest on.
    async fn is_unconfirmed(&mut self, license: LicenseId) -> Result<bool> {
        if Link::load(&mut self.tx).await?.is_none() {
            return Ok(false);
        }
        let filter = LogFilter { license: Some(license), ..LogFilter::default() };
        let mut pending = self.tx.pending_setup().await?;
        for commit in self.tx.commits_before(Journal::Outbox, i64::MAX, &filter, usize::MAX).await? {
            pending.push(commit.entry()?);
        }
        Ok(pending.iter().any(
            |entry| !matches!(&entry.envelope.command, Command::Signing(command) if command.is_bookkeeping()),
        ))
    }
}
