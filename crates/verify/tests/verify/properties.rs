use keydesk_verify::{PublicKey, Request, State, unverified_claims};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::fixtures::*;

fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 512,
        rng_seed: RngSeed::Fixed(25519),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Replaces up to three bytes with up to three others, which covers changes, insertions and deletions.
fn edited(original: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    (any::<Index>(), 0..4_usize, vec(any::<u8>(), 0..4)).prop_map(move |(at, removed, inserted)| {
        let start = at.index(original.len() + 1);
        let end = original.len().min(start + removed);
        [&original[..start], &inserted, &original[end..]].concat()
    })
}

fn hostile_input() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        vec(any::<u8>(), 0..300),
        any::<String>().prop_map(String::into_bytes),
        "[A-Za-z0-9+/=_-]{0,60}\\.[A-Za-z0-9_-]{85}A".prop_map(String::into_bytes),
        proptest::sample::select(file_encodings(&token())).prop_flat_map(edited),
        edited(Request::new("KD-1", "plant-7").to_text().into_bytes()),
    ]
}

fn extreme_time() -> impl Strategy<Value = i64> {
    prop_oneof![any::<i64>(), Just(i64::MIN), Just(i64::MAX), Just(0)]
}

#[test]
fn no_single_byte_of_a_token_goes_unchecked() {
    let (payload, signature) = split(&token());
    let verifier = verifier();
    for index in 0..payload.len() + signature.len() {
        let mut bytes = [&payload[..], &signature].concat();
        bytes[index] ^= 1 << (index % 8);
        let (payload, signature) = bytes.split_at(payload.len());
        assert_eq!(verifier.verify_at(join(payload, signature), NOW).state(), State::Invalid, "byte {index}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_changed_payload_verifies(payload in edited(split(&token()).0)) {
        let (original, signature) = split(&token());
        let license = verifier().verify_at(join(&payload, &signature), NOW);
        prop_assert_eq!(license.signer().is_some(), payload == original);
    }

    #[test]
    fn no_changed_signature_verifies(signature in edited(split(&token()).1)) {
        let (payload, original) = split(&token());
        let license = verifier().verify_at(join(&payload, &signature), NOW);
        prop_assert_eq!(license.signer().is_some(), signature == original);
    }

    #[test]
    fn no_input_panics_or_grants_anything_new(input in hostile_input()) {
        let license = verifier().verify_at(&input, NOW);
        prop_assert!(license.claims().is_none_or(|read| *read == claims()));
        prop_assert!(unverified_claims(&input).is_ok() || license.state() == State::Invalid);
        prop_assert!(verifier().load_revocations(&input).is_err());
        prop_assert!(Request::parse(&input).ok().is_none_or(|request| request.deployment_id == "plant-7"));
        prop_assert_ne!(String::from_utf8_lossy(&input).parse::<PublicKey>(), Ok(signer().public_key()));
    }

    #[test]
    fn no_times_panic_or_grant_access_after_grace(
        [iat, exp, now, seen] in [extreme_time(), extreme_time(), extreme_time(), extreme_time()],
        grace_days: u32,
        tolerance: u32,
    ) {
        let token = token_with(|claims| (claims.iat, claims.exp, claims.grace_days) = (iat, exp, grace_days));
        let license = verifier().latest_seen(seen).clock_tolerance(tolerance).verify_at(token, now);
        let grace_ends = i128::from(exp) + i128::from(grace_days) * i128::from(DAY);
        prop_assert!(!license.state().grants_access() || i128::from(now.max(seen)) <= grace_ends);
        prop_assert!(license.message().ends_with('.'));
    }
}
