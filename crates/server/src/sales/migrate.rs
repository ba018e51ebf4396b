//! Making records of format 1's order book, so that desks get them too.

use std::collections::BTreeMap;

use keydesk_core::{
    Result,
    command::{Command, ServerCommand},
    history::Entry,
    order::Format1Order,
    records::{Change, Record, RecordQuery},
};

use crate::state::App;

const LICENSES_AN_ENTRY: usize = 200;

impl App {
    /// It is one transaction, so whatever cuts it off, the next start begins anew.
    pub(crate) async fn migrate_orders(&self) -> Result<()> {
        if !self.db.read().await?.has_format1_orders().await? {
            return Ok(());
        }
        let mut transaction = self.transaction(Self::operator(), RecordQuery::default()).await?;
        transaction.tx.take_time().await?;
        let mut books = BTreeMap::<_, Vec<_>>::new();
        for (id, order) in transaction.tx.take_format1_orders().await? {
            books.entry(order.license).or_default().push((id, order));
        }
        for ids in Vec::from_iter(books.keys().copied()).chunks(LICENSES_AN_ENTRY) {
            transaction.load(RecordQuery::of_licenses(ids.iter().copied())).await?;
            let (mut histories, mut changes) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
            for entry in transaction.tx.entries_about(ids).await? {
                histories.entry(entry.license()).or_default().push(entry);
            }
            // A sale that was undone has no license.
            for license in ids.iter().filter_map(|id| transaction.records.license(*id).ok()) {
                let history = histories.remove(&Some(license.id)).unwrap_or_default();
                let orders =
                    Format1Order::records(&transaction.records, license, &books[&license.id], &history);
                changes.extend(orders.into_iter().map(Record::order).map(Change::created));
            }
            let command = ServerCommand::MigrateOrders { count: changes.len() as u64 };
            let (summary, envelope) =
                (command.summary(), transaction.planner().envelope(Command::Server(command), None, None));
            let entry =
                Entry { changes, ..Entry::waiting(envelope, summary, &transaction.actor, transaction.now) };
            transaction.add(entry);
            transaction.flush().await?;
        }
        self.commit(transaction).await
    }
}
