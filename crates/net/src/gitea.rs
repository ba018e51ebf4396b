//! Reading a repository's releases from Gitea.

use std::io::Write;

use keydesk_core::{
    AtField, Code, Endpoint, Error, Result,
    release::{Release, ReleaseOptions, found_notes},
    text,
};
use reqwest::{Response, StatusCode, Url, header};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, de::DeserializeOwned};

use crate::client::{SILENCE, client, next_chunk, send};

const PER_PAGE: usize = 50;
const MOST_PAGES: usize = 200;
const MOST_REDIRECTS: usize = 5;
const LARGEST_PAGE: u64 = 16 << 20;

pub struct Gitea {
    /// Where it is reached, which need not be the `ROOT_URL` that its links start with.
    home: Endpoint,
    token: Option<SecretString>,
}

#[derive(Deserialize)]
pub struct Published {
    pub tag_name: String,
    #[serde(default)]
    pub draft: bool,
    #[serde(default)]
    prerelease: bool,
    published_at: Option<String>,
    body: Option<String>,
    /// Its own address in the API, under `ROOT_URL`.
    url: Option<String>,
    assets: Option<Vec<Attachment>>,
}

#[derive(Deserialize)]
pub struct Attachment {
    name: String,
    browser_download_url: String,
}

impl Published {
    pub fn notes(&self) -> Option<String> {
        found_notes(self.body.as_deref()?)
    }

    /// The file to release, given the product's `earlier` releases, and what Gitea says about it.
    pub fn package(&self, earlier: &[Release]) -> Result<(&Attachment, ReleaseOptions)> {
        let newest = earlier.iter().filter(|one| !one.withdrawn).max_by_key(|one| one.released_at);
        let plain = newest.filter(|one| one.extension.is_plain());
        let element = newest.map(|one| one.extension.element.to_lowercase()).unwrap_or_default();
        let ending = plain.and(element.rsplit_once('.')).map_or("zip", |(_, ending)| ending);
        let attached = Vec::from_iter(
            self.assets
                .iter()
                .flatten()
                .filter(|one| one.name.to_lowercase().ends_with(&format!(".{ending}"))),
        );
        let own = plain.map_or(element.clone(), |one| {
            element.replace(&one.version.to_lowercase(), self.tag_name.to_lowercase().trim_start_matches('v'))
        });
        // A Joomla package holds its parts, so it is the one to offer where they are attached too.
        let only = ["", &own, "pkg_"].into_iter().find_map(|start| {
            let mut fitting = attached.iter().filter(|one| one.name.to_lowercase().starts_with(start));
            fitting.next().filter(|_| fitting.next().is_none())
        });
        let attachment = only.ok_or_else(|| {
            let found = text::counted(attached.len(), &format!("{ending} file"));
            Error::new(
                Code::InvalidFile,
                format!("It has {found} attached, and one is needed. Upload the right one yourself."),
            )
        })?;
        let options = ReleaseOptions {
            date: self.published_at.clone(),
            prerelease: self.prerelease,
            version: plain.map(|_| self.tag_name.clone()),
            file_name: Some(attachment.name.clone()),
            tag: Some(self.tag_name.clone()),
            ..ReleaseOptions::default()
        };
        Ok((attachment, options))
    }
}

impl Gitea {
    pub fn new(url: &str, token: Option<SecretString>) -> Result<Self> {
        let home: Endpoint = url.parse().at("url")?;
        home.base().at("url")?;
        Ok(Self { home, token })
    }

    /// Newest first, without drafts.
    pub async fn releases(&self, repo: &str) -> Result<Vec<Published>> {
        let (list, mut all) = (self.releases_of(repo)?, Vec::new());
        let mut next = Some(format!("page=1&limit={PER_PAGE}"));
        for _ in 0..MOST_PAGES {
            let Some(query) = next else { break };
            let response = self.get(&format!("{list}?{query}")).await?;
            let links =
                response.headers().get_all(header::LINK).iter().filter_map(|value| value.to_str().ok());
            next = links
                .flat_map(|links| links.split(','))
                .filter(|link| link.contains("rel=\"next\""))
                .find_map(|link| Some(link.split_once('?')?.1.split_once('>')?.0.to_owned()))
                .filter(|next| *next != query);
            all.extend(json::<Vec<Published>>(response).await?.into_iter().filter(|release| !release.draft));
        }
        Ok(all)
    }

    pub async fn release(&self, repo: &str, tag: &str) -> Result<Published> {
        let mut url = Url::parse(&self.releases_of(repo)?).map_err(|_| not_gitea())?;
        url.path_segments_mut().map_err(|()| not_gitea())?.extend(["tags", tag]);
        json(self.get(url.as_str()).await?).await
    }

    pub async fn download(
        &self,
        release: &Published,
        file: &Attachment,
        to: &mut (impl Write + Send),
        limit: u64,
    ) -> Result<()> {
        let root =
            release.url.as_deref().and_then(|url| url.split_once("/api/v1/repos/")).map(|(root, _)| root);
        let url = match root.and_then(|root| file.browser_download_url.strip_prefix(root)?.strip_prefix('/'))
        {
            Some(path) => format!("{}/{path}", self.home.base()?),
            None => file.browser_download_url.clone(),
        };
        copy(self.get(&url).await?, to, limit).await
    }

    fn releases_of(&self, repo: &str) -> Result<String> {
        Ok(format!("{}/api/v1/repos/{repo}/releases", self.home.base()?))
    }

    /// Redirects are followed here, so that the token goes to Gitea's own origin and to no other.
    async fn get(&self, url: &str) -> Result<Response> {
        let mut endpoint: Endpoint = url.parse()?;
        for _ in 0..=MOST_REDIRECTS {
            let mut request = client(&endpoint, |http| http)?.get(endpoint.url().clone());
            if let Some(token) =
                self.token.as_ref().filter(|_| endpoint.url().origin() == self.home.url().origin())
            {
                request =
                    request.header(header::AUTHORIZATION, format!("token {}", token.expose_secret().trim()));
            }
            let response = send(request, SILENCE).await.map_err(unreachable)?;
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
                    let message = "Gitea refuses the token. Give one that may read the repository.";
                    return Err(Error::new(Code::Unauthorized, message).at("token"));
                }
                (StatusCode::NOT_FOUND, _) => {
                    let advice = match self.token {
                        Some(_) => "Check the product's repo, and that the token may read it.",
                        None => "A private one needs a token.",
                    };
                    return Err(Error::new(
                        Code::NotFound,
                        format!("Gitea has no such repository or file. {advice}"),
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

async fn json<T: DeserializeOwned>(response: Response) -> Result<T> {
    let mut page = Vec::new();
    copy(response, &mut page, LARGEST_PAGE).await?;
    serde_json::from_slice(&page).map_err(|_| not_gitea())
}

async fn copy(mut response: Response, to: &mut (impl Write + Send), limit: u64) -> Result<()> {
    let mut size = 0;
    while let Some(chunk) = next_chunk(&mut response).await.map_err(unreachable)? {
        size += chunk.len() as u64;
        if size > limit {
            return Err(Error::new(
                Code::TooLarge,
                format!("Gitea sent over {} MiB, which is too much.", limit >> 20),
            ));
        }
        to.write_all(&chunk).map_err(|error| {
            Error::new(Code::Io, format!("Cannot write to {}: {error}.", std::env::temp_dir().display()))
        })?;
    }
    Ok(())
}

fn not_gitea() -> Error {
    Error::new(
        Code::Unreachable,
        "That address does not answer as Gitea does. Give the address of its front page.",
    )
    .at("url")
}

fn unreachable(cause: String) -> Error {
    Error::new(Code::Unreachable, format!("Gitea cannot be reached: {cause}. Check its address.")).at("url")
}
