use keydesk_core::{
    Code, LicenseId,
    license::{LicenseAction, Origin, Proration, TierChange},
};

use crate::vendor::*;

fn preview(vendor: &Vendor, id: LicenseId, tier: &str) -> TierChange {
    TierChange::preview(
        &vendor.records,
        vendor.license(id),
        vendor.records.catalog.tier(tier).unwrap(),
        &[],
        vendor.now,
    )
    .unwrap()
}

#[test]
fn an_add_on_survives_a_tier_that_includes_it() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    let key = vendor.license(id).key.clone();
    vendor.act(id, add_on("MokoSuiteHRM", None));
    vendor.act(id, change_to("enterprise"));
    let hrm = vendor.effective(id).entitlement_list(vendor.now).into_iter().find(|held| held.code == "hrm");
    assert_eq!(hrm.unwrap().origin, Origin::Both);
    vendor.act(id, change_to("crm"));
    assert_eq!(vendor.products(id), ["base", "crm", "hrm"]);
    assert_eq!(vendor.license(id).key, key);
}

#[test]
fn add_ons_overlay_features_and_limits_until_they_end() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("team");
    for code in ["SSO=false", "investment_view=true", "users=200", "beta=true"] {
        vendor.act(id, add_on(code, Some("2027-02-01")));
    }
    let summary = |vendor: &Vendor| {
        let held = vendor.effective(id).entitlements(vendor.now);
        (
            held.features["sso"],
            held.features["investment_view"],
            held.limits["users"],
            held.features.contains_key("beta"),
        )
    };
    vendor.now = at("2027-02-01T23:59:59Z");
    assert_eq!(summary(&vendor), (false, true, 200, true));
    vendor.now = at("2027-02-02T00:00:00Z");
    assert_eq!(summary(&vendor), (true, false, 50, false));
}

#[test]
fn an_add_on_of_the_wrong_kind_is_refused() {
    let mut vendor =
        Vendor::with_catalog(&format!("{SELF_HOSTED}\n[[products]]\ncode = 'hrm'\nname = 'HRM'"));
    let id = vendor.issue("team");
    for code in ["sso", "sso=5", "users=true", "users=-2", "users=many", "hrm=false", "two words=true"] {
        assert_eq!(vendor.refusal(id, add_on(code, None)), Code::InvalidInput, "{code}");
    }
    assert_eq!(vendor.refusal(id, add_on("hmr", None)), Code::UnknownProduct);
    assert_eq!(vendor.refusal(id, LicenseAction::RemoveAddOn { code: "hrm".into() }), Code::NotFound);
}

#[test]
fn a_preview_names_what_is_gained_lost_kept_and_unseated() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("pos");
    for action in [
        add_on("erp", None),
        activate("one.example"),
        activate("staging.one.example"),
        activate("two.example"),
    ] {
        vendor.act(id, action);
    }
    let change = preview(&vendor, id, "npo");
    assert_eq!(
        change.options[0].reply,
        "Your license has moved from POS to NPO. Your key stays the same.\nNow included: MokoSuiteNPO.\n\
         No longer included: MokoSuitePOS.\nKept as add-ons: MokoSuiteERP.\nNew limits: seats 1.\n\
         Without a seat until you free one: two.example.\nIt is valid through 2028-01-15.\n\
         We owe you 120.00 USD for your unused time."
    );
}

#[test]
fn without_both_prices_in_one_currency_there_is_no_quote_and_the_change_works() {
    let mut vendor = Vendor::with_catalog(SUITE);
    vendor.edit_catalog(vendor.tier_edit("pos", |tier| tier.currency = Some("EUR".into()))).unwrap();
    vendor.edit_catalog(vendor.tier_edit("erp", |tier| tier.price = None)).unwrap();
    for tier in ["pos", "erp"] {
        let id = vendor.issue_until("crm", "2027-06-30");
        assert!(preview(&vendor, id, tier).options.iter().all(|option| option.quote.is_none()));
        vendor.act(id, LicenseAction::ChangeTier { tier: tier.into(), proration: Proration::Convert });
        assert_eq!((vendor.license(id).tier.as_str(), vendor.expiry(id).as_str()), (tier, "2027-06-30"));
    }
}

#[test]
fn leaving_a_lifetime_tier_starts_a_term_and_entering_one_ends_it() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("community");
    assert_eq!(
        preview(&vendor, id, "team").options.iter().map(|one| one.proration).collect::<Vec<_>>(),
        [Proration::Restart]
    );
    vendor.act(id, change_to("team"));
    assert_eq!(vendor.expiry(id), "2028-01-15");
    vendor.act(id, change_to("community"));
    assert_eq!(vendor.expiry(id), "never");
}

#[test]
fn asking_for_the_same_tier_does_not_restart_the_term() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue_until("crm", "2027-02-01");
    assert_eq!(
        vendor
            .try_to(id, LicenseAction::ChangeTier { tier: "CRM".into(), proration: Proration::Restart })
            .unwrap(),
        None
    );
}

#[test]
fn a_limit_that_the_new_tier_lacks_is_told_to_the_customer() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let id = vendor.issue("team");
    let change = preview(&vendor, id, "business");
    assert_eq!(change.diff.limits[0].to, "not set");
    assert!(change.options[0].reply.contains("Back to the product's own default: api_rate, repos, users."));
}
