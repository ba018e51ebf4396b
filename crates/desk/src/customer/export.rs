//! A copy of all that is held on one customer.

use std::path::Path;

use keydesk_core::{Result, access::Permission};
use reqwest::Method;
use serde_json::Value;

use crate::{files::Outfile, progress::Progress, sync::Link, workspace::Workspace};

impl Workspace {
    /// A connected desk asks the server, which alone has their mails, attempts and whole history.
    pub async fn export_customer(&self, name: &str, path: &Path) -> Result<()> {
        let (out, mut session) = (Outfile::new(path)?, self.read().await?);
        session.actor.role.require(Permission::Administer)?;
        let id = session.customer_named(name).await?.id;
        let file: Value = if Link::load(&mut session.tx).await?.is_none() {
            session.customer_file(id).await?
        } else {
            drop(session);
            self.sync(&Progress::default()).await?;
            self.ask_for("erasure", Method::GET, &["customers", &id.to_string(), "export"], None).await?
        };
        out.write(format!("{file:#}\n"))
    }
}
