//! Booking shops' orders. Those that arrive while the write lock is taken share the next transaction and its queries,
//! so a distant database costs its round trips once for all of them.

use std::{collections::BTreeSet, sync::Arc};

use axum::http::StatusCode;
use keydesk_core::{Code, Error, Result, command::Planner, license::LicenseView, records::RecordQuery};
use tokio::sync::oneshot;

use super::book::load_orders;
use crate::{
    activity::held,
    idempotency::{Answer, IdempotencyKey},
    state::{App, WaitingOrder},
};

/// Bounds how long the write lock is held.
const LARGEST_GROUP: usize = 200;

impl App {
    /// Answers once the order is committed.
    pub(crate) async fn take_order(self: &Arc<Self>, order: WaitingOrder) -> Result<Answer> {
        let ((sender, answer), app) = (oneshot::channel(), self.clone());
        held(&self.orders.waiting).push((order, sender));
        // In a task of its own, since a shop that hangs up must not take the others' orders with it.
        tokio::spawn(async move { app.book_waiting().await });
        answer
            .await
            .map_err(|_| Error::new(Code::Unavailable, "The order was not answered. Send it again."))?
    }

    async fn book_waiting(&self) {
        let _turn = self.orders.booking.lock().await;
        let (orders, senders): (Vec<_>, Vec<_>) = {
            let mut waiting = held(&self.orders.waiting);
            waiting.retain(|(_, sender)| !sender.is_closed());
            let count = waiting.len().min(LARGEST_GROUP);
            waiting.drain(..count).unzip()
        };
        if orders.is_empty() {
            return;
        }
        match self.book_group(&orders).await {
            Ok(answers) => senders.into_iter().zip(answers).for_each(|(to, answer)| drop(to.send(answer))),
            Err(error) if error.code == Code::Unavailable => {
                senders.into_iter().for_each(|to| drop(to.send(Err(error.clone()))))
            }
            // One customer's damaged record must not fail the others' orders.
            Err(_) => {
                for (order, to) in orders.into_iter().zip(senders) {
                    to.send(self.book_group(&[order]).await.and_then(|mut answers| answers.remove(0))).ok();
                }
            }
        }
    }

    /// Each is decided as if those before it were committed, and has an answer or a refusal of its own.
    async fn book_group(&self, group: &[WaitingOrder]) -> Result<Vec<Result<Answer>>> {
        let mut transaction = self.transaction(Self::operator(), RecordQuery::default()).await?;
        let (mut to_load, mut needed) = (RecordQuery::default(), RecordQuery::default());
        group.iter().for_each(|one| one.order.add_to_query(&mut to_load));
        load_orders(&mut transaction, group.iter().map(|one| &one.order), to_load).await?;

        let plan = |transaction: &mut _, WaitingOrder { order, .. }: &WaitingOrder| {
            self.plan_sale(transaction, &order.order.key(), &|planner: &mut Planner| {
                planner.shop_order(order)
            })
        };
        let mut foreseen = Vec::new();
        for one in group {
            let command = plan(&mut transaction, one).ok().and_then(|(_, command)| command);
            command.iter().for_each(|command| needed.add(command));
            foreseen.push(RecordQuery::of_commands(&command));
        }
        let mut licenses = BTreeSet::from_iter(needed.licenses.clone());
        transaction.load(needed).await?;
        licenses.extend(transaction.records.licenses().map(|license| license.id));
        let last_seen = transaction.tx.last_seen(&Vec::from_iter(licenses)).await?;
        let entered = self.entered(&mut transaction, group.iter().map(|one| &one.order.order)).await?;

        let mut answers = Vec::new();
        for (one, foreseen) in group.iter().zip(foreseen) {
            let (key, now) = (one.key.as_ref(), transaction.now);
            if let Some(earlier) = IdempotencyKey::earlier(key, &mut transaction.tx).await? {
                answers.push(earlier);
                continue;
            }
            transaction.actor = one.actor.clone();
            let mut planned = plan(&mut transaction, one);
            // An order before it in the group may have changed what it comes to.
            let needs = RecordQuery::of_commands(planned.iter().flat_map(|(_, command)| command));
            if needs != foreseen {
                transaction.load(needs).await?;
                planned = plan(&mut transaction, one);
            }
            answers.push(match planned.and_then(|planned| self.enter(&mut transaction, planned, &entered)) {
                Err(refusal) => Err(refusal),
                Ok(id) => {
                    let records = &transaction.records;
                    let view =
                        LicenseView::new(records, records.license(id)?, &last_seen, one.actor.role, now)?;
                    Ok(IdempotencyKey::answer(key, &mut transaction.tx, (StatusCode::OK, view), now).await?)
                }
            });
        }
        self.commit(transaction).await?;
        Ok(answers)
    }
}
