//! The encrypted backup of signing keys: JSON in an age file, so that `age -d` opens it without Keydesk.

use std::path::Path;

use keydesk_core::{
    Code, Error, Result,
    access::Permission,
    command::Command,
    signing::{KeyStage, SigningCommand},
};
use keydesk_store::sealed::damaged;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use specta::Type;
use zeroize::{Zeroize, Zeroizing};

use super::{
    key_file::{SEALED_LIMIT, seal, unseal},
    passphrase::is_weak,
    seed::Seed,
    signing_keys::{Ledger, missing},
};
use crate::{
    files::{self, Outfile},
    workspace::Workspace,
};

const FORMAT: u32 = 1;
const NOUN: &str = "key backup";

/// What a restore does where another key is already the active one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum OtherKey {
    /// Fail with `confirmation_needed`.
    #[default]
    Ask,
    /// Add the backup's keys as staged.
    Keep,
    /// Make the backup's key the active one. The other retires; it is never erased.
    Replace,
}

/// The ids of the keys in a backup.
#[derive(Debug, Clone, Serialize, Type)]
pub struct BackupOutcome {
    pub keys: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Backup {
    keydesk_key_backup: u32,
    issuer: String,
    keys: Vec<Saved>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    kid: String,
    stage: KeyStage,
    /// In hex.
    seed: String,
}

impl Drop for Saved {
    fn drop(&mut self) {
        self.seed.zeroize();
    }
}

impl Workspace {
    /// Saves every private key that this desk holds. With a weak passphrase, the reminder to back up stays.
    pub async fn backup_keys(&self, path: &Path, passphrase: SecretString) -> Result<BackupOutcome> {
        let (records, ledger) = {
            let mut session = self.read().await?;
            session.actor.role.require(Permission::Administer)?;
            (session.records.setup_only(), Ledger::load(&mut session.tx).await?)
        };
        let mut keys = Vec::new();
        for key in records.signing_keys.iter().filter(|key| ledger.held.contains(&key.kid)) {
            match (self.keys.seed(&key.kid).await?, key.stage) {
                (Some(seed), stage) => keys.push(Saved {
                    kid: key.kid.clone(),
                    stage,
                    seed: seed.to_hex().expose_secret().to_owned(),
                }),
                (None, KeyStage::Active | KeyStage::Staged) => return Err(missing(&key.kid)),
                (None, _) => {}
            }
        }
        if keys.is_empty() {
            return Err(Error::new(
                Code::NoSigningKey,
                "This desk holds no signing key. Back up on the desk that does.",
            ));
        }
        let (out, kids) = (Outfile::new(path)?, keys.iter().map(|key| key.kid.clone()).collect::<Vec<_>>());
        let backup = Backup { keydesk_key_backup: FORMAT, issuer: records.settings.issuer, keys };
        let plain = Zeroizing::new(serde_json::to_vec(&backup).unwrap_or_default());
        let counts = !is_weak(&passphrase);
        out.write(seal(plain, passphrase, self.home.work_factor).await?)?;

        let mut tx = self.db.write().await?;
        Ledger::update(&mut tx, |ledger| ledger.backed_up.extend(kids.iter().filter(|_| counts).cloned()))
            .await?;
        tx.commit().await?;
        Ok(BackupOutcome { keys: kids })
    }

    pub async fn restore_keys(
        &self,
        path: &Path,
        passphrase: SecretString,
        other: OtherKey,
    ) -> Result<BackupOutcome> {
        let keys = read(path, passphrase).await?;
        let (records, role) =
            self.read().await.map(|session| (session.records.setup_only(), session.actor.role))?;
        role.require(Permission::Administer)?;
        let unknown = |seed: &Seed| records.signing_key(&seed.public_key().kid()).is_err();
        let active = records.active_key().ok().filter(|_| keys.iter().all(|(seed, _)| unknown(seed)));
        if let Some(active) = active.filter(|_| other == OtherKey::Ask) {
            let message = format!(
                "This workspace signs with another key, {}. Nothing was changed. Restore again and choose: sign with \
                 the backup's key from now on, or only add it.",
                active.kid
            );
            return Err(Error::new(Code::ConfirmationNeeded, message).at("other"));
        }
        for (seed, _) in &keys {
            self.keys.put_seed(seed).await?;
        }

        let mut session = self.session().await?;
        let take_over = other == OtherKey::Replace || records.active_key().is_err();
        for (seed, stage) in &keys {
            let kid = seed.public_key().kid();
            session.add_key(seed).await?;
            // For a key that the workspace knows, its own record is newer than the backup's.
            match stage {
                KeyStage::Compromised => {
                    _ = session.execute(Command::Signing(SigningCommand::MarkCompromised { kid }), None)?
                }
                KeyStage::Retired | KeyStage::Active if take_over && unknown(seed) => {
                    session.use_key(&kid)?
                }
                KeyStage::Active if other == OtherKey::Replace => session.use_key(&kid)?,
                KeyStage::Staged | KeyStage::Active | KeyStage::Retired => {}
            }
        }
        let kids: Vec<String> = keys.iter().map(|(seed, _)| seed.public_key().kid()).collect();
        Ledger::update(&mut session.tx, |ledger| ledger.backed_up.extend(kids.clone())).await?;
        session.commit().await?;
        Ok(BackupOutcome { keys: kids })
    }
}

/// The keys in the order that brings their stages back: the active one is put to use after the retired ones.
async fn read(path: &Path, passphrase: SecretString) -> Result<Vec<(Seed, KeyStage)>> {
    let plain = unseal(files::read(path, SEALED_LIMIT, "a key backup")?, passphrase, NOUN).await?;
    let backup: Backup = serde_json::from_slice(&plain).map_err(|_| damaged(NOUN))?;
    if backup.keydesk_key_backup > FORMAT {
        return Err(Error::new(
            Code::NewerVersion,
            "A newer Keydesk wrote this key backup. Update Keydesk to restore it.",
        ));
    }
    let parsed = |key: &Saved| {
        Seed::parse(key.seed.as_bytes()).map(|seed| (seed, key.stage)).map_err(|_| damaged(NOUN))
    };
    let mut keys = backup.keys.iter().map(parsed).collect::<Result<Vec<_>>>()?;
    let order = [KeyStage::Compromised, KeyStage::Retired, KeyStage::Active, KeyStage::Staged];
    keys.sort_by_key(|(_, stage)| order.iter().position(|one| one == stage));
    Ok(keys)
}
