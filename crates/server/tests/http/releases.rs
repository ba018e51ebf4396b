//! What a release says about itself, whose it is, and the ways to it besides Joomla's feed.

use std::time::Duration;

use futures_util::StreamExt;
use serde_json::{Value, json};

use crate::{
    feed::{all, feed},
    support::*,
};

on_both_databases![
    the_joomla_versions_are_read_from_the_package,
    notes_are_read_from_its_changelog,
    all_of_that_can_be_said_and_changed,
    a_version_with_a_v_is_offered_as_it_is_installed,
    a_product_refuses_another_extension,
    an_installer_is_released_as_what_it_wraps,
    any_file_is_released_and_a_product_asks_for_its_newest,
    the_forges_address_goes_through_the_gate,
    a_push_may_take_as_long_as_it_keeps_arriving,
];

fn component(name: &str, version: &str, attributes: &str, inner: &str) -> Vec<u8> {
    format!("<extension type=\"component\" {attributes}><name>{name}</name><version>{version}</version>{inner}</extension>").into_bytes()
}

fn package(name: &str, version: &str, parts: &[(&str, &[u8])]) -> Vec<u8> {
    let manifest = format!(
        "<extension type=\"package\"><packagename>{name}</packagename><version>{version}</version></extension>"
    );
    zipped(&[&[("pkg.xml", manifest.as_bytes())], parts].concat())
}

fn refusal(answer: &Answer) -> &str {
    assert_eq!(answer.status, 400, "{}", answer.text());
    answer.json["error"]["message"].as_str().unwrap()
}

/// Of a few Joomla versions, those that PHP offers the feed's newest release, tested as Joomla's updater does.
async fn offered_to(api: &Api) -> String {
    let xml = feed(api, "pos.xml").await.text();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let pattern =
        document.descendants().find(|node| node.has_tag_name("targetplatform")).unwrap().attribute("version");
    let code = "echo implode(' ', preg_grep('/^' . $argv[1] . '/', ['3.10.5', '4.3.4', '4.4.5', '5.0.3', '5.4.1', '6.0.4']));";
    let php = std::process::Command::new("php").args(["-r", code, "--", pattern.unwrap()]).output();
    String::from_utf8(php.expect("./dev test installs PHP").stdout).unwrap()
}

async fn the_joomla_versions_are_read_from_the_package(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let (script, usual) = ("<scriptfile>script.php</scriptfile>", "4.3.4 4.4.5 5.0.3 5.4.1 6.0.4");
    let cases = [
        ("", "", "", usual),
        ("version=\"3.1\"", "", "", usual),
        ("version=\"12.4\"", "", "", usual),
        ("version=\"5.0\"", "", "", "5.0.3 5.4.1 6.0.4"),
        ("version=\"5.0\"", script, "protected $minimumJoomla = '4.4.0';", "4.4.5 5.0.3 5.4.1 6.0.4"),
        ("", script, "$this->minimumJoomla  = \"5.1\";", "5.4.1 6.0.4"),
        ("", script, "const MIN_JOOMLA_VERSION = '6.0.0-beta1'; const MIN_PHP_VERSION = '8.3';", "6.0.4"),
        ("", "<targetplatform name=\"joomla\" version=\"4|5\"/>", "", "4.3.4 4.4.5 5.0.3 5.4.1"),
    ];
    for (n, (attributes, inner, code, offered)) in cases.into_iter().enumerate() {
        let manifest = component("till", &format!("1.{n}"), attributes, inner);
        let release =
            api.upload("pos", zipped(&[("till.xml", &manifest), ("script.php", code.as_bytes())])).await.ok();
        assert_eq!(offered_to(&api).await, offered, "{attributes} {inner} {code}");
        assert_eq!(release["extension"]["php_minimum"], json!(code.contains("PHP").then_some("8.3")));
    }
}

async fn notes_are_read_from_its_changelog(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let notes = "- Runs on Joomla 5.1\n- Größer";
    let changelogs = [
        ("CHANGELOG.md", format!("# Changelog\n\n## [9.0] - 2027-02-01\n- Later\n\n## [VERSION] - 2027-01-01\n{notes}\n\n## 0.9\n- Old")),
        ("admin/changelog.txt", format!("\u{feff}01.01.2027 vVERSION\n{notes}\n\n01.12.2026 v0.9\n- Old").replace('\n', "\r\n")),
        ("CHANGELOG.php", format!("<?php die() ?>\nTill Pro VERSION\n==========\n{notes}\n\nTill Pro 0.9\n==========\n- Old")),
        (
            "changelog.xml",
            "<changelogs><changelog><version>0.9</version><fix><item>Old</item></fix></changelog><changelog><version>VERSION</version>\
             <addition><item>Runs on Joomla 5.1</item></addition><fix><item>Größer</item></fix></changelog></changelogs>"
                .to_owned(),
        ),
    ];
    for (n, (name, changelog)) in changelogs.iter().enumerate() {
        let version = format!("1.{n}");
        let changelog = changelog.replace("VERSION", &version);
        let zip = zipped(&[("till.xml", &component("till", &version, "", "")), (name, changelog.as_bytes())]);
        assert_eq!(api.upload("pos", zip).await.ok()["notes"], notes, "{name}");
    }
    let silent = zipped(&[
        ("till.xml", &component("till", "2.0", "", "")),
        ("CHANGELOG.md", b"## 2.0.1\n- Another's"),
    ]);
    assert_eq!(api.upload("pos", silent).await.ok().get("notes"), None);
}

async fn all_of_that_can_be_said_and_changed(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let edit = async |change: Value| api.send("admin", "PATCH /api/v1/releases/pos/2.0-beta1", change).await;
    assert_eq!(
        api.upload("pos?stability=stable&joomla=5", plugin("2.0-beta1")).await.ok()["stability"],
        "stable"
    );
    assert_eq!(offered_to(&api).await, "5.0.3 5.4.1");
    assert!(all(&feed(&api, "pos.xml").await, "changelogurl").is_empty());
    edit(json!({ "stability": "RC", "joomla": r"(4\.4|6)\.", "notes": "## Fixed\n\n- <b>Bold</b> & \u{1}plain" })).await.ok();
    let listed = feed(&api, "pos.xml").await;
    assert_eq!((all(&listed, "tag"), offered_to(&api).await), (vec!["rc".into()], "4.4.5 6.0.4".into()));
    let changelog = api.get(&all(&listed, "changelogurl")[0]).await;
    assert_eq!(
        all(&changelog, "item"),
        ["Fixed", "&lt;b&gt;Bold&lt;/b&gt; &amp; plain"],
        "Joomla prints them as HTML"
    );

    assert!(changelog.text().contains("<item><![CDATA[Fixed]]></item>"));

    for (field, bad) in [
        ("stability", "final"),
        ("joomla", "5.*/e"),
        ("joomla", "[45"),
        ("joomla", "99"),
        ("notes", &"x".repeat(20_001)),
    ] {
        let answer = edit(json!({ "php_minimum": "8.1", field: bad })).await;
        assert_eq!(
            (answer.status, &answer.json["error"]["field"]),
            (400, &json!(field)),
            "{}",
            answer.text()
        );
    }
    let cleared = edit(json!({ "joomla": "", "notes": " " })).await.ok();
    assert_eq!(
        json!([cleared.get("joomla"), cleared.get("notes"), cleared["extension"]["php_minimum"]]),
        json!([null, null, null])
    );
    assert_eq!(api.upload("pos?joomla=(", plugin("3.0")).await.outcome(), (400, "invalid_input"));
    assert_eq!(std::fs::read_dir(api.options.data.join("packages")).unwrap().count(), 1);
}

async fn a_version_with_a_v_is_offered_as_it_is_installed(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    for version in ["v7.5.0", "v7.6.0", "7.7.0"] {
        assert_eq!(api.upload("pos", plugin(version)).await.ok()["version"], version.trim_start_matches('v'));
    }
    assert_eq!(all(&feed(&api, "pos.xml").await, "version"), ["7.7.0", "v7.6.0", "v7.5.0"]);
    assert!(refusal(&api.upload("pos", plugin("v7.8.0")).await).contains("takes for older than 7.7.0"));
}

async fn a_product_refuses_another_extension(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let till = |version| zipped(&[("a.xml", &component("till", version, "", ""))]);
    api.upload("pos", till("1.0")).await.ok();
    for (other, name) in [
        (plugin("1.0"), "the system plugin till"),
        (package("suite", "2.0", &[("com.zip", &till("2.0"))]), "the package pkg_suite"),
    ] {
        let answer = api.upload("pos", other).await;
        assert!(
            refusal(&answer).contains(&format!("is {name}, and the product pos is the component com_till"))
        );
    }
    let in_one_folder = [
        ("__MACOSX/till-1.1/._a.xml", &b"junk"[..]),
        (".DS_Store", b"junk"),
        ("till-1.1/README.md", b"Hello"),
        ("till-1.1/admin/a.xml", &component("till", "1.1", "", "")),
    ];
    assert_eq!(api.upload("pos", zipped(&in_one_folder)).await.ok()["version"], "1.1");
    let beside_a_part = [
        ("till/Addon/a.xml", &component("addon", "9.0", "", "")[..]),
        ("till/z.xml", &component("till", "1.2", "", "")),
    ];
    assert_eq!(api.upload("pos", zipped(&beside_a_part)).await.ok()["version"], "1.2");

    assert!(refusal(&api.upload("pos?element=com_other", till("1.3")).await).contains("holds com_till"));
    api.upload("pos?element=pkg_till", package("till", "2.0", &[])).await.ok();
    api.upload("pos", package("till", "2.1", &[])).await.ok();
    assert_eq!(all(&feed(&api, "pos.xml").await, "element")[1..3], ["pkg_till", "com_till"]);
}

async fn an_installer_is_released_as_what_it_wraps(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let wrapping = |name: &str, parts: &[(&str, &[u8])]| {
        zipped(&[&[("a.xml", &component(name, "1.0.0", "", "")[..])], parts].concat())
    };
    let named = |release: Value| json!([release["extension"]["element"], release["version"]]);
    let zip = wrapping(
        "tillinstaller",
        &[("zips/plg.zip", &plugin("0.3")), ("zips/pkg.zip", &package("till", "4.1", &[]))],
    );
    assert_eq!(named(api.upload("pos", zip.clone()).await.ok()), json!(["pkg_till", "4.1"]));
    let link =
        all(&feed(&api, &format!("pos.xml?dlid={}", api.issue("pos").await)).await, "downloadurl").remove(0);
    assert_eq!(api.get(&link).await.bytes, zip, "the site gets the installer");

    let unzipped = |name, version| {
        let (main, other) = (component("erp", version, "", ""), component("library", "8.0", "", ""));
        wrapping(name, &[("packages/com_erp/erp.xml", &main), ("packages/lib/lib.xml", &other)])
    };
    assert!(
        refusal(&api.upload("erp", unzipped("installer", "2.0")).await)
            .contains("com_installer, com_erp, com_library")
    );
    assert_eq!(
        named(api.upload("erp?element=com_erp", unzipped("setup", "2.0")).await.ok()),
        json!(["com_erp", "2.0"])
    );
    assert_eq!(named(api.upload("erp", unzipped("installer", "2.1")).await.ok()), json!(["com_erp", "2.1"]));
    assert_eq!(
        named(api.upload("crm", wrapping("installer", &[])).await.ok()),
        json!(["com_installer", "1.0.0"])
    );
}

async fn any_file_is_released_and_a_product_asks_for_its_newest(engine: Engine) {
    let catalog = "[[products]]\ncode = 'app'\nname = 'App'\n[[tiers]]\nkey = 'none'\nname = 'None'\n[[tiers]]\nkey = 'once'\nname = 'Once'\n\
                   products = ['app']\nterm = 'lifetime'\nupdates_term = '1 year'\nbinding = 'machine'\nrequire_binding = true";
    let api = Api::start(engine, catalog).await;
    let key = api.issue("once").await;
    api.site("activate", json!({ "dlid": key, "fingerprint": "a+b/c" })).await.ok();
    let latest = async |query: &str| {
        api.get(&format!("/api/v1/licensing/latest/App?dlid={key}&fingerprint=a%2Bb/c&{query}")).await
    };
    assert_eq!(latest("").await.outcome(), (404, "not_found"));
    for (version, date) in [
        ("v1.9", "2027-01-01"),
        ("1.10", "2027-02-01"),
        ("1.11", "2027-03-01"),
        ("2.0-rc1", "2027-12-01"),
        ("2.0", "2028-06-01"),
    ] {
        let target =
            format!("app?version={version}&date={date}&file_name=C:%5Cout%5CApp%20%22{version}%22.tar.gz");
        api.upload(&target, version.into()).await.ok();
    }
    api.admin("DELETE /api/v1/releases/app/1.11", Value::Null).await;
    let newest = latest("").await.ok();
    assert_eq!(
        json!([newest["version"], newest["uncovered_version"], newest["size"]]),
        json!(["1.10", "2.0", 4])
    );
    assert_eq!(latest("stability=beta").await.ok()["version"], "2.0-rc1");
    let link = newest["download_url"].as_str().unwrap();
    let file = api.get(link).await;
    assert_eq!(
        (file.text().as_str(), file.header("content-type"), file.header("content-disposition")),
        ("1.10", "application/octet-stream", "attachment; filename=\"App__1.10_.tar.gz\"")
    );
    assert!(all(&feed(&api, "app.xml").await, "update").is_empty(), "Joomla could not install it");

    api.change(&key, json!({ "tier": "none" })).await;
    assert_eq!([latest("").await.outcome(), api.get(link).await.outcome()], [(403, "no_entitlement"); 2]);
    assert_eq!(api.get("/api/v1/licensing/latest/app").await.outcome(), (403, "invalid_dlid"));
    for (target, file, words) in [
        ("app", b"MZ".to_vec(), "give any other file its version"),
        ("app?version=3.0", Vec::new(), "empty"),
        ("app?version=next", b"MZ".to_vec(), "not a version"),
        ("app?version=3.0&joomla=5", b"MZ".to_vec(), "no Joomla package"),
        ("app?version=3.0", plugin("3.1"), "says that it is version 3.1"),
    ] {
        assert!(refusal(&api.upload(target, file).await).contains(words), "{words}");
    }
}

async fn the_forges_address_goes_through_the_gate(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    api.upload("pos", plugin("1.0")).await.ok();
    api.upload("pos?tag=pos-2027.1&file_name=plg_till.zip", plugin("1.1")).await.ok();
    api.upload("pos", plugin("2.0-beta1")).await.ok();
    let (key, lesser) =
        (api.issue_with(json!({ "tier": "pos", "domain": "a.example" })).await, api.issue("crm").await);
    let get = async |rest: &str, key: &str| {
        api.get(&format!("/MokoConsulting/mokosuitepos/releases/download/{rest}?dlid={key}&domain=a.example"))
            .await
    };
    for (rest, version) in
        [("v1.0/any.zip", "1.0"), ("pos-2027.1/plg_till.zip", "1.1"), ("latest/plg_till.zip", "1.1")]
    {
        assert_eq!(get(rest, &key).await.bytes, plugin(version), "{rest}");
    }
    for rest in ["v1.0/checksums.txt", "pos-2027.1/another.zip", "v9.0/any.zip"] {
        assert_eq!(get(rest, &key).await.outcome(), (404, "not_found"), "{rest}");
        assert_eq!(
            [get(rest, &lesser).await.outcome(), get(rest, "").await.outcome()],
            [(403, "no_entitlement"), (403, "invalid_dlid")]
        );
    }
}

async fn a_push_may_take_as_long_as_it_keeps_arriving(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let impatient = api
        .beside(keydesk_server::Options { request_timeout: Duration::from_secs(3), ..api.options.clone() })
        .await;
    let pieces =
        std::iter::repeat_n(" ", 70).chain([r#"{"cursor": {"seq": 0, "hash": ""}, "commands": []}"#]);
    let dripping = futures_util::stream::iter(pieces).then(async |piece| {
        tokio::time::sleep(Duration::from_millis(100)).await;
        Ok::<_, std::io::Error>(piece)
    });
    let request =
        impatient.request("admin", "POST /api/v1/sync/v1/push").body(reqwest::Body::wrap_stream(dripping));
    assert_eq!(Answer::of(request).await.ok()["receipts"], json!([]));
}
