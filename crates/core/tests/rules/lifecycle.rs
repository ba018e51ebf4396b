use keydesk_core::{
    Code,
    check::Query,
    license::{IssueRequest, License, LicenseAction::*, Status, Terms},
};

use crate::vendor::*;

#[test]
fn a_license_runs_one_term_through_the_end_of_its_last_day() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let expiries = ["team", "business", "trial", "community"].map(|tier| {
        let id = vendor.issue(tier);
        vendor.expiry(id)
    });
    assert_eq!(expiries, ["2028-01-15", "2027-02-15", "2027-01-29", "never"]);
}

#[test]
fn expiry_and_grace_hold_to_the_second() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue_until("team", "2027-03-01");
    for (now, status, valid) in [
        ("2027-03-01T23:59:59Z", Status::Active, true),
        ("2027-03-02T00:00:00Z", Status::Grace, true),
        ("2027-03-15T23:59:59Z", Status::Grace, true),
        ("2027-03-16T00:00:00Z", Status::Expired, false),
    ] {
        vendor.now = at(now);
        let verdict = vendor.check(id, &Query::default()).verdict;
        assert_eq!(
            (verdict.status, verdict.valid, verdict.in_grace),
            (Some(status), valid, status == Status::Grace),
            "{now}"
        );
        assert_eq!(verdict.features.is_empty(), !valid);
    }
    vendor.act(id, SetTerms(Terms { grace_days: Some("15".into()), ..Default::default() }));
    assert_eq!(vendor.status(id), Status::Grace);
}

#[test]
fn a_renewal_lifts_a_cancellation_and_never_a_suspension() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, Cancel);
    assert_eq!(vendor.refusal(id, Resume), Code::NotAllowed);
    vendor.act(id, Suspend);
    vendor.act(id, Resume);
    assert_eq!(vendor.status(id), Status::Cancelled);
    vendor.act(id, Suspend);
    vendor.act(id, Renew);
    assert_eq!(vendor.status(id), Status::Suspended);
    vendor.act(id, Resume);
    assert_eq!((vendor.status(id), vendor.expiry(id).as_str()), (Status::Active, "2029-01-15"));
}

#[test]
fn revoking_is_final() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, activate("shop.example"));
    let revocation = vendor.act(id, Revoke);
    for action in [
        Resume,
        Renew,
        Extend { days: 1 },
        Rekey,
        change_to("pos"),
        add_on("hrm", None),
        activate("new.example"),
    ] {
        assert_eq!(vendor.refusal(id, action), Code::Revoked);
    }
    assert_eq!(vendor.undo(revocation).unwrap_err().code, Code::Revoked);
    assert_eq!(vendor.try_to(id, Revoke).unwrap(), None);
    vendor.act(id, notes("Posted in public"));
    vendor.act(id, deactivate("shop.example"));
}

#[test]
fn a_trial_is_converted_to_a_full_term_and_never_renewed() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("trial");
    assert_eq!(vendor.refusal(id, Renew), Code::NotAllowed);
    vendor.now = at("2027-01-20");
    vendor.act(id, change_to("business"));
    assert_eq!(vendor.expiry(id), "2027-02-20");
}

#[test]
fn an_extension_counts_from_today_once_expired() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let (running, lapsed, endless) =
        (vendor.issue("crm"), vendor.issue_until("crm", "2026-05-01"), vendor.issue_until("crm", "never"));
    vendor.act(running, Extend { days: 10 });
    vendor.act(lapsed, Extend { days: 10 });
    assert_eq!([vendor.expiry(running), vendor.expiry(lapsed)], ["2028-01-25", "2027-01-25"]);
    assert_eq!(vendor.refusal(endless, Extend { days: 10 }), Code::NotAllowed);
    assert_eq!(vendor.refusal(endless, Renew), Code::NotAllowed);
    assert_eq!(vendor.refusal(running, Extend { days: u32::MAX }), Code::InvalidDate);
}

#[test]
fn renewing_a_perpetual_license_buys_more_updates() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("perpetual");
    let release = |date| Query { released_at: Some(at(date)), ..Query::default() };
    assert_eq!(vendor.reason(id, release("2028-01-15")), None);
    assert_eq!(vendor.reason(id, release("2028-01-16")), Some(Code::UpdatesExpired));
    vendor.act(id, Renew);
    assert_eq!(vendor.reason(id, release("2029-01-15")), None);
    assert_eq!(vendor.expiry(id), "never");
}

#[test]
fn rekeying_keeps_all_else() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, activate("shop.example"));
    let before = vendor.license(id).clone();
    vendor.act(id, Rekey);
    assert!(vendor.records.license_with_key(before.key.reveal()).is_none());
    let after = vendor.license(id).clone();
    assert_eq!(after, License { key: after.key.clone(), former_keys: vec![before.key.clone()], ..before });
    assert_eq!(vendor.reason(id, on("shop.example")), None);
}

#[test]
fn an_email_in_any_letter_case_is_one_customer() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let request = |email: &str, org: Option<&str>| IssueRequest {
        tier: "crm".into(),
        email: email.into(),
        org: org.map(Into::into),
        ..Default::default()
    };
    let first = vendor.issue_with(request("Ops@Harbor.example", None)).unwrap();
    let second = vendor.issue_with(request(" ops@harbor.EXAMPLE ", Some("org-1"))).unwrap();
    assert_eq!(vendor.license(first).customer, vendor.license(second).customer);
    assert_eq!(
        vendor.records.customer(vendor.license(first).customer).unwrap().org.as_deref(),
        Some("org-1")
    );
    assert_eq!(
        vendor.issue_with(request("ops@harbor.example", Some("org-2"))).unwrap_err().field.as_deref(),
        Some("org")
    );
}

#[test]
fn a_bad_request_names_its_field_and_issues_nothing() {
    let good = || IssueRequest { tier: "crm".into(), ..Default::default() };
    let mistakes = [
        (IssueRequest { tier: "cmr".into(), ..good() }, "tier", "Did you mean \"crm\"?"),
        (IssueRequest { tier: "platinum".into(), ..good() }, "tier", "Choose from: base, crm"),
        (IssueRequest { email: "harbor.example".into(), ..good() }, "email", "name@example.com"),
        (IssueRequest { name: Some("a\nBcc: x".into()), ..good() }, "name", "line break"),
        (IssueRequest { name: Some("a".repeat(201)), ..good() }, "name", "200"),
        (IssueRequest { expires: Some("31/12/2027".into()), ..good() }, "expires", "2027-06-30"),
        (IssueRequest { max_activations: Some(0), ..good() }, "max_activations", "-1"),
        (IssueRequest { allowed_domains: vec!["*.com".into()], ..good() }, "allowed_domains", "everyone"),
        (IssueRequest { allowed_ips: vec!["10.0.0.0/33".into()], ..good() }, "allowed_ips", "range"),
    ];
    let mut vendor = Vendor::with_catalog(SUITE);
    for (request, field, words) in mistakes {
        let error = vendor.issue_with(request).unwrap_err();
        assert!(error.field.as_deref() == Some(field) && error.message.contains(words), "{error:?}");
    }
    assert_eq!(vendor.records.licenses().count(), 0);
}
