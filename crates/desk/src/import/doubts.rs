//! Unused columns that look as if they decided whether a key works.

/// What a column would hold, the fields that could take it, and the words that suggest it. A word that ends in a
/// hyphen stands for all that start so.
const KINDS: [(&str, &str, &str); 4] = [
    (
        "a refund",
        "cancelled",
        "refund- disput- chargeback- chargedback returned erstatt- rembours- reembols-",
    ),
    (
        "a status",
        "status, cancelled, suspended or enabled",
        "status state active inactive enabled disabled deactivated suspend- block- banned revok- cancel- void- \
         terminat- paused locked valid invalid deleted aktiv gesperrt storniert statut estado",
    ),
    (
        "an expiry",
        "expires or valid_days",
        "expir- exp until till thru through end ends ending renew- due validity term duration lifetime ablauf- gültig- \
         vencimiento caduc- scadenza",
    ),
    (
        "a limit",
        "seats",
        "limit- max- quota seat- quantity qty allowed activations sites devices installs users instances anzahl",
    ),
];

/// The warning for a column that is left unused, where it deserves one.
pub(super) fn doubt(header: &str) -> Option<String> {
    let words = words(header);
    let is_in = |list: &str, word: &str| {
        list.split_whitespace()
            .any(|one| one.strip_suffix('-').map_or(word == one, |start| word.starts_with(start)))
    };
    // "Valid until" has a word of each kind, and the later kind is the more exact.
    let found = KINDS.iter().filter(|(.., list)| words.iter().any(|word| is_in(list, word)));
    let (kind, fields, _) = found.min_by_key(|(kind, ..)| *kind == "a status")?;
    Some(format!(
        "The column {} looks like {kind}, and is not read. If it is one, read it as {fields}.",
        keydesk_core::text::quoted(header)
    ))
}

/// In lower case; "maxMachines" has two.
fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in header.chars() {
        spaced.extend((last.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        last = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}
