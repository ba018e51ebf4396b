//! A license key, in whatever form it was issued or imported.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Error, Result, text};

/// Keygen's signed keys reach this.
const KEY_LIMIT: usize = 16 << 10;

/// A credential: it has no `Display`, and `Debug` masks it, so that it reaches a log only on purpose.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct LicenseKey(String);

impl LicenseKey {
    pub fn reveal(&self) -> &str {
        &self.0
    }

    pub fn lookup_form(&self) -> String {
        self.0.to_lowercase()
    }

    /// Enough to tell keys apart, and never enough to guess the rest.
    pub fn masked(&self) -> Self {
        let length = self.0.chars().count();
        let (head, tail) = match length {
            _ if self.0.contains('•') => return self.clone(),
            24.. => (4, 4),
            12.. => (0, 4),
            _ => (0, 0),
        };
        let start: String = self.0.chars().take(head).collect();
        let end: String = self.0.chars().skip(length - tail).collect();
        Self(format!("{start}••••••••{end}"))
    }

    /// Masks this key in text that staff typed, and with it anything else that looks like one: an earlier key of
    /// this license, or another customer's.
    pub(crate) fn mask_in(own: Option<&Self>, prose: &str) -> String {
        const SHORTEST_LOOKALIKE: usize = 16;
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '-';
        let mut text = prose.to_owned();
        for form in own.iter().flat_map(|own| [own.0.clone(), own.0.to_lowercase(), own.0.to_uppercase()]) {
            text = text.replace(&form, Self(form.clone()).masked().reveal());
        }
        let words = text.split_inclusive(|c| !is_part(c)).map(|piece| {
            let word = piece.trim_end_matches(|c| !is_part(c));
            let is_lookalike =
                word.len() >= SHORTEST_LOOKALIKE && word.contains(|c: char| c.is_ascii_digit());
            if is_lookalike {
                Self(word.to_owned()).masked().0 + &piece[word.len()..]
            } else {
                piece.to_owned()
            }
        });
        words.collect()
    }

    pub fn validate(&self) -> Result<()> {
        if self.0.parse::<Self>()? == *self {
            Ok(())
        } else {
            Err(Error::invalid("The key starts or ends with a space or a quotation mark. Remove it."))
        }
    }
}

impl FromStr for LicenseKey {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let key = unwrapped(input);
        if key.is_empty() || key.len() > KEY_LIMIT {
            return Err(Error::invalid(format!(
                "A key has 1 to {KEY_LIMIT} characters. Check what was pasted."
            )));
        }
        if key.contains(|c: char| c.is_control() || c == '•') {
            return Err(Error::invalid(
                "The key is masked or holds a line break. Paste the whole key, on one line.",
            ));
        }
        Ok(Self(key))
    }
}

impl fmt::Debug for LicenseKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.masked().0)
    }
}

/// What a pasted key is looked up by: no letter case, surrounding spaces or quotes, or zero-width characters.
pub fn lookup_form(input: &str) -> String {
    unwrapped(input).to_lowercase()
}

fn unwrapped(input: &str) -> String {
    let wrapping = |c: char| c.is_whitespace() || "\"'`“”„‘’«»".contains(c);
    text::without_invisibles(input).trim_matches(wrapping).to_owned()
}
