use keydesk_core::{
    Code, LicenseId, Time,
    catalog::{Per, Quota},
    check::{MeterUsage, Query, check},
    license::{IssueRequest, LicenseAction::*},
};

use crate::vendor::*;

const STRICT: &str = "[[products]]\ncode = 'app'\nname = 'The App'\nrepo = 'Acme/app-repo'\naliases = ['0d3b']\n\
                      [[tiers]]\nkey = 'strict'\nname = 'Strict'\nquotas = { calls = { limit = 5, per = 'day' }, mb = { limit = 9, per = 'total' } }";

#[test]
fn the_first_failing_step_gives_the_reason() {
    let mut vendor = Vendor::with_catalog(STRICT);
    let request = IssueRequest {
        tier: "strict".into(),
        expires: Some("2026-01-01".into()),
        allowed_domains: vec!["shop.example".into()],
        allowed_ips: vec!["203.0.113.0/24".into()],
        ..Default::default()
    };
    let id = vendor.issue_with(request).unwrap();
    vendor.act(id, Cancel);
    vendor.act(id, Suspend);
    let mut query = Query {
        ip: "198.51.100.1".parse().ok(),
        usage: Some([("calls".into(), 5)].into()),
        ..product("app")
    };
    let fails = |vendor: &Vendor, query: &Query, reason| assert_eq!(vendor.reason(id, query.clone()), reason);

    fails(&vendor, &query, Some(Code::Suspended));
    vendor.act(id, Resume);
    fails(&vendor, &query, Some(Code::Cancelled));
    vendor.act(id, Renew);
    vendor.now = at("2029-01-01");
    fails(&vendor, &query, Some(Code::Expired));
    vendor.act(id, Renew);
    fails(&vendor, &query, Some(Code::NoEntitlement));
    vendor.act(id, add_on("app", None));
    fails(&vendor, &query, Some(Code::BindingRequired));
    query.domain = "other.example".parse().ok();
    fails(&vendor, &query, Some(Code::DomainMismatch));
    query.domain = "shop.example".parse().ok();
    fails(&vendor, &query, Some(Code::IpNotAllowed));
    query.ip = "::ffff:203.0.113.9".parse().ok();
    fails(&vendor, &query, Some(Code::NotActivated));
    vendor.act(id, activate("shop.example"));
    fails(&vendor, &query, Some(Code::UsageLimit));
    query.meter = Some("mb".into());
    fails(&vendor, &query, None);
    assert_eq!(
        vendor.check(id, &query).verdict.usage["calls"],
        MeterUsage { used: 5, remaining: 0, limit: 5 }
    );
    vendor.act(id, Revoke);
    fails(&vendor, &query, Some(Code::Revoked));
    assert_eq!(check(None, &query, vendor.now).verdict.reason, Some(Code::InvalidDlid));
}

#[test]
fn a_product_answers_to_its_code_name_repository_and_aliases() {
    let mut vendor = Vendor::with_catalog(STRICT);
    let id = vendor.issue("strict");
    vendor.act(id, add_on("app", None));
    for name in ["APP", "the app", "App-Repo", "acme/app-repo", " 0D3B "] {
        assert_eq!(vendor.reason(id, product(name)), None, "{name}");
    }
    assert_eq!(vendor.reason(id, product("acme")), Some(Code::NoEntitlement));
}

#[test]
fn a_feature_that_is_switched_off_is_not_held() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("team");
    let reasons = ["sso", "investment_view", "unheard_of"]
        .map(|name| vendor.reason(id, Query::default().asking(None, Some(name))));
    assert_eq!(reasons, [None, Some(Code::NoEntitlement), Some(Code::NoEntitlement)]);
}

#[test]
fn quota_windows_follow_the_utc_calendar() {
    let start = |per| {
        Time::from_timestamp(Quota { limit: 1, per }.window_start(at("2027-03-15T10:20:30Z")), 0)
            .unwrap()
            .to_rfc3339()
    };
    let starts = [Per::Minute, Per::Hour, Per::Day, Per::Month, Per::Total].map(start);
    assert_eq!(
        starts.map(|start| start[..16].to_owned()),
        ["2027-03-15T10:20", "2027-03-15T10:00", "2027-03-15T00:00", "2027-03-01T00:00", "1970-01-01T00:00"]
    );
}

#[test]
fn every_fix_that_is_offered_makes_the_check_pass() {
    type Trouble = fn(&mut Vendor, LicenseId) -> Query;
    let troubles: [(Trouble, &[&str]); 7] = [
        (|vendor, id| (vendor.act(id, Suspend), Query::default()).1, &["Resume the license"]),
        (|vendor, id| (vendor.act(id, Cancel), Query::default()).1, &["Reinstate the license"]),
        (
            |vendor, _| (vendor.now = at("2030-01-01"), Query::default()).1,
            &["Renew for 1 year", "Extend by 14 days"],
        ),
        (|_, _| product("pos"), &["Add MokoSuitePOS as an add-on", "Upgrade to POS"]),
        (|_, _| on("new.example"), &["Activate new.example"]),
        (
            |vendor, id| (vendor.act(id, activate("old.example")), on("new.example")).1,
            &["Free the seat of old.example", "Raise the license to 2 seats"],
        ),
        (
            |vendor, id| {
                let sites = ["a.example", "b.example", "c.example"].map(activate);
                [change_to("pos")]
                    .into_iter()
                    .chain(sites)
                    .chain([change_to("crm")])
                    .for_each(|step| _ = vendor.act(id, step));
                on("c.example")
            },
            &["Raise the license to 3 seats"],
        ),
    ];
    for (trouble, labels) in troubles {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue("crm");
        let query = trouble(&mut vendor, id);
        let fixes = vendor.check(id, &query).fixes(&vendor.effective(id), &query);
        assert_eq!(fixes.iter().map(|fix| fix.label.as_str()).collect::<Vec<_>>(), labels);
        for fix in fixes {
            let mut fixed = vendor.clone();
            fix.actions.into_iter().for_each(|action| _ = fixed.try_to(id, action).unwrap());
            assert_eq!(fixed.reason(id, query.clone()), None, "{}", fix.label);
        }
    }
}

#[test]
fn a_site_whose_name_still_starts_with_www_can_be_allowed() {
    let (mut vendor, site) = (Vendor::with_catalog(SUITE), "www.www.shop.example");
    let request =
        IssueRequest { tier: "crm".into(), allowed_domains: vec![site.into()], ..Default::default() };
    let id = vendor.issue_with(request).unwrap();
    vendor.act(id, activate(site));
    assert_eq!(vendor.reason(id, on(site)), None);
    assert_eq!(vendor.reason(id, on("shop.example")), Some(Code::DomainMismatch));
}
