use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::*;

on_both_databases![
    without_a_key_it_lists_releases_with_links_that_carry_no_authority,
    an_entitled_key_gets_what_it_covers_and_any_other_an_empty_feed,
    it_is_written_as_joomla_reads_it,
    the_list_is_bounded_and_keeps_what_older_sites_need,
    joomlas_retry_gets_the_same_feed,
    a_named_site_is_offered_only_what_it_can_download,
];

pub async fn feed(api: &Api, rest: &str) -> Answer {
    let answer = api.get(&format!("/api/v1/licensing/updates/{rest}")).await;
    assert_eq!(
        (answer.status, answer.header("content-type")),
        (200, "application/xml; charset=utf-8"),
        "{}",
        answer.text()
    );
    answer
}

/// The text of each `name` element.
pub fn all(feed: &Answer, name: &str) -> Vec<String> {
    let text = feed.text();
    let document = roxmltree::Document::parse(&text).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name(name))
        .map(|node| node.text().unwrap_or_default().to_owned())
        .collect()
}

async fn without_a_key_it_lists_releases_with_links_that_carry_no_authority(engine: Engine) {
    let catalog = "[[products]]\ncode = 'open'\nname = 'Open'\n[[products]]\ncode = 'closed'\nname = 'Closed'\nprivate_feed = true\n\
                   [[tiers]]\nkey = 'all'\nname = 'All'\nproducts = ['*']";
    let api = Api::start(engine, catalog).await;
    for product in ["open", "closed"] {
        api.upload(product, plugin("1.0.0")).await.ok();
    }
    for rest in ["open.xml", "Open.xml?dlid="] {
        assert_eq!(
            all(&feed(&api, rest).await, "downloadurl"),
            [format!("{}/api/v1/licensing/download/open/1.0.0.zip", api.url)]
        );
    }
    assert_eq!(api.get("/api/v1/licensing/download/open/1.0.0.zip").await.outcome(), (403, "invalid_dlid"));
    assert!(all(&feed(&api, "closed.xml").await, "update").is_empty());
    assert_eq!(
        all(&feed(&api, &format!("closed.xml?dlid={}", api.issue("all").await)).await, "version"),
        ["1.0.0"]
    );
    assert_eq!(api.get("/api/v1/licensing/updates/absent.xml").await.outcome(), (404, "not_found"));
}

async fn an_entitled_key_gets_what_it_covers_and_any_other_an_empty_feed(engine: Engine) {
    let api = Api::start(engine, &format!("{SUITE}\n[[tiers]]\nkey = 'once'\nname = 'Once'\nproducts = ['pos']\nterm = 'lifetime'\nupdates_term = '1 year'")).await;
    api.upload("pos?date=2028-01-15", plugin("1.0.0")).await.ok();
    api.upload("pos?date=2028-01-16", plugin("2.0.0")).await.ok();
    let (perpetual, yearly) =
        (api.issue("once").await, api.issue_with(json!({ "tier": "pos", "domain": "a.example" })).await);
    let covered = feed(&api, &format!("pos.xml?dlid={perpetual}")).await;
    assert_eq!(
        (all(&covered, "version"), covered.header("cache-control")),
        (vec!["1.0.0".into()], "private, no-store")
    );
    assert!(all(&covered, "downloadurl")[0].contains("?token=") && !covered.text().contains(&perpetual));
    assert_eq!(
        all(&feed(&api, &format!("pos.xml?dlid={yearly}")).await, "version"),
        ["2.0.0", "1.0.0"],
        "Joomla names no site here"
    );
    assert_eq!(
        api.get(&format!("/api/v1/licensing/download/pos/2.0.0.zip?dlid={perpetual}")).await.outcome(),
        (403, "updates_expired")
    );

    api.change(&yearly, json!({ "status": "suspended" })).await;
    let (lesser, expired) =
        (api.issue("crm").await, api.issue_with(json!({ "tier": "pos", "expires_at": "2026-01-01" })).await);
    for rest in [&yearly, &lesser, &expired, "nothing", "%00%FF&domain=two%20words"]
        .map(|key| format!("pos.xml?dlid={key}"))
        .into_iter()
        .chain([format!("absent.xml?dlid={perpetual}")])
    {
        assert_eq!(
            feed(&api, &rest).await.text(),
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<updates/>\n",
            "{rest}"
        );
    }
}

async fn it_is_written_as_joomla_reads_it(engine: Engine) {
    let name = format!("Till & <b>Co</b> {}", "x".repeat(150));
    let catalog = format!(
        "[[products]]\ncode = 'till'\nname = '{name}'\n[[tiers]]\nkey = 'all'\nname = 'All'\nproducts = ['*']"
    );
    let api = Api::with(engine, &catalog, |options| {
        options.public_url = Some("https://licensing.example/kd/".into())
    })
    .await;
    let package = plugin("2.0.0");
    api.upload("till?php_minimum=8.1", package.clone()).await.ok();
    let name: String =
        name.replace(['<', '>'], "").chars().take(100).collect::<String>().replace('&', "&amp;");
    let expected = format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<updates>\n<update><name>{name}</name><description>{name} 2.0.0</description>\
         <element>till</element><type>plugin</type><folder>system</folder><client>site</client><version>2.0.0</version>\
         <downloads><downloadurl type=\"full\" format=\"zip\">https://licensing.example/kd/api/v1/licensing/download/till/2.0.0.zip</downloadurl></downloads>\
         <tags><tag>stable</tag></tags><sha256>{}</sha256><targetplatform name=\"joomla\" version=\"[456]\\.[0-9]+\"/>\
         <php_minimum>8.1</php_minimum></update>\n</updates>\n",
        hex::encode(Sha256::digest(package))
    );
    assert_eq!(feed(&api, "till.xml").await.text(), expected);
    let key = api.issue("all").await;
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    assert!(
        feed(&api, &format!("till.xml?dlid={key}&domain=a.example"))
            .await
            .text()
            .contains("&amp;domain=a.example<")
    );
}

async fn a_named_site_is_offered_only_what_it_can_download(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    api.upload("pos", plugin("1.0.0")).await.ok();
    let key = api.issue("pos").await;
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    for (tier, domain, is_offered) in [
        ("pos", "a.example", true),
        ("pos", "b.example", false),
        ("crm", "a.example", false),
        ("pos", "a.example", true),
    ] {
        api.change(&key, json!({ "tier": tier })).await;
        let query = format!("dlid={key}&domain={domain}");
        let offered = all(&feed(&api, &format!("pos.xml?{query}")).await, "version") == ["1.0.0"];
        let given = api.get(&format!("/api/v1/licensing/download/pos/1.0.0.zip?{query}")).await.status == 200;
        assert_eq!((offered, given), (is_offered, is_offered), "{tier} {domain}");
    }
}

async fn the_list_is_bounded_and_keeps_what_older_sites_need(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    for (version, query) in [
        ("1.0.0", "php_minimum=7.4"),
        ("1.1.0", "php_minimum=7.4"),
        ("2.0.0", "php_minimum=8.1"),
        ("2.1.0", "php_minimum=8.1"),
    ] {
        api.upload(&format!("pos?{query}"), plugin(version)).await.ok();
    }
    for n in 1..=25 {
        api.upload("pos", plugin(&format!("3.0.0-beta{n}"))).await.ok();
    }
    api.admin("DELETE /api/v1/releases/pos/3.0.0-beta25", Value::Null).await;
    let versions = all(&feed(&api, "pos.xml").await, "version");
    assert_eq!(
        (versions.len(), versions[0].as_str(), &versions[20..]),
        (22, "3.0.0-beta24", &["2.1.0".to_owned(), "1.1.0".to_owned()][..])
    );
}

async fn joomlas_retry_gets_the_same_feed(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    api.upload("pos", plugin("1.0.0")).await.ok();
    let key = api.issue("pos").await;
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    for rest in
        ["pos.xml".to_owned(), format!("pos.xml?dlid={key}"), format!("pos.xml?dlid={key}&domain=a.example")]
    {
        let (first, again) = (feed(&api, &rest).await, feed(&api, &format!("{rest}/extension.xml")).await);
        assert!(first.text() == again.text() && all(&again, "version") == ["1.0.0"], "{rest}");
    }
}
