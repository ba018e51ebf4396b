use std::path::Path;

use keydesk_core::{Code, Error, Result, release::Release};
use keydesk_store::io_error;
use reqwest::{Method, header};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::ask::url_path;
use crate::workspace::Workspace;

#[derive(Debug, Clone, Default, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct ReleaseOptions {
    /// When it was released; now where it is left out.
    pub date: Option<String>,
    /// Offer it as a beta although its version does not say so.
    pub prerelease: bool,
    /// The oldest PHP that it runs on, where its manifest does not say.
    pub php_minimum: Option<String>,
}

impl Workspace {
    /// By product, newest first.
    pub async fn releases(&self) -> Result<Vec<Release>> {
        self.ask(Method::GET, &["releases"], None).await
    }

    /// Uploads a Joomla package, whose manifest gives the version. The same bytes again are a success.
    pub async fn add_release(
        &self,
        product: &str,
        package: &Path,
        options: &ReleaseOptions,
    ) -> Result<Release> {
        let code = self
            .read()
            .await?
            .records
            .catalog
            .named_product(product)
            .map_err(|error| error.at("product"))?
            .code
            .clone();
        let unreadable = |error| io_error("read", package, &error);
        let file = tokio::fs::File::open(package).await.map_err(unreadable)?;
        let about = file.metadata().await.map_err(unreadable)?;
        if !about.is_file() {
            return Err(unreadable(std::io::ErrorKind::IsADirectory.into()));
        }
        let client = self.client().await?;
        let path = url_path(&["releases", code.as_str()]);
        let request = || {
            client.request(Method::POST, &path).query(options).header(header::CONTENT_TYPE, "application/zip")
        };
        // A server that refuses an upload stops reading it, and the broken connection would hide the reason.
        client.send::<()>(request().query(&[("check_size", about.len())])).await.map_err(|error| {
            let unsynced = format!("The server does not have the product {code} yet. Sync first.");
            if error.code == Code::UnknownProduct { Error::new(error.code, unsynced) } else { error }
        })?;
        client.send(request().header(header::CONTENT_LENGTH, about.len()).body(file)).await
    }

    pub async fn withdraw_release(&self, product: &str, version: &str) -> Result<Release> {
        self.ask(Method::DELETE, &["releases", &product.to_lowercase(), version], None).await
    }
}
