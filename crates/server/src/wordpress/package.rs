//! Reading a plugin's or a theme's zip. WordPress checks one on a first install and not on an update, so this does.

use std::io::{Read, Seek};

use keydesk_core::{
    Code, Error, Result,
    release::{Extension, Release, WordPress},
    text,
};
use zip::ZipArchive;

use super::readme::{header, section};
use crate::{
    contents::{Contents, notes_of},
    version::Version,
};

/// WordPress looks for a header in this much of a file.
const HEAD: u64 = 8 << 10;
const LARGEST_README: u64 = 256 << 10;
const MOST_CANDIDATES: usize = 200;
/// In characters, of a description or a changelog.
const LONGEST_TEXT: usize = 20_000;

struct Package<R> {
    zip: ZipArchive<R>,
    /// Each file's path, and its place in the zip.
    files: Vec<(String, usize)>,
}

fn refused(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidFile, message)
}

/// `None` where nothing in it has a plugin's or a theme's header.
pub(crate) fn read_package(bytes: impl Read + Seek) -> Result<Option<Contents>> {
    let Ok(zip) = ZipArchive::new(bytes) else { return Ok(None) };
    let names =
        (0..zip.len()).filter_map(|index| Some((zip.name_for_index(index)?.ok()?.to_string(), index)));
    let files = names.filter(|(name, _)| !name.starts_with("__MACOSX") && !name.ends_with('/')).collect();
    let mut package = Package { zip, files };
    let Some((path, head)) = package.main_file()? else { return Ok(None) };
    let (folder, main_file) = package.split(&path)?;
    let kind = if main_file == "style.css" { "theme" } else { "plugin" };
    let has = |name: &str| package.files.iter().any(|(path, _)| *path == format!("{folder}/{name}"));
    let indexes = ["index.php", "templates/index.html", "block-templates/index.html"];
    if kind == "theme" && header(&head, "Template").is_none() && !indexes.into_iter().any(has) {
        return Err(refused(
            "The theme has no index.php or templates/index.html, and names no parent. Add one.",
        ));
    }
    let version = header(&head, "Version").ok_or_else(|| {
        refused(format!("{} has no Version in its header. Add one.", text::quoted(main_file)))
    })?;
    let version = Version::parse(&version)?;
    if folder.ends_with(&version.0) {
        return Err(refused(format!(
            "The top folder {} has the version in its name, so an update would leave the {kind} inactive. Name it as it is installed.",
            text::quoted(folder)
        )));
    }
    package.must_unzip()?;

    let readme = package.text_of(folder, &["readme.txt"])?.unwrap_or_default();
    let changelog = match section(&readme, "Changelog") {
        None => package.text_of(folder, &["changelog.txt", "changelog.md", "changelog"])?,
        found => found,
    };
    let version_of =
        |name| Some(Version::parse(&header(&head, name).or_else(|| header(&readme, name))?).ok()?.0);
    let cut = |text: Option<String>| text.unwrap_or_default().trim().chars().take(LONGEST_TEXT).collect();
    let homepage = header(&head, "Plugin URI")
        .or(header(&head, "Theme URI"))
        .and_then(|link| url::Url::parse(&link).ok());
    let wordpress = WordPress {
        main_file: main_file.to_owned(),
        requires: version_of("Requires at least"),
        tested: version_of("Tested up to"),
        homepage: homepage.filter(|link| ["http", "https"].contains(&link.scheme())).map(String::from),
        description: cut(section(&readme, "Description").or(header(&head, "Description"))),
        changelog: cut(changelog),
    };
    let notes = notes_of(&wordpress.changelog, &version);
    let extension = Extension {
        element: folder.to_owned(),
        kind: kind.to_owned(),
        folder: None,
        client: "wordpress".to_owned(),
        php_minimum: version_of("Requires PHP"),
        wordpress: Some(Box::new(wordpress)),
        manifest_version: None,
    };
    Ok(Some(Contents { version, extension, joomla: None, notes }))
}

/// A site knows a plugin by its folder and main file, and finds it no more once an update renames either.
pub(crate) fn must_follow(earlier: &[Release], new: &Release) -> Result<()> {
    let path = |release: &Release| {
        Some(format!("{}/{}", release.extension.element, release.extension.wordpress.as_ref()?.main_file))
    };
    let Some(own) = path(new) else { return Ok(()) };
    match earlier.iter().filter(|release| !release.withdrawn).filter_map(path).find(|known| *known != own) {
        None => Ok(()),
        Some(known) => Err(refused(format!(
            "The package has {} where the product's releases have {}, so an update would leave it inactive. Keep those names, or withdraw those releases.",
            text::quoted(&own),
            text::quoted(&known)
        ))),
    }
}

impl<R: Read + Seek> Package<R> {
    /// The one nearest to the top, with its start. Among a plugin's, that which is named after its folder comes first.
    fn main_file(&mut self) -> Result<Option<(String, String)>> {
        let mut candidates = self.files.clone();
        candidates.retain(|(path, _)| path.ends_with(".php") || path.ends_with("style.css"));
        candidates.sort_by_cached_key(|(path, _)| {
            let parts = Vec::from_iter(path.split(['/', '\\']));
            (
                parts.len(),
                !path.ends_with(".css"),
                parts.last() != Some(&&*format!("{}.php", parts[0])),
                path.clone(),
            )
        });
        for (path, index) in candidates.into_iter().take(MOST_CANDIDATES) {
            let head = self.read(index, HEAD)?;
            let is_theme = path.rsplit(['/', '\\']).next() == Some("style.css");
            if header(&head, if is_theme { "Theme Name" } else { "Plugin Name" }).is_some()
                && (is_theme || path.ends_with(".php"))
            {
                return Ok(Some((path, head)));
            }
        }
        Ok(None)
    }

    /// The top folder and the main file's name, where they are as WordPress needs them.
    fn split<'a>(&self, path: &'a str) -> Result<(&'a str, &'a str)> {
        let paths = || self.files.iter().map(|(path, _)| path);
        if let Some(odd) = paths()
            .find(|path| path.contains('\\') || path.split('/').any(|part| ["..", "."].contains(&part)))
        {
            return Err(refused(format!(
                "The zip has the path {}, which a server would not unpack in its place. Zip it with plain forward slashes.",
                text::quoted(odd)
            )));
        }
        let is_slug = |name: &str| {
            (1..=100).contains(&name.len())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        let (folder, file) = path.split_once('/').filter(|(folder, file)| is_slug(folder) && !file.contains('/')).ok_or_else(|| {
            refused(format!("The header is in {}. Zip one folder that is named as the installed one, with that file right inside it.", text::quoted(path)))
        })?;
        match paths().find(|other| other.split_once('/').is_none_or(|(top, _)| top != folder)) {
            None => Ok((folder, file)),
            Some(other) => Err(refused(format!(
                "The zip has {} beside the folder {folder}, so an update would install it under another name. Zip that folder alone.",
                text::quoted(other)
            ))),
        }
    }

    /// An older WordPress deletes a plugin before it finds that the new one is damaged.
    fn must_unzip(&mut self) -> Result<()> {
        const LARGEST: u64 = 1 << 30;
        let mut left = LARGEST;
        for (path, index) in &self.files {
            let file = self.zip.by_index(*index).map_err(std::io::Error::from);
            let size = file
                .and_then(|file| std::io::copy(&mut file.take(left + 1), &mut std::io::sink()))
                .map_err(|error| damaged(path, &error))?;
            left = left.checked_sub(size).ok_or_else(|| {
                Error::new(Code::TooLarge, "The package is over 1 GiB unzipped, the most for WordPress.")
            })?;
        }
        Ok(())
    }

    /// The first of `names` in `folder`, in any letter case.
    fn text_of(&mut self, folder: &str, names: &[&str]) -> Result<Option<String>> {
        let found = names.iter().find_map(|name| {
            self.files.iter().find(|(path, _)| path.eq_ignore_ascii_case(&format!("{folder}/{name}")))
        });
        found.map(|(_, index)| *index).map(|index| self.read(index, LARGEST_README)).transpose()
    }

    fn read(&mut self, index: usize, most: u64) -> Result<String> {
        let (mut bytes, file) = (Vec::new(), self.zip.by_index(index).map_err(std::io::Error::from));
        file.and_then(|file| file.take(most).read_to_end(&mut bytes))
            .map_err(|error| damaged("A file", &error))?;
        let is_utf8 = std::str::from_utf8(&bytes).err().is_none_or(|error| error.error_len().is_none());
        let text = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 }.decode(&bytes).0;
        Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', ""))
    }
}

fn damaged(name: &str, error: &std::io::Error) -> Error {
    refused(format!("{name} in the package cannot be unzipped: {error}."))
}
