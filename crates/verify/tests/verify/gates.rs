use crate::fixtures::*;

#[test]
fn valid_and_grace_answer_from_the_token() {
    for now in [NOW, EXPIRES + 1] {
        let license = verifier().verify_at(token(), now);
        assert_eq!(license.tier(), "team");
        assert!(license.has_feature("sso") && license.has_product("crm"));
        assert!(!license.has_feature("ads"), "the token turns off what the fallback has on");
        assert!(license.within_limit("users", 50) && !license.within_limit("users", 51));
        assert!(license.within_limit("repos", u64::MAX));
    }
}

#[test]
fn every_other_state_answers_from_the_fallback() {
    for license in [
        verifier().verify_at(token(), EXPIRES + 15 * DAY),
        verifier().verify_at(token(), 0),
        verifier().verify_at("", NOW),
        verifier().deployment("elsewhere").verify_at(token(), NOW),
    ] {
        assert_eq!(license.tier(), "community");
        assert!(!license.has_feature("sso") && !license.has_product("crm") && !license.covers_release(0));
        assert!(license.has_feature("reports") && license.has_product("base"));
        assert_eq!((license.limit("users"), license.limit("repos")), (Some(5), None));
    }
}

#[test]
fn a_key_does_not_take_away_what_it_does_not_mention() {
    let license = verifier().verify_at(token(), NOW);
    assert!(license.has_feature("reports") && license.has_product("base"));
    assert_eq!(license.limit("boards"), Some(3));
}

#[test]
fn unknown_names_and_nonsense_limits_allow_nothing() {
    let license =
        verifier().verify_at(token_with(|claims| claims.limits = [("users".into(), -2)].into()), NOW);
    assert!(!license.has_feature("ssso") && !license.has_product("hrm"));
    assert!(!license.within_limit("usres", 0) && !license.within_limit("users", 0));
}

#[test]
fn releases_are_covered_until_updates_end() {
    let license = verifier().verify_at(token_with(|claims| claims.updates_until = Some(NOW)), NOW + DAY);
    assert!(license.covers_release(NOW) && !license.covers_release(NOW + 1));
    assert!(verifier().verify_at(token(), NOW).covers_release(i64::MAX));
}
