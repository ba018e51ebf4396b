//! Secrets in a passphrase-encrypted file (age), for computers without a keyring.

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use keydesk_core::{Code, Error, Result};
use keydesk_store::sealed::{self, damaged};
use secrecy::{ExposeSecret, SecretString};
use zeroize::Zeroizing;

use crate::{
    files::{self, Outfile},
    workspace::Home,
};

pub(super) const SEALED_LIMIT: usize = 1 << 20;

type Secrets = BTreeMap<String, SecretString>;

pub(super) struct KeyFile {
    path: PathBuf,
    work_factor: u8,
    passphrase: Mutex<Option<SecretString>>,
    /// The file's bytes and what they decrypt to, since decrypting takes about a second by design.
    opened: Mutex<Option<(Vec<u8>, Secrets)>>,
}

fn held<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl KeyFile {
    pub fn new(home: &Home) -> Self {
        let passphrase = Mutex::new(home.passphrase.clone());
        Self {
            path: home.path.join("keys.age"),
            work_factor: home.work_factor,
            passphrase,
            opened: Mutex::default(),
        }
    }

    pub fn needs_passphrase(&self) -> bool {
        held(&self.passphrase).is_none()
    }

    pub async fn unlock(&self, passphrase: SecretString) -> Result<()> {
        *held(&self.opened) = None;
        self.read(&passphrase).await?;
        *held(&self.passphrase) = Some(passphrase);
        Ok(())
    }

    pub async fn get(&self, account: &str) -> Result<Option<SecretString>> {
        Ok(self.read(&self.passphrase()?).await?.remove(account))
    }

    pub async fn update(&self, change: impl FnOnce(&mut Secrets)) -> Result<()> {
        let passphrase = self.passphrase()?;
        // Two programs adding a secret at once must not lose one of them.
        let _alone = keydesk_store::FileLock::wait(self.path.with_extension("lock")).await?;
        let mut secrets = self.read(&passphrase).await?;
        change(&mut secrets);
        let plain: BTreeMap<_, _> =
            secrets.iter().map(|(account, secret)| (account, secret.expose_secret())).collect();
        let sealed = seal(
            Zeroizing::new(serde_json::to_vec(&plain).unwrap_or_default()),
            passphrase,
            self.work_factor,
        )
        .await?;
        Outfile::new(&self.path)?.write(&sealed)?;
        *held(&self.opened) = Some((sealed, secrets));
        Ok(())
    }

    fn passphrase(&self) -> Result<SecretString> {
        let message = "The key file needs its passphrase. Unlock it first.";
        held(&self.passphrase).clone().ok_or_else(|| Error::new(Code::PassphraseNeeded, message))
    }

    async fn read(&self, passphrase: &SecretString) -> Result<Secrets> {
        if !self.path.exists() {
            return Ok(Secrets::new());
        }
        let sealed = files::read(&self.path, SEALED_LIMIT, "a key file")?;
        if let Some((_, secrets)) = held(&self.opened).as_ref().filter(|(bytes, _)| *bytes == sealed) {
            return Ok(secrets.clone());
        }
        let plain = unseal(sealed.clone(), passphrase.clone(), "key file").await?;
        let secrets: BTreeMap<String, String> =
            serde_json::from_slice(&plain).map_err(|_| damaged("key file"))?;
        let secrets: Secrets =
            secrets.into_iter().map(|(account, secret)| (account, secret.into())).collect();
        *held(&self.opened) = Some((sealed, secrets.clone()));
        Ok(secrets)
    }
}

pub(super) async fn seal(
    plain: Zeroizing<Vec<u8>>,
    passphrase: SecretString,
    work_factor: u8,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    files::blocking(move || sealed::seal(&plain[..], &mut bytes, &passphrase, work_factor).map(|()| bytes))
        .await
}

pub(super) async fn unseal(
    bytes: Vec<u8>,
    passphrase: SecretString,
    noun: &'static str,
) -> Result<Zeroizing<Vec<u8>>> {
    // Large enough never to move, which would leave a copy behind.
    let mut plain = Zeroizing::new(Vec::with_capacity(bytes.len()));
    files::blocking(move || sealed::unseal(&bytes[..], &mut *plain, &passphrase, noun).map(|()| plain)).await
}
