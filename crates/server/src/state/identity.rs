//! Who this server is. It lives in the database, so that every replica and every restored backup is the same server.

use ed25519_dalek::{Signature, Signer, SigningKey};
use keydesk_core::{Result, Source};
use keydesk_store::{Database, OsSource, central::Central};
use keydesk_verify::PublicKey;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use uuid::Uuid;

const NAME: &str = "server";

#[derive(Serialize, Deserialize)]
struct Stored {
    id: String,
    seed: [u8; 32],
}

pub(crate) struct Identity {
    pub id: String,
    key: SigningKey,
}

impl Identity {
    pub async fn of(db: &Database<Central>) -> Result<Self> {
        let mut tx = db.write().await?;
        let stored = match tx.meta(NAME).await? {
            Some(stored) => stored,
            None => {
                let stored = Stored { id: OsSource.id().to_string(), seed: OsSource.random()? };
                tx.set_meta(NAME, &stored).await?;
                tx.commit().await?;
                stored
            }
        };
        Ok(Self { id: stored.id, key: SigningKey::from_bytes(&stored.seed) })
    }

    pub fn public_key(&self) -> Result<PublicKey> {
        Ok(PublicKey::from_bytes(self.key.verifying_key().as_bytes())?)
    }

    /// Each use starts its messages with words of its own, so that one kind never passes for another.
    pub fn sign(&self, message: &str) -> [u8; 64] {
        self.key.sign(message.as_bytes()).to_bytes()
    }

    pub fn signed(&self, message: &str, signature: &[u8]) -> bool {
        Signature::from_slice(signature)
            .is_ok_and(|signature| self.key.verify_strict(message.as_bytes(), &signature).is_ok())
    }

    /// The ids and the key for an order. They follow from its id, so that a restored server which is sent the order again
    /// makes the license that the customer already has.
    pub fn source_for(&self, order: &str) -> DerivedSource {
        let seed = Sha256::new()
            .chain_update("keydesk order\n")
            .chain_update(self.key.as_bytes())
            .chain_update(order);
        DerivedSource { seed: seed.finalize().into(), drawn: [0; 2] }
    }

    /// What a viewer gets in place of a format-1 hash, from which a short masked key could be worked out by trial.
    pub fn stand_in(&self, hash: &str) -> String {
        hex::encode(
            Sha256::new()
                .chain_update("keydesk cursor\n")
                .chain_update(self.key.as_bytes())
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
