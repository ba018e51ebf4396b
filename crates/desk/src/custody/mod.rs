//! Where signing keys and the server's token are kept. None of them ever reaches SQLite, a log or the window.

mod key_backup;
mod key_file;
mod key_store;
mod keyring;
mod keyring_fault;
pub mod passphrase;
mod seed;
mod signing_keys;
mod unlock;

pub use key_backup::{BackupOutcome, OtherKey};
pub(crate) use key_store::KeyStore;
pub use keyring_fault::KeyringFault;
pub(crate) use seed::Seed;
pub(crate) use signing_keys::Ledger;
pub use signing_keys::{Custody, CustodyState, KeysView, PublicKeyView, SigningKeyView};
