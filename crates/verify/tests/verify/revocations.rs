use keydesk_verify::{Error, MAX_REVOCATION_LIST_BYTES, MAX_TOKEN_BYTES, RevocationList, State};

use crate::fixtures::*;

fn list(sequence: u64, licenses: &[&str], tokens: &[&str]) -> RevocationList {
    let mut list = RevocationList::default();
    list.iss = "vendor".into();
    list.sequence = sequence;
    list.issued_at = NOW;
    list.licenses = licenses.iter().map(ToString::to_string).collect();
    list.tokens = tokens.iter().map(ToString::to_string).collect();
    list
}

fn signed(sequence: u64, licenses: &[&str], tokens: &[&str]) -> String {
    signer().sign_revocations(&list(sequence, licenses, tokens))
}

#[test]
fn a_revoked_license_takes_all_its_tokens_and_a_revoked_token_only_itself() {
    let reissued = token_with(|claims| claims.jti = Some("token-2".into()));
    let mut verifier = verifier();

    assert_eq!(verifier.load_revocations(signed(1, &[], &["token-1"])), Ok(&list(1, &[], &["token-1"])));
    assert_eq!(verifier.verify_at(token(), NOW).state(), State::Revoked);
    assert!(!verifier.verify_at(token(), NOW).has_feature("sso"));
    assert_eq!(verifier.verify_at(&reissued, NOW).state(), State::Valid);

    verifier.load_revocations(signed(2, &["license-1"], &[])).unwrap();
    assert_eq!(verifier.verify_at(&reissued, NOW).state(), State::Revoked);
}

#[test]
fn a_later_list_can_reinstate_but_an_older_one_cannot() {
    let mut verifier = verifier();
    verifier.load_revocations(signed(5, &["license-1"], &[])).unwrap();
    assert_eq!(
        verifier.load_revocations(signed(4, &[], &[])),
        Err(Error::OldRevocations { offered: 4, seen: 5 })
    );
    assert_eq!(verifier.verify_at(token(), NOW).state(), State::Revoked);

    verifier.load_revocations(signed(6, &[], &[])).unwrap();
    assert_eq!(verifier.verify_at(token(), NOW).state(), State::Valid);
}

#[test]
fn after_a_restart_neither_an_older_list_nor_no_list_will_do() {
    let mut verifier = verifier().revocations_seen(5);
    assert_eq!(verifier.load_revocations(signed(4, &[], &[])).unwrap_err().code(), "old_revocations");
    let license = verifier.verify_at(token(), NOW);
    assert_eq!(
        (license.state(), license.error()),
        (State::Invalid, Some(&Error::MissingRevocations { seen: 5 }))
    );

    verifier.load_revocations(signed(5, &[], &[])).unwrap();
    assert_eq!(verifier.verify_at(token(), NOW).state(), State::Valid);
}

#[test]
fn a_strangers_list_changes_nothing() {
    let mut verifier = verifier();
    let forged = stranger().sign_revocations(&list(u64::MAX, &["license-1"], &[]));
    assert_eq!(verifier.load_revocations(forged).unwrap_err().code(), "bad_revocations");
    assert_eq!(verifier.verify_at(token(), NOW).state(), State::Valid);
    assert!(verifier.load_revocations(signed(1, &[], &[])).is_ok());
}

#[test]
fn lists_and_tokens_cannot_pass_for_each_other() {
    assert_eq!(verifier().load_revocations(token()).unwrap_err().code(), "bad_revocations");
    assert_eq!(refusal(signed(1, &[], &[])), Some("bad_signature"));

    // Moving the context into the payload makes the signature fit, but the payload is then not JSON.
    let (payload, signature) = split(&signed(1, &[], &[]));
    let payload = [b"keydesk-revocations-v1\n", &payload[..]].concat();
    assert_eq!(refusal(join(&payload, &signature)), Some("bad_claims"));
}

#[test]
fn a_list_has_its_own_size_limit() {
    let long = signed(1, &["019b76da-a801-70b2-8f43-c7d91e04a5b6"; 2000], &[]);
    assert!(long.len() > MAX_TOKEN_BYTES);
    assert_eq!(verifier().load_revocations(long).unwrap().licenses.len(), 2000);
    let too_long = vec![b' '; MAX_REVOCATION_LIST_BYTES + 1];
    assert_eq!(verifier().load_revocations(too_long).unwrap_err().code(), "too_large");
}
