//! The hashes that tie each entry to all before it.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::entry::Entry;
use crate::{Code, Error, Result};

/// A place in the log. The hash covers every entry up to it, so a restored or rewritten log does not match.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub seq: i64,
    pub hash: String,
}

/// An entry as it is stored and sent. The hash is over the body's exact bytes, which are never written anew.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub seq: i64,
    pub hash: String,
    pub body: String,
}

impl Cursor {
    /// Appends `body` and moves on to it.
    pub fn append(&mut self, body: String) -> Commit {
        self.seq += 1;
        let digest =
            Sha256::new().chain_update(&self.hash).chain_update(self.seq.to_be_bytes()).chain_update(&body);
        let mut digits = [0; 64];
        hex::encode_to_slice(digest.finalize(), &mut digits).ok();
        self.hash = String::from_utf8_lossy(&digits).into_owned();
        Commit { seq: self.seq, hash: self.hash.clone(), body }
    }
}

impl Commit {
    pub fn cursor(&self) -> Cursor {
        Cursor { seq: self.seq, hash: self.hash.clone() }
    }

    pub fn entry(&self) -> Result<Entry> {
        serde_json::from_str(&self.body).map_err(|error| {
            let message = format!(
                "Log entry {} cannot be read ({error}). If a newer Keydesk wrote it, update this one.",
                self.seq
            );
            Error::new(Code::Corrupt, message)
        })
    }
}
