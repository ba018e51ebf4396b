//! Who takes part, and what a run remembers.

use std::{collections::BTreeSet, path::PathBuf};

use fastrand::Rng;
use keydesk_core::{access::Role, license::LicenseView, settings::SettingsEdit};
use keydesk_desk::*;
use keydesk_store::{Database, central};

use super::{ledger::Ledger, restores::DeskBackup};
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
const KEY_SECRET: &str = "first-key-secret";

/// What happened, in order, and at which desk.
pub type Story = Vec<(Option<usize>, &'static str)>;

pub struct World {
    pub rng: Rng,
    pub central: Central,
    pub desks: Vec<Desk>,
    pub ledger: Ledger,
    /// Every license key, key secret and offline key that there has been.
    pub secrets: BTreeSet<String>,
    pub server_backups: Vec<PathBuf>,
    pub desk_backups: Vec<DeskBackup>,
    seed: u64,
    story: Story,
}

impl World {
    pub async fn new(seed: u64) -> Self {
        let central = Central::start().await;
        let founder = Desk::founding(&central, CATALOG).await;
        let settings = SettingsEdit { key_secret: Some(KEY_SECRET.into()), ..Default::default() };
        founder.edit_settings(&settings).await.unwrap();
        let keys = [founder.sell("one", "a@one.example").await, founder.sell("two", "b@two.example").await];
        founder.synced().await;
        let mut desks = vec![founder];
        for role in [Role::Admin, Role::Support, Role::Viewer] {
            desks.push(Desk::joining(&central, role).await);
        }
        Self {
            rng: Rng::with_seed(seed),
            central,
            desks,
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

    /// For looking at, beside the running server.
    pub async fn server_database(&self) -> Database<central::Central> {
        Database::<central::Central>::sqlite(&self.central.database()).await.unwrap()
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
