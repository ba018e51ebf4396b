//! Gets the original text back from whatever editors and mail programs made of it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::Error;

/// Reads at most `limit` bytes of UTF-8 or UTF-16, and drops a byte-order mark.
pub(crate) fn decode(bytes: &[u8], limit: usize) -> Result<Cow<'_, str>, Error> {
    if bytes.len() > limit {
        return Err(Error::TooLarge { limit });
    }
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        // Our formats are mostly ASCII and hold no NUL, so a zero is the high half of a UTF-16 unit.
        _ => match bytes.iter().position(|&byte| byte == 0) {
            None => utf8(bytes),
            Some(index) if index % 2 == 1 => utf16(bytes, u16::from_le_bytes),
            Some(_) => utf16(bytes, u16::from_be_bytes),
        },
    }
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    str::from_utf8(bytes).map(Cow::Borrowed).map_err(|_| Error::NotText)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, Error> {
    let (pairs, []) = bytes.as_chunks() else { return Err(Error::NotText) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| Error::NotText)
}

/// Drops padding and whatever transport added, and turns standard base64 into base64url.
///
/// Leniency here is safe: the signature covers the decoded bytes, not this text.
pub(crate) fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            'A'..='Z' | 'a'..='z' | '0'..='9' => tidied.push(character),
            '+' => tidied.push('-'),
            '/' => tidied.push('_'),
            '=' => {}
            _ if character.is_whitespace() || is_invisible(character) || is_quoting(character) => {}
            _ => tidied.push(character),
        }
    }
    tidied
}

/// Decodes base64 that has been through [`tidy`].
pub(crate) fn from_base64(tidied: &str) -> Option<Vec<u8>> {
    URL_SAFE_NO_PAD.decode(tidied).ok()
}

/// The soft hyphen, zero-width characters, direction marks and the byte-order mark.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}'
    )
}

/// Reply markers, and straight, curly and angle quotes.
fn is_quoting(character: char) -> bool {
    matches!(character, '>' | '<' | '"' | '\'' | '`' | '«' | '»' | '\u{2018}'..='\u{201F}')
}
