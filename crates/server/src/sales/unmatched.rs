//! A payment provider's events. Each is applied in the transaction that acknowledges it, or stored there until it can be.

use std::collections::BTreeSet;

use keydesk_core::{
    Result,
    access::{Actor, Role},
    command::{Command, Swap},
    order::{Assignment, EventKind, Order, ProviderEvent, UnmatchedSale, order_key},
    records::RecordQuery,
};
use keydesk_store::{Tx, central::Central};

use super::book::load_orders;
use crate::{http::not_found, state::App, transaction::Transaction};

const SHOWN: usize = 200;

/// Of a sale's events, the one that would make its license comes first.
fn in_order(event: &ProviderEvent) -> impl Ord + use<> {
    (
        event.kind,
        !event.sale.order.event.is_payment(),
        event.sale.order.at,
        event.sale.order.event,
        event.id(),
    )
}

pub(crate) async fn unmatched_sales(tx: &mut Tx<Central>) -> Result<Vec<UnmatchedSale>> {
    let sales = tx.unmatched_sales(SHOWN).await?;
    let mut waiting = tx.unmatched_events(sales.clone()).await?;
    waiting.sort_by_cached_key(|(event, _)| in_order(event));
    let shown = |sale: &String| {
        let of_sale = || waiting.iter().filter(|(event, _)| event.sale_id() == sale);
        let others = Vec::from_iter(of_sale().map(|(event, _)| event.clone()));
        of_sale().find_map(|(event, problem)| Some(event.unmatched(&others, problem.as_ref()?)))
    };
    Ok(sales.iter().filter_map(shown).collect())
}

impl App {
    /// Applies `events`, and with them all that waited for them.
    pub(crate) async fn receive(
        &self,
        transaction: &mut Transaction,
        events: &[ProviderEvent],
    ) -> Result<()> {
        let sales = events.iter().map(|event| event.sale_id().to_owned()).collect();
        self.settle(transaction, sales, events, &Assignment::default()).await
    }

    /// Settles one sale as an admin says. Its price or link goes on the tier, so that the next one needs nobody.
    pub(crate) async fn assign(
        &self,
        transaction: &mut Transaction,
        sale: &str,
        assigned: &Assignment,
    ) -> Result<()> {
        let mut events = Vec::from_iter(
            transaction.tx.unmatched_events(vec![sale.to_owned()]).await?.into_iter().map(|(event, _)| event),
        );
        events.sort_by_cached_key(in_order);
        let item = events.first().ok_or_else(|| not_found("unmatched sale"))?.item_id(&events);
        if let Some(name) = &assigned.tier {
            let catalog = &transaction.records.catalog;
            let was = catalog.named_tier(name)?.clone();
            let mut tier = was.clone();
            tier.stripe.extend(
                item.filter(|item| catalog.tiers.iter().all(|tier| !tier.stripe.contains(item))).cloned(),
            );
            transaction.execute(
                Command::EditCatalog { products: Vec::new(), tiers: vec![Swap::new(Some(was), Some(tier))] },
                None,
            )?;
        }
        transaction.load(RecordQuery::license_named(assigned.license.as_deref().unwrap_or_default())).await?;
        self.settle(transaction, [sale.to_owned()].into(), &[], assigned).await?;
        // What an admin asks for is refused as a whole where it settles nothing.
        let mut left = transaction.tx.unmatched_events(vec![sale.to_owned()]).await?;
        left.retain(|(event, _)| event.id() == events[0].id());
        left.pop().and_then(|(_, problem)| problem).map_or(Ok(()), Err)
    }

    /// After a change to the catalog, any sale may have found its tier.
    pub(crate) async fn match_all(&self, transaction: &mut Transaction) -> Result<()> {
        for sale in transaction.tx.unmatched_sales(usize::MAX).await? {
            transaction.flush().await?;
            self.settle(transaction, [sale].into(), &[], &Assignment::default()).await?;
        }
        Ok(())
    }

    /// For what else can settle a sale, like a license that a desk puts back after a restore.
    pub(crate) async fn match_sales(&self) -> Result<()> {
        let sales = self.db.read().await?.unmatched_sales(usize::MAX).await?;
        for some in sales.chunks(20) {
            let mut transaction = self.transaction(Self::operator(), RecordQuery::default()).await?;
            self.settle(&mut transaction, some.iter().cloned().collect(), &[], &Assignment::default())
                .await?;
            self.commit(transaction).await?;
        }
        Ok(())
    }

    /// Goes round until a round applies nothing. `assigned` holds for `sales` alone, and not for those that they lead to.
    ///
    /// Of the `arrived` events only those are stored that have to wait, since each names its buyer.
    async fn settle(
        &self,
        transaction: &mut Transaction,
        sales: BTreeSet<String>,
        arrived: &[ProviderEvent],
        assigned: &Assignment,
    ) -> Result<()> {
        let (mut known, unassigned) = (sales.clone(), Assignment::default());
        let mut waiting = transaction.tx.unmatched_events(sales.iter().cloned().collect()).await?;
        waiting.retain(|(stored, _)| arrived.iter().all(|event| event.id() != stored.id()));
        waiting.extend(arrived.iter().map(|event| (event.clone(), None)));
        loop {
            waiting.sort_by_cached_key(|(event, _)| in_order(event));
            let (mut left, mut found) = (Vec::new(), Vec::new());
            for (event, earlier) in &waiting {
                let others = Vec::from_iter(
                    waiting
                        .iter()
                        .map(|(other, _)| other)
                        .filter(|other| other.sale_id() == event.sale_id())
                        .cloned(),
                );
                let assigned = if sales.contains(event.sale_id()) { assigned } else { &unassigned };
                match self.apply(transaction, event, &others, assigned).await? {
                    Ok(names) => {
                        found.extend(names.into_iter().filter(|name| known.insert(name.clone())));
                        transaction.tx.remove_unmatched(event).await?;
                    }
                    Err(problem) => {
                        left.push((event, earlier, Some(problem).filter(|_| event.kind != EventKind::Detail)))
                    }
                }
            }
            if left.len() == waiting.len() {
                for (event, _, problem) in
                    left.iter().filter(|(_, earlier, problem)| earlier.is_none() || *earlier != problem)
                {
                    transaction.tx.keep_unmatched(event, problem.as_ref()).await?;
                }
                return Ok(());
            }
            waiting = left.into_iter().map(|(event, earlier, _)| (event.clone(), earlier.clone())).collect();
            waiting.extend(transaction.tx.unmatched_events(found).await?);
        }
    }

    /// Gives the ids under which other events may be waiting for its license, or why it has to wait itself.
    async fn apply(
        &self,
        transaction: &mut Transaction,
        event: &ProviderEvent,
        others: &[ProviderEvent],
        assigned: &Assignment,
    ) -> Result<Result<Vec<String>>> {
        load_orders(transaction, [&event.sale].into_iter(), event.to_load()).await?;
        let sale = order_key(event.sale.order.shop.as_deref(), event.sale_id());
        // The sale is the provider's, whoever's request has let it through.
        let asker =
            std::mem::replace(&mut transaction.actor, Actor { name: event.provider(), role: Role::Shop });
        let booked =
            self.book(transaction, &sale, |planner| planner.provider_event(event, others, assigned)).await;
        transaction.actor = asker;
        Ok(booked?.map(|license| {
            transaction.records.orders(license).iter().flat_map(Order::names).cloned().collect()
        }))
    }
}
