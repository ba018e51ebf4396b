//! The Joomla system plugin, as an installable zip that is this vendor's own.

use std::{io::Write, path::Path};

use include_dir::{Dir, File, include_dir};
use keydesk_core::{AtField, Endpoint, Error, Result, protocol::ServerKey, text};
use reqwest::Method;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{files::Outfile, workspace::Workspace};

static PLUGIN: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../clients/joomla/plugin");
static CLIENT: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../clients/php/src");
const LONGEST_SLUG: usize = 30;

impl Workspace {
    /// Where customers reach the server: its public URL, else the address that this desk uses.
    pub async fn public_url(&self) -> Result<String> {
        Ok(self.public_face().await?.0)
    }

    /// With the key that signs its replies, and those that are staged to replace it.
    pub(super) async fn public_face(&self) -> Result<(String, String, Vec<String>)> {
        let ServerKey { hex, public_url, staged } =
            self.ask(Method::GET, &["licensing", "public-key"], None).await?;
        let client = self.client().await?;
        Ok((public_url.unwrap_or_else(|| client.url().to_owned()), hex, staged))
    }

    /// `url` overrides `public_url`. Gives the one that went into the plugin.
    pub async fn export_plugin(&self, path: &Path, url: Option<&str>) -> Result<String> {
        let ((public_url, hex, staged), session) = (self.public_face().await?, self.read().await?);
        let server: Endpoint = text::given(url).unwrap_or(&public_url).parse().at("url")?;
        let (server, vendor) = (server.base().at("url")?, session.records.settings.issuer.as_str());
        if vendor.is_empty() {
            return Err(Error::not_allowed(
                "The plugin carries the issuer's name, and none is set. Sync, or set it in the settings.",
            ));
        }
        let mut about = serde_json::json!({ "name": vendor, "server": server, "public_key": hex });
        if !staged.is_empty() {
            about["staged_keys"] = staged.into();
        }

        let out = Outfile::new(path)?;
        let mut zip = ZipWriter::new(out.draft_file()?);
        let files =
            files_in(&PLUGIN).map(|file| ("", file)).chain(files_in(&CLIENT).map(|file| ("lib/", file)));
        for (folder, file) in files {
            let name = format!("{folder}{}", file.path().to_string_lossy().replace('\\', "/"));
            let contents = match file.contents_utf8() {
                _ if name == "vendor.json" => format!("{about:#}\n").into_bytes(),
                Some(text) => branded(text, vendor).into_bytes(),
                None => file.contents().to_vec(),
            };
            let started = zip
                .start_file(branded(&name, vendor), SimpleFileOptions::default())
                .map_err(std::io::Error::from);
            started.and_then(|()| zip.write_all(&contents)).map_err(|error| out.failed(&error))?;
        }
        zip.finish().map_err(|error| out.failed(&error.into()))?;
        out.finish().map(|()| server.to_owned())
    }
}

fn files_in(folder: &'static Dir) -> Box<dyn Iterator<Item = &'static File<'static>> + Send> {
    Box::new(folder.files().chain(folder.dirs().flat_map(files_in)))
}

/// Gives the plugin and its classes the vendor's own names, so that two vendors' plugins can live on one site.
fn branded(text: &str, vendor: &str) -> String {
    let in_ascii = deunicode::deunicode_with_tofu(vendor, "");
    let letters = in_ascii
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .skip_while(char::is_ascii_digit)
        .take(LONGEST_SLUG);
    let mut slug = letters.collect::<String>().to_ascii_lowercase();
    if slug.len() < 3 {
        // A name with hardly a letter still needs a slug, and one that the next such vendor does not share.
        slug = format!("vendor{slug}{}", hex::encode(vendor.bytes().rev().take(6).collect::<Vec<_>>()));
    }
    let capitalised = slug[..1].to_ascii_uppercase() + &slug[1..];
    // The name goes into INI, XML and Joomla's sprintf, where these would be markup.
    let name = vendor.replace('&', "+").replace(|c: char| c.is_control() || "<>\"\\$%;{}".contains(c), "");
    text.replace("keydeskvendor", &slug)
        .replace("KEYDESKVENDOR", &slug.to_ascii_uppercase())
        .replace("Keydeskvendor", &capitalised)
        .replace("Keydesk\\\\Client", &format!("Keydesk\\\\{capitalised}\\\\Client"))
        .replace("Keydesk\\Client", &format!("Keydesk\\{capitalised}\\Client"))
        .replace("{{vendor}}", name.split_whitespace().collect::<Vec<_>>().join(" ").as_str())
}
