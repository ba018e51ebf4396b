//! Passphrases for backups. Whoever gets the file can guess for as long as they like.

use keydesk_core::{Error, Result, Source};
use keydesk_store::OsSource;
use secrecy::{ExposeSecret, SecretString};

/// zxcvbn's best score is over ten billion guesses.
pub fn is_weak(passphrase: &SecretString) -> bool {
    zxcvbn::zxcvbn(passphrase.expose_secret(), &["keydesk", "backup", "signing"]).score()
        < zxcvbn::Score::Four
}

pub fn strong(passphrase: SecretString) -> Result<SecretString> {
    if is_weak(&passphrase) {
        let message = "Whoever gets the backup could guess this. Use five or more unrelated words, or let Keydesk make one.";
        return Err(Error::invalid(message).at("passphrase"));
    }
    Ok(passphrase)
}

/// 120 random bits, in groups that can be copied by hand.
pub fn suggest() -> Result<String> {
    const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";
    let letters = OsSource.random()?.map(|byte| ALPHABET[usize::from(byte % 32)]);
    Ok(Vec::from_iter(letters[..24].chunks(4).map(String::from_utf8_lossy)).join("-"))
}
