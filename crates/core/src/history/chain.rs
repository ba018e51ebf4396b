//! The hashes that tie each entry to all before it.
//!
//! The chain covers a salted digest of each body, so a body can be erased and the rest still verifies. A routine entry
//! hangs from the chain and is no link in it, so it can be folded away without a trace.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::entry::Entry;
use crate::{Code, Error, Result};

/// A digest, and a checksum of the body that stands in for the first one.
const WITHHELD_BYTES: usize = 32 + 8;

/// A place in the log. A restored or rewritten log does not have it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub seq: i64,
    pub hash: String,
    /// The hash of the newest entry up to here that is not routine.
    pub chain: String,
}

/// An entry as it is stored and sent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub seq: i64,
    pub hash: String,
    /// In hex: the salt or, where the body is erased or masked, the first body's digest and this one's checksum.
    pub proof: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub routine: bool,
    pub body: String,
}

/// The server's word that its log once ended here.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SignedHead {
    pub head: Cursor,
    pub signature: String,
}

impl Cursor {
    /// Appends `body` and moves on to it. `salt` is in hex, and at most 32 bytes.
    pub fn append(&mut self, salt: String, routine: bool, body: String) -> Commit {
        let mut commit = Commit { seq: self.seq + 1, hash: String::new(), proof: salt, routine, body };
        commit.hash = self.hash_of(&commit);
        self.move_to(&commit);
        commit
    }

    /// Moves on to `commit`, and says whether it follows from here. Entries between the two may have been folded.
    pub fn follow(&mut self, commit: &Commit) -> bool {
        let is_unedited = !commit.is_withheld() || commit.proof == withheld(&commit.digest(), &commit.body);
        let follows = is_unedited && commit.seq > self.seq && commit.hash == self.hash_of(commit);
        self.move_to(commit);
        follows
    }

    /// What the server signs. Each use of its key starts with words of its own.
    pub fn message(&self) -> String {
        format!("keydesk history\n{}\n{}\n{}", self.seq, self.hash, self.chain)
    }

    fn hash_of(&self, commit: &Commit) -> String {
        let start = Sha256::new().chain_update(&self.chain).chain_update(commit.seq.to_be_bytes());
        hex::encode(start.chain_update([u8::from(commit.routine)]).chain_update(commit.digest()).finalize())
    }

    fn move_to(&mut self, commit: &Commit) {
        self.seq = commit.seq;
        self.hash.clone_from(&commit.hash);
        if !commit.routine {
            self.chain.clone_from(&commit.hash);
        }
    }
}

impl Commit {
    pub fn entry(&self) -> Result<Entry> {
        serde_json::from_str(&self.body).map_err(|error| {
            Error::new(Code::Corrupt, format!("Log entry {} cannot be read: {error}.", self.seq))
        })
    }

    /// Its body is not the one that the hash was made over.
    pub fn is_withheld(&self) -> bool {
        self.proof.len() == 2 * WITHHELD_BYTES
    }

    /// With another body, and without the salt, so that the first cannot be found by trial.
    pub fn withholding(self, body: String) -> Self {
        Self { proof: withheld(&self.digest(), &body), body, ..self }
    }

    fn digest(&self) -> String {
        match self.proof.get(..64).filter(|_| self.is_withheld()) {
            Some(digest) => digest.to_owned(),
            None => hex::encode(
                Sha256::new()
                    .chain_update(&self.proof)
                    .chain_update("\n")
                    .chain_update(&self.body)
                    .finalize(),
            ),
        }
    }
}

fn withheld(digest: &str, body: &str) -> String {
    format!("{digest}{}", hex::encode(&Sha256::new().chain_update(digest).chain_update(body).finalize()[..8]))
}
