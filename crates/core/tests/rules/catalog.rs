use keydesk_core::{
    Code, Conflict, Money, Seats,
    catalog::{CatalogEdit, TierImpact},
    history::{Difference, FieldKind},
    license::{IssueRequest, LicenseAction},
    text, unusual_decimals,
};

use crate::vendor::*;

#[test]
fn every_suite_tier_grants_exactly_its_products() {
    let expected = [
        ("base", "base"),
        ("crm", "base crm"),
        ("erp", "base crm erp"),
        ("child", "base crm child"),
        ("create", "base crm create"),
        ("npo", "base crm npo"),
        ("pos", "base crm erp pos"),
        ("shop", "base crm erp shop"),
        ("hrm", "base crm hrm"),
        ("mrp", "base crm erp mrp"),
        ("restaurant", "base crm erp pos restaurant"),
        ("enterprise", "base crm erp child create npo pos shop hrm mrp restaurant"),
    ];
    let mut vendor = Vendor::with_catalog(SUITE);
    assert_eq!(vendor.records.catalog.tiers.len(), expected.len());
    for (tier, products) in expected {
        let id = vendor.issue(tier);
        assert_eq!(vendor.products(id).join(" "), products);
        for code in expected[11].1.split(' ') {
            let refusal = (!products.split(' ').any(|held| held == code)).then_some(Code::NoEntitlement);
            assert_eq!(vendor.reason(id, product(code)), refusal, "{tier} asked for {code}");
        }
    }
}

#[test]
fn enterprise_grants_a_product_that_is_added_later() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let (enterprise, restaurant) = (vendor.issue("enterprise"), vendor.issue("restaurant"));
    assert_eq!(vendor.reason(enterprise, product("fleet")), Some(Code::NoEntitlement));
    vendor.apply("[[products]]\ncode = 'fleet'\nname = 'MokoSuiteFleet'").unwrap();
    assert_eq!(vendor.reason(enterprise, product("fleet")), None);
    assert_eq!(vendor.reason(restaurant, product("fleet")), Some(Code::NoEntitlement));
}

#[test]
fn a_mistake_gives_its_line_and_changes_nothing() {
    let tier = |line: &str| format!("# Tiers\n\n[[tiers]]\nkey = 'new'\nname = 'New'\n{line}\n");
    let mistakes = [
        (tier("seats = 3"), 6, "unknown field `seats`"),
        (tier("position = 3"), 6, "`position`"),
        (tier("term = 'a year'"), 6, "is not a term"),
        (tier("term = '0 days'"), 6, "is not a term"),
        (tier("products = ['bsae']"), 6, "Did you mean \"base\"?"),
        (tier("max_activations = 0"), 6, "-1 for unlimited"),
        (tier("limits = { users = -2 }"), 6, "cannot be a limit"),
        (tier("features = { 'single sign-on' = true }"), 6, "feature name"),
        (tier("quotas = { calls = { limit = 1, per = 'week' } }"), 6, "unknown variant `week`"),
        (tier("quotas = { calls = { limit = 1, per = 'day', burst = 2 } }"), 6, "unknown field `burst`"),
        (tier("price = 99.5"), 6, "floating point"),
        (tier("price = 9900"), 6, "needs a currency"),
        (tier("updates_term = '1 year'"), 6, "lifetime"),
        (tier("[[tiers]]\nkey = 'new'\nname = 'Again'"), 7, "appears twice"),
        (tier("[[tiers]]\nname = 'No key'"), 6, "missing field `key`"),
        (tier("[[tier]]"), 6, "unknown field `tier`"),
        (tier("[[products]]\ncode = 'x'\nname = 'X'\nrepo = 'no-owner'"), 9, "owner/name"),
        (tier("grace_days = "), 6, ""),
        (String::new(), 1, "empty"),
    ];
    let mut vendor = Vendor::with_catalog(SUITE);
    let before = vendor.records.catalog.clone();
    for (text, line, words) in mistakes {
        let error = vendor.apply(&text).unwrap_err();
        assert_eq!(error.code, Code::InvalidCatalog);
        assert!(
            error.message.starts_with(&format!("Catalog line {line}: ")) && error.message.contains(words),
            "{text}\n{error}"
        );
    }
    assert_eq!(vendor.records.catalog, before);
}

#[test]
fn an_export_reads_back_the_same_and_applying_it_changes_nothing() {
    for text in [
        SUITE,
        SELF_HOSTED,
        "[[products]]\ncode = 'a'\nname = 'Say \"hi\" \\ ü'\naliases = ['x']\narchived = true",
    ] {
        let mut vendor = Vendor::with_catalog(text);
        let exported = vendor.records.catalog.to_toml().unwrap();
        assert_eq!(Vendor::with_catalog(&exported).records.catalog, vendor.records.catalog);
        assert_eq!(vendor.apply(&exported).unwrap(), None);
    }
}

#[test]
fn what_is_in_use_is_archived_and_the_rest_deleted() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue("crm");
    vendor.act(id, add_on("hrm", None));
    vendor
        .edit_catalog(CatalogEdit::File { text: "[[tiers]]\nkey = 'new'\nname = 'New'".into(), prune: true })
        .unwrap();

    let catalog = &vendor.records.catalog;
    assert_eq!(
        catalog.tiers.iter().map(|tier| (tier.key.as_str(), tier.archived)).collect::<Vec<_>>(),
        [("crm", true), ("new", false)]
    );
    assert!(catalog.products.iter().all(|product| product.archived));
    assert_eq!(catalog.products.len(), 3);
    assert_eq!(vendor.products(id), ["base", "crm", "hrm"]);
    let refused = vendor.issue_with(IssueRequest { tier: "crm".into(), ..Default::default() }).unwrap_err();
    assert!(refused.message.contains("archived"));
    vendor.act(id, LicenseAction::Renew);
}

#[test]
fn a_tier_edit_counts_who_gains_and_loses_and_then_applies_at_once() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let licenses = [vendor.issue("pos"), vendor.issue("pos"), vendor.issue("pos")];
    vendor.act(licenses[0], add_on("erp", None));
    vendor.act(licenses[1], activate("one.example"));
    vendor.act(licenses[1], activate("two.example"));
    let before = vendor.records.catalog.clone();
    let edit = vendor.tier_edit("pos", |tier| {
        tier.products = ["base", "crm", "pos", "shop"].map(Into::into).into();
        tier.max_activations = Seats(1);
    });
    vendor.edit_catalog(edit).unwrap();

    let [mut impact] = TierImpact::between(&before, &vendor.records.catalog).try_into().unwrap();
    for id in licenses {
        impact.count(
            [&before, &vendor.records.catalog],
            vendor.license(id),
            vendor.records.activations(id),
            vendor.now,
        );
    }
    let effects: Vec<String> =
        impact.effects.iter().map(|effect| format!("{} {}", effect.licenses, effect.what)).collect();
    assert_eq!(
        effects,
        ["3 gain MokoSuiteShop", "3 go from 3 to 1 seats", "2 lose MokoSuiteERP", "1 lose 1 seat in use"]
    );
    assert_eq!(vendor.products(licenses[2]), ["base", "crm", "pos", "shop"]);
}

#[test]
fn a_new_price_reads_as_money() {
    let mut vendor = Vendor::with_catalog(SELF_HOSTED);
    let entry =
        vendor.edit_catalog(vendor.tier_edit("business", |tier| tier.price = Some(14_900))).unwrap().unwrap();
    let difference = &entry.differences()[0];
    assert_eq!([&difference.from, &difference.to], ["99.00 USD", "149.00 USD"]);
}

#[test]
fn the_window_is_shown_names_in_place_of_keys() {
    let text = "[[products]]\ncode = 'crm'\nname = 'Fernhill CRM'\n[[tiers]]\nkey = 'crm'\nname = 'Sales'";
    let catalog = Vendor::with_catalog(text).records.catalog;
    for (kind, field, value, shown) in [
        (FieldKind::Tier, "Tier", "crm", "Sales"),
        (FieldKind::Tier, "Tier", "deleted", "deleted"),
        (FieldKind::Products, "Products", "crm, deleted", "Fernhill CRM, deleted"),
        (FieldKind::Products, "Products", "*", "every product"),
        (FieldKind::Products, "Products", "none", "none"),
        (FieldKind::Other, "Notes", "crm", "crm"),
    ] {
        let [field, value] = [field, value].map(str::to_owned);
        let mut difference =
            Difference { field: field.clone(), from: value.clone(), to: value.clone(), kind };
        let mut conflict = Conflict { field, was: value.clone(), mine: value.clone(), theirs: value };
        difference.show_names(&catalog);
        conflict.show_names(&catalog);
        assert_eq!(
            [difference.from, difference.to, conflict.was, conflict.mine, conflict.theirs],
            [shown; 5]
        );
    }

    let mut vendor = Vendor::with_catalog(text);
    let entry = vendor.edit_catalog(vendor.tier_edit("crm", |tier| tier.products.push("crm".into())));
    let mut difference = entry.unwrap().unwrap().differences().remove(0);
    difference.show_names(&catalog);
    assert_eq!([difference.field, difference.to], ["Sales: Products", "Fernhill CRM"]);
}

#[test]
fn amounts_have_their_currencys_decimals() {
    let words = |currency: &str| Money { minor: 12_345, currency: currency.into() }.to_string();
    assert_eq!(
        ["USD", "JPY", "KWD", "CLF", "XYZ"].map(words),
        ["123.45 USD", "12345 JPY", "12.345 KWD", "1.2345 CLF", "123.45 XYZ"]
    );
    let with =
        |places| text::listed(unusual_decimals().into_iter().filter(|one| one.1 == places).map(|one| one.0));
    assert_eq!(
        with(0),
        "BIF, CLP, DJF, GNF, ISK, JPY, KMF, KRW, PYG, RWF, UGX, UYI, VND, VUV, XAF, XOF, XPF"
    );
    assert_eq!(with(3), "BHD, IQD, JOD, KWD, LYD, OMR, TND");
    assert_eq!(with(4), "CLF, UYW");
    assert_eq!(unusual_decimals().len(), 26);
}
