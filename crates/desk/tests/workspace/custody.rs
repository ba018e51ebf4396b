use std::fs;

use base64::{Engine, prelude::*};
use keydesk_core::{Code, signing::KeyStage};
use keydesk_desk::*;

use crate::support::*;

// The first test vector of RFC 8032.
const SEED: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const PUBLIC: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";

async fn stages(desk: &Desk) -> Vec<(String, KeyStage)> {
    let mut stages: Vec<_> =
        desk.signing_keys().await.unwrap().keys.into_iter().map(|key| (key.public.kid, key.stage)).collect();
    stages.sort_by(|a, b| a.0.cmp(&b.0));
    stages
}

#[tokio::test]
async fn a_key_imports_from_every_usual_form() {
    let seed = hex::decode(SEED).unwrap();
    let der = [hex::decode("302e020100300506032b657004220420").unwrap(), seed.clone()].concat();
    let pem = format!(
        "-----BEGIN PRIVATE KEY-----\r\n{}\r\n-----END PRIVATE KEY-----\r\n",
        BASE64_STANDARD.encode(&der)
    );
    let utf16: Vec<u8> = format!("\u{feff}{pem}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        SEED.to_owned(),
        format!("\u{feff} 0x{}\n", SEED.to_uppercase()),
        format!("{SEED}{PUBLIC}"),
        BASE64_STANDARD.encode(&seed),
        BASE64_URL_SAFE_NO_PAD.encode(&seed),
        pem,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([der, utf16]) {
        let desk = Desk::empty(false).await;
        fs::write(desk.file("key"), bytes).unwrap();
        desk.import_key(&desk.file("key")).await.unwrap();
        assert_eq!(desk.public_key().await.unwrap().hex, PUBLIC);
    }
}

#[tokio::test]
async fn what_is_no_private_key_is_refused_without_being_quoted() {
    let desk = Desk::empty(false).await;
    let pem = |label: &str| format!("-----BEGIN {label}-----\nAAAA\n-----END {label}-----");
    let wrong = [
        (SEED[..62].to_owned(), "32-byte"),
        (format!("{SEED}{SEED}"), "32-byte"),
        (String::new(), "32-byte"),
        (pem("PUBLIC KEY"), "public key"),
        (pem("ENCRYPTED PRIVATE KEY"), "encrypted"),
        (pem("OPENSSH PRIVATE KEY"), "PKCS#8"),
        ("0".repeat(70_000), "64 KiB"),
    ];
    for (text, words) in wrong {
        fs::write(desk.file("key"), text).unwrap();
        let message = desk.import_key(&desk.file("key")).await.unwrap_err().message;
        assert!(message.contains(words) && !message.contains(&SEED[..16]), "{message}");
    }
    assert_eq!(stages(&desk).await, []);
}

#[tokio::test]
async fn a_backup_brings_every_stage_back_and_a_bad_one_changes_nothing() {
    let desk = Desk::empty(true).await;
    let leaked = desk.public_key().await.unwrap().kid;
    for _ in 0..2 {
        desk.use_key(&desk.new_key().await.unwrap()).await.unwrap();
    }
    desk.new_key().await.unwrap();
    desk.mark_compromised(&leaked).await.unwrap();
    assert_eq!(desk.use_key(&leaked).await.unwrap_err().code, Code::NotAllowed);
    assert!(desk.info().await.unwrap().backup_needed);
    let file = desk.file("keys.age");
    assert_eq!(desk.backup_keys(&file, "".into()).await.unwrap_err().code, Code::PassphraseNeeded);
    desk.backup_keys(&file, "a".into()).await.unwrap();
    assert!(desk.info().await.unwrap().backup_needed, "a weak passphrase leaves the reminder");
    assert_eq!(desk.backup_keys(&file, "lantern orchard pebble quince".into()).await.unwrap().keys.len(), 4);
    assert!(!desk.info().await.unwrap().backup_needed);

    let (fresh, whole) = (Desk::empty(false).await, fs::read(&file).unwrap());
    assert_eq!(
        fresh.restore_keys(&file, "wrong".into(), OtherKey::Ask).await.unwrap_err().code,
        Code::WrongPassphrase
    );
    let mut flipped = whole.clone();
    *flipped.last_mut().unwrap() ^= 1;
    for damaged in [flipped, whole[..whole.len() - 20].to_vec(), b"hello".to_vec()] {
        fs::write(fresh.file("damaged"), damaged).unwrap();
        assert_eq!(
            fresh
                .restore_keys(&fresh.file("damaged"), "lantern orchard pebble quince".into(), OtherKey::Ask)
                .await
                .unwrap_err()
                .code,
            Code::InvalidFile
        );
    }
    assert_eq!(stages(&fresh).await, []);
    fresh.restore_keys(&file, "lantern orchard pebble quince".into(), OtherKey::Ask).await.unwrap();
    assert_eq!(stages(&fresh).await, stages(&desk).await);
}

#[tokio::test]
async fn a_restore_replaces_another_key_only_when_told_and_never_erases_it() {
    let source = Desk::empty(true).await;
    let (file, restored) = (source.file("keys.age"), source.public_key().await.unwrap().kid);
    source.backup_keys(&file, "words".into()).await.unwrap();
    let desk = Desk::empty(true).await;
    let own = desk.public_key().await.unwrap().kid;

    assert_eq!(
        desk.restore_keys(&file, "words".into(), OtherKey::Ask).await.unwrap_err().code,
        Code::ConfirmationNeeded
    );
    assert_eq!(stages(&desk).await, [(own.clone(), KeyStage::Active)]);
    desk.restore_keys(&file, "words".into(), OtherKey::Keep).await.unwrap();
    assert_eq!(desk.public_key().await.unwrap().kid, own);
    desk.restore_keys(&file, "words".into(), OtherKey::Replace).await.unwrap();
    assert_eq!(desk.public_key().await.unwrap().kid, restored);
    desk.use_key(&own).await.unwrap();
    assert_eq!(desk.custody().await.unwrap().state, CustodyState::Ready);
}

#[tokio::test]
async fn a_key_file_that_is_locked_or_gone_says_so_and_no_new_key_is_made() {
    let mut desk = Desk::empty(true).await;
    let before = stages(&desk).await;
    desk.home.passphrase = None;
    desk.restart().await;
    assert_eq!(desk.custody().await.unwrap().state, CustodyState::PassphraseNeeded);
    assert_eq!(desk.unlock("wrong".into()).await.unwrap_err().code, Code::WrongPassphrase);
    desk.unlock("passphrase".into()).await.unwrap();
    assert_eq!(desk.custody().await.unwrap().state, CustodyState::Ready);

    fs::remove_file(desk.path().join("keys.age")).unwrap();
    let custody = desk.custody().await.unwrap();
    assert!(custody.state == CustodyState::Missing && custody.message.unwrap().contains("Restore"));
    assert_eq!(stages(&desk).await, before);
}
