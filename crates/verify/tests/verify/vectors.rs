//! Runs the vectors that the verifiers in every language share.

use keydesk_verify::{Claims, PublicKey, Request, Verifier};
use serde::Deserialize;

#[derive(Deserialize)]
struct Vectors {
    tokens: Vec<TokenCase>,
    requests: Vec<RequestCase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TokenCase {
    name: String,
    keys: Vec<String>,
    token: Option<String>,
    token_hex: Option<String>,
    now: i64,
    deployment: Option<String>,
    latest_seen: Option<i64>,
    revocations: Option<String>,
    revocations_seen: Option<u64>,
    revocations_accepted: Option<bool>,
    state: String,
    claims: Option<Claims>,
}

#[derive(Deserialize)]
struct RequestCase {
    license_key: String,
    deployment_id: String,
    version: Option<String>,
    text: String,
}

fn vectors() -> Vectors {
    serde_json::from_str(include_str!("../../../../tests/vectors/offline.json")).unwrap()
}

#[test]
fn every_token_vector_gives_its_state_and_claims() {
    let cases = vectors().tokens;
    assert!(!cases.is_empty());
    for case in cases {
        let keys = case.keys.iter().map(|key| key.parse::<PublicKey>().unwrap());
        let mut verifier = Verifier::new(keys).revocations_seen(case.revocations_seen.unwrap_or(0));
        if let Some(id) = case.deployment {
            verifier = verifier.deployment(id);
        }
        if let Some(time) = case.latest_seen {
            verifier = verifier.latest_seen(time);
        }
        let accepted = case.revocations.map(|list| verifier.load_revocations(list).is_ok());
        assert_eq!(accepted, case.revocations_accepted, "{}", case.name);

        let token =
            case.token.map_or_else(|| hex::decode(case.token_hex.unwrap()).unwrap(), String::into_bytes);
        let license = verifier.verify_at(token, case.now);
        assert_eq!(license.state().as_str(), case.state, "{}", case.name);
        assert_eq!(license.claims(), case.claims.as_ref(), "{}", case.name);
    }
}

#[test]
fn every_request_vector_is_written_and_read_exactly() {
    let cases = vectors().requests;
    assert!(!cases.is_empty());
    for RequestCase { license_key, deployment_id, version, text } in cases {
        let request = Request { license_key, deployment_id, version };
        assert_eq!(request.to_text(), text);
        assert_eq!(Request::parse(text), Ok(request));
    }
}
