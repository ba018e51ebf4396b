//! Filling a workspace with the stories' licenses.

use keydesk_core::{
    Code, Error, Result, catalog::CatalogEdit, records::RecordQuery, seat::LastSeen, settings::SettingsEdit,
};

use super::story::Story;
use crate::{
    license::CHUNK,
    progress::Progress,
    workspace::{Home, Identity, KeyStoreKind, Session, Workspace},
};

const CATALOG: &str = include_str!("catalog.toml");

const ISSUER: &str = "Larkspur Software (sample)";

const MOST_LICENSES: usize = 2_000_000;

impl Home {
    /// Fills the empty workspace here with sample data, making it first where there is none.
    pub async fn sample(&self, licenses: usize, progress: &Progress) -> Result<Workspace> {
        if licenses > MOST_LICENSES {
            return Err(Error::new(
                Code::TooLarge,
                format!("Sample data has {MOST_LICENSES} licenses at most. Ask for fewer."),
            ));
        }
        let (workspace, identity) = match self.find().await? {
            Some(workspace) => (workspace, None),
            None => {
                let (identity, keys) = self.prepare(KeyStoreKind::Os).await?;
                (self.create_database(keys).await?, Some(identity))
            }
        };
        let mut session = workspace.session().await?;
        if session.records.catalog != Default::default() {
            return Err(Error::not_allowed(
                "This workspace already has a catalog. Sample data goes into an empty workspace only.",
            ));
        }
        if let Some(identity) = identity.or(Identity::load(&mut session.tx).await?) {
            Identity { sample: true, ..identity }.save(&mut session.tx).await?;
        }
        session.fill(licenses, progress).await?;
        session.commit().await?;
        Ok(workspace)
    }
}

impl Workspace {
    /// Closes a sample workspace and moves it to `backups`, which makes room for a real one.
    pub async fn leave_sample(&self) -> Result<()> {
        if !self.info().await?.sample {
            return Err(Error::not_allowed("This workspace does not hold sample data, so it stays."));
        }
        self.close().await;
        self.home.set_aside("sample").map(drop)
    }
}

impl Session<'_> {
    async fn fill(&mut self, licenses: usize, progress: &Progress) -> Result<()> {
        let today = self.now;
        self.now = Story::beginning(today);
        if self.records.settings.issuer.is_empty() {
            let settings = self
                .planner()
                .edit_settings(&SettingsEdit { issuer: Some(ISSUER.to_owned()), ..Default::default() })?;
            self.execute(settings, None)?;
        }
        self.edit_catalog(&CatalogEdit::File { text: CATALOG.to_owned(), prune: false }).await?;

        let mut serial = 0;
        for start in (0..licenses).step_by(CHUNK) {
            progress.reached(start, licenses)?;
            let stories: Vec<Story> =
                (start..licenses.min(start + CHUNK)).map(|n| Story::new(n, licenses, today)).collect();
            let mut to_load = RecordQuery::default();
            stories.iter().for_each(|story| story.request.add_to_query(&mut to_load));
            self.load(to_load).await?;
            let mut last_seen = Vec::new();
            for story in stories {
                self.now = story.issued_at;
                let (license, command) = self.planner().issue(&story.request)?;
                self.execute(command, None)?;
                for (at, action, reason) in &story.actions {
                    self.now = *at;
                    self.act(license, action, *reason)?;
                }
                for activation in self.records.activations(license) {
                    serial += 1;
                    let seen_at = story.last_seen_at.max(activation.activated_at);
                    last_seen.push(LastSeen { serial, license, site: activation.site.id(), seen_at });
                }
            }
            self.flush().await?;
            self.tx.save_last_seen(&last_seen).await?;
        }
        progress.reached(licenses, licenses)
    }
}
