//! Filling a workspace with the stories' licenses.

use keydesk_core::{
    Code, Error, LicenseId, Result,
    catalog::CatalogEdit,
    license::{IssueRequest, Proration, TierChange},
    order::{Order, OrderEvent, ShopOrder},
    records::RecordQuery,
    seat::LastSeen,
    settings::SettingsEdit,
};

use super::story::{Step, Story};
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
                let license = self.play(&story)?;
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

    fn play(&mut self, story: &Story) -> Result<LicenseId> {
        self.now = story.issued_at;
        let tier = self.records.catalog.named_tier(&story.request.tier)?;
        let license = if tier.trial {
            let (license, command) = self.planner().issue(&story.request)?;
            self.execute(command, None).map(|_| license)?
        } else {
            self.order(story, OrderEvent::Purchase, tier.price, story.request.clone())?
        };
        for (at, step) in &story.steps {
            self.now = *at;
            let held = self.records.license(license)?;
            match step {
                Step::Staff(action, reason) => _ = self.act(license, action, *reason)?,
                Step::Note(text) => {
                    let customer = self.records.customer(held.customer)?.clone();
                    let command = self.planner().add_note(&customer, text)?;
                    self.execute(command, None)?;
                }
                Step::Shop(event, to) => {
                    let tier = self.records.catalog.named_tier(to.unwrap_or(held.tier.as_str()))?;
                    let change = TierChange::preview(&self.records, held, tier, &[], *at)?;
                    let due = change
                        .option(Proration::Keep)
                        .and_then(|option| option.quote.as_ref())
                        .filter(|_| to.is_some());
                    let details = IssueRequest {
                        key: Some(license.to_string()),
                        tier: tier.key.to_string(),
                        ..story.request.clone()
                    };
                    self.order(story, *event, due.map(|quote| quote.due).or(tier.price), details)?;
                }
            }
        }
        Ok(license)
    }

    fn order(
        &mut self,
        story: &Story,
        event: OrderEvent,
        amount: Option<i64>,
        details: IssueRequest,
    ) -> Result<LicenseId> {
        let (purchase, currency) = (format!("WEB-{}", story.account.0), story.account.1);
        let id = if event == OrderEvent::Purchase { purchase.clone() } else { format!("{purchase}-{event}") };
        let order = Order {
            amount,
            currency: Some(currency.to_owned()),
            about: event.is_follow_up().then_some(purchase),
            proration: (event == OrderEvent::Upgrade).then_some(Proration::Keep),
            ..Order::new(None, id, event, Some(self.now), self.now)
        };
        let (license, command) = self.planner().shop_order(&ShopOrder { order, details })?;
        command.map(|command| self.execute(command, None)).transpose()?;
        Ok(license)
    }
}
