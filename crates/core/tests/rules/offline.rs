use keydesk_core::{
    Code, LicenseId, OfflineKeyId, Result, Source,
    command::Command,
    license::{IssueRequest, LicenseAction, Terms},
    signing::{
        Draft, EarlyAddOns, Freshness, OfflineKey, OfflineOptions, SigningCommand, current_offline_keys,
        draft, freshness, revocations,
    },
};

use crate::vendor::*;

fn drafted(vendor: &Vendor, id: LicenseId, early_add_ons: EarlyAddOns) -> Result<Draft> {
    draft(
        &vendor.records,
        vendor.license(id),
        &OfflineOptions { early_add_ons, ..Default::default() },
        vendor.now,
    )
}

fn sign(vendor: &mut Vendor, license: LicenseId) -> OfflineKeyId {
    let (claims, id) =
        (drafted(vendor, license, EarlyAddOns::default()).unwrap().claims, OfflineKeyId(vendor.source.id()));
    let token = OfflineKey {
        id,
        license,
        claims,
        text: None,
        early_add_ons: EarlyAddOns::default(),
        issued_by: "test".into(),
        revoked: false,
        newer: Default::default(),
    };
    vendor.run(Command::Signing(SigningCommand::RecordOfflineKey(Box::new(token)))).unwrap();
    id
}

fn standing(vendor: &Vendor, id: OfflineKeyId) -> Freshness {
    let is_current = current_offline_keys(&vendor.records).iter().any(|token| token.id == id);
    freshness(&vendor.records, &vendor.records.offline_keys[&id], is_current, vendor.now)
}

#[test]
fn claims_carry_the_license_and_never_its_key() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor
        .issue_with(IssueRequest { tier: "team".into(), org: Some("org-7".into()), ..Default::default() })
        .unwrap();
    vendor.act(id, add_on("users=80", None));
    let claims = drafted(&vendor, id, EarlyAddOns::default()).unwrap().claims;
    assert_eq!((&*claims.iss, &*claims.sub, &*claims.tier, claims.grace_days), ("Acme", "org-7", "team", 14));
    assert_eq!((claims.iat, claims.exp), (vendor.now.timestamp(), at("2028-01-15").timestamp()));
    assert_eq!((claims.limits["users"], claims.features["sso"]), (80, true));
    assert!(!serde_json::to_string(&claims).unwrap().contains(vendor.license(id).key.reveal()));

    let perpetual = vendor.issue("perpetual");
    let claims = drafted(&vendor, perpetual, EarlyAddOns::default()).unwrap().claims;
    assert_eq!(
        (claims.exp, claims.grace_days, claims.updates_until),
        (32_472_144_000, 0, Some(at("2028-01-15").timestamp()))
    );
}

#[test]
fn an_add_on_is_never_granted_past_its_end_not_even_on_grace_days() {
    for (ends, exp, grace_days) in
        [("2027-06-01", "2027-06-01", 0), ("2028-01-20", "2028-01-15", 5), ("2028-01-29", "2028-01-15", 14)]
    {
        let mut vendor = Vendor::with_catalog(SELF_HOSTED);
        let id = vendor.issue("team");
        vendor.act(id, add_on("investment_view=true", Some(ends)));
        let Draft { claims, notices, .. } = drafted(&vendor, id, EarlyAddOns::ExpireEarlier).unwrap();
        assert_eq!(
            (claims.exp, claims.grace_days, claims.features["investment_view"]),
            (at(exp).timestamp(), grace_days, true)
        );
        assert_eq!(notices.is_empty(), grace_days == 14);

        let claims = drafted(&vendor, id, EarlyAddOns::LeaveOut).unwrap().claims;
        assert_eq!((claims.exp, claims.grace_days), (at("2028-01-15").timestamp(), 14));
        assert_eq!(claims.features["investment_view"], grace_days == 14);
    }
}

#[test]
fn an_add_on_that_the_tier_covers_anyway_does_not_shorten_the_key() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("enterprise");
    vendor.act(id, add_on("hrm", Some("2027-02-01")));
    assert_eq!(
        drafted(&vendor, id, EarlyAddOns::ExpireEarlier).unwrap().claims.exp,
        at("2028-01-15").timestamp()
    );
}

#[test]
fn a_license_that_is_not_in_good_standing_gets_no_key() {
    let expire = LicenseAction::SetTerms(Terms { expires: Some("2026-01-01".into()), ..Default::default() });
    let troubles = [LicenseAction::Suspend, LicenseAction::Cancel, LicenseAction::Revoke, expire];
    for (action, code) in
        troubles.into_iter().zip([Code::Suspended, Code::Cancelled, Code::Revoked, Code::Expired])
    {
        let mut vendor = Vendor::with_catalog(SELF_HOSTED);
        let id = vendor.issue("business");
        vendor.act(id, action);
        assert_eq!(drafted(&vendor, id, EarlyAddOns::default()).unwrap_err().code, code);
    }
}

#[test]
fn a_token_is_stale_when_signing_again_would_give_other_claims() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("team");
    let first = sign(&mut vendor, id);
    vendor.act(id, notes("Notes are no claim"));
    vendor.now = at("2027-03-01");
    assert_eq!(standing(&vendor, first), Freshness::Current);

    vendor.edit_catalog(vendor.tier_edit("team", |tier| _ = tier.limits.insert("users".into(), 60))).unwrap();
    assert_eq!(
        standing(&vendor, first),
        Freshness::Stale { why: "Changed since it was signed: limits.".into() }
    );
    let second = sign(&mut vendor, id);
    assert_eq!(
        [standing(&vendor, first), standing(&vendor, second)],
        [Freshness::Replaced, Freshness::Current]
    );
    vendor.act(id, LicenseAction::Suspend);
    assert!(matches!(standing(&vendor, second), Freshness::Lapsed { .. }));
}

#[test]
fn a_revocation_list_names_revoked_licenses_and_revoked_tokens() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let [revoked, leaked, fine] = ["team"; 3].map(|tier| vendor.issue(tier));
    let [_, token, _] = [revoked, leaked, fine].map(|id| sign(&mut vendor, id));
    vendor.act(revoked, LicenseAction::Revoke);
    vendor.run(Command::Signing(SigningCommand::RevokeOfflineKey { license: leaked, id: token })).unwrap();
    let list = revocations(&vendor.records, vendor.now);
    assert_eq!(
        (list.sequence, list.licenses, list.tokens),
        (1, vec![revoked.to_string()], vec![token.to_string()])
    );
}
