//! Reading from a manifest what Joomla will call the extension once it is installed.

use keydesk_core::{Code, Error, Result, release::Extension, text};
use roxmltree::{Document, Node};

use crate::version::Version;

const DEEPEST: usize = 200;

pub(super) fn refused(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidFile, message)
}

pub(super) fn text_of(root: Node, name: &str) -> Option<String> {
    text::given(root.children().find(|node| node.has_tag_name(name))?.text()).map(str::to_owned)
}

pub(super) fn decoded(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [b'<', 0, ..] => encoding_rs::UTF_16LE,
        [0, b'<', ..] => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_err() => encoding_rs::WINDOWS_1252,
        _ => encoding_rs::UTF_8,
    };
    encoding.decode(bytes).0.trim_start().replace("\r\n", "\n").replace('\r', "\n")
}

/// The parser recurses, so nesting that no manifest has is refused before it can use up the stack.
#[expect(clippy::wildcard_enum_match_arm, reason = "the library's events")]
pub(super) fn parsed(xml: &str) -> Result<Document<'_>, String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(|error| error.to_string())? {
            quick_xml::events::Event::Start(_) if depth == DEEPEST => {
                return Err("it is nested too deeply".to_owned());
            }
            quick_xml::events::Event::Start(_) => depth += 1,
            quick_xml::events::Event::End(_) => depth = depth.saturating_sub(1),
            quick_xml::events::Event::Eof => break,
            _ => {}
        }
    }
    // Some manifests declare a document type; entities are not expanded past the parser's own limits, nor fetched.
    let options = roxmltree::ParsingOptions { allow_dtd: !xml.contains("<!ENTITY"), ..Default::default() };
    Document::parse_with_options(xml, options).map_err(|error| error.to_string())
}

pub(super) fn described(root: Node, file: &str) -> Result<(Version, Extension)> {
    let child = |name: &str| root.children().find(|node| node.has_tag_name(name));
    let text_of = |name: &str| text_of(root, name);
    let file_marked = |attribute: &str| {
        child("files")?.children().find_map(|file| text::given(file.attribute(attribute))).map(str::to_owned)
    };
    // Joomla's "cmd" filter.
    let cleaned = |name: String| {
        name.chars()
            .filter(|c| c.is_ascii_alphanumeric() || "_.-".contains(*c))
            .collect::<String>()
            .trim_start_matches('.')
            .to_owned()
    };
    let named = || text_of("element").or_else(|| text_of("name"));

    let kind = root.attribute("type").unwrap_or_default();
    let element = match kind {
        "component" => named()
            .map(|name| cleaned(name).to_lowercase())
            .map(|name| format!("com_{}", name.strip_prefix("com_").unwrap_or(&name))),
        "module" => text_of("element").or_else(|| file_marked("module").map(|name| name.to_lowercase())),
        "plugin" => file_marked("plugin"),
        "package" => text_of("packagename").map(|name| format!("pkg_{}", cleaned(name))),
        "library" => text_of("libraryname"),
        "file" => file.rsplit('/').next().map(|name| name.replace(".xml", "")),
        "template" => named().map(|name| cleaned(name).to_lowercase()),
        "language" => text_of("tag"),
        _ => {
            return Err(refused(format!(
                "The manifest's type is {}, which Joomla does not install.",
                text::quoted(kind)
            )));
        }
    };
    let client = match kind {
        "component" => "administrator",
        "module" | "template" | "language" => root.attribute("client").unwrap_or("site"),
        _ => "site",
    };
    let word = |value: Option<&str>, what: &str| {
        let is_word = |value: &&str| {
            (1..=100).contains(&value.len())
                && value.chars().all(|c| c.is_ascii_alphanumeric() || "_.-/".contains(c))
        };
        value.filter(is_word).map(str::to_owned).ok_or_else(|| {
            refused(format!("The manifest does not give the {kind}'s {what}, which updates are matched by."))
        })
    };
    let written = text_of("version").ok_or_else(|| refused("The manifest has no <version>. Add one."))?;
    let version = Version::parse(&written)?;
    let extension = Extension {
        element: word(element.as_deref(), "element name")?,
        kind: kind.to_owned(),
        folder: (kind == "plugin").then(|| word(root.attribute("group"), "group")).transpose()?,
        client: word(Some(client), "client")?,
        php_minimum: text_of("php_minimum")
            .map(|version| Version::parse(&version))
            .transpose()?
            .map(|version| version.0),
        wordpress: None,
        manifest_version: (written != version.0).then_some(written),
    };
    Ok((version, extension))
}
