use std::{
    io::{Cursor, Read, Write},
    sync::{Arc, Mutex},
    time::Duration,
};

use axum::{
    Json, Router,
    body::Bytes,
    extract::Request,
    http::{StatusCode, header},
    response::{IntoResponse, Redirect},
};
use futures_util::StreamExt;
use keydesk_core::{Code, access::Role, check::Outcome, release::ReleaseOptions, settings::SettingsEdit};
use keydesk_desk::*;
use keydesk_net::SILENCE;
use serde_json::json;

use crate::support::*;

fn package(version: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("pkg_pos.xml", zip::write::SimpleFileOptions::default()).unwrap();
    write!(
        zip,
        "<extension type=\"package\"><packagename>pos</packagename><version>{version}</version></extension>"
    )
    .unwrap();
    zip.finish().unwrap().into_inner()
}

async fn serve(router: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });
    url
}

/// What its links start with, and where it is not reached.
const ROOT_URL: &str = "http://127.0.0.1:1/git";

/// A stand-in for Gitea with two pages of releases, whose files are on a second server. Gives its address, and the
/// Authorization headers that the second server saw.
async fn gitea() -> (String, Arc<Mutex<Vec<bool>>>) {
    let leaks = Arc::new(Mutex::new(Vec::new()));
    let seen = leaks.clone();
    let files = serve(Router::new().fallback(async move |request: Request| {
        seen.lock().unwrap().push(request.headers().contains_key(header::AUTHORIZATION));
        package(&request.uri().path()[1..])
    }))
    .await;
    let url = serve(
        Router::new().fallback(async move |request: Request| {
            let release = |tag: &str, base: &str, names: &[&str]| {
                let assets: Vec<_> = names.iter().map(|name| json!({ "name": name, "browser_download_url": format!("{base}/{tag}") })).collect();
                json!({ "url": format!("{ROOT_URL}/api/v1/repos/a/b/releases/1"), "body": "- Quicker", "tag_name": tag, "draft": tag == "v4.0", "prerelease": tag == "v3.0", "published_at": "2026-05-01T12:00:00+02:00", "assets": assets })
            };
            let (list, target) = ("/api/v1/repos/MokoConsulting/MokoSuitePOS/releases", request.uri().to_string());
            match target.strip_prefix(list) {
                _ if request.headers().get(header::AUTHORIZATION).is_none_or(|token| token != "token secret") => StatusCode::UNAUTHORIZED.into_response(),
                Some("?page=1&limit=50") => {
                    let link = format!("<{ROOT_URL}{list}?page=2>; rel=\"next\",<{ROOT_URL}{list}?page=2>; rel=\"last\"");
                    let page = [release("v4.0", ROOT_URL, &["a.zip"]), release("v3.0", ROOT_URL, &["com_a.zip", "pkg_pos.zip", "notes.txt"])];
                    ([(header::LINK, link)], Json(page)).into_response()
                }
                Some(_) => Json([release("v2.0", ROOT_URL, &[]), release("v1.0", &files, &["pos.zip"])]).into_response(),
                None => Redirect::temporary(&format!("{files}{target}")).into_response(),
            }
        }));
    (url.await, leaks)
}

#[tokio::test]
async fn releases_are_pulled_from_every_page_and_the_token_stays_with_gitea() {
    let (central, (url, leaks)) = (Central::start().await, gitea().await);
    let desk = Desk::founding(&central, SUITE).await;
    let pull =
        async |token: &str| desk.pull_releases("pos", &url, Some(token.into()), &Progress::default()).await;
    assert_eq!(pull("wrong").await.unwrap_err().field.as_deref(), Some("token"));
    for added in [true, false] {
        let pulled: Vec<_> = pull("secret")
            .await
            .unwrap()
            .into_iter()
            .map(|one| (one.tag, one.added, one.problem.is_some()))
            .collect();
        assert_eq!(
            pulled,
            [("v1.0".into(), added, false), ("v2.0".into(), false, true), ("v3.0".into(), added, false)]
        );
    }
    assert_eq!(*leaks.lock().unwrap(), [false; 2]);
    let releases: Vec<_> = desk
        .releases()
        .await
        .unwrap()
        .into_iter()
        .map(|one| (one.version, one.stability, one.released_at, one.notes.unwrap()))
        .collect();
    let date = at("2026-05-01T10:00:00Z");
    assert_eq!(
        releases,
        [
            ("3.0".into(), "beta".into(), date, "- Quicker".into()),
            ("1.0".into(), "stable".into(), date, "- Quicker".into())
        ]
    );
}

#[tokio::test]
async fn an_upload_that_would_be_refused_says_why_before_it_is_sent() {
    let central = Central::start().await;
    let (admin, support) =
        (Desk::founding(&central, SUITE).await, Desk::joining(&central, Role::Support).await);
    let (file, options) = (admin.file("package.zip"), ReleaseOptions::default());
    std::fs::File::create(&file).unwrap().set_len(101 << 20).unwrap();
    assert_eq!(admin.add_release("pos", &file, &options, None).await.unwrap_err().code, Code::TooLarge);
    assert_eq!(support.add_release("pos", &file, &options, None).await.unwrap_err().code, Code::Forbidden);
    std::fs::write(&file, package("1.0")).unwrap();
    assert_eq!(
        admin.add_release("MokoSuitePOS", &file, &options, None).await.unwrap().extension.element,
        "pkg_pos"
    );
    let beta = ReleaseOptions { stability: Some("beta".into()), ..options };
    let again = admin.add_release("pos", &file, &beta, Some("- Quicker")).await.unwrap();
    assert_eq!((again.stability.as_str(), again.notes.as_deref()), ("beta", Some("- Quicker")));
    assert!(admin.withdraw_release("pos", "1.0").await.unwrap().withdrawn);
    admin.synced().await;
    let newest = admin.log(None, None).await.into_iter().take(3).map(|entry| entry.summary);
    assert_eq!(
        Vec::from_iter(newest),
        ["Withdrew pos 1.0", "Changed the stability, notes of pos 1.0", "Released pos 1.0"]
    );
}

#[tokio::test]
async fn the_joomla_plugin_is_the_vendors_own() {
    let central = Central::start().await;
    let desk = Desk::founding(&central, SUITE).await;
    desk.edit_settings(&SettingsEdit { issuer: Some("3 Moko <&\"Co\">".into()), ..Default::default() })
        .await
        .unwrap();
    assert_eq!(
        desk.export_plugin(&desk.file("plugin.zip"), Some("http://licensing.invalid"))
            .await
            .unwrap_err()
            .field
            .as_deref(),
        Some("url")
    );
    desk.export_plugin(&desk.file("plugin.zip"), Some("https://licensing.example/")).await.unwrap();

    let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.file("plugin.zip")).unwrap()).unwrap();
    let mut read = |name: &str| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    let about: serde_json::Value = serde_json::from_str(&read("vendor.json")).unwrap();
    assert_eq!(
        about,
        json!({ "name": "3 Moko <&\"Co\">", "server": "https://licensing.example", "public_key": central.server.public_key().unwrap().to_hex() })
    );
    assert!(read("lib/Client.php").contains("namespace Keydesk\\Mokoco\\Client;"));
    for index in 0..zip.len() {
        let mut text = String::new();
        zip.by_index(index).unwrap().read_to_string(&mut text).unwrap();
        assert!(
            !["keydeskvendor", "{{vendor}}", "keydesk\\client"]
                .iter()
                .any(|left| text.to_lowercase().contains(left)),
            "{text}"
        );
    }
    let installable = desk
        .add_release("base", &desk.file("plugin.zip"), &ReleaseOptions::default(), None)
        .await
        .unwrap()
        .extension;
    assert_eq!(
        (installable.element.as_str(), installable.folder.as_deref()),
        ("mokocolicense", Some("system"))
    );
}

#[tokio::test]
async fn the_plugins_names_keep_every_letter() {
    let central = Central::start().await;
    let desk = Desk::founding(&central, SUITE).await;
    for (issuer, slug, shown) in
        [("Müller & Søn's", "mullersons", "Müller + Søn's"), ("Ромашка", "romashka", "Ромашка")]
    {
        desk.edit_settings(&SettingsEdit { issuer: Some(issuer.into()), ..Default::default() })
            .await
            .unwrap();
        desk.export_plugin(&desk.file("plugin.zip"), None).await.unwrap();
        let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.file("plugin.zip")).unwrap()).unwrap();
        let words = zip.by_name(&format!("language/en-GB/plg_system_{slug}license.sys.ini")).unwrap();
        assert!(std::io::read_to_string(words).unwrap().contains(shown), "{issuer}");
    }
}

#[tokio::test]
async fn a_request_is_given_up_only_once_it_stops_moving() {
    let url = serve(Router::new().fallback(async |body: Bytes| match body.len() {
        0 => std::future::pending().await,
        size => size.to_string(),
    }))
    .await;
    let (http, silence) =
        (keydesk_net::client(&url.parse().unwrap(), |http| http).unwrap(), Duration::from_secs(2));
    let dripping = futures_util::stream::iter(0..50).then(async |_| {
        tokio::time::sleep(Duration::from_millis(100)).await;
        Ok::<_, std::io::Error>("x")
    });
    let (slow, large, unanswered) = tokio::join!(
        keydesk_net::send(http.post(&url).body(reqwest::Body::wrap_stream(dripping)), silence),
        keydesk_net::send(http.post(&url).body(vec![0; 1_000_000]), SILENCE),
        keydesk_net::send(http.post(&url), silence)
    );
    assert_eq!(
        [slow.unwrap().text().await.unwrap(), large.unwrap().text().await.unwrap()],
        ["50", "1000000"]
    );
    assert_eq!(unanswered.unwrap_err(), "it has stopped answering");
}

#[tokio::test]
async fn a_key_in_wide_use_needs_attention_and_a_used_up_quota_is_diagnosed() {
    let central = Central::start().await;
    let desk = Desk::founding(&central, SELF_HOSTED).await;
    let key = desk.sell("metered", "ops@harbor.example").await;
    desk.synced().await;
    for n in 0..4 {
        central.ask("usage", json!({ "dlid": key, "meter": "api_calls", "amount": 25, "domain": format!("copy{n}.example") })).await;
    }
    central.server.run_jobs().await.unwrap();
    desk.synced().await;
    let attention = desk.overview().await.unwrap().attention.remove(0);
    assert_eq!(
        (
            attention.count,
            attention.filter.widely_used,
            desk.license(&key).await.unwrap().sharing.unwrap().sites
        ),
        (1, true, 4)
    );

    let quota_step = async || {
        desk.diagnose(&CheckRequest { key: key.clone(), ..Default::default() }).await.unwrap().checked.steps
            [8]
        .outcome
    };
    assert_eq!(quota_step().await, Outcome::Fail);
    central.misbehave([Fault::DropRequest]);
    assert_eq!(quota_step().await, Outcome::Skipped);
}
