use serde_json::{Value, json};

use crate::{
    feed::{all, feed},
    support::*,
};

on_both_databases![
    each_kind_of_extension_is_named_as_joomla_names_it,
    versions_are_ordered_as_php_does_and_tagged,
    a_release_is_immutable,
    a_bad_package_is_refused_by_name
];

fn manifest(attributes: &str, inner: &str, version: usize) -> Vec<u8> {
    format!("<extension {attributes}><version>{version}.0</version>{inner}</extension>").into_bytes()
}

async fn each_kind_of_extension_is_named_as_joomla_names_it(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let module = "<files><folder module=\"mod_Till\">services</folder></files>";
    let kinds = [
        ("type=\"component\"", "<name>Till Pro!</name>", "com_tillpro", "administrator"),
        ("type=\"component\"", "<name>X</name><element>com_till</element>", "com_till", "administrator"),
        ("type=\"module\"", module, "mod_till", "site"),
        ("type=\"module\" client=\"administrator\"", module, "mod_till", "administrator"),
        ("type=\"package\"", "<packagename>Till</packagename>", "pkg_Till", "site"),
        ("type=\"library\"", "<libraryname>acme/till</libraryname>", "acme/till", "site"),
        ("type=\"template\" client=\"site\"", "<name>Till</name>", "till", "site"),
        ("type=\"file\"", "", "till_files", "site"),
    ];
    for (n, (attributes, inner, element, client)) in kinds.into_iter().enumerate() {
        let inner_plugin = manifest("type=\"plugin\"", "", 99);
        let files = [
            ("build.xml", &b"<project/>"[..]),
            ("till/sub/a.xml", &inner_plugin),
            ("till/till_files.xml", &manifest(attributes, inner, n)),
        ];
        let extension =
            api.upload(&format!("pos?element={element}"), zipped(&files)).await.ok()["extension"].take();
        assert_eq!(
            (&extension["element"], &extension["client"], &extension["folder"]),
            (&json!(element), &json!(client), &Value::Null)
        );
    }
    let text = "\u{feff}\n<?xml version=\"1.0\"?><!DOCTYPE extension><extension type=\"file\"><name>Ü</name><version><![CDATA[20.0]]></version></extension>";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(api.upload("erp", zipped(&[("a.xml", &utf16)])).await.ok()["version"], "20.0");
}

async fn versions_are_ordered_as_php_does_and_tagged(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let tagged = [
        ("1.10.0", "stable"),
        ("1.9.0", "stable"),
        ("1.9", "stable"),
        ("2.0.0-dev", "dev"),
        ("2.0.0", "stable"),
        ("2.0.0-RC1", "rc"),
        ("2.0.0rc10", "rc"),
        ("2.0.0-beta.2", "beta"),
        ("2.0.0a1", "alpha"),
        ("2.0.0-pl1", "stable"),
        ("2.0.0-nightly", "dev"),
        ("02.00.01", "stable"),
        ("3.0.0-pre", "beta"),
        ("2.1.0-stable", "stable"),
        ("2.2.0-final", "stable"),
        ("2.3.0-j4", "stable"),
        ("2.0.6a", "stable"),
        ("2.4.0-premium", "stable"),
        ("2.5.0-j5-beta1", "beta"),
        ("2.6.0+dev.build", "stable"),
    ];
    for (version, stability) in tagged {
        assert_eq!(api.upload("pos", plugin(version)).await.ok()["stability"], stability, "{version}");
    }
    let sort = "$versions = array_slice($argv, 1); usort($versions, fn ($a, $b) => version_compare($b, $a)); echo implode(' ', $versions);";
    let php = std::process::Command::new("php")
        .args(["-r", sort, "--"])
        .args(tagged.map(|(version, _)| version))
        .output()
        .expect("./dev test installs PHP");
    assert_eq!(
        all(&feed(&api, "pos.xml").await, "version").join(" "),
        String::from_utf8(php.stdout).unwrap()
    );
    assert_eq!(api.upload("pos?prerelease=true", plugin("4.0.0")).await.ok()["stability"], "beta");
}

async fn a_release_is_immutable(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    assert_eq!(
        [api.upload("pos", plugin("1.0")).await.status, api.upload("pos", plugin("1.0")).await.status],
        [201, 200]
    );
    api.admin("DELETE /api/v1/releases/pos/1.0", Value::Null).await;
    assert_eq!(api.upload("pos", plugin("v1.0")).await.outcome(), (409, "already_exists"));
    assert_eq!(
        api.get(&format!("/api/v1/licensing/download/pos/1.0.zip?dlid={}", api.issue("pos").await))
            .await
            .status,
        404
    );
    assert_eq!(std::fs::read_dir(api.options.data.join("packages")).unwrap().count(), 1);
}

async fn a_bad_package_is_refused_by_name(engine: Engine) {
    let api = Api::with(engine, SUITE, |options| options.largest_package = 2 << 20).await;
    let xml = |text: &str| zipped(&[("a.xml", text.as_bytes())]);
    let file = |inner: &str| xml(&format!("<extension type=\"file\">{inner}</extension>"));
    for (package, status, words) in [
        (b"not a zip".to_vec(), 400, "not a whole zip"),
        (plugin("1.0")[..100].to_vec(), 400, "not a whole zip"),
        (zipped(&[("readme.txt", b"hi")]), 400, "no Joomla manifest"),
        (xml("<extension type=\"file\"><version>1</extension>"), 400, "not well-formed"),
        (
            xml(
                "<!DOCTYPE x [<!ENTITY a \"1\">]><extension type=\"file\"><version>&a;</version></extension>",
            ),
            400,
            "not well-formed",
        ),
        (file(&format!("{}{}", "<a>".repeat(50_000), "</a>".repeat(50_000))), 400, "nested"),
        (file(""), 400, "no <version>"),
        (file("<version>../../1</version>"), 400, "not a version"),
        (xml("<extension type=\"plugin\"><version>1</version></extension>"), 400, "element name"),
        (file(&" ".repeat(2 << 20)), 413, "1 MiB unzipped"),
    ] {
        let answer = api.upload("pos", package).await;
        assert!(
            answer.outcome().0 == status && answer.json["error"]["message"].as_str().unwrap().contains(words),
            "{words}: {}",
            answer.text()
        );
    }
    assert_eq!(api.upload("pos?check_size=2097153", Vec::new()).await.outcome(), (413, "too_large"));
    let unannounced =
        futures_util::stream::iter([1 << 20, 1 << 20, 1].map(|size| Ok::<_, std::io::Error>(vec![0; size])));
    assert_eq!(
        Answer::of(
            api.request("admin", "POST /api/v1/releases/pos").body(reqwest::Body::wrap_stream(unannounced))
        )
        .await
        .outcome(),
        (413, "too_large")
    );
    assert_eq!(api.upload("absent", plugin("1.0")).await.outcome(), (400, "unknown_product"));
    assert_eq!(api.admin("GET /api/v1/releases", Value::Null).await, json!([]));
}
