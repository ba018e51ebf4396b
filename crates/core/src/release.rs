//! The packages that the server offers as updates.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::{IntoParams, ToSchema};

use crate::{AtField, Error, ProductCode, Result, text};

/// From the most stable down.
pub const STABILITIES: [&str; 5] = ["stable", "rc", "beta", "alpha", "dev"];

/// In characters.
pub const LONGEST_NOTES: usize = 20_000;

const PLAIN: &str = "download";

/// A version of a product. Its bytes never change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Release {
    pub product: ProductCode,
    pub version: String,
    pub released_at: DateTime<Utc>,
    /// "stable", "rc", "beta", "alpha" or "dev".
    pub stability: String,
    pub sha256: String,
    pub size: u64,
    pub extension: Extension,
    /// It is in no feed and cannot be downloaded, and its version stays taken.
    pub withdrawn: bool,
    /// The Joomla versions that it fits, as a regular expression; else 4 to 6.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub joomla: Option<String>,
    /// What is new in it, as text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub notes: Option<String>,
    /// Where it came from Gitea: what it is called there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub asset: Option<Asset>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Asset {
    pub tag: String,
    pub file_name: String,
}

/// What a site matches an update against, from the package. For WordPress, `element` is its folder and `client` is
/// "wordpress". For a plain file, `element` is its name and `client` is "download".
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Extension {
    pub element: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub folder: Option<String>,
    pub client: String,
    pub php_minimum: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub wordpress: Option<Box<WordPress>>,
    /// Where a Joomla manifest writes the version in another way, like `v7.6.0`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub manifest_version: Option<String>,
}

/// From a plugin's or a theme's header, and its readme.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct WordPress {
    /// The file that has the header.
    pub main_file: String,
    /// The oldest WordPress that it runs on, and the newest that it was tested with.
    pub requires: Option<String>,
    pub tested: Option<String>,
    pub homepage: Option<String>,
    /// Both are text, with a readme's headings and lists.
    pub description: String,
    pub changelog: String,
}

/// What an upload says about its file. Whatever is left out is read from the file.
#[derive(Debug, Clone, Default, Serialize, Deserialize, Type, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(default)]
pub struct ReleaseOptions {
    /// When it was released, which lifetime licenses' updates are measured by; now where it is left out.
    pub date: Option<String>,
    /// Offer it as a beta although its version does not say so.
    pub prerelease: bool,
    /// "stable", "rc", "beta", "alpha" or "dev".
    pub stability: Option<String>,
    /// The Joomla versions that it fits, as a regular expression.
    pub joomla: Option<String>,
    /// The oldest PHP that it runs on.
    pub php_minimum: Option<String>,
    /// Needed for a file that is no Joomla or WordPress package.
    pub version: Option<String>,
    /// Which extension it updates: one that an installer wraps, or another than the product has had.
    pub element: Option<String>,
    /// What a plain file is called when it is downloaded.
    pub file_name: Option<String>,
    /// Its tag on Gitea.
    pub tag: Option<String>,
}

/// What is left out stays as it is. An empty `joomla`, `php_minimum` or `notes` is removed.
#[derive(Debug, Clone, Default, Serialize, Deserialize, Type, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReleaseEdit {
    pub date: Option<String>,
    pub stability: Option<String>,
    pub joomla: Option<String>,
    pub php_minimum: Option<String>,
    pub notes: Option<String>,
}

/// How the server takes releases from Gitea's webhook.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct GiteaSetup {
    /// The webhook's path on the server.
    pub path: String,
    /// Where the server reaches Gitea; null until it is set up.
    pub url: Option<String>,
    pub has_token: bool,
    /// Only in the reply that made it.
    pub secret: Option<String>,
    /// Newest first.
    pub arrivals: Vec<Arrival>,
}

#[derive(Clone, Default, Serialize, Deserialize, Type, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GiteaEdit {
    pub url: String,
    /// For private repositories. Left out, it is kept while the address stays the same; empty, it is removed.
    pub token: Option<String>,
    /// Replace the webhook's secret. The first set-up always makes one.
    pub new_secret: bool,
}

/// A release that Gitea has told of.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Arrival {
    pub repo: String,
    pub tag: String,
    pub received_at: DateTime<Utc>,
    /// Null once it is added, or given up.
    pub next_try: Option<DateTime<Utc>>,
    /// Why it is not added.
    pub problem: Option<String>,
}

impl Release {
    pub fn is_as_stable_as(&self, least: &str) -> bool {
        let rank = |name: &str| STABILITIES.iter().position(|known| *known == name);
        rank(&self.stability) <= rank(least)
    }

    /// Whether a forge's tag names it.
    pub fn has_tag(&self, tag: &str) -> bool {
        self.asset.as_ref().is_some_and(|asset| asset.tag == tag)
            || self.version == tag.trim_start_matches(['v', 'V'])
    }

    pub fn file_name(&self) -> String {
        match &self.extension {
            plain if plain.is_plain() => plain.element.clone(),
            wordpress if wordpress.wordpress.is_some() => format!("{}.zip", wordpress.element),
            _ => format!("{}-{}.zip", self.product, self.version).replace(':', "-"),
        }
    }
}

impl Extension {
    /// For a file that no site's updater installs. Its name goes into a header, so little is left in it.
    pub fn plain(file_name: &str) -> Self {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "._+-".contains(c);
        let name = file_name.rsplit(['/', '\\']).next().unwrap_or_default().replace(|c| !is_safe(c), "_");
        let element = name[name.len().saturating_sub(200)..].to_owned();
        let (folder, php_minimum, wordpress, manifest_version) = Default::default();
        Self {
            element,
            kind: PLAIN.to_owned(),
            client: PLAIN.to_owned(),
            folder,
            php_minimum,
            wordpress,
            manifest_version,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.kind == PLAIN
    }

    pub fn is_joomla(&self) -> bool {
        !self.is_plain() && self.wordpress.is_none()
    }

    /// Whether a site takes the two for one extension.
    pub fn is_same(&self, other: &Self) -> bool {
        self.element.eq_ignore_ascii_case(&other.element)
            && (&self.kind, &self.folder, &self.client) == (&other.kind, &other.folder, &other.client)
    }

    /// Like "the system plugin till".
    pub fn label(&self) -> String {
        let place = match (&self.folder, self.kind.as_str()) {
            (Some(group), _) => format!("{group} "),
            _ if self.wordpress.is_some() => "WordPress ".to_owned(),
            (_, "module" | "template" | "language") => format!("{} ", self.client),
            _ => String::new(),
        };
        format!("the {place}{} {}", self.kind, self.element)
    }
}

pub fn parse_stability(input: &str) -> Result<&'static str> {
    let known = STABILITIES.into_iter().find(|known| known.eq_ignore_ascii_case(input.trim()));
    let unknown =
        || format!("{} is not a stability. Choose from: {}.", text::quoted(input), STABILITIES.join(", "));
    known.ok_or_else(|| Error::invalid(unknown())).at("stability")
}

/// `None` for blank notes. Control characters are dropped, since XML cannot hold them.
pub fn parse_notes(input: &str) -> Result<Option<String>> {
    let is_kept = |c: &char| "\n\t".contains(*c) || !(c.is_control() || "\u{fffe}\u{ffff}".contains(*c));
    let notes: String = input.chars().filter(is_kept).collect();
    if notes.trim().chars().count() > LONGEST_NOTES {
        let message =
            format!("Notes have {LONGEST_NOTES} characters at most. Give only what is new in this version.");
        return Err(Error::invalid(message).at("notes"));
    }
    Ok(text::given(Some(&notes)).map(str::to_owned))
}

/// For notes that came with a package or from a forge, which are cut rather than refused.
pub fn found_notes(input: &str) -> Option<String> {
    parse_notes(&String::from_iter(input.trim().chars().take(LONGEST_NOTES))).unwrap_or_default()
}
