//! Who this server is. It lives in the database, so that every replica and every restored backup is the same server.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use ed25519_dalek::{Signature, Signer, SigningKey};
use keydesk_core::{Result, Source, Time};
use keydesk_store::{Database, OsSource, Tx, central::Central};
use keydesk_verify::PublicKey;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use uuid::Uuid;

const NAME: &str = "server";
const KEYS: &str = "server-keys";

/// It never changes. The seed is also the first key that signs replies.
#[derive(Serialize, Deserialize)]
pub(crate) struct Origin {
    pub id: String,
    seed: [u8; 32],
}

/// No `Debug`. The key that was last put to use is the active one, and one that never was is staged.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StoredKey {
    pub seed: [u8; 32],
    pub created_at: Option<Time>,
    /// 0 for a staged key, and otherwise higher for each switch.
    pub turn: u32,
}

struct Keys {
    active: SigningKey,
    staged: Vec<SigningKey>,
}

pub(crate) struct Identity {
    pub id: String,
    first_seed: [u8; 32],
    keys: RwLock<Keys>,
}

impl Origin {
    /// `None` for a database that no server has opened.
    pub async fn load(tx: &mut Tx<Central>) -> Result<Option<Self>> {
        tx.meta(NAME).await
    }

    /// What an encrypted backup's packages are encrypted with. It is inside that backup's database, and needs no
    /// stretching, which would take a second for each package.
    pub fn package_passphrase(&self) -> SecretString {
        hex::encode(Sha256::new().chain_update("keydesk packages\n").chain_update(self.seed).finalize())
            .into()
    }
}

impl StoredKey {
    /// Oldest first.
    pub async fn load(tx: &mut Tx<Central>) -> Result<Vec<Self>> {
        if let Some(keys) = tx.meta(KEYS).await? {
            return Ok(keys);
        }
        Ok(Vec::from_iter(Origin::load(tx).await?.map(|origin| Self {
            seed: origin.seed,
            created_at: None,
            turn: 1,
        })))
    }

    pub async fn save(tx: &mut Tx<Central>, keys: &Vec<Self>) -> Result<()> {
        tx.set_meta(KEYS, keys).await
    }

    pub fn public_key(&self) -> Result<PublicKey> {
        public(&SigningKey::from_bytes(&self.seed))
    }
}

fn public(key: &SigningKey) -> Result<PublicKey> {
    Ok(PublicKey::from_bytes(key.verifying_key().as_bytes())?)
}

impl Identity {
    pub async fn of(db: &Database<Central>) -> Result<Self> {
        let mut tx = db.write().await?;
        let origin = match Origin::load(&mut tx).await? {
            Some(origin) => origin,
            None => {
                let origin = Origin { id: OsSource.id().to_string(), seed: OsSource.random()? };
                tx.set_meta(NAME, &origin).await.map(|()| origin)?
            }
        };
        let keys = RwLock::new(Keys { active: SigningKey::from_bytes(&origin.seed), staged: Vec::new() });
        let identity = Self { id: origin.id, first_seed: origin.seed, keys };
        identity.take_up(&StoredKey::load(&mut tx).await?);
        tx.commit().await.map(|()| identity)
    }

    pub fn take_up(&self, stored: &[StoredKey]) {
        let key = |one: &StoredKey| SigningKey::from_bytes(&one.seed);
        if let Some(active) = stored.iter().max_by_key(|one| one.turn).map(key) {
            let staged = stored.iter().filter(|one| one.turn == 0).map(key).collect();
            *self.keys.write().unwrap_or_else(PoisonError::into_inner) = Keys { active, staged };
        }
    }

    fn keys(&self) -> RwLockReadGuard<'_, Keys> {
        self.keys.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn public_key(&self) -> Result<PublicKey> {
        public(&self.keys().active)
    }

    pub fn staged_keys(&self) -> Result<Vec<PublicKey>> {
        self.keys().staged.iter().map(public).collect()
    }

    /// Each use starts its messages with words of its own, so that one kind never passes for another.
    pub fn sign(&self, message: &str) -> [u8; 64] {
        self.keys().active.sign(message.as_bytes()).to_bytes()
    }

    /// Keygen's clients embed one key only. So a build with a staged key asks for it, by giving its id as the account.
    pub fn sign_for(&self, path: &str, message: &str) -> [u8; 64] {
        let (keys, account) =
            (self.keys(), path.strip_prefix("/v1/accounts/").and_then(|rest| rest.split('/').next()));
        let is_named =
            |key: &&SigningKey| account.is_some_and(|kid| public(key).is_ok_and(|key| key.kid() == kid));
        keys.staged.iter().find(is_named).unwrap_or(&keys.active).sign(message.as_bytes()).to_bytes()
    }

    pub fn signed(&self, message: &str, signature: &[u8]) -> bool {
        Signature::from_slice(signature)
            .is_ok_and(|signature| self.keys().active.verify_strict(message.as_bytes(), &signature).is_ok())
    }

    /// The ids and the key for an order. They follow from its id, so that a restored server which is sent the order again
    /// makes the license that the customer already has.
    pub fn source_for(&self, order: &str) -> DerivedSource {
        let seed = Sha256::new()
            .chain_update("keydesk order\n")
            .chain_update(self.keys().active.as_bytes())
            .chain_update(order);
        DerivedSource { seed: seed.finalize().into(), drawn: [0; 2] }
    }

    /// What a viewer gets in place of a format-1 hash, from which a short masked key could be worked out by trial.
    pub fn stand_in(&self, hash: &str) -> String {
        hex::encode(
            Sha256::new()
                .chain_update("keydesk cursor\n")
                .chain_update(self.first_seed)
                .chain_update(hash)
                .finalize(),
        )
    }
}

pub(crate) struct DerivedSource {
    seed: [u8; 32],
    /// Ids and random bytes are counted apart, so that neither depends on how much of the other was drawn.
    drawn: [u32; 2],
}

impl DerivedSource {
    fn draw(&mut self, kind: u8) -> [u8; 32] {
        let drawn = &mut self.drawn[usize::from(kind)];
        *drawn += 1;
        Sha256::new()
            .chain_update(self.seed)
            .chain_update([kind])
            .chain_update(drawn.to_be_bytes())
            .finalize()
            .into()
    }
}

impl Source for DerivedSource {
    fn id(&mut self) -> Uuid {
        let bytes = self.draw(0);
        uuid::Builder::from_random_bytes(std::array::from_fn(|index| bytes[index])).into_uuid()
    }

    fn random(&mut self) -> Result<[u8; 32]> {
        Ok(self.draw(1))
    }
}
