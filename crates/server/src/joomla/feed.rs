//! The update feed.

use std::{collections::HashSet, fmt::Write};

use keydesk_core::{catalog::Product, release::Release};
use quick_xml::escape::escape;

use super::version::newest_first;

/// With a longer name, Joomla cannot store the update, and it vanishes.
const LONGEST_NAME: usize = 100;
const NEWEST: usize = 20;
const MOST: usize = 50;

/// The newest releases, and of the older ones the newest for each stability and each oldest PHP, since a site that
/// cannot run the latest is offered the best that it can.
pub(crate) fn shortlist(mut releases: Vec<Release>) -> Vec<Release> {
    releases.sort_by(newest_first);
    let mut kinds = HashSet::new();
    let listed = releases.into_iter().enumerate().filter(|(place, release)| {
        let is_first_of_its_kind =
            kinds.insert((release.stability.clone(), release.extension.php_minimum.clone()));
        *place < NEWEST || is_first_of_its_kind
    });
    listed.map(|(_, release)| release).take(MOST).collect()
}

/// Joomla trims nothing, so there is no white space inside an element, and nothing before the declaration.
pub(crate) fn feed(
    releases: Option<(&Product, &[Release])>,
    download_url: impl Fn(&Release) -> String,
) -> String {
    let mut xml = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n".to_owned();
    let Some((product, releases)) = releases.filter(|(_, releases)| !releases.is_empty()) else {
        return xml + "<updates/>\n";
    };
    // Joomla prints these unescaped, so markup is left out and not merely escaped.
    let plain: String =
        product.name.chars().filter(|c| !"<>\u{fffe}\u{ffff}".contains(*c)).take(LONGEST_NAME).collect();
    let element = |name: &str, text: &str| format!("<{name}>{}</{name}>", escape(text.trim()));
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
            Some(element("version", &release.version)),
            Some(format!(
                "<downloads><downloadurl type=\"full\" format=\"zip\">{}</downloadurl></downloads>",
                escape(download_url(release))
            )),
            Some(format!("<tags>{}</tags>", element("tag", &release.stability))),
            Some(element("sha256", &release.sha256)),
            Some(r#"<targetplatform name="joomla" version="[456]\.[0-9]+"/>"#.to_owned()),
            extension.php_minimum.as_ref().map(|version| element("php_minimum", version)),
        ];
        writeln!(xml, "<update>{}</update>", parts.into_iter().flatten().collect::<String>()).ok();
    }
    xml + "</updates>\n"
}
