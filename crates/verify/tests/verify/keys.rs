use keydesk_verify::{Encoding, Error, PublicKey, Signer, State, Verifier};

use crate::fixtures::*;

// The first key pair of RFC 8032, section 7.1.
const RFC_SEED: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const RFC_PUBLIC: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";

fn rfc_signer() -> Signer {
    Signer::from_seed(&hex::decode(RFC_SEED).unwrap().try_into().unwrap())
}

#[test]
fn a_key_has_the_standard_text_forms() {
    let key = rfc_signer().public_key();
    assert_eq!(key.to_hex(), RFC_PUBLIC);
    assert_eq!(key.kid(), "21fe31dfa154a261");
    assert_eq!(key.to_base64(), "11qYAYKxCrfVS/7TyWQHOg7hcvPapiMlrwIaaPcHURo=");
    assert_eq!(
        key.to_pem().lines().nth(1),
        Some("MCowBQYDK2VwAyEA11qYAYKxCrfVS/7TyWQHOg7hcvPapiMlrwIaaPcHURo=")
    );
}

#[test]
fn every_text_form_parses() {
    let key = rfc_signer().public_key();
    for text in [
        key.to_hex(),
        format!(" {}\n", key.to_hex().to_uppercase()),
        key.to_base64(),
        key.to_base64().replace('/', "_").replace('=', ""),
        key.to_pem(),
        key.to_pem().replace('\n', "\r\n"),
    ] {
        assert_eq!(text.parse(), Ok(key.clone()), "{text}");
    }
}

#[test]
fn other_text_is_not_a_key() {
    let pem = rfc_signer().public_key().to_pem();
    let x25519 = pem.replace("K2Vw", "K2Vu");
    let off_curve = format!("02{}", "00".repeat(31));
    for text in ["", "hello", &RFC_PUBLIC[2..], &x25519, &pem.replace("PUBLIC", "PRIVATE"), &off_curve] {
        assert_eq!(text.parse::<PublicKey>(), Err(Error::BadPublicKey), "{text}");
    }
}

#[test]
fn weak_keys_are_refused() {
    assert_eq!(PublicKey::from_bytes(&[0; 32]), Err(Error::WeakPublicKey));
    assert_eq!(format!("01{}", "00".repeat(31)).parse::<PublicKey>(), Err(Error::WeakPublicKey));
}

#[test]
fn after_a_rotation_old_and_new_tokens_verify() {
    let (old, new) = (signer(), rfc_signer());
    let verifier = Verifier::new([new.public_key(), old.public_key()]).deployment("plant-7");
    for signer in [old, new] {
        // Both tokens carry the old key's `kid`: the signature alone identifies the signer.
        let license = verifier.verify_at(signer.sign(&claims(), Encoding::Base64Url), NOW);
        assert_eq!((license.state(), license.signer()), (State::Valid, Some(&signer.public_key())));
    }
}

#[test]
fn dropping_a_key_invalidates_its_tokens() {
    assert_eq!(Verifier::new([rfc_signer().public_key()]).verify_at(token(), NOW).state(), State::Invalid);
    assert_eq!(Verifier::new([]).verify_at(token(), NOW).state(), State::Invalid);
}

#[test]
fn debug_shows_only_the_key_id() {
    assert_eq!(format!("{:?}", rfc_signer()), r#"Signer { kid: "21fe31dfa154a261", .. }"#);
}
