use std::process::Command;

use keydesk_verify::{Claims, Encoding};

use crate::fixtures::*;

const ALPHABETS: [(Encoding, &str); 2] = [(Encoding::Base64Url, "base64url"), (Encoding::Base64, "base64")];

fn pynacl(action: &str, alphabet: &str, key_hex: &str, items: impl Iterator<Item = String>) -> Vec<String> {
    let python = std::env::var("KEYDESK_TEST_PYTHON").unwrap_or_else(|_| "/usr/bin/python3".into());
    let output = Command::new(&python)
        .args(["-X", "utf8", "-c", include_str!("pynacl.py"), action, alphabet, key_hex])
        .args(items)
        .output()
        .unwrap_or_else(|error| panic!("cannot run {python} ({error}); set KEYDESK_TEST_PYTHON"));
    assert!(output.status.success(), "{python} needs PyNaCl: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

/// Payloads of consecutive lengths, so that every amount of padding occurs.
fn samples() -> Vec<Claims> {
    let mut claims = claims();
    let longer = |_| {
        claims.sub.push('x');
        claims.clone()
    };
    (0..12).map(longer).collect()
}

#[test]
fn pynacl_verifies_our_tokens() {
    for (encoding, alphabet) in ALPHABETS {
        let tokens = samples().into_iter().map(|claims| signer().sign(&claims, encoding));
        let lines = pynacl("verify", alphabet, &signer().public_key().to_hex(), tokens);
        let read: Vec<Claims> = lines.iter().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(read, samples());
    }
}

#[test]
fn we_verify_pynacls_tokens() {
    for (_, alphabet) in ALPHABETS {
        let payloads = samples().into_iter().map(|claims| serde_json::to_string(&claims).unwrap());
        let tokens = pynacl("sign", alphabet, &hex::encode(SEED), payloads);
        let read: Vec<Claims> =
            tokens.iter().map(|token| verifier().verify_at(token, NOW).claims().unwrap().clone()).collect();
        assert_eq!(read, samples());
    }
}
