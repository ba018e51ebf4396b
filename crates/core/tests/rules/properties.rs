use keydesk_core::{
    Domain, DomainPattern, Email, LicenseKey, Network, Term,
    history::Entry,
    license::{LicenseAction, Proration},
    records::{Change, Records},
    time,
};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::vendor::*;

fn action() -> impl Strategy<Value = LicenseAction> {
    let tier = prop::sample::select(vec!["base", "crm", "pos", "enterprise"]);
    let site = || (0..5).prop_map(|n| format!("site{n}.example"));
    prop_oneof![
        (tier, prop::sample::select(Proration::ALL.to_vec()))
            .prop_map(|(tier, proration)| LicenseAction::ChangeTier { tier: tier.into(), proration }),
        prop::sample::select(vec!["hrm", "pos", "sso=true", "users=5"]).prop_map(|code| add_on(code, None)),
        prop::sample::select(vec![
            LicenseAction::Renew,
            LicenseAction::Suspend,
            LicenseAction::Resume,
            LicenseAction::Cancel,
            LicenseAction::Rekey
        ]),
        site().prop_map(|site| activate(&site)),
        site().prop_map(|site| deactivate(&site)),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_log_replays_forwards_and_backwards(actions in prop::collection::vec(action(), 1..25)) {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue("pos");
        let state = |records: &Records| (records.license(id).unwrap().clone(), records.activations(id).to_vec());
        let mut mirror = vendor.records.clone();
        let start = state(&mirror);
        let mut log = Vec::new();
        for action in actions {
            let (used, is_activation) = (vendor.effective(id).seats_used(), matches!(action, LicenseAction::Activate { .. }));
            log.extend(vendor.try_to(id, action).ok().flatten().map(|entry| serde_json::from_str::<Entry>(&entry.body()).unwrap()));
            let effective = vendor.effective(id);
            prop_assert!(!is_activation || effective.seats_used() <= effective.seats().capacity().max(used));
        }
        let changes: Vec<Change> = log.into_iter().flat_map(|entry| entry.changes).collect();
        changes.iter().for_each(|change| mirror.apply(change));
        prop_assert_eq!(state(&mirror), state(&vendor.records));
        changes.into_iter().rev().for_each(|change| mirror.apply(&change.reversed()));
        prop_assert_eq!(state(&mirror), start);
    }

    #[test]
    fn monthly_renewals_never_drift(day in 1..=31_u32, renewals in 1..60_u32) {
        let mut vendor = Vendor::with_catalog(SELF_HOSTED);
        let id = vendor.issue_until("metered", &format!("2027-03-{day:02}"));
        let expected = vendor.license(id).expires_at().unwrap() + chrono::Months::new(renewals);
        (0..renewals).for_each(|_| _ = vendor.act(id, LicenseAction::Renew));
        prop_assert_eq!(vendor.license(id).expires_at(), Some(expected));
    }

    #[test]
    fn whatever_parses_as_a_domain_can_be_activated_and_then_passes(input in "(https?://)?(www\\.){0,2}[a-cü0-9._:@/\\[\\]-]{1,14}") {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue("crm");
        if input.parse::<Domain>().is_ok() {
            vendor.act(id, activate(&input));
            prop_assert_eq!(vendor.reason(id, on(&input)), None);
        }
    }

    #[test]
    fn a_bare_name_reads_like_its_address(name in "((xn--|0x)?[ax01_-]{0,4}\\.){0,3}(xn--|0x)?[ax01_-]{0,4}") {
        prop_assert_eq!(name.parse::<Domain>().ok(), format!("https://{name}/").parse().ok());
    }

    #[test]
    fn no_text_makes_a_parser_panic(input in "\\PC{0,40}") {
        let parsed = [
            input.parse::<Domain>().is_ok(), input.parse::<DomainPattern>().is_ok(), input.parse::<Network>().is_ok(),
            input.parse::<Email>().is_ok(), input.parse::<Term>().is_ok(), time::parse(&input).is_ok(),
        ];
        prop_assert!(parsed.contains(&false));
        if let Ok(key) = input.parse::<LicenseKey>() {
            prop_assert_ne!(key.masked(), key);
        }
    }
}
