//! Telling a site of its update. A license that has lapsed is told too; its download is what is refused.

use keydesk_core::{Code, Result, catalog::Product, release::Release};
use serde_json::{Value, json};

use super::{license::Found, request::Asked};
use crate::{
    http::Reply,
    state::App,
    version::compare,
    wordpress::{as_html, changelog_of},
};

/// An updater keeps a reply for 3 hours, and WordPress for 12 more.
const LINK_SECONDS: i64 = 24 * 3600;

/// Newest first.
pub(super) async fn releases(app: &App, product: &Product, with_betas: bool) -> Result<Vec<Release>> {
    let (_, mut releases) = app.offered(product.code.as_str()).await?;
    releases.retain(|release| {
        release.extension.wordpress.is_some() && (with_betas || release.stability == "stable")
    });
    Ok(releases)
}

pub(super) async fn reply(app: &App, asked: &Asked, base: &str) -> Reply<Value> {
    let none = serialized(&[]);
    let mut reply = json!({
        "new_version": "", "stable_version": "", "name": "", "slug": asked.get("slug").unwrap_or_default(), "url": "", "homepage": "",
        "last_updated": "", "package": "", "download_link": "", "sections": "", "banners": none, "icons": none,
    });
    let found = if asked.key().is_empty() { None } else { Found::of(app, "feed", asked).await? };
    let product = match product(app, asked, found.as_ref()).await? {
        Ok(product) => product,
        Err(why) => {
            reply["msg"] = why.into();
            return Ok(reply);
        }
    };
    let mut releases = releases(app, &product, asked.get("beta").is_some_and(|beta| beta != "false")).await?;
    if let Some(found) = &found {
        let effective = found.cached.effective()?;
        releases.retain(|release| effective.covers(release.released_at));
    }
    let fitting = Vec::from_iter(releases.iter().filter(|release| runs_on(release, asked)));
    let shown = fitting.first().copied().or(releases.first());
    let Some((release, wordpress)) =
        shown.and_then(|release| Some((release, release.extension.wordpress.as_ref()?)))
    else {
        reply["msg"] = "This product has no release for you yet.".into();
        return Ok(reply);
    };
    // A site that can run none is told that it has the newest.
    let own = asked.get("version").unwrap_or_default();
    let version_of = |release: Option<&&Release>| release.map_or(own, |release| &release.version).to_owned();
    let package = found.as_ref().filter(|_| !fitting.is_empty()).map(|found| {
        app.download_link(base, release, (&found.cached.entry.license, &found.query), LINK_SECONDS)
    });
    let sections = [("description", &wordpress.description), ("changelog", &changelog_of(release))];
    for (name, value) in [
        ("new_version", Some(version_of(fitting.first()))),
        ("stable_version", Some(version_of(fitting.iter().find(|release| release.stability == "stable")))),
        ("name", Some(product.name.clone())),
        ("url", Some(format!("{base}/edd/changelog/{}", product.code))),
        ("homepage", wordpress.homepage.clone()),
        ("last_updated", Some(release.released_at.format("%F %T").to_string())),
        ("package", package.clone()),
        ("download_link", package),
        ("sections", Some(serialized(&sections.map(|(name, text)| (name, as_html(text).into_string()))))),
        ("tested", wordpress.tested.clone()),
        ("requires", wordpress.requires.clone()),
        ("requires_php", release.extension.php_minimum.clone()),
        ("msg", found.is_none().then(|| "Enter your license key to install this update.".to_owned())),
    ] {
        value.into_iter().for_each(|value| reply[name] = value.into());
    }
    Ok(reply)
}

/// Or why the site is told of none. Where the request names none, it is the key's that is installed as its `slug`.
async fn product(app: &App, asked: &Asked, found: Option<&Found>) -> Result<Result<Product, &'static str>> {
    let Some(found) = found else {
        if !asked.key().is_empty() {
            return Ok(Err("No license has this key. Check that it was copied whole."));
        }
        let catalog = app.db.read().await?.setup().await?.catalog;
        return Ok(asked
            .product(&catalog)
            .filter(|product| !product.private_feed)
            .cloned()
            .ok_or("Enter your license key to get updates."));
    };
    let (effective, lacking) = (found.cached.effective()?, "This license key is for another product.");
    let refusal = found.first(&[(&[Code::NoEntitlement], lacking)]);
    // The true verdict, or Diagnose would take this for a pass since the download was refused.
    app.note_attempt("feed", Ok(&found.cached), &found.query, found.checked.verdict.reason);
    if asked.item().is_some() {
        return Ok(asked.product(effective.catalog).filter(|_| refusal.is_none()).cloned().ok_or(lacking));
    }
    let mut all = app.db.read().await?.releases(None).await?;
    all.retain(|release| {
        release.extension.wordpress.is_some() && effective.holds_product(&release.product, app.now())
    });
    let is_installed = |release: &&Release| {
        let file = release
            .extension
            .wordpress
            .as_ref()
            .map(|wordpress| wordpress.main_file.trim_end_matches(".php"));
        asked.get("slug").is_some_and(|slug| slug == release.extension.element || Some(slug) == file)
    };
    let only = all.first().filter(|first| all.iter().all(|release| release.product == first.product));
    let release = all.iter().find(is_installed).or(only);
    Ok(release
        .and_then(|release| effective.catalog.product(release.product.as_str()))
        .cloned()
        .ok_or(lacking))
}

fn runs_on(release: &Release, asked: &Asked) -> bool {
    let wordpress = release.extension.wordpress.as_ref().and_then(|wordpress| wordpress.requires.as_ref());
    [("php_version", release.extension.php_minimum.as_ref()), ("wp_version", wordpress)].into_iter().all(
        |(name, least)| {
            // As numbers alone, so that 6.5-RC1 runs what needs 6.5.0.
            let own = asked.get(name).and_then(|own| own.split('-').next());
            own.zip(least).is_none_or(|(own, least)| compare(&format!("{own}.0.0"), least).is_ge())
        },
    )
}

/// An array of strings, as PHP's `serialize` writes it.
fn serialized(fields: &[(&str, String)]) -> String {
    let string = |text: &str| format!("s:{}:\"{text}\";", text.len());
    let pairs: String = fields.iter().map(|(name, value)| string(name) + &string(value)).collect();
    format!("a:{}:{{{pairs}}}", fields.len())
}
