//! Finding the extension in a zip as Joomla's installer does, and the one that an installer wraps.

use std::io::{Read, Seek};

use keydesk_core::{
    Code, Error, Result,
    release::{Extension, found_notes},
    text,
};
use regex::Regex;
use roxmltree::Node;
use zip::ZipArchive;

use super::{
    manifest::{decoded, described, parsed, refused, text_of},
    platform::{parse_pattern, pattern_from},
};
use crate::{
    contents::{Contents, notes_of},
    version::Version,
};

/// Unzipped, for each file that is read.
const LARGEST_TEXT: u64 = 1 << 20;
const MOST_CANDIDATES: usize = 50;
/// Unzipped, for all the zips inside one.
const LARGEST_WRAPPED: u64 = 512 << 20;

struct Package<R> {
    zip: ZipArchive<R>,
    /// Each file's path below the one top folder, if there is one, and its place in the zip. The shallowest come first.
    files: Vec<(String, usize)>,
}

/// `wanted` is the element that the vendor has named, and `own` are the extensions that the product has had.
pub(crate) fn read_package(
    bytes: impl Read + Seek,
    wanted: Option<&str>,
    own: &[&Extension],
) -> Result<Contents> {
    let mut package = Package::open(bytes)?;
    let outer = package.installed()?;
    let is_wanted = |one: &Contents| match wanted {
        Some(element) => one.extension.element.eq_ignore_ascii_case(element),
        None => own.iter().any(|known| known.is_same(&one.extension)),
    };
    // Unasked, a package is never taken for one of its parts: that would give the whole away with the part.
    let is_installer =
        outer.extension.kind != "package" && outer.extension.element.to_lowercase().contains("install");
    if is_wanted(&outer) || !(is_installer || wanted.is_some()) {
        return Ok(outer);
    }
    let mut wrapped = package.wrapped();
    wrapped.retain(|one| !one.extension.is_same(&outer.extension));
    let only = |fits: fn(&Contents) -> bool| {
        let mut places = (0..wrapped.len()).filter(|place| fits(&wrapped[*place]));
        places.next().filter(|_| wanted.is_none() && places.next().is_none())
    };
    let place =
        wrapped.iter().position(is_wanted).or(only(|_| true)).or(only(|one| one.extension.kind == "package"));
    match place.map(|place| wrapped.swap_remove(place)) {
        Some(inner) => Ok(Contents {
            joomla: inner.joomla.or(outer.joomla),
            notes: inner.notes.or(outer.notes),
            ..inner
        }),
        None if wrapped.is_empty() && wanted.is_none() => Ok(outer),
        None => {
            let held = text::listed([&outer].into_iter().chain(&wrapped).map(|one| &one.extension.element));
            Err(refused(format!("The zip holds {held}. Give the element of the one that it updates."))
                .at("element"))
        }
    }
}

fn depth(path: &str) -> usize {
    path.matches('/').count()
}

impl<R: Read + Seek> Package<R> {
    fn open(bytes: R) -> Result<Self> {
        let zip = ZipArchive::new(bytes).map_err(|_| {
            refused("The package is not a whole zip file. Upload the file that a site installs, or give any other file its version.")
        })?;
        let names = (0..zip.len())
            .filter_map(|index| Some((zip.name_for_index(index)?.ok()?.replace('\\', "/"), index)));
        // Joomla overlooks these too.
        let is_clutter = |path: &str| {
            path.ends_with('/') || path.split('/').any(|part| part == "__MACOSX" || part.starts_with('.'))
        };
        let mut files = Vec::from_iter(
            names
                .map(|(path, index)| (path.trim_start_matches("./").to_owned(), index))
                .filter(|(path, _)| !is_clutter(path)),
        );
        let top = files.first().and_then(|(path, _)| Some(format!("{}/", path.split_once('/')?.0)));
        if let Some(top) = top.filter(|top| files.iter().all(|(path, _)| path.starts_with(top))) {
            files.iter_mut().for_each(|(path, _)| drop(path.drain(..top.len())));
        }
        files.sort_by(|(a, _), (b, _)| (depth(a), a).cmp(&(depth(b), b)));
        Ok(Self { zip, files })
    }

    fn find(&self, fits: impl Fn(&str) -> bool) -> Vec<(String, usize)> {
        self.files
            .iter()
            .filter(|(path, _)| fits(&path.to_lowercase()))
            .take(MOST_CANDIDATES)
            .cloned()
            .collect()
    }

    /// Like Joomla, this looks at the top of the package and then one folder down.
    fn installed(&mut self) -> Result<Contents> {
        let mut trouble = refused(
            "The package has no Joomla manifest: an XML file with <extension> at its top, or one folder down. Nor has it a WordPress plugin's or theme's header. To release it as a plain file, give its version.",
        );
        for (path, index) in self.find(|path| path.ends_with(".xml") && depth(path) <= 1) {
            match self.manifest(&path, index) {
                Ok(Some(contents)) => return contents,
                Ok(None) => {}
                Err(error) => trouble = error,
            }
        }
        Err(trouble)
    }

    /// Those in zips inside it, and in its folders.
    fn wrapped(&mut self) -> Vec<Contents> {
        let (mut all, mut left) = (Vec::new(), LARGEST_WRAPPED);
        for (_, index) in self.find(|path| path.ends_with(".zip")) {
            let mut unzipped = || {
                let mut file = tempfile::tempfile().ok()?;
                left -= std::io::copy(&mut self.zip.by_index(index).ok()?.take(left), &mut file).ok()?;
                Package::open(file).ok()?.installed().ok()
            };
            all.extend(unzipped());
        }
        for (path, index) in self.find(|path| path.ends_with(".xml") && depth(path) > 0) {
            all.extend(self.manifest(&path, index).ok().flatten().and_then(Result::ok));
        }
        all
    }

    /// `None` for another XML file. The inner error is that of a manifest which Joomla would stop at.
    fn manifest(&mut self, path: &str, index: usize) -> Result<Option<Result<Contents>>> {
        let xml = self.text(path, index)?;
        match parsed(&xml) {
            Ok(document) if document.root_element().has_tag_name("extension") => {
                Ok(Some(self.contents(document.root_element(), path)))
            }
            Err(error) if xml.contains("<extension") => Err(refused(format!(
                "{} in the package is not well-formed XML: {error}.",
                text::quoted(path)
            ))),
            _ => Ok(None),
        }
    }

    fn contents(&mut self, root: Node, path: &str) -> Result<Contents> {
        let (version, mut extension) = described(root, path)?;
        let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        let script = text_of(root, "scriptfile").map(|name| format!("{folder}{name}").to_lowercase());
        let script = self.find(|path| script.as_deref() == Some(path)).pop();
        let script = script.and_then(|(path, index)| self.text(&path, index).ok()).unwrap_or_default();
        // As in Joomla's own InstallerScript, `$minimumJoomla = '5.0'`, and in vendors' variations of that.
        let minimum = |of: &str| {
            let assignment =
                Regex::new(&format!(r#"(?i)min(?:imum)?_?{of}(?:_?version)?\s*=\s*['"]([0-9][0-9.]*)"#))
                    .ok()?;
            Some(assignment.captures(&script)?[1].to_owned())
        };
        extension.php_minimum =
            extension.php_minimum.or_else(|| Some(Version::parse(&minimum("php")?).ok()?.0));
        let platform = root.children().find(|node| node.has_tag_name("targetplatform"));
        // Some vendors put their own version into the attribute that is meant for Joomla's.
        let attribute = root.attribute("version").filter(|least| *least != version.0);
        let joomla = platform
            .and_then(|platform| parse_pattern(platform.attribute("version")?).ok())
            .or_else(|| pattern_from(minimum("joomla").as_deref().or(attribute)?));

        let is_changelog = |path: &str| {
            let name = path.rsplit('/').next().and_then(|name| name.split('.').next());
            name == Some("changelog")
                && path.starts_with(&folder.to_lowercase())
                && depth(path) <= depth(folder) + 1
        };
        let notes = self.find(is_changelog).into_iter().find_map(|(path, index)| {
            let changelog = self.text(&path, index).ok()?;
            if path.ends_with(".xml") {
                notes_in_xml(&changelog, &version)
            } else {
                notes_of(&changelog, &version)
            }
        });
        Ok(Contents { version, extension, joomla, notes })
    }

    fn text(&mut self, path: &str, index: usize) -> Result<String> {
        let (mut bytes, shown) = (Vec::new(), text::quoted(path));
        let file = self.zip.by_index(index).map_err(std::io::Error::from);
        file.and_then(|file| file.take(LARGEST_TEXT + 1).read_to_end(&mut bytes))
            .map_err(|error| refused(format!("{shown} in the package cannot be unzipped: {error}.")))?;
        if bytes.len() as u64 > LARGEST_TEXT {
            let message = format!("{shown} in the package is over 1 MiB unzipped, the most for a manifest.");
            return Err(Error::new(Code::TooLarge, message));
        }
        Ok(decoded(&bytes))
    }
}

/// From Joomla's own changelog format.
fn notes_in_xml(xml: &str, version: &Version) -> Option<String> {
    let document = parsed(xml).ok()?;
    let is_own = |entry: &Node| {
        text_of(*entry, "version").is_some_and(|own| own.trim_start_matches(['v', 'V']) == version.0)
    };
    let items = document.descendants().find(is_own)?.descendants().filter(|node| node.has_tag_name("item"));
    found_notes(&String::from_iter(
        items.filter_map(|item| Some(format!("- {}\n", text::given(item.text())?))),
    ))
}
