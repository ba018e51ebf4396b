//! The update feed, and the changelog that it links to.

use std::{collections::HashSet, fmt::Write};

use keydesk_core::{Result, catalog::Product, release::Release};
use quick_xml::escape::escape;

use super::{manifest::refused, platform::USUAL};
use crate::version::newest_first;

/// With a longer name, Joomla cannot store the update, and it vanishes.
const LONGEST_NAME: usize = 100;
const NEWEST: usize = 20;
const MOST: usize = 50;
const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";

/// The newest releases, and of the older ones the newest for each stability, Joomla and oldest PHP, since a site that
/// cannot run the latest is offered the best that it can.
pub(crate) fn shortlist(mut releases: Vec<Release>) -> Vec<Release> {
    releases.retain(|release| release.extension.is_joomla());
    releases.sort_by(newest_first);
    let mut kinds = HashSet::new();
    let listed = releases.into_iter().enumerate().filter(|(place, release)| {
        let is_first_of_its_kind = kinds.insert(
            [
                Some(&release.stability),
                Some(&release.extension.element),
                release.joomla.as_ref(),
                release.extension.php_minimum.as_ref(),
            ]
            .map(|part| part.cloned()),
        );
        *place < NEWEST || is_first_of_its_kind
    });
    listed.map(|(_, release)| release).take(MOST).collect()
}

/// Joomla trims nothing, so there is no white space inside an element, and nothing before the declaration.
pub(crate) fn feed(
    releases: Option<(&Product, &[Release])>,
    changelog_url: &str,
    download_url: impl Fn(&Release) -> String,
) -> String {
    let mut xml = DECLARATION.to_owned();
    let Some((product, releases)) = releases.filter(|(_, releases)| !releases.is_empty()) else {
        return xml + "<updates/>\n";
    };
    // Joomla prints these unescaped, so markup is left out and not merely escaped.
    let plain: String =
        product.name.chars().filter(|c| !"<>\u{fffe}\u{ffff}".contains(*c)).take(LONGEST_NAME).collect();

    xml.push_str("<updates>\n");
    for release in releases {
        let extension = &release.extension;
        let parts = [
            Some(element("name", &plain)),
            Some(element("description", &format!("{} {}", plain.trim(), release.version))),
            Some(element("element", &extension.element)),
            Some(element("type", &extension.kind)),
            extension.folder.as_ref().map(|folder| element("folder", folder)),
            Some(element("client", &extension.client)),
            Some(element("version", installed_version(release))),
            Some(format!(
                "<downloads><downloadurl type=\"full\" format=\"zip\">{}</downloadurl></downloads>",
                escape(download_url(release))
            )),
            Some(format!("<tags>{}</tags>", element("tag", &release.stability))),
            Some(element("sha256", &release.sha256)),
            Some(format!(
                r#"<targetplatform name="joomla" version="{}"/>"#,
                escape(release.joomla.as_deref().unwrap_or(USUAL))
            )),
            (release.notes.is_some() && !product.private_feed)
                .then(|| element("changelogurl", changelog_url)),
            extension.php_minimum.as_ref().map(|version| element("php_minimum", version)),
        ];
        writeln!(xml, "<update>{}</update>", parts.into_iter().flatten().collect::<String>()).ok();
    }
    xml + "</updates>\n"
}

/// Each line of a release's notes is one item. Joomla prints an item unescaped, so it is escaped for HTML. Outside
/// CDATA, its parser would start a new item at each entity and accent.
pub(crate) fn changelog(releases: &[Release]) -> String {
    let entry = |release: &Release| {
        let lines = release
            .notes
            .as_ref()?
            .lines()
            .map(|line| line.trim().trim_start_matches(['-', '*', '#']).trim());
        let items = lines
            .filter(|line| !line.is_empty())
            .map(|line| format!("<item><![CDATA[{}]]></item>", maud::html! { (line) }.into_string()));
        let about = [
            ("element", &*release.extension.element),
            ("type", &release.extension.kind),
            ("version", installed_version(release)),
        ];
        let about = about.map(|(name, text)| element(name, text)).concat();
        Some(format!("<changelog>{about}<note>{}</note></changelog>\n", String::from_iter(items)))
    };
    format!(
        "{DECLARATION}<changelogs>\n{}</changelogs>\n",
        String::from_iter(releases.iter().filter_map(entry))
    )
}

/// PHP puts `v7.6.0` below every plain number, so a site that has `7.5.0` would never be offered it.
pub(crate) fn must_be_offered(earlier: &[&Release], new: &Release) -> Result<()> {
    let is_plain =
        |one: &&&Release| one.extension.manifest_version.is_none() && newest_first(one, new).is_gt();
    match (&new.extension.manifest_version, earlier.iter().find(is_plain)) {
        (Some(written), Some(older)) => Err(refused(format!(
            "The manifest says {written}, which Joomla takes for older than {}. Write {} there.",
            older.version, new.version
        ))),
        _ => Ok(()),
    }
}

/// Joomla compares the feed's version with the installed manifest's. Were they written differently, the update would
/// be offered for ever.
fn installed_version(release: &Release) -> &str {
    release.extension.manifest_version.as_ref().unwrap_or(&release.version)
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escape(text.trim()))
}
