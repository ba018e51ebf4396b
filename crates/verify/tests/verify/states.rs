use keydesk_verify::{Encoding, LIFETIME, State, Verifier, unverified_claims};

use crate::fixtures::*;

fn state_at(token: &str, now: i64) -> State {
    verifier().verify_at(token, now).state()
}

#[test]
fn expiry_and_grace_hold_to_the_second() {
    let token = token_with(|claims| claims.grace_days = 7);
    assert_eq!(state_at(&token, EXPIRES), State::Valid);
    assert_eq!(state_at(&token, EXPIRES + 1), State::Grace);
    assert_eq!(state_at(&token, EXPIRES + 7 * DAY), State::Grace);
    assert_eq!(state_at(&token, EXPIRES + 7 * DAY + 1), State::Expired);
}

#[test]
fn zero_grace_days_go_straight_to_expired() {
    let token = token_with(|claims| claims.grace_days = 0);
    assert_eq!(state_at(&token, EXPIRES), State::Valid);
    assert_eq!(state_at(&token, EXPIRES + 1), State::Expired);
}

#[test]
fn a_lifetime_license_is_valid_by_the_system_clock() {
    let token = token_with(|claims| (claims.iat, claims.exp) = (0, LIFETIME));
    assert_eq!(verifier().verify(token).state(), State::Valid);
    assert_eq!(
        verifier().verify(token_with(|claims| (claims.iat, claims.exp) = (0, 1))).state(),
        State::Expired
    );
}

#[test]
fn extreme_times_do_not_overflow() {
    let token =
        token_with(|claims| (claims.iat, claims.exp, claims.grace_days) = (i64::MIN, i64::MAX - 1, u32::MAX));
    assert_eq!(state_at(&token, i64::MIN), State::Valid);
    assert_eq!(state_at(&token, i64::MAX), State::Grace);
}

#[test]
fn a_bound_token_works_only_on_its_deployments() {
    let unnamed = Verifier::new([signer().public_key()]);
    let state_on = |id: &str| unnamed.clone().deployment(id).verify_at(token(), NOW).state();
    assert_eq!(state_on("plant-8"), State::Valid);
    assert_eq!(state_on("plant-8\n"), State::Valid);
    assert_eq!(state_on("plant-9"), State::WrongDeployment);
    assert_eq!(state_on("PLANT-8"), State::WrongDeployment);
    assert_eq!(unnamed.verify_at(token(), NOW).state(), State::WrongDeployment);
    assert_eq!(
        unnamed.verify_at(token_with(|claims| claims.deployment_ids.clear()), NOW).state(),
        State::Valid
    );
}

#[test]
fn an_unknown_signers_claims_can_be_inspected_but_are_not_trusted() {
    let token = stranger().sign(&claims(), Encoding::Base64Url);
    let license = verifier().verify_at(&token, NOW);
    assert_eq!((license.state(), license.claims(), license.signer()), (State::Invalid, None, None));
    assert_eq!(refusal(&token), Some("bad_signature"));
    assert_eq!(unverified_claims(&token), Ok(claims()));
}

#[test]
fn an_expired_token_still_shows_its_claims() {
    let license = verifier().verify_at(token(), EXPIRES + 100 * DAY);
    assert_eq!((license.state(), license.claims(), license.error()), (State::Expired, Some(&claims()), None));
}

#[test]
fn the_grace_warning_counts_down() {
    let message_at = |now| verifier().verify_at(token(), now).message();
    assert!(message_at(EXPIRES + 1).contains("within 14 days"));
    assert!(message_at(EXPIRES + 14 * DAY).contains("within a day"));
}

#[test]
fn states_serialize_as_their_names() {
    use State::*;
    for state in [Valid, Grace, Expired, Invalid, WrongDeployment, Revoked, ClockError] {
        assert_eq!(serde_json::to_value(state).unwrap(), state.as_str());
    }
}
