use keydesk_verify::{License, State};

use crate::fixtures::*;

/// A product that stores what each run tells it to.
#[derive(Default)]
struct Product {
    latest_seen: i64,
    latest_issue_seen: i64,
}

impl Product {
    fn run(&mut self, token: &str, now: i64) -> State {
        let verifier = verifier().latest_seen(self.latest_seen).latest_issue_seen(self.latest_issue_seen);
        let license = verifier.verify_at(token, now);
        (self.latest_seen, self.latest_issue_seen) = (license.latest_seen(), license.latest_issue_seen());
        license.state()
    }
}

#[test]
fn the_clock_may_be_one_day_before_issue() {
    assert_eq!(verifier().verify_at(token(), ISSUED - DAY).state(), State::Valid);
    assert_eq!(verifier().verify_at(token(), ISSUED - DAY - 1).state(), State::ClockError);
}

#[test]
fn a_rollback_is_an_error_until_the_clock_catches_up() {
    let mut product = Product::default();
    assert_eq!(product.run(&token(), NOW), State::Valid);
    assert_eq!(product.run(&token(), NOW - 1), State::ClockError);
    assert_eq!(product.run(&token(), NOW - 1), State::ClockError);
    assert_eq!(product.run(&token(), NOW), State::Valid);
}

#[test]
fn a_rollback_does_not_revive_an_expired_key() {
    let mut product = Product::default();
    assert_eq!(product.run(&token(), EXPIRES + 20 * DAY), State::Expired);
    assert_eq!(product.run("", NOW), State::Invalid);
    assert_eq!(product.run(&token(), NOW), State::ClockError);
}

#[test]
fn a_newly_issued_key_recovers_from_a_clock_that_ran_ahead() {
    let mut product = Product::default();
    assert_eq!(product.run(&token(), NOW + 9000 * DAY), State::Expired);
    assert_eq!(product.run(&token(), NOW), State::ClockError);

    let reissued = token_with(|claims| claims.iat = NOW);
    assert_eq!(product.run(&reissued, NOW + DAY), State::Valid);
    assert_eq!(product.run(&reissued, NOW), State::ClockError, "each new key forgives only once");
}

#[test]
fn swapping_between_two_keys_does_not_restart_the_check() {
    let (older, newer) = (token(), token_with(|claims| claims.iat += 1));
    let mut product = Product::default();
    product.run(&newer, NOW);
    product.run(&older, NOW + DAY);
    assert_eq!(product.run(&newer, NOW), State::ClockError);
}

#[test]
fn a_wrong_clock_before_the_first_key_is_not_remembered() {
    let mut product = Product::default();
    product.run("", NOW + 9000 * DAY);
    assert_eq!(product.latest_seen, 0);
}

#[test]
fn tolerance_absorbs_a_correction_but_buys_no_time() {
    let check =
        |seen, now| -> License { verifier().latest_seen(seen).clock_tolerance(300).verify_at(token(), now) };
    assert_eq!(check(NOW, NOW - 300).state(), State::Valid);
    assert_eq!(check(NOW, NOW - 300).latest_seen(), NOW);
    assert_eq!(check(NOW, NOW - 301).state(), State::ClockError);
    assert_eq!(check(EXPIRES + 1, EXPIRES - 100).state(), State::Grace);
}
