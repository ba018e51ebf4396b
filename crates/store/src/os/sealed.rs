//! Files that are encrypted with a passphrase, in age's format, so that `age -d` opens them without Keydesk.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

use age::{DecryptError, Decryptor, Encryptor, scrypt};
use keydesk_core::{Code, Error, Result};
use secrecy::{ExposeSecret, SecretString};

use super::{failure::io_error, private::create_private};

/// scrypt's cost, as a power of two: about a second, and 256 MB.
pub const WORK_FACTOR: u8 = 18;
/// 4 GiB of memory. A file that asks for more is not worth waiting for.
const HIGHEST_WORK_FACTOR: u8 = 22;

pub fn seal(mut plain: impl Read, to: impl Write, passphrase: &SecretString, work_factor: u8) -> Result<()> {
    if passphrase.expose_secret().is_empty() {
        return Err(Error::new(Code::PassphraseNeeded, "The passphrase is empty. Choose a long one.")
            .at("passphrase"));
    }
    let mut recipient = scrypt::Recipient::new(passphrase.clone());
    recipient.set_work_factor(work_factor);
    let sealing = || {
        let encryptor =
            Encryptor::with_recipients([&recipient as _].into_iter()).map_err(io::Error::other)?;
        let mut writer = encryptor.wrap_output(to)?;
        io::copy(&mut plain, &mut writer)?;
        writer.finish().map(drop)
    };
    sealing().map_err(|error: io::Error| Error::new(Code::Io, format!("Encrypting failed: {error}.")))
}

pub fn unseal(sealed: impl Read, mut to: impl Write, passphrase: &SecretString, noun: &str) -> Result<()> {
    let mut identity = scrypt::Identity::new(passphrase.clone());
    identity.set_max_work_factor(HIGHEST_WORK_FACTOR);
    let opened = Decryptor::new(sealed).and_then(|file| file.decrypt([&identity as _].into_iter()));
    let mut plain = opened.map_err(|error| {
        if !matches!(error, DecryptError::DecryptionFailed | DecryptError::KeyDecryptionFailed) {
            return damaged(noun);
        }
        Error::new(Code::WrongPassphrase, format!("That passphrase does not open the {noun}. Try again."))
            .at("passphrase")
    })?;
    io::copy(&mut plain, &mut to).map(drop).map_err(|error| {
        if [io::ErrorKind::InvalidData, io::ErrorKind::UnexpectedEof].contains(&error.kind()) {
            return damaged(noun);
        }
        Error::new(Code::Io, format!("Decrypting failed: {error}."))
    })
}

/// Copies a backup to `to`, decrypted if it is encrypted.
pub fn copy_unsealed(from: &Path, to: &Path, passphrase: Option<&SecretString>) -> Result<()> {
    const MARK: &[u8] = b"age-encryption.org/";
    let (mut file, mut start) =
        (File::open(from).map_err(|error| io_error("read", from, &error))?, Vec::new());
    (&mut file)
        .take(MARK.len() as u64)
        .read_to_end(&mut start)
        .map_err(|error| io_error("read", from, &error))?;
    create_private(to)?;
    let (mut whole, mut copy) =
        (start.as_slice().chain(file), File::create(to).map_err(|error| io_error("write", to, &error))?);
    match passphrase {
        _ if start != MARK => {
            io::copy(&mut whole, &mut copy).map(drop).map_err(|error| io_error("write", to, &error))
        }
        Some(passphrase) => unseal(whole, copy, passphrase, "backup"),
        None => Err(Error::new(Code::PassphraseNeeded, "This backup is encrypted. Give its passphrase.")
            .at("passphrase")),
    }
}

pub fn damaged(noun: &str) -> Error {
    Error::new(
        Code::InvalidFile,
        format!("The {noun} is damaged, or is some other file. Nothing was changed; use another copy."),
    )
}
