//! Where signing keys and the server's token are kept. None of them ever reaches SQLite, a log or the window.

mod key_backup;
mod key_file;
mod keyring;
mod keyring_fault;
mod seed;
mod signing_keys;

use keydesk_core::{Code, Error, Result};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use specta::Type;

pub use key_backup::{BackupOutcome, OtherKey};
use key_file::KeyFile;
pub use keyring_fault::KeyringFault;
pub(crate) use seed::Seed;
pub(crate) use signing_keys::Ledger;
pub use signing_keys::{Custody, CustodyState, KeysView, PublicKeyView, SigningKeyView};

use crate::{Home, Workspace, workspace::Identity};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum KeyStoreKind {
    #[default]
    Os,
    /// A passphrase-encrypted file in the workspace. Only ever by the user's choice.
    File,
}

pub(crate) struct KeyStore {
    workspace: String,
    /// `None` is the OS keyring.
    file: Option<KeyFile>,
}

impl KeyStore {
    pub fn new(identity: &Identity, home: &Home) -> Self {
        let file = (identity.keystore == KeyStoreKind::File).then(|| KeyFile::new(home));
        Self { workspace: identity.id.clone(), file }
    }

    pub fn kind(&self) -> KeyStoreKind {
        if self.file.is_some() { KeyStoreKind::File } else { KeyStoreKind::Os }
    }

    pub fn needs_passphrase(&self) -> bool {
        self.file.as_ref().is_some_and(KeyFile::needs_passphrase)
    }

    /// Fixes a key file's passphrase now, so that a later typo is noticed instead of becoming the passphrase.
    pub async fn create(&self) -> Result<()> {
        match &self.file {
            Some(file) if !file.needs_passphrase() => file.update(|_| ()).await,
            _ => Ok(()),
        }
    }

    pub async fn get(&self, name: &str) -> Result<Option<SecretString>> {
        let account = self.account(name);
        match &self.file {
            Some(file) => file.get(&account).await,
            None => keyring::get(account).await,
        }
    }

    pub async fn put(&self, name: &str, secret: SecretString) -> Result<()> {
        let account = self.account(name);
        match &self.file {
            Some(file) => file.update(|secrets| drop(secrets.insert(account, secret))).await,
            None => keyring::put(account, secret).await,
        }
    }

    pub async fn put_seed(&self, seed: &Seed) -> Result<()> {
        self.put(&seed_name(&seed.public_key().kid()), seed.to_hex()).await
    }

    /// `None` where there is no entry. An entry that holds another key is an error, and is never signed with.
    pub async fn seed(&self, kid: &str) -> Result<Option<Seed>> {
        let Some(stored) = self.get(&seed_name(kid)).await? else { return Ok(None) };
        match Seed::parse(stored.expose_secret().as_bytes()) {
            Ok(seed) if seed.public_key().kid() == kid => Ok(Some(seed)),
            _ => Err(Error::new(
                Code::Corrupt,
                format!(
                    "The entry for signing key {kid} holds something else. Restore the key from its backup."
                ),
            )),
        }
    }

    fn account(&self, name: &str) -> String {
        format!("{}/{name}", self.workspace)
    }
}

fn seed_name(kid: &str) -> String {
    format!("signing-key/{kid}")
}

impl Workspace {
    /// Whether signing or syncing has to wait for `unlock`.
    pub fn needs_passphrase(&self) -> bool {
        self.keys.needs_passphrase()
    }

    /// Opens the key file for as long as this program runs.
    pub async fn unlock(&self, passphrase: SecretString) -> Result<()> {
        if let Some(file) = &self.keys.file {
            file.unlock(passphrase).await.map_err(|error| error.at("passphrase"))?;
            self.live.resume();
        }
        Ok(())
    }
}
