//! Every row of the tables in tests/fixtures/cases.

use keydesk_core::{
    Code, Domain, DomainPattern, Email, Endpoint, Money,
    license::{LicenseAction, TierChange},
    time,
};

use crate::vendor::*;

fn rows<const N: usize>(table: &'static str) -> Vec<[&'static str; N]> {
    let rows: Vec<_> =
        table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap()).collect();
    assert!(rows.len() >= 5);
    rows
}

#[test]
fn domains() {
    for [input, stored, takes_a_seat] in rows(include_str!("../../../../tests/fixtures/cases/domains.tsv")) {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.issue("crm");
        if stored == "refused" {
            assert_eq!(vendor.refusal(id, activate(input)), Code::InvalidDomain, "{input}");
            continue;
        }
        vendor.act(id, activate(input));
        assert_eq!(vendor.effective(id).activations[0].site.to_string(), stored, "{input}");
        assert_eq!(vendor.effective(id).seats_used(), usize::from(takes_a_seat == "yes"), "{input}");
    }
}

#[test]
fn patterns() {
    for [pattern, domain, matches] in rows(include_str!("../../../../tests/fixtures/cases/patterns.tsv")) {
        let found = match pattern.parse::<DomainPattern>() {
            Ok(pattern) if pattern.matches(&domain.parse().unwrap()) => "yes",
            Ok(_) => "no",
            Err(_) => "pattern refused",
        };
        assert_eq!(found, matches, "{pattern} against {domain}");
    }
}

#[test]
fn renewals() {
    for [case, term, expiry, today, renewals, new_expiry] in
        rows(include_str!("../../../../tests/fixtures/cases/renewals.tsv"))
    {
        let mut vendor = Vendor::with_catalog(&format!("[[tiers]]\nkey = 'a'\nname = 'A'\nterm = '{term}'"));
        vendor.now = at(&format!("{today}T09:00:00Z"));
        let id = vendor.issue_until("a", expiry);
        for _ in 0..renewals.parse().unwrap() {
            vendor.act(id, LicenseAction::Renew);
        }
        assert_eq!(vendor.expiry(id), new_expiry, "{case}");
    }
}

#[test]
fn proration() {
    for row in rows(include_str!("../../../../tests/fixtures/cases/proration.tsv")) {
        let [old_price, new_price, term, today, expiry, mode, credit, due, new_expiry] = row;
        let tier = |key, price| {
            format!(
                "[[tiers]]\nkey = '{key}'\nname = 'T'\nterm = '{term}'\nprice = {price}\ncurrency = 'USD'\n"
            )
        };
        let mut vendor = Vendor::with_catalog(&(tier("old", old_price) + &tier("new", new_price)));
        vendor.now = at(&format!("{today}T09:00:00Z"));
        let (id, proration) = (vendor.issue_until("old", expiry), mode.parse().unwrap());

        let preview = TierChange::preview(
            &vendor.records,
            vendor.license(id),
            vendor.records.catalog.tier("new").unwrap(),
            &[],
            vendor.now,
        )
        .unwrap();
        let option = preview.option(proration).unwrap();
        let quote = option.quote.as_ref().unwrap();
        assert_eq!([quote.credit.to_string(), quote.due.to_string()], [credit, due], "{row:?}");
        assert_eq!(time::expiry_words(option.expires_at), new_expiry, "{row:?}");
        vendor.act(id, LicenseAction::ChangeTier { tier: "new".into(), proration });
        assert_eq!(vendor.expiry(id), new_expiry, "{row:?}");
    }
}

#[test]
fn further_domains() {
    let stored = [
        ("www.www.example.com", "www.example.com"),
        ("www.co.uk", "www.co.uk"),
        (" example.com\u{200b} ", "example.com"),
        ("example.com/go?to=https://other.example", "example.com"),
        ("//example.com", "example.com"),
        ("http://[2001:DB8::1]:8080/", "2001:db8::1"),
        ("2001:db8::1", "2001:db8::1"),
        ("ＥＸＡＭＰＬＥ。com", "example.com"),
    ];
    for (input, expected) in stored {
        assert_eq!(input.parse::<Domain>().unwrap().as_str(), expected, "{input}");
    }
    let long = format!("{}.example", "a".repeat(64));
    for refused in [
        "",
        "http://",
        "a..example",
        "12345",
        "one.example\ntwo.example",
        "one.example,two.example",
        "<b>",
        &long,
    ] {
        assert_eq!(refused.parse::<Domain>().unwrap_err().code, Code::InvalidDomain, "{refused}");
    }
    for refused in ["*.co.uk", "*.github.io", "shop.*.com", "*example.com", "*.203.0.113.7"] {
        assert!(refused.parse::<DomainPattern>().is_err(), "{refused}");
    }
}

#[test]
fn a_development_label_counts_only_in_front_of_a_registrable_domain() {
    let is_development = |name: &str| name.parse::<Domain>().unwrap().is_development();
    for free in [
        "dev.example.co.uk",
        "test.shop.example.com",
        "a.localhost",
        "nas.local",
        "10.1.2.3",
        "192.168.0.9",
        "::1",
    ] {
        assert!(is_development(free), "{free}");
    }
    for paid in [
        "dev.com",
        "test.co.uk",
        "staging.github.io",
        "mystaging.example.com",
        "shop.dev.example.com",
        "172.32.0.1",
    ] {
        assert!(!is_development(paid), "{paid}");
    }
}

#[test]
fn dates() {
    assert_eq!(at("2027-06-30").to_rfc3339(), "2027-06-30T23:59:59+00:00");
    assert_eq!(at("2027-06-30T12:00:00.9+02:00").to_rfc3339(), "2027-06-30T10:00:00+00:00");
    assert_eq!(time::parse_expiry(" Never ").unwrap(), None);
    for refused in
        ["2027-02-30", "30.06.2027", "06/30/27", "27-06-30", "tomorrow", "2027", "9999-12-31", "1969-12-31"]
    {
        assert_eq!(time::parse(refused).unwrap_err().code, Code::InvalidDate, "{refused}");
    }
}

#[test]
fn money_follows_its_currency() {
    let shown = |minor, currency: &str| Money { minor, currency: currency.into() }.to_string();
    assert_eq!(
        [shown(-60, "USD"), shown(9900, "JPY"), shown(1005, "KWD")],
        ["-0.60 USD", "9900 JPY", "1.005 KWD"]
    );
}

#[test]
fn a_leap_second_or_a_fraction_is_read_as_a_whole_second() {
    for written in ["2027-06-30T23:59:60Z", "2027-06-30T23:59:60.5Z", "2027-06-30T23:59:59.999Z"] {
        assert_eq!(time::parse(written).unwrap().to_rfc3339(), "2027-06-30T23:59:59+00:00");
    }
}

#[test]
fn what_is_too_long_is_told_its_limit() {
    let long = "a".repeat(5000);
    let refusals = [
        (format!("{long}@a.example").parse::<Email>().unwrap_err(), "254"),
        (format!("https://a.example/{long}").parse::<Endpoint>().unwrap_err(), "2000"),
        (format!("a.example/{long}").parse::<Domain>().unwrap_err(), "4096"),
        (format!("a.example/{long}").parse::<DomainPattern>().unwrap_err(), "4096"),
    ];
    for (refusal, limit) in refusals {
        assert!(refusal.message.contains(limit), "{refusal}");
    }
}
