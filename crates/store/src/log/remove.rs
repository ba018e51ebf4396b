//! Taking entries out of a log, and finding those that are about a customer.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    LicenseId, Result,
    customer::Customer,
    history::{Entry, Removal},
    records::{Record, Records},
};

use super::{
    filter::naming,
    read::{FOLDED, select},
};
use crate::{
    folded::folded,
    side::Journal,
    sql::{Sql, Tx, Value, corrupt, json, over_items, sql},
};

const ERASED: &str = "erased-through";
const PURGE: &str = "purge-due";

/// All that a log holds on one customer.
pub struct Traces {
    /// By their place, without those that are erased already.
    pub entries: BTreeMap<i64, Entry>,
    /// Every license that is or was theirs.
    pub licenses: BTreeSet<LicenseId>,
}

impl Traces {
    /// Without what happened to a license while it was someone else's, which is that person's own.
    pub(crate) fn while_theirs(&self, customer: &Customer) -> Vec<&Entry> {
        let (mut is_theirs, ids) = (BTreeMap::new(), BTreeSet::from_iter(customer.ids()));
        let kept = self.entries.values().filter(|entry| {
            let Some(license) = entry.license() else { return true };
            let mut owners = entry
                .changes
                .iter()
                .flat_map(|change| change.before.iter().chain(&change.after))
                .filter_map(|record| {
                    if let Record::License(one) = record { Some(ids.contains(&one.customer)) } else { None }
                });
            let Some(before) = owners.next() else { return *is_theirs.get(&license).unwrap_or(&true) };
            let after = owners.next_back().unwrap_or(before);
            is_theirs.insert(license, after);
            // A transfer names both owners.
            before && after
        });
        kept.collect()
    }
}

impl<S> Tx<S> {
    /// `records` holds the customer's licenses. This reads the whole log, since they may have had others, or have been
    /// here before under another id.
    pub async fn traces_of(
        &mut self,
        journal: Journal,
        customer: &Customer,
        records: &Records,
    ) -> Result<Traces> {
        let mut mentions = select(journal).append(naming(self.dialect, customer.ids()));
        for email in customer
            .ids()
            .filter_map(|id| records.customer(id).ok())
            .chain([customer])
            .filter_map(|one| one.email.as_ref())
        {
            mentions = mentions
                .push(" OR ")
                .append(Sql::body_holds(self.dialect, &format!("\"email\":{}", json(email))));
        }
        let owned = records.licenses().filter(|license| license.customer == customer.id);
        let mut traces =
            Traces { entries: BTreeMap::new(), licenses: owned.map(|license| license.id).collect() };
        let mut commits = self.commits(mentions).await?;
        for commit in &commits {
            let changes = commit.entry()?.changes;
            let records = changes.iter().flat_map(|change| change.before.iter().chain(&change.after));
            traces.licenses.extend(
                records.filter(|record| matches!(record, Record::License(_))).filter_map(Record::license),
            );
        }
        for page in over_items("license_id IN ", &traces.licenses) {
            commits.extend(self.commits(select(journal).append(page)).await?);
        }
        for commit in commits {
            let entry = commit.entry()?;
            traces.entries.extend((!entry.is_incomplete()).then_some((commit.seq, entry)));
        }
        Ok(traces)
    }

    /// Does to the log what one of its entries says. Entries that this copy does not have are passed over.
    pub async fn remove_entries(&mut self, journal: Journal, removal: &Removal) -> Result<()> {
        if let Some(through) = removal.folded_through {
            self.run(sql("DELETE FROM log WHERE routine = 1 AND seq <= ?").bind(through)).await?;
            self.set_meta(FOLDED, &through).await?;
        }
        let Some(erased) = &removal.erased else { return Ok(()) };
        for query in over_items(
            &format!("SELECT seq, hash, proof, routine, body FROM {} WHERE seq IN ", journal.table()),
            erased.clone(),
        ) {
            for commit in self.commits(query).await? {
                let entry = commit.entry()?.erased();
                let commit = commit.withholding(entry.body());
                let update = sql(format!(
                    "UPDATE {} SET proof = ?, search = ?, body = ? WHERE seq = ?",
                    journal.table()
                ));
                let update = update
                    .bind(hex::decode(commit.proof).map_err(corrupt)?)
                    .bind(folded(&entry.search_text()));
                self.run(update.bind(Value::Body(commit.body)).bind(commit.seq)).await?;
            }
        }
        let through = erased.iter().copied().fold(self.meta(ERASED).await?.unwrap_or(0), i64::max);
        self.set_meta(ERASED, &through).await?;
        self.set_purge_due(true).await
    }

    /// From after this entry on, the log is whole.
    pub async fn whole_after(&mut self) -> Result<i64> {
        Ok(self.folded_through().await?.max(self.meta(ERASED).await?.unwrap_or(0)))
    }

    pub async fn has_erased_entries(&mut self) -> Result<bool> {
        Ok(self.meta::<i64>(ERASED).await? > Some(0))
    }

    /// For a log that is cut off after `seq`.
    pub(crate) async fn forget_removals_after(&mut self, seq: i64) -> Result<()> {
        for name in [FOLDED, ERASED] {
            let through = self.meta(name).await?.unwrap_or(0);
            self.set_meta(name, &seq.min(through)).await?;
        }
        Ok(())
    }

    /// Whether erased bytes may still lie in free pages or in copies.
    pub async fn is_purge_due(&mut self) -> Result<bool> {
        Ok(self.meta(PURGE).await? == Some(true))
    }

    pub async fn set_purge_due(&mut self, due: bool) -> Result<()> {
        self.set_meta(PURGE, &due).await
    }
}
