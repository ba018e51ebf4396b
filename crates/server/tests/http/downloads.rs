use keydesk_core::license::LicenseEdit;
use serde_json::json;

use crate::{
    feed::{all, feed},
    support::*,
};

on_both_databases![
    a_download_is_what_joomla_needs,
    a_link_is_bound_and_lasts_five_minutes,
    a_downgrade_empties_the_feed_and_ends_its_links,
    a_named_site_gets_the_whole_check
];

/// A server with two releases of `pos` and one of `erp`, a `pos` key, and its signed link to `pos` 2.0.0.
async fn shop(engine: Engine) -> (Api, String, String) {
    let api = Api::start(engine, SUITE).await;
    for (product, version) in [("pos", "1.0.0"), ("pos", "2.0.0"), ("erp", "2.0.0")] {
        api.upload(product, plugin(version)).await.ok();
    }
    let key = api.issue("pos").await;
    let link = all(&feed(&api, &format!("pos.xml?dlid={key}")).await, "downloadurl").remove(0);
    (api, key, link)
}

async fn a_download_is_what_joomla_needs(engine: Engine) {
    let (api, key, link) = shop(engine).await;
    api.issue_with(json!({ "tier": "pos", "key": "old+key/==" })).await;
    let plain = "/api/v1/licensing/download/pos/2.0.0.zip";
    let urls = [
        link.clone(),
        format!("{link}&dlid={key}&x=1"),
        format!("{link}&dlid=stale"),
        format!("{plain}?dlid={key}&dlid={key}"),
        format!("{plain}?dlid=old+key/=="),
    ];
    for url in urls {
        // This client sends no User-Agent, as Joomla at times does not.
        let answer = api.get(&url).await;
        assert_eq!(
            (answer.status, answer.header("content-disposition")),
            (200, "attachment; filename=\"pos-2.0.0.zip\""),
            "{url}"
        );
        assert_eq!((answer.header("content-type"), &answer.bytes), ("application/zip", &plugin("2.0.0")));
    }
    let absent = "/api/v1/licensing/download/pos/9.0.0.zip?dlid=";
    assert_eq!(
        [api.get(&format!("{absent}{key}")).await.status, api.get(&format!("{absent}nothing")).await.status],
        [404, 403]
    );
}

async fn a_link_is_bound_and_lasts_five_minutes(engine: Engine) {
    let (api, key, link) = shop(engine).await;
    let other = api.change(&api.issue("pos").await, json!({})).await["id"].as_str().unwrap().to_owned();
    let (start, token) = link.split_once("token=").unwrap();
    let expires = at("2027-01-15T12:05:00Z").timestamp();
    let altered = [
        link.replace("2.0.0.zip", "1.0.0.zip"),
        link.replace("/pos/", "/erp/"),
        format!("{start}token={other}{}", &token[36..]),
        link.replace(&expires.to_string(), &(expires + 1).to_string()),
    ];
    for url in altered {
        assert_eq!(api.get(&url).await.outcome(), (403, "forbidden"), "{url}");
    }
    api.set_time("2027-01-15T12:05:00Z");
    assert_eq!(api.get(&link).await.status, 200);
    api.set_time("2027-01-15T12:05:01Z");
    assert_eq!(
        [api.get(&link).await.status, api.get(&format!("{link}&dlid={key}")).await.status],
        [403, 200]
    );
}

async fn a_downgrade_empties_the_feed_and_ends_its_links(engine: Engine) {
    let (api, key, link) = shop(engine).await;
    api.change(&key, json!({ "tier": "crm" })).await;
    assert!(all(&feed(&api, &format!("pos.xml?dlid={key}")).await, "update").is_empty());
    assert_eq!(api.get(&link).await.outcome(), (403, "no_entitlement"));

    let license = api.change(&key, json!({ "tier": "pos" })).await["id"].as_str().unwrap().parse().unwrap();
    assert_eq!(api.get(&link).await.status, 200);
    api.push(
        "admin",
        keydesk_core::command::Command::License(LicenseEdit::Rekey {
            license,
            key: keydesk_core::command::Swap::new(key.parse().unwrap(), "a-new-key".parse().unwrap()),
        }),
    )
    .await;
    assert_eq!(api.get(&link).await.status, 403, "a link that was made with a leaked key ends with it");
}

async fn a_named_site_gets_the_whole_check(engine: Engine) {
    let (api, key, link) = shop(engine).await;
    assert_eq!(api.get(&format!("{link}&domain=a.example")).await.outcome(), (403, "not_activated"));
    api.change(&key, json!({ "max_activations": 1, "domain": "*.a.example" })).await;
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    for (query, outcome) in [
        ("&domain=a.example", (200, "")),
        ("&domain=b.a.example", (403, "domain_limit")),
        ("", (403, "binding_required")),
    ] {
        assert_eq!(api.get(&format!("{link}&dlid={key}{query}")).await.outcome(), outcome, "{query}");
    }
}
