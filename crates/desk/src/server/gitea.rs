//! Taking releases from Gitea: by the desk, which leaves the server without a token, or by the server's webhook.

use keydesk_core::{
    AtField, Code, Error, Result,
    access::Permission,
    release::{GiteaEdit, GiteaSetup, Release},
};
use keydesk_net::{Gitea, Published};
use keydesk_store::io_error;
use reqwest::Method;
use secrecy::SecretString;
use serde::Serialize;
use serde_json::json;
use specta::Type;

use super::releases::FEATURE;
use crate::{progress::Progress, workspace::Workspace};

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

impl Workspace {
    pub async fn gitea(&self) -> Result<GiteaSetup> {
        self.ask_for(FEATURE, Method::GET, &["gitea"], None).await
    }

    /// `None` turns the webhook off.
    pub async fn set_gitea(&self, edit: Option<&GiteaEdit>) -> Result<GiteaSetup> {
        let method = if edit.is_some() { Method::PUT } else { Method::DELETE };
        self.ask_for(FEATURE, method, &["gitea"], edit.map(|edit| json!(edit))).await
    }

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
        let gitea = Gitea::new(url, token)?;
        let listed = gitea.releases(product.repo.as_deref().ok_or_else(no_repo)?).await?;
        let mut known = self.releases().await?;
        known.retain(|release| release.product == product.code);

        let mut pulled = Vec::new();
        for one in listed.iter().rev() {
            progress.reached(pulled.len(), listed.len())?;
            let taken = match known.iter().find(|release| release.has_tag(&one.tag_name)) {
                Some(release) => Ok(release.clone()),
                None => self.take_release(&gitea, product.code.as_str(), one, &known).await,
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

    async fn take_release(
        &self,
        gitea: &Gitea,
        product: &str,
        listed: &Published,
        earlier: &[Release],
    ) -> Result<Release> {
        let (attachment, options) = listed.package(earlier)?;
        let spooling = |error| io_error("write to", &std::env::temp_dir(), &error);
        let mut file = tempfile::NamedTempFile::new().map_err(spooling)?;
        gitea.download(listed, attachment, &mut file, LARGEST_PACKAGE).await?;
        let takes_notes = self.require_server(FEATURE).await.is_ok();
        self.add_release(product, file.path(), &options, listed.notes().filter(|_| takes_notes).as_deref())
            .await
    }
}
