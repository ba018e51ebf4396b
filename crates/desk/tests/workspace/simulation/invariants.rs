//! What must hold after each sync, and once everything has come to rest.

use std::collections::{BTreeSet, HashMap};

use keydesk_core::{
    CommandId, LicenseId, LicenseKey,
    catalog::Catalog,
    command::Command,
    customer::Customer,
    history::{Cursor, Entry, SITE_ACTOR},
    license::{License, Status},
    protocol,
    records::{Record, RecordQuery, Records},
    seat::Activation,
    settings::Settings,
    signing::OfflineKey,
};
use keydesk_desk::*;
use keydesk_store::{Database, Journal, Side, central, mirror::Mirror};
use serde_json::json;

use super::{
    ledger::{Held, entries, is_records, is_revocation, revoked_at},
    world::*,
};
use crate::support::*;

#[derive(Debug, Clone, PartialEq)]
struct Contents {
    head: Cursor,
    settings: Settings,
    catalog: Catalog,
    licenses: Vec<(License, Customer, Vec<Activation>)>,
    tokens: Vec<OfflineKey>,
}

impl World {
    /// A desk may let go of a change only where the server has it, or says that it was already so.
    pub async fn check_sync_dropped_nothing(&self, who: usize, before: &Held, after: &Held) {
        let is_still_revoking = |change: &HistoryEntry| {
            after.changes.values().any(|other| is_revocation(other) && other.license == change.license)
        };
        let gone =
            before.gone_from(after).filter(|change| !(is_revocation(change) && is_still_revoking(change)));
        // Nobody made these. Records that are put back stand in for changes, and go once the server has them.
        let is_owed = |change: &&HistoryEntry| {
            !self.ledger.erased.contains(&change.id)
                && !is_records(change)
                && ![SITE_ACTOR, "The server"].contains(&change.actor.as_str())
        };
        let mut gone: Vec<_> = gone.filter(is_owed).collect();
        if gone.iter().any(|change| is_revocation(change)) {
            // Another desk has put it back, and an erasure has taken that entry's summary since.
            let revoked = revoked_at(&self.desks[who]).await;
            gone.retain(|change| !(is_revocation(change) && revoked.contains(&change.license.unwrap())));
        }
        if gone.is_empty() {
            return;
        }
        let server = self.central.store().await;
        let mut kept = already_so(&server, gone.iter().map(|change| change.id)).await;
        kept.extend(entries(&server, Journal::Commits).await.iter().map(|entry| entry.envelope.id));
        server.close().await;
        for change in gone {
            assert!(kept.contains(&change.id), "\"{}\" vanished from desk {who}", change.summary);
        }
    }

    pub async fn check(&self) {
        for desk in &self.desks {
            let live = LicenseFilter { status: Some(Status::Active), ..Default::default() };
            assert_eq!(desk.count(&live).await.unwrap(), desk.views(live).await.len() as i64, "the totals");
        }
        let server = self.central.store().await;
        let (log, expected) = (entries(&server, Journal::Commits).await, Contents::of(&server).await);
        check_log(&log);
        assert!(self.central.server.verify_history().await.unwrap().valid);
        self.check_the_erased_are_gone(&expected);
        assert!(
            expected.licenses.iter().all(|(_, owner, _)| owner.merged_into.is_none()),
            "a merge left a license behind"
        );
        let snapshot = self.desks[FOUNDER].snapshot().await;
        for who in STAFF {
            let desk = &self.desks[who];
            assert_eq!(Contents::at(desk).await, expected, "a mirror differs from the server");
            assert_eq!(desk.snapshot().await, snapshot, "the lists differ");
            check_history_and_search(desk, &expected).await;
        }
        self.check_viewer(expected).await;
        self.check_each_command_is_in_one_place(&server, &log).await;
        self.check_revocations_hold().await;
        server.close().await;
    }

    async fn check_viewer(&self, mut expected: Contents) {
        let viewer = &self.desks[VIEWER];
        let mirror = Contents::at(viewer).await;

        expected.settings.key_secret = None;
        expected.tokens.iter_mut().for_each(|token| token.text = None);
        for (license, ..) in &mut expected.licenses {
            license.former_keys.iter_mut().chain([&mut license.key]).for_each(|key| *key = key.masked());
            for secret in self.secrets.iter().filter_map(|secret| secret.parse::<LicenseKey>().ok()) {
                license.notes = license.notes.replace(secret.reveal(), secret.masked().reveal());
            }
        }
        assert_eq!(mirror, expected, "the viewer's mirror is not the server's, masked");
        check_history_and_search(viewer, &expected).await;

        // The folder has a copy from before each recovery and restore, so this covers what the mirror once held too.
        let files_with_secrets =
            |desk: &Desk| files_with(self.secrets.iter().map(String::as_str), desk.path());
        assert_eq!(files_with_secrets(viewer), "", "a viewer holds a secret");
        assert_ne!(files_with_secrets(&self.desks[SUPPORT]), "", "the search for secrets is blind");
    }

    fn check_the_erased_are_gone(&self, expected: &Contents) {
        for (id, email) in self.first_customers.iter().zip(FIRST_EMAILS) {
            if expected.licenses.iter().any(|(_, customer, _)| customer.id == *id && customer.is_erased()) {
                for folder in
                    self.desks.iter().map(|desk| desk.path()).chain([self.central.options.data.as_path()])
                {
                    assert_eq!(files_with([email], folder), "", "an erased customer is still there");
                }
            }
        }
    }

    async fn check_each_command_is_in_one_place(&self, server: &Database<central::Central>, log: &[Entry]) {
        let already_so = already_so(server, self.ledger.made.iter().copied()).await;
        let reviews = self.reviews().await;
        let reviewed: BTreeSet<_> = reviews.iter().map(|(_, item)| item.change.id).collect();
        for id in &self.ledger.made {
            let committed = log.iter().filter(|entry| entry.envelope.id == *id).count();
            // Each desk that had pulled a lost change reviews it, and does not hear that another found it already so.
            let is_moot = already_so.contains(id) && self.ledger.forgotten.contains(id);
            let places = committed
                + usize::from(reviewed.contains(id) && !is_moot)
                + usize::from(already_so.contains(id));
            let held = reviews.iter().filter(|(_, item)| item.change.id == *id);
            let held =
                Vec::from_iter(held.map(|(who, item)| (who, &item.change.summary, &item.error.message)));
            assert_eq!(
                places,
                1,
                "a command must have taken effect once, or be in a review list: {committed} entries, already so {}, {held:?}",
                already_so.contains(id)
            );
        }
    }

    async fn check_revocations_hold(&self) {
        let (desk, reviews) = (&self.desks[SUPPORT], self.reviews().await);
        for id in &self.ledger.revoked {
            // A license whose issue was refused or undone is not there to be valid.
            let license = desk.license(&id.to_string()).await;
            let is_valid = license.is_ok_and(|detail| detail.license.status != Status::Revoked);
            // Support may not revoke, so where only that desk has a lost revocation, it can do no more than show it.
            let holders = reviews
                .iter()
                .filter(|(_, item)| is_revocation(&item.change) && item.change.license == Some(*id));
            let holders: BTreeSet<_> = holders.map(|(who, item)| (*who, item.lost)).collect();
            if is_valid && holders != [(SUPPORT, true)].into() {
                let history =
                    desk.log(Some(&id.to_string()), None).await.into_iter().map(|entry| entry.summary);
                let waiting = reviews.iter().map(|(who, item)| {
                    format!("in review at {who}: {} ({})", item.change.summary, item.error.message)
                });
                panic!("a revocation was lost: {:#?}", Vec::from_iter(history.chain(waiting)));
            }
        }
    }
}

/// Replays the server's log from nothing. Where it has lost entries, each record is followed from the last of those on.
fn check_log(log: &[Entry]) {
    let (mut records, mut emails, mut followed) = (Records::default(), HashMap::new(), BTreeSet::new());
    let whole_from = log.iter().rposition(|entry| !entry.removes.is_empty()).map_or(0, |last| last + 1);
    for (entry, change) in
        log[whole_from..].iter().flat_map(|entry| entry.changes.iter().map(move |change| (entry, change)))
    {
        let id = change.record().unwrap().id();
        if !followed.insert(id.clone()) || whole_from == 0 {
            assert_eq!(records.get(&id), change.before, "an edit was overwritten");
        }
        let is_edit = !matches!(
            entry.envelope.command,
            Command::Newer(_) | Command::Undo { .. } | Command::PutBack { .. }
        );
        if let (Some(before), Some(after), true) = (&change.before, &change.after, is_edit) {
            let telepathy =
                |record| json!(record).as_object().unwrap().values().next().unwrap()["telepathy"].clone();
            assert_eq!(telepathy(before), telepathy(after), "an edit dropped a field that it does not know");
        }
        records.apply(change);
        // Two records may trade their addresses in one entry.
        for change in entry.changes.iter().filter(|_| std::ptr::eq(change, &entry.changes[0])) {
            if let Some(Record::Customer(customer)) = &change.before {
                emails.remove(&customer.identity());
            }
        }
        match &change.after {
            Some(Record::Activation(activation))
                if whole_from == 0 && !matches!(entry.envelope.command, Command::PutBack { .. }) =>
            {
                let effective = records.effective(records.license(activation.license).unwrap()).unwrap();
                assert!(effective.seats_used() <= effective.seats().capacity(), "a seat limit was passed");
            }
            Some(Record::Customer(customer)) => {
                assert_eq!(
                    emails.insert(customer.identity(), customer.id),
                    None,
                    "two customers share an email"
                );
            }
            _ => {}
        }
    }
}

async fn check_history_and_search(desk: &Desk, expected: &Contents) {
    let verification = desk.verify_history().await.unwrap();
    assert!(verification.valid, "{}", verification.message);
    for (license, customer, activations) in &expected.licenses {
        let person = customer.email.iter().flat_map(|email| [customer.label(), email.as_str()]);
        let sites =
            activations.iter().filter(|_| !license.erased).map(|activation| activation.site.to_string());
        let words = person.chain([license.key.reveal()]).map(str::to_owned);
        let search = Some(sites.chain(words).collect::<Vec<_>>().join(" "));
        let found = desk.views(LicenseFilter { search, ..Default::default() }).await;
        assert!(found.iter().any(|view| view.id == license.id), "the search index is stale");
    }
}

/// Those of `commands` that the server took and that changed nothing.
pub async fn already_so(
    server: &Database<central::Central>,
    commands: impl Iterator<Item = CommandId>,
) -> BTreeSet<CommandId> {
    let commands = Vec::from_iter(commands);
    let receipts = server.read().await.unwrap().receipts(&commands, 0).await.unwrap();
    receipts
        .into_iter()
        .filter(|(_, outcome)| *outcome == protocol::Outcome::Unchanged)
        .map(|(id, _)| id)
        .collect()
}

impl Contents {
    async fn at(desk: &Desk) -> Self {
        let mirror = Database::<Mirror>::sqlite(&desk.database()).await.unwrap();
        let contents = Self::of(&mirror).await;
        mirror.close().await;
        contents
    }

    async fn of(database: &Database<impl Side>) -> Self {
        let mut tx = database.read().await.unwrap();
        let ids = tx.licenses_after(None, None, 10_000).await.unwrap();
        let to_load = RecordQuery {
            offline_keys_of: ids.iter().copied().collect(),
            ..RecordQuery::of_licenses(ids.clone())
        };
        let records = tx.load(to_load).await.unwrap();
        let whole = |id: &LicenseId| {
            let license = records.license(*id).unwrap();
            (
                license.clone(),
                records.customer(license.customer).unwrap().clone(),
                records.activations(*id).to_vec(),
            )
        };
        Self {
            head: tx.head(Journal::Commits).await.unwrap(),
            licenses: ids.iter().map(whole).collect(),
            tokens: records.offline_keys.into_values().collect(),
            settings: records.settings,
            catalog: records.catalog,
        }
    }
}
