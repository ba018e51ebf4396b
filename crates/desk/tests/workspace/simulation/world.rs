//! Who takes part, and what a run remembers.

use std::{collections::BTreeSet, path::PathBuf};

use fastrand::Rng;
use keydesk_core::{CustomerId, access::Role, history::Entry, license::LicenseView, settings::SettingsEdit};
use keydesk_desk::*;
use keydesk_store::Journal;
use secrecy::SecretString;

use super::{
    ledger::{Ledger, entries},
    restores::DeskBackup,
};
use crate::support::*;

/// Places in `World::desks`.
pub const FOUNDER: usize = 0;
pub const ADMINS: [usize; 2] = [FOUNDER, 1];
pub const SUPPORT: usize = 2;
pub const STAFF: [usize; 3] = [FOUNDER, 1, SUPPORT];
pub const VIEWER: usize = 3;

pub const TIERS: [&str; 3] = ["one", "two", "trial"];
const CATALOG: &str = "[[products]]\ncode = 'app'\nname = 'App'\n\
                       [[tiers]]\nkey = 'one'\nname = 'One'\n\
                       [[tiers]]\nkey = 'two'\nname = 'Two'\nmax_activations = 2\nproducts = ['app']\n\
                       [[tiers]]\nkey = 'trial'\nname = 'Trial'\nterm = '14 days'\ntrial = true";
/// Nobody is given these later.
pub const FIRST_EMAILS: [&str; 2] = ["first@one.example", "second@two.example"];
const KEY_SECRET: &str = "first-key-secret";

/// What happened, in order, and at which desk.
pub type Story = Vec<(Option<usize>, &'static str)>;

pub struct World {
    pub rng: Rng,
    pub central: Central,
    pub desks: Vec<Desk>,
    /// Each desk's.
    pub tokens: Vec<SecretString>,
    /// The desk that speaks format 1.
    pub older: Option<usize>,
    pub ledger: Ledger,
    /// Every license key, key secret and offline key that there has been.
    pub secrets: BTreeSet<String>,
    pub first_customers: [CustomerId; 2],
    pub server_backups: Vec<PathBuf>,
    pub desk_backups: Vec<DeskBackup>,
    pub seed: u64,
    story: Story,
}

impl World {
    pub async fn new(seed: u64) -> Self {
        let central =
            Central::with(Engine::Sqlite, |options| (options.recent_entries, options.routine_days) = (8, 0))
                .await;
        central.refuse_history();
        let (mut rng, mut tokens) = (Rng::with_seed(seed), Vec::new());
        for role in [Role::Admin, Role::Admin, Role::Support, Role::Viewer] {
            tokens.push(central.token(role).await);
        }
        let older = Some(rng.usize(1..7)).filter(|who| *who < tokens.len());
        older.inspect(|who| central.speak_format1(&tokens[*who], true));
        let founder = Desk::with_catalog(CATALOG).await;
        founder.connect(&central.url, tokens[FOUNDER].clone()).await.unwrap();
        let settings = SettingsEdit { key_secret: Some(KEY_SECRET.into()), ..Default::default() };
        founder.edit_settings(&settings).await.unwrap();
        let keys = [founder.sell("one", FIRST_EMAILS[0]).await, founder.sell("two", FIRST_EMAILS[1]).await];
        let first_customers =
            [founder.view(&keys[0]).await.customer_id, founder.view(&keys[1]).await.customer_id];
        founder.synced().await;
        let mut desks = vec![founder];
        for token in &tokens[1..] {
            desks.push(Desk::joining_with(&central, token.clone()).await);
        }
        Self {
            rng,
            central,
            desks,
            tokens,
            older,
            first_customers,
            ledger: Ledger::default(),
            secrets: keys.into_iter().chain([KEY_SECRET.into()]).collect(),
            server_backups: Vec::new(),
            desk_backups: Vec::new(),
            seed,
            story: Story::new(),
        }
    }

    pub fn saw(&mut self, who: impl Into<Option<usize>>, event: &'static str) {
        self.story.push((who.into(), event));
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    pub fn some_desk(&mut self) -> usize {
        self.rng.usize(..self.desks.len())
    }

    pub fn some_site(&mut self) -> String {
        format!("site{}.example", self.rng.u8(..4))
    }

    pub async fn some_license(&mut self, who: usize) -> Option<LicenseView> {
        let licenses = self.desks[who].views(LicenseFilter::default()).await;
        (!licenses.is_empty()).then(|| self.pick(&licenses))
    }

    /// Every desk's review list.
    pub async fn reviews(&self) -> Vec<(usize, ReviewItem)> {
        let mut all = Vec::new();
        for who in STAFF {
            all.extend(self.desks[who].reviews().await.into_iter().map(|item| (who, item)));
        }
        all
    }

    pub async fn server_log(&self) -> Vec<Entry> {
        let server = self.central.store().await;
        let log = entries(&server, Journal::Commits).await;
        server.close().await;
        log
    }

    pub async fn close(mut self) -> Story {
        self.central.server.close().await;
        for desk in &self.desks {
            desk.close().await;
        }
        std::mem::take(&mut self.story)
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // `close` takes the story, so one that is still here has ended in a failure.
        if !self.story.is_empty() {
            eprintln!("seed {} got as far as {:?}", self.seed, self.story);
        }
    }
}
