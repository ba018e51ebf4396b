//! The requests are those that EDD's own updaters send.

use serde_json::{Value, json};

use crate::support::*;

on_both_databases![a_site_activates_updates_and_is_refused_once_its_license_lapses];

const STORE: &str = r#"
[[products]]
code = "forms"
name = "Süße Forms & More"
aliases = ["83"]

[[products]]
code = "skin"
name = "Skin"
aliases = ["84"]

[[tiers]]
key = "solo"
name = "Solo"
products = ["forms"]

[[tiers]]
key = "all"
name = "All"
products = ["*"]
term = "lifetime"
updates_term = "1 year"
max_activations = -1
"#;

const README: &str = "=== Forms ===\r\nTested up to: 6.7\r\n\r\n== Changelog ==\r\n= 1.1 =\r\n* Süß <script>\r\n\r\n== Notes ==\r\nNo part of it.";

fn main_file(version: &str, more: &str) -> String {
    format!("<?php\n/**\n * Plugin Name: Forms\n * Version: {version}\n{more} */")
}

fn forms(version: &str, more: &str) -> Vec<u8> {
    let main = main_file(version, more);
    zipped(&[
        ("forms/a.php", b"<?php"),
        ("forms/forms.php", main.as_bytes()),
        ("forms/readme.txt", README.as_bytes()),
        ("__MACOSX/._forms", b""),
    ])
}

/// As the SDK asks, with a GET.
async fn ask(api: &Api, action: &str, key: &str, more: &str) -> Value {
    let path = format!(
        "/?edd_action={action}&license={key}&item_id=83&url=https%3A%2F%2Fharbor.example&environment=production&{more}"
    );
    let answer = api.get(&path).await;
    assert_eq!(answer.status, 200);
    assert!(!answer.text().contains("ops@harbor") && !answer.text().contains("Harbor Supplies"));
    answer.json
}

/// As the sample updaters ask, with a form.
async fn post(api: &Api, form: &str) -> Value {
    let request =
        api.request("", "POST /edd").header("user-agent", "WordPress/6.1.9; https://www.harbor.example/blog");
    Answer::of(request.header("content-type", "application/x-www-form-urlencoded").body(form.to_owned()))
        .await
        .ok()
}

fn word(reply: &Value) -> (bool, &str) {
    (reply["success"].as_bool().unwrap(), reply.get("error").unwrap_or(&reply["license"]).as_str().unwrap())
}

async fn a_site_activates_updates_and_is_refused_once_its_license_lapses(engine: Engine) {
    let api = Api::start(engine, STORE).await;
    let key = api.issue_with(json!({ "tier": "solo", "name": "Harbor Supplies" })).await;
    api.upload("forms", forms("1.1", " * Requires PHP: 7.4\n")).await.ok();
    assert_eq!(word(&ask(&api, "check_license", &key, "").await), (true, "inactive"));
    for _ in 0..2 {
        let reply = ask(&api, "activate_license", &key, "").await;
        let fields = ["license", "item_id", "expires", "license_limit", "site_count", "activations_left"]
            .map(|name| &reply[name]);
        assert_eq!(json!(fields), json!(["valid", 83, "2028-01-15 23:59:59", 1, 1, 0]));
    }
    assert_eq!(api.verdict(&key, "domain=harbor.example").await, "valid");

    let look = async || {
        ask(
            &api,
            "get_version",
            &key,
            "version=1.0&php_version=8.2.29&wp_version=6.1.9&slug=forms&allow_tracking=0",
        )
        .await
    };
    let offer = look().await;
    assert_eq!(
        json!(["new_version", "slug", "tested", "requires_php", "icons"].map(|name| &offer[name])),
        json!(["1.1", "forms", "6.7", "7.4", "a:0:{}"])
    );
    assert_eq!(
        offer["sections"],
        r#"a:2:{s:11:"description";s:0:"";s:9:"changelog";s:50:"<h4>1.1</h4><ul><li>Süß &lt;script&gt;</li></ul>";}"#
    );
    assert!(api.get(offer["url"].as_str().unwrap()).await.text().contains("<h4>1.1</h4>"));
    let link = offer["package"].as_str().unwrap();
    assert!(!link.contains(&key));
    api.set_time("2027-01-16T11:00:00Z");
    let download = api.get(link).await;
    assert_eq!(download.header("content-disposition"), "attachment; filename=\"forms.zip\"");
    assert_eq!(download.bytes, forms("1.1", " * Requires PHP: 7.4\n"));
    api.set_time("2027-01-16T12:00:01Z");
    assert_eq!(api.get(link).await.status, 403);

    api.set_time("2028-01-16");
    let offer = look().await;
    assert_eq!(offer["new_version"], "1.1");
    api.server.write_activity().await;
    let newest =
        &api.admin(&format!("GET /api/v1/licenses/{key}/activity"), Value::Null).await["attempts"][0];
    assert_eq!([&newest["action"], &newest["reason"]], ["feed", "expired"]);
    assert_eq!(api.get(offer["package"].as_str().unwrap()).await.outcome(), (403, "expired"));
    assert_eq!(word(&ask(&api, "check_license", &key, "").await), (true, "expired"));
    assert_eq!(word(&ask(&api, "deactivate_license", &key, "").await), (false, "failed"));
    assert!(!api.get("/api/v1/licensing/updates/forms.xml").await.text().contains("<update>"));
}

#[tokio::test]
async fn each_refusal_has_edds_word() {
    let api = Api::start(Engine::Sqlite, STORE).await;
    let (key, stopped) = (api.issue("solo").await, api.issue("solo").await);
    api.change(&stopped, json!({ "status": "suspended" })).await;
    // The name is encoded twice, and the site is in the User-Agent.
    let by_name = format!(
        "edd_action=activate_license&license=+{key}%0A&item_id=0&item_name=s%25C3%25BC%25C3%259Fe%2Bforms%2Bmore"
    );
    assert_eq!(word(&post(&api, &by_name).await), (true, "valid"));
    for (key, more, activating, checking) in [
        ("unknown", "", (false, "missing"), (false, "invalid")),
        (&key, "url=", (false, "missing_url"), (true, "valid")),
        (&stopped, "", (false, "disabled"), (true, "disabled")),
        (&key, "url=pine.example", (false, "no_activations_left"), (true, "site_inactive")),
        (&key, "item_id=84", (false, "invalid_item_id"), (true, "invalid_item_id")),
        (&key, "item_id=&item_name=Other", (false, "item_name_mismatch"), (true, "item_name_mismatch")),
    ] {
        assert_eq!(word(&ask(&api, "activate_license", key, more).await), activating, "{more}");
        assert_eq!(word(&ask(&api, "check_license", key, more).await), checking, "{more}");
    }
    assert_eq!(ask(&api, "activate_license", &key, "url=http://harbor.test").await["is_local"], true);
    assert_eq!(
        word(&ask(&api, "deactivate_license", &key, "url=harbor.example/staging/").await),
        (true, "deactivated")
    );
    assert_eq!(word(&ask(&api, "check_license", &key, "").await), (true, "valid"));
    assert_eq!(ask(&api, "deactivate_license", &key, "").await["expires"], at("2028-01-15").timestamp());
    assert_eq!(word(&ask(&api, "deactivate_license", &key, "").await), (false, "failed"));
    assert_eq!(api.get("/").await.outcome(), (404, "not_found"));
}

#[tokio::test]
async fn a_site_is_offered_the_newest_release_that_it_asks_for_and_can_run() {
    let api = Api::start(Engine::Sqlite, STORE).await;
    let (key, lifetime) = (api.issue("solo").await, api.issue("all").await);
    for (version, more) in
        [("1.1", " * Requires PHP: 7.0\n"), ("2.0-beta1", ""), ("1.2", " * Requires at least: 6.5.0\n")]
    {
        api.upload("forms", forms(version, more)).await.ok();
    }
    api.upload("forms?date=2029-01-01", forms("1.10", " * Requires PHP: 8.1\n")).await.ok();
    api.upload(
        "skin",
        zipped(&[("skin/style.css", b"/* Theme Name: Skin\nVersion: 3.0 */"), ("skin/index.php", b"")]),
    )
    .await
    .ok();
    for (key, more, version, has_link) in [
        (&*key, "", "1.10", true),
        (&key, "beta=1", "2.0-beta1", true),
        (&key, "php_version=7.4.33&wp_version=6.5-RC1", "1.2", true),
        (&key, "php_version=7.4.33&wp_version=6.4", "1.1", true),
        (&key, "php_version=5.6&wp_version=6.4&version=1.0", "1.0", false),
        (&key, "item_id=", "1.10", true),
        (&lifetime, "", "1.2", true),
        (&lifetime, "item_id=&slug=skin", "3.0", true),
        ("", "", "1.10", false),
        ("unknown", "", "", false),
        (&key, "item_id=84", "", false),
    ] {
        let offer = ask(&api, "get_version", key, more).await;
        assert_eq!(
            (offer["new_version"].as_str().unwrap(), offer["package"] != ""),
            (version, has_link),
            "{more}: {offer}"
        );
    }
    let batch = format!(
        "edd_action=get_version&products[a][item_id]=83&products[a][license]={key}&products[b][name]=Skin"
    );
    let offers = post(&api, &batch).await;
    assert_eq!((&offers["a"]["new_version"], &offers["b"]["new_version"]), (&json!("1.10"), &json!("3.0")));
    assert!(
        offers["b"]["msg"].is_string()
            && offers["a"]["package"].as_str().unwrap().ends_with("&domain=harbor.example")
    );
}

#[tokio::test]
async fn a_zip_that_would_break_a_site_is_refused() {
    let api = Api::start(Engine::Sqlite, STORE).await;
    api.upload("forms", forms("1.0", "")).await.ok();
    let (main, unversioned) = (main_file("1.1", ""), main_file("", ""));
    let main = main.as_bytes();
    for (files, words) in [
        (vec![("forms.php", main)], "Zip one folder"),
        (vec![("build/forms/forms.php", main)], "Zip one folder"),
        (vec![("forms/forms.php", main), ("docs/index.html", b"")], "beside the folder"),
        (vec![("forms-1.1/forms.php", main)], "has the version in its name"),
        (vec![("forms-main/forms.php", main)], "\"forms/forms.php\""),
        (vec![("forms/plugin.php", main)], "\"forms/forms.php\""),
        (vec![("forms/forms.php", unversioned.as_bytes())], "no Version"),
        (vec![("forms/forms.php", b"<?php")], "WordPress"),
        (vec![("forms/style.css", b"Theme Name: Forms\nVersion: 1.1")], "no index.php"),
    ] {
        let answer = api.upload("forms", zipped(&files)).await;
        assert!(
            answer.outcome().1 == "invalid_file"
                && answer.json["error"]["message"].as_str().unwrap().contains(words),
            "{words}: {}",
            answer.text()
        );
    }
    assert_eq!(api.admin("GET /api/v1/releases", Value::Null).await.as_array().unwrap().len(), 1);
}
