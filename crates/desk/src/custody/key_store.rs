//! One way to the OS keyring or the key file.

use keydesk_core::{Code, Error, Result};
use secrecy::{ExposeSecret, SecretString};

use super::{key_file::KeyFile, keyring, seed::Seed};
use crate::workspace::{Home, Identity, KeyStoreKind};

pub(crate) struct KeyStore {
    workspace: String,
    /// `None` is the OS keyring.
    pub(super) file: Option<KeyFile>,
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
