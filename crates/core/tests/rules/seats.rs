use keydesk_core::{
    Code,
    check::Query,
    license::{IssueRequest, LicenseAction},
};

use crate::vendor::*;

fn machine(fingerprint: &str) -> LicenseAction {
    LicenseAction::Activate { domain: None, fingerprint: Some(fingerprint.into()) }
}

#[test]
fn repeating_an_activation_takes_no_second_seat() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    assert_eq!(vendor.reason(id, on("shop.example")), Some(Code::NotActivated));
    vendor.act(id, activate("shop.example"));
    assert_eq!(vendor.try_to(id, activate("https://WWW.shop.example/admin")).unwrap(), None);
    assert_eq!(vendor.refusal(id, activate("other.example")), Code::DomainLimit);
    assert_eq!(vendor.reason(id, on("other.example")), Some(Code::DomainLimit));
}

#[test]
fn when_seats_shrink_the_oldest_keep_working_and_none_is_deleted() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("pos");
    let sites = ["zeta.example", "alpha.example", "mid.example"];
    sites.iter().for_each(|site| _ = vendor.act(id, activate(site)));
    let reasons = |vendor: &Vendor| sites.map(|site| vendor.reason(id, on(site)));

    vendor.act(id, change_to("crm"));
    assert_eq!(reasons(&vendor), [None, Some(Code::DomainLimit), Some(Code::DomainLimit)]);
    assert_eq!(vendor.refusal(id, activate(sites[1])), Code::DomainLimit);
    vendor.act(id, deactivate(sites[0]));
    assert_eq!(reasons(&vendor), [Some(Code::DomainLimit), None, Some(Code::DomainLimit)]);
    vendor.act(id, change_to("pos"));
    assert_eq!(reasons(&vendor), [Some(Code::NotActivated), None, None]);
}

#[test]
fn ten_development_sites_take_no_seat_but_must_be_activated_and_allowed() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, activate("shop.example"));
    assert_eq!(vendor.reason(id, on("site0.test")), Some(Code::NotActivated));
    (0..10).for_each(|n| _ = vendor.act(id, activate(&format!("site{n}.test"))));
    assert_eq!((vendor.reason(id, on("site9.test")), vendor.effective(id).seats_used()), (None, 1));
    assert_eq!(vendor.refusal(id, activate("localhost")), Code::DomainLimit);

    let request = IssueRequest {
        tier: "crm".into(),
        allowed_domains: vec!["*.shop.example".into()],
        ..Default::default()
    };
    let restricted = vendor.issue_with(request).unwrap();
    assert_eq!(vendor.refusal(restricted, activate("localhost")), Code::DomainMismatch);
    vendor.act(restricted, activate("staging.shop.example"));
}

#[test]
fn naming_a_domain_does_not_get_around_a_machine_binding() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("business");
    assert_eq!(vendor.reason(id, Query::default()), Some(Code::BindingRequired));
    assert_eq!(vendor.reason(id, on("shop.example")), Some(Code::BindingRequired));
    vendor.act(id, machine("m-1"));
    assert_eq!(vendor.refusal(id, machine("m-2")), Code::MachineLimit);
    let from = |fingerprint| Query::for_site(Some("shop.example"), Some(fingerprint)).unwrap();
    assert_eq!(
        [vendor.reason(id, from("m-1")), vendor.reason(id, from("m-2"))],
        [None, Some(Code::MachineLimit)]
    );
}

#[test]
fn a_tier_without_seats_notes_a_bounded_number_of_sites_and_refuses_none() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("team");
    (0..120).for_each(|n| _ = vendor.try_to(id, machine(&format!("m-{n}"))).unwrap());
    assert_eq!((vendor.effective(id).activations.len(), vendor.effective(id).seats_used()), (100, 0));
    assert_eq!(vendor.reason(id, on("any.example")), None);
}

#[test]
fn an_expired_license_can_deactivate_and_cannot_activate() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("pos");
    vendor.act(id, activate("old.example"));
    vendor.now = at("2030-01-01");
    assert_eq!(vendor.refusal(id, activate("new.example")), Code::Expired);
    vendor.act(id, deactivate("old.example"));
    assert_eq!(vendor.refusal(id, deactivate("old.example")), Code::NotActivated);
}
