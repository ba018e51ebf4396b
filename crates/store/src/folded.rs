//! Text as searches compare it.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// Lower case without accents, so that "muhle" finds "Mühle".
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() && !text.as_bytes().contains(&0) {
        return text.to_ascii_lowercase();
    }
    text.nfkd().filter(|c| !is_combining_mark(*c) && *c != '\0').flat_map(char::to_lowercase).collect()
}
