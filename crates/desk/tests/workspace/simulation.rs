//! Three desks and the server run random commands over a network that drops, repeats and delays.
//!
//! `KEYDESK_SEEDS=FROM..TO` runs other seeds than the usual 200.

use std::collections::{BTreeSet, HashMap};

use chrono::TimeDelta;
use fastrand::Rng;
use keydesk_core::{
    plan::{LicenseAction::*, *},
    *,
};
use keydesk_desk::*;
use keydesk_store::{Database, Journal, Kind};
use serde_json::json;

use crate::support::*;

const STEPS: usize = 30;
const TIERS: [&str; 3] = ["one", "two", "trial"];
const CATALOG: &str = "[[products]]\ncode = 'app'\nname = 'App'\n\
                       [[tiers]]\nkey = 'one'\nname = 'One'\n\
                       [[tiers]]\nkey = 'two'\nname = 'Two'\nmax_activations = 2\nproducts = ['app']\n\
                       [[tiers]]\nkey = 'trial'\nname = 'Trial'\nterm = '14 days'\ntrial = true";

struct World {
    rng: Rng,
    central: Central,
    desks: Vec<Desk>,
    /// Every command that a desk acknowledged, and that nobody has retried or discarded since.
    made: BTreeSet<CommandId>,
    /// Every revocation that nobody has discarded. A desk may send one again under a new id, so these go by their effect.
    revoked: Vec<LicenseId>,
}

#[tokio::test(flavor = "multi_thread")]
async fn nothing_is_lost_doubled_or_overbooked() {
    let seeds = std::env::var("KEYDESK_SEEDS").unwrap_or("0..200".into());
    let (from, to) = seeds.split_once("..").unwrap();
    for seed in from.parse().unwrap()..to.parse::<u64>().unwrap() {
        let run = tokio::spawn(async move {
            let mut world = World::new(seed).await;
            for _ in 0..STEPS {
                world.step().await;
            }
            world.come_to_rest().await;
            world.check().await;
        });
        assert!(run.await.is_ok(), "seed {seed} failed");
    }
}

impl World {
    async fn new(seed: u64) -> Self {
        let central = Central::start().await;
        let admin = Desk::founding(&central, CATALOG).await;
        admin.sell("one", "a@one.example").await;
        admin.sell("two", "b@two.example").await;
        admin.synced().await;
        let desks = vec![
            admin,
            Desk::joining(&central, Role::Admin).await,
            Desk::joining(&central, Role::Support).await,
        ];
        Self { rng: Rng::with_seed(seed), central, desks, made: BTreeSet::new(), revoked: Vec::new() }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    async fn step(&mut self) {
        let who = self.rng.usize(..3);
        match self.rng.u8(..100) {
            0..50 => self.edit(who).await,
            50..78 => {
                let kinds = [
                    Fault::None,
                    Fault::None,
                    Fault::None,
                    Fault::DropRequest,
                    Fault::DropReply,
                    Fault::Repeat,
                    Fault::Delay,
                ];
                let faults = [Fault::None, self.pick(&kinds), self.pick(&kinds), self.pick(&kinds)];
                self.central.misbehave(faults);
                let outcome = self.desks[who].sync(&Watch::default()).await;
                assert!(
                    outcome.as_ref().err().is_none_or(|error| error.code == Code::Unreachable),
                    "{outcome:?}"
                );
                self.central.misbehave([]);
            }
            78..84 => self.central.deliver_delayed().await,
            84..88 => self.desks[who].restart().await,
            88..92 => self.desks[who].set_time(start() + TimeDelta::hours(self.rng.i64(-500..500))),
            92..96 => self.review(who).await,
            _ => {
                let Some(license) = self.some_license(who).await else { return };
                let (route, domain) = (self.pick(&["activate", "activate", "deactivate"]), self.site());
                self.central.ask(route, json!({ "dlid": license.key, "domain": domain })).await;
            }
        }
    }

    fn site(&mut self) -> String {
        format!("site{}.example", self.rng.u8(..4))
    }

    async fn some_license(&mut self, who: usize) -> Option<LicenseView> {
        let licenses = self.desks[who].views(LicenseFilter::default()).await;
        (!licenses.is_empty()).then(|| self.pick(&licenses))
    }

    async fn edit(&mut self, who: usize) {
        let (tier, number, site) = (self.pick(&TIERS), self.rng.u8(..3), self.site());
        let (roll, proration) = (self.rng.u8(..20), self.pick(&Proration::ALL));
        let Some(license) = self.some_license(who).await else { return };
        let actions = [
            ChangeTier { tier: tier.into(), proration },
            Renew,
            Suspend,
            Resume,
            Cancel,
            Rekey,
            add_on("app"),
            RemoveAddOn { code: "app".into() },
            notes(&site),
            activate(&site),
            activate(&site),
            activate(&site),
            Deactivate { domain: Some(site), fingerprint: None },
            Revoke,
        ];
        let (desk, undone) = (&self.desks[who], self.rng.usize(..4));
        let outcome = match actions.get(usize::from(roll)) {
            Some(action) => desk
                .act(&license.id.to_string(), std::slice::from_ref(action), None)
                .await
                .map(|changed| changed.done),
            None if roll < 16 => {
                let key = (roll == 15).then(|| format!("given-key-{number}"));
                let request = IssueRequest {
                    tier: tier.into(),
                    email: format!("c{number}@new.example"),
                    key,
                    ..Default::default()
                };
                desk.issue(&request).await.map(|changed| changed.done)
            }
            None if roll < 17 => {
                let was = desk.catalog().await.unwrap().catalog.tier(tier).cloned().map(Box::new);
                let now = was
                    .clone()
                    .filter(|_| number > 0)
                    .map(|was| Box::new(Tier { max_activations: Seats(number.into()), ..*was }));
                desk.edit_catalog(&CatalogEdit::Tier { was, now }).await
            }
            None => desk
                .undo(&desk.log(None, None).await[undone].id.to_string(), &Watch::default())
                .await
                .map(|report| report.done),
        };
        if outcome.as_ref().is_ok_and(|done| done.summary.as_deref() == Some("Revoked")) {
            return self.revoked.push(license.id);
        }
        self.note(who, outcome).await;
    }

    async fn review(&mut self, who: usize) {
        let desk = &self.desks[who];
        let Some(item) = desk.reviews().await.pop() else { return };
        let id = item.change.id.to_string();
        let discarding = !self.rng.bool();
        let outcome = if !discarding {
            desk.retry(&id).await
        } else {
            desk.discard(&id).await.map(|()| Done::default())
        };
        if outcome.is_ok() {
            self.made.remove(&item.change.id);
        }
        if item.change.summary == "Revoked" {
            if discarding {
                self.revoked.retain(|id| Some(*id) != item.change.license);
            }
            return;
        }
        self.note(who, outcome).await;
    }

    async fn note(&mut self, who: usize, outcome: Result<Done>) {
        match outcome {
            Ok(Done { summary: Some(_), .. }) => {
                _ = self.made.insert(self.desks[who].log(None, None).await[0].id)
            }
            Ok(_) => {}
            Err(error) => {
                assert!(![Code::Io, Code::Corrupt, Code::Unavailable].contains(&error.code), "{error}")
            }
        }
    }

    async fn come_to_rest(&mut self) {
        for desk in &self.desks {
            desk.set_time(start());
            desk.synced().await;
        }
        self.central.deliver_delayed().await;
        self.central.server.do_chores().await.unwrap();
        // Twice, since what a desk pulls in the first round may make it send a revocation again.
        for desk in self.desks.iter().chain(&self.desks) {
            assert_eq!(desk.synced().await.pending, 0);
        }
    }

    async fn check(self) {
        let server = Database::sqlite(&self.central.database(), Kind::Server).await.unwrap();
        let log = self.check_log(&server).await;
        let (expected, mut reviewed) = (contents(&server).await, BTreeSet::new());
        for desk in &self.desks {
            let mirror = Database::sqlite(&desk.database(), Kind::Desk).await.unwrap();
            assert_eq!(contents(&mirror).await, expected, "a mirror differs from the server");
            assert_eq!(desk.snapshot().await, self.desks[0].snapshot().await, "the lists differ");
            assert!(desk.verify_history().await.unwrap().valid);
            for (license, customer, activations) in &expected.2 {
                let sites = activations.iter().map(|activation| activation.site.to_string());
                let words = sites.chain([license.key.reveal().to_owned(), customer.label().to_owned()]);
                let search = Some(words.collect::<Vec<_>>().join(" "));
                let found = desk.views(LicenseFilter { search, ..Default::default() }).await;
                assert!(found.iter().any(|view| view.id == license.id), "the search index is stale");
            }
            reviewed.extend(desk.reviews().await.iter().map(|item| item.change.id));
            mirror.close().await;
        }

        let receipts =
            server.read().await.unwrap().receipts(&Vec::from_iter(self.made.iter().copied())).await.unwrap();
        for id in &self.made {
            let already_so = receipts.get(id) == Some(&protocol::Outcome::Unchanged);
            let places = log.get(id).copied().unwrap_or(0)
                + usize::from(reviewed.contains(id))
                + usize::from(already_so);
            assert_eq!(places, 1, "command {id} must have taken effect once, or be in a review list");
        }
        for id in &self.revoked {
            // A license whose issue was refused or undone is not there to be valid.
            let license = self.desks[2].license(&id.to_string()).await;
            if license.is_ok_and(|detail| detail.license.status != Status::Revoked) {
                let mut story: Vec<_> = self.desks[2]
                    .log(Some(&id.to_string()), None)
                    .await
                    .into_iter()
                    .map(|entry| entry.summary)
                    .collect();
                for desk in &self.desks {
                    story.extend(
                        desk.reviews().await.iter().map(|item| {
                            format!("in review: {} ({})", item.change.summary, item.error.message)
                        }),
                    );
                }
                panic!("a revocation was lost: {story:#?}");
            }
        }
        server.close().await;
        self.central.server.close().await;
        for desk in &self.desks {
            desk.close().await;
        }
    }

    /// Replays the server's log from nothing, and counts each command in it.
    async fn check_log(&self, server: &Database) -> HashMap<CommandId, usize> {
        let (mut records, mut counts) = (Records::default(), HashMap::new());
        for commit in server.read().await.unwrap().commits_after(Journal::Commits, 0, 10_000).await.unwrap() {
            let entry = commit.entry().unwrap();
            *counts.entry(entry.envelope.id).or_default() += 1;
            for change in &entry.changes {
                assert_eq!(
                    records.get(&change.record().unwrap().id()),
                    change.before,
                    "an edit was overwritten"
                );
                records.apply(change);
                if let Some(Record::Activation(activation)) = &change.after {
                    let holding = records.holding(records.license(activation.license).unwrap()).unwrap();
                    assert!(holding.seats_used() <= holding.seats().capacity(), "a seat limit was passed");
                }
            }
        }
        counts
    }
}

async fn contents(database: &Database) -> (Cursor, Catalog, Vec<(License, Customer, Vec<Activation>)>) {
    let mut tx = database.read().await.unwrap();
    let ids = tx.licenses_after(None, None, 10_000).await.unwrap();
    let records = tx.load(Needs::of_licenses(ids.clone())).await.unwrap();
    let whole = |id: &LicenseId| {
        let license = records.license(*id).unwrap();
        (
            license.clone(),
            records.customer(license.customer).unwrap().clone(),
            records.activations(*id).to_vec(),
        )
    };
    (tx.head(Journal::Commits).await.unwrap(), records.catalog.clone(), ids.iter().map(whole).collect())
}
