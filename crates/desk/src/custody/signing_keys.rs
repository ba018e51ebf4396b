//! The life of a signing key: made or imported, staged, active, retired, compromised.

use std::{collections::BTreeSet, path::Path};

use keydesk_core::{
    Code, Error, Result, Time,
    access::Permission,
    command::{Command, Swap},
    records::Records,
    signing::{KeyStage, PublishedList, SigningCommand, SigningKey},
};
use keydesk_store::{Tx, mirror::Mirror};
use serde::{Deserialize, Serialize};
use specta::Type;
use zeroize::Zeroizing;

use super::seed::Seed;
use crate::{
    files,
    workspace::{KeyStoreKind, Session, Workspace},
};

const KEY_FILE_LIMIT: usize = 64 << 10;

const LEDGER: &str = "signing-keys";

#[derive(Debug, Clone, Serialize, Type)]
pub struct KeysView {
    pub keystore: KeyStoreKind,
    /// Oldest first.
    pub keys: Vec<SigningKeyView>,
    pub revocation_list: Option<PublishedList>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct SigningKeyView {
    #[serde(flatten)]
    pub public: PublicKeyView,
    pub stage: KeyStage,
    pub created_at: Time,
    /// Its private key was made, imported or restored on this desk.
    pub held_here: bool,
    pub backed_up: bool,
    /// How many offline keys it has signed.
    pub signed: usize,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct PublicKeyView {
    pub kid: String,
    pub hex: String,
    pub base64: String,
    pub pem: String,
}

/// Whether this desk can sign right now.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Custody {
    pub state: CustodyState,
    /// What is wrong and the way out; null when ready.
    pub message: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum CustodyState {
    Ready,
    NoActiveKey,
    /// The private key is on another desk, as it should be for support staff.
    HeldElsewhere,
    /// It was here and is gone.
    Missing,
    Locked,
    Unavailable,
    PassphraseNeeded,
}

/// Which private keys this desk should have, so that a lost one is told from one that was never here.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    pub held: BTreeSet<String>,
    pub backed_up: BTreeSet<String>,
}

impl Ledger {
    pub async fn load(tx: &mut Tx<Mirror>) -> Result<Self> {
        Ok(tx.meta(LEDGER).await?.unwrap_or_default())
    }

    pub async fn update(tx: &mut Tx<Mirror>, change: impl FnOnce(&mut Self)) -> Result<()> {
        let mut ledger = Self::load(tx).await?;
        change(&mut ledger);
        tx.set_meta(LEDGER, &ledger).await
    }

    pub fn backup_needed(&self, records: &Records) -> bool {
        let in_use =
            |kid: &String| records.signing_key(kid).is_ok_and(|key| key.stage != KeyStage::Compromised);
        self.held.difference(&self.backed_up).any(in_use)
    }
}

impl PublicKeyView {
    fn of(key: &SigningKey) -> Result<Self> {
        let public = key.public_key()?;
        Ok(Self { kid: public.kid(), hex: public.to_hex(), base64: public.to_base64(), pem: public.to_pem() })
    }
}

impl Workspace {
    /// This and `public_key` never touch the keyring, so they cannot wait on it.
    pub async fn signing_keys(&self) -> Result<KeysView> {
        let mut tx = self.db.read().await?;
        let (records, ledger) = (tx.load_offline_keys().await?, Ledger::load(&mut tx).await?);
        let view = |key: &SigningKey| {
            Ok(SigningKeyView {
                public: PublicKeyView::of(key)?,
                stage: key.stage,
                created_at: key.created_at,
                held_here: ledger.held.contains(&key.kid),
                backed_up: ledger.backed_up.contains(&key.kid),
                signed: records
                    .offline_keys
                    .values()
                    .filter(|token| token.claims.kid.as_ref() == Some(&key.kid))
                    .count(),
            })
        };
        let keys = records.signing_keys.iter().map(view).collect::<Result<_>>()?;
        Ok(KeysView { keystore: self.keys.kind(), keys, revocation_list: records.revocation_list })
    }

    pub async fn public_key(&self) -> Result<PublicKeyView> {
        PublicKeyView::of(self.read().await?.records.active_key()?)
    }

    /// Asks the key store, which can take until its time-out when it is locked.
    pub async fn custody(&self) -> Result<Custody> {
        let error = match self.active_seed().await {
            Ok(_) => return Ok(Custody { state: CustodyState::Ready, message: None }),
            Err(error) => error,
        };
        let has_active_key = self.read().await?.records.active_key().is_ok();
        let states: [(&[Code], _); 5] = [
            (
                &[Code::NoSigningKey],
                if has_active_key { CustodyState::HeldElsewhere } else { CustodyState::NoActiveKey },
            ),
            (&[Code::KeyMissing, Code::Corrupt, Code::InvalidFile], CustodyState::Missing),
            (&[Code::KeyringLocked], CustodyState::Locked),
            (&[Code::KeyringUnavailable], CustodyState::Unavailable),
            (&[Code::PassphraseNeeded, Code::WrongPassphrase], CustodyState::PassphraseNeeded),
        ];
        let Some((_, state)) = states.into_iter().find(|(codes, _)| codes.contains(&error.code)) else {
            return Err(error);
        };
        Ok(Custody { state, message: Some(error.message) })
    }

    /// Gives the new key's id. It is staged, unless it is the workspace's first.
    pub async fn new_key(&self) -> Result<String> {
        self.take_in(&Seed::random()?).await
    }

    pub async fn import_key(&self, path: &Path) -> Result<String> {
        self.take_in(&Seed::parse(&Zeroizing::new(files::read(path, KEY_FILE_LIMIT, "a private key")?))?)
            .await
    }

    /// Makes `kid` the key that signs. The former one retires, and what it signed stays valid.
    pub async fn use_key(&self, kid: &str) -> Result<()> {
        let mut session = self.session().await?;
        session.use_key(kid)?;
        session.commit().await.map(drop)
    }

    pub async fn mark_compromised(&self, kid: &str) -> Result<()> {
        let mut session = self.session().await?;
        let kid = session.records.signing_key(kid)?.kid.clone();
        session.execute(Command::Signing(SigningCommand::MarkCompromised { kid }), None)?;
        session.commit().await.map(drop)
    }

    /// No transaction is open while the keyring is asked, or a locked keyring would block every other write.
    pub(crate) async fn active_seed(&self) -> Result<Seed> {
        let (kid, held) = {
            let mut session = self.read().await?;
            let kid = session.records.active_key()?.kid.clone();
            (kid.clone(), Ledger::load(&mut session.tx).await?.held.contains(&kid))
        };
        if !held {
            let message =
                format!("Signing key {kid} is on another desk. Sign there, or restore its backup here.");
            return Err(Error::new(Code::NoSigningKey, message));
        }
        self.keys.seed(&kid).await?.ok_or_else(|| missing(&kid))
    }

    async fn take_in(&self, seed: &Seed) -> Result<String> {
        self.read().await?.actor.role.require(Permission::Administer)?;
        self.keys.put_seed(seed).await?;
        let mut session = self.session().await?;
        session.add_key(seed).await?;
        session.commit().await?;
        Ok(seed.public_key().kid())
    }
}

pub(super) fn missing(kid: &str) -> Error {
    let message = format!(
        "Signing key {kid} is missing from the key store. Restore it from its backup; \
         a new key would not be trusted by products that embed this one."
    );
    Error::new(Code::KeyMissing, message)
}

impl Session<'_> {
    /// The key store holds `seed` already.
    pub async fn add_key(&mut self, seed: &Seed) -> Result<()> {
        let public = seed.public_key();
        let add = SigningCommand::AddSigningKey { public: public.to_hex(), at: self.now };
        self.execute(Command::Signing(add), None)?;
        Ledger::update(&mut self.tx, |ledger| ledger.held.extend([public.kid()])).await
    }

    pub(super) fn use_key(&mut self, kid: &str) -> Result<()> {
        let (from, to) = (self.records.active_key().ok(), self.records.signing_key(kid)?);
        let swap = Swap::new(from.map(|key| key.kid.clone()), Some(to.kid.clone()));
        self.execute(Command::Signing(SigningCommand::UseSigningKey(swap)), None).map(drop)
    }
}
