//! Taking a product's releases from its Gitea repository. The desk fetches them, so the server never needs the token.

use std::{collections::HashSet, io::Write};

use keydesk_core::{
    AtField, Code, Endpoint, Error, Result, access::Permission, release::Release, root_cause, text,
};
use keydesk_store::io_error;
use reqwest::{Response, StatusCode, header, redirect};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::releases::ReleaseOptions;
use crate::{progress::Progress, sync::http_client, workspace::Workspace};

const PER_PAGE: usize = 50;
const MOST_PAGES: usize = 200;
const MOST_REDIRECTS: usize = 5;
const LARGEST_PAGE: u64 = 16 << 20;
const LARGEST_PACKAGE: u64 = 2 << 30;

/// What became of one of the repository's releases.
#[derive(Debug, Clone, Serialize, Type)]
pub struct PulledRelease {
    pub tag: String,
    /// Null where it was skipped or refused.
    pub release: Option<Release>,
    /// It is new on the server.
    pub added: bool,
    /// Why it was not taken.
    pub problem: Option<String>,
}

#[derive(Deserialize)]
struct Listed {
    tag_name: String,
    #[serde(default)]
    draft: bool,
    #[serde(default)]
    prerelease: bool,
    published_at: Option<String>,
    assets: Option<Vec<Asset>>,
}

#[derive(Deserialize)]
struct Asset {
    name: String,
    browser_download_url: String,
}

struct Gitea {
    home: Endpoint,
    token: Option<SecretString>,
}

impl Workspace {
    /// Takes every published release that the server lacks, oldest first. Stopping keeps those already taken.
    pub async fn pull_releases(
        &self,
        product: &str,
        url: &str,
        token: Option<SecretString>,
        progress: &Progress,
    ) -> Result<Vec<PulledRelease>> {
        let (product, role) = self
            .read()
            .await
            .map(|session| (session.records.catalog.named_product(product).cloned(), session.actor.role))?;
        let product = role.require(Permission::Administer).and(product.at("product"))?;
        let no_repo = || {
            Error::invalid(format!(
                "{} has no repository. Give it one, as owner/name, in the catalog.",
                product.name
            ))
            .at("product")
        };
        let gitea = Gitea { home: url.parse().at("url")?, token };
        let listed = gitea.releases(product.repo.as_deref().ok_or_else(no_repo)?).await?;
        let mut known = self.releases().await?;
        known.retain(|release| release.product == product.code);

        let mut pulled = Vec::new();
        for one in listed.iter().rev() {
            progress.reached(pulled.len(), listed.len())?;
            let taken = match known
                .iter()
                .find(|release| release.version == one.tag_name.trim_start_matches(['v', 'V']))
            {
                Some(release) => Ok(release.clone()),
                None => self.take_release(&gitea, product.code.as_str(), one).await,
            };
            let (release, problem) = match taken {
                Err(error) if matches!(error.code, Code::Unreachable | Code::Unauthorized | Code::Io) => {
                    return Err(error);
                }
                taken => (taken.as_ref().ok().cloned(), taken.err().map(|error| error.message)),
            };
            let added = release.as_ref().is_some_and(|release| !known.contains(release));
            known.extend(release.clone().filter(|_| added));
            pulled.push(PulledRelease { tag: one.tag_name.clone(), release, added, problem });
        }
        Ok(pulled)
    }

    async fn take_release(&self, gitea: &Gitea, product: &str, listed: &Listed) -> Result<Release> {
        let zips: Vec<&Asset> = listed
            .assets
            .iter()
            .flatten()
            .filter(|asset| asset.name.to_lowercase().ends_with(".zip"))
            .collect();
        // A Joomla package holds its parts, so it is the one to offer where they are attached too.
        let packages: Vec<&Asset> =
            zips.iter().copied().filter(|asset| asset.name.starts_with("pkg_")).collect();
        let ((&[asset], _) | (_, &[asset])) = (&zips[..], &packages[..]) else {
            let message = format!(
                "It has {} attached, and one is needed. Upload the right one yourself.",
                text::counted(zips.len(), "zip file")
            );
            return Err(Error::new(Code::InvalidFile, message));
        };
        let spooling = |error| io_error("write to", &std::env::temp_dir(), &error);
        let mut file = tempfile::NamedTempFile::new().map_err(spooling)?;
        copy(gitea.get(&asset.browser_download_url).await?, &mut file, LARGEST_PACKAGE).await?;
        let options = ReleaseOptions {
            date: listed.published_at.clone(),
            prerelease: listed.prerelease,
            php_minimum: None,
        };
        self.add_release(product, file.path(), &options).await
    }
}

impl Gitea {
    /// Newest first, without drafts.
    async fn releases(&self, repo: &str) -> Result<Vec<Listed>> {
        let mut next = Some(format!(
            "{}/api/v1/repos/{repo}/releases?page=1&limit={PER_PAGE}",
            self.home.base().at("url")?
        ));
        let (mut all, mut asked) = (Vec::new(), HashSet::new());
        while let Some(url) = next.take().filter(|url| asked.len() < MOST_PAGES && asked.insert(url.clone()))
        {
            let response = self.get(&url).await?;
            let links = response
                .headers()
                .get_all(header::LINK)
                .iter()
                .filter_map(|value| value.to_str().ok())
                .flat_map(|links| links.split(','));
            let link = links
                .filter(|link| link.contains("rel=\"next\""))
                .find_map(|link| Some(link.split_once('<')?.1.split_once('>')?.0));
            next = link.and_then(|link| response.url().join(link).ok()).map(String::from);
            let mut page = Vec::new();
            copy(response, &mut page, LARGEST_PAGE).await?;
            let not_gitea = |_| {
                Error::new(
                    Code::Unreachable,
                    "That address does not answer as Gitea does. Give the address of its front page.",
                )
                .at("url")
            };
            all.extend(
                serde_json::from_slice::<Vec<Listed>>(&page)
                    .map_err(not_gitea)?
                    .into_iter()
                    .filter(|release| !release.draft),
            );
        }
        Ok(all)
    }

    /// Redirects are followed here, so that the token goes to Gitea's own origin and to no other.
    async fn get(&self, url: &str) -> Result<Response> {
        let mut endpoint: Endpoint = url.parse()?;
        for _ in 0..=MOST_REDIRECTS {
            let mut request = http_client(&endpoint, |http| http.redirect(redirect::Policy::none()))?
                .get(endpoint.url().clone());
            if let Some(token) =
                self.token.as_ref().filter(|_| endpoint.url().origin() == self.home.url().origin())
            {
                request =
                    request.header(header::AUTHORIZATION, format!("token {}", token.expose_secret().trim()));
            }
            let response = request.send().await.map_err(unreachable)?;
            let location = response
                .headers()
                .get(header::LOCATION)
                .and_then(|to| endpoint.url().join(to.to_str().ok()?).ok());
            match (response.status(), location) {
                (status, _) if status.is_success() => return Ok(response),
                (status, Some(location)) if status.is_redirection() => {
                    endpoint = location.as_str().parse()?
                }
                (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN, _) => {
                    return Err(Error::new(
                        Code::Unauthorized,
                        "Gitea refuses the token. Give one that may read the repository.",
                    )
                    .at("token"));
                }
                (StatusCode::NOT_FOUND, _) => {
                    return Err(Error::new(
                        Code::NotFound,
                        "Gitea has no such repository or file. A private one needs a token.",
                    ));
                }
                (status, _) => {
                    return Err(Error::new(
                        Code::Unreachable,
                        format!("Gitea answers {status}. Try again later."),
                    )
                    .at("url"));
                }
            }
        }
        Err(Error::new(Code::Unreachable, "Gitea redirects in a circle. Check its address.").at("url"))
    }
}

async fn copy(mut response: Response, to: &mut impl Write, limit: u64) -> Result<()> {
    let mut size = 0;
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        size += chunk.len() as u64;
        if size > limit {
            return Err(Error::new(
                Code::TooLarge,
                format!("Gitea sent over {} MiB, which is too much.", limit >> 20),
            ));
        }
        to.write_all(&chunk).map_err(|error| io_error("write to", &std::env::temp_dir(), &error))?;
    }
    Ok(())
}

fn unreachable(error: reqwest::Error) -> Error {
    Error::new(
        Code::Unreachable,
        format!("Gitea cannot be reached: {}. Check its address.", root_cause(&error.without_url())),
    )
    .at("url")
}
