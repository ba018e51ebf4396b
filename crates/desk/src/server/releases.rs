use std::path::Path;

use keydesk_core::{
    Code, Error, Result,
    release::{Release, ReleaseEdit, ReleaseOptions, parse_notes},
    text,
};
use keydesk_store::io_error;
use reqwest::{Method, header};
use serde_json::json;

use super::ask::url_path;
use crate::workspace::Workspace;

pub(super) const FEATURE: &str = "releases";

impl Workspace {
    /// By product, newest first.
    pub async fn releases(&self) -> Result<Vec<Release>> {
        self.ask(Method::GET, &["releases"], None).await
    }

    /// The same bytes again are a success, and take the stability, Joomla versions and notes that are given.
    pub async fn add_release(
        &self,
        product: &str,
        package: &Path,
        options: &ReleaseOptions,
        notes: Option<&str>,
    ) -> Result<Release> {
        let given = |value: &Option<String>| text::given(value.as_deref()).map(str::to_owned);
        // Notes are too long for a query, so they follow the upload.
        let edit = ReleaseEdit {
            stability: given(&options.stability),
            joomla: given(&options.joomla),
            notes: parse_notes(notes.unwrap_or_default())?,
            ..ReleaseEdit::default()
        };
        let has_edit = edit.stability.is_some() || edit.joomla.is_some() || edit.notes.is_some();
        if has_edit || given(&options.version).or(given(&options.element)).is_some() {
            self.require_server(FEATURE).await?;
        }
        let file_name =
            given(&options.file_name).or_else(|| Some(package.file_name()?.to_string_lossy().into_owned()));
        let release = self.upload(product, package, &ReleaseOptions { file_name, ..options.clone() }).await?;
        if has_edit {
            self.edit_release(release.product.as_str(), &release.version, &edit).await
        } else {
            Ok(release)
        }
    }

    pub async fn edit_release(&self, product: &str, version: &str, edit: &ReleaseEdit) -> Result<Release> {
        self.ask_for(
            FEATURE,
            Method::PATCH,
            &["releases", &product.to_lowercase(), version],
            Some(json!(edit)),
        )
        .await
    }

    async fn upload(&self, product: &str, package: &Path, options: &ReleaseOptions) -> Result<Release> {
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
