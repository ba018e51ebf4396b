use keydesk_verify::{Encoding, MAX_TOKEN_BYTES};

use crate::fixtures::*;

fn wrap(token: &str, width: usize, separator: &str) -> String {
    let lines: Vec<_> = token.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect();
    lines.join(separator)
}

fn mangled_forms(token: &str) -> Vec<String> {
    let separators = [
        "\n", "\r\n", " ", "\t", "=\r\n", "\u{A0}", "\u{AD}", "\u{200B}", "\u{200D}", "\u{2060}", "\u{FEFF}",
    ];
    let mut forms = Vec::from(separators.map(|separator| wrap(token, 61, separator)));
    forms.extend([
        token.to_owned(),
        token.replace('=', ""),
        format!("\r\n  {token}  \r\n"),
        format!("> > {}", wrap(token, 72, "\r\n> > ")),
        format!("\"{token}\""),
        format!("'{token}'"),
        format!("“{token}”"),
        format!("```\n{token}\n```"),
        format!("\u{202A}{token}\u{202C}"),
    ]);
    forms
}

#[test]
fn a_token_survives_email_in_any_alphabet_and_file_encoding() {
    for encoding in [Encoding::Base64Url, Encoding::Base64] {
        for form in mangled_forms(&signer().sign(&claims(), encoding)) {
            for bytes in file_encodings(&form) {
                let license = verifier().verify_at(&bytes, NOW);
                assert_eq!(license.claims(), Some(&claims()), "{form:?} as {:?}", &bytes[..4]);
            }
        }
    }
}

#[test]
fn each_encoding_writes_its_own_alphabet() {
    let url = signer().sign(&claims(), Encoding::default());
    assert!(url.contains('-') && url.contains('_') && !url.contains(['+', '/', '=']));
    let standard = signer().sign(&claims(), Encoding::Base64);
    assert!(standard.contains('+') && standard.ends_with("==") && !standard.contains(['-', '_']));
}

#[test]
fn damage_is_named() {
    let token = token();
    assert_eq!(refusal(" \r\n"), Some("empty"));
    assert_eq!(refusal(b"\x89PNG"), Some("not_text"));
    assert_eq!(refusal(b"\xFF\xFEa"), Some("not_text"));
    assert_eq!(refusal("KD-1234-5678"), Some("malformed"));
    assert_eq!(refusal(format!("header.{token}")), Some("malformed"));
    assert_eq!(refusal(format!("Key: {token}")), Some("malformed"));
    assert_eq!(refusal(&token[..token.len() - 4]), Some("malformed"));
    assert_eq!(refusal(&token[4..]), Some("bad_signature"));
}

#[test]
fn the_size_limit_holds_to_the_byte() {
    let mut padded = token().into_bytes();
    padded.resize(MAX_TOKEN_BYTES, b' ');
    assert_eq!(refusal(&padded), None);
    padded.push(b' ');
    assert_eq!(refusal(&padded), Some("too_large"));
}
