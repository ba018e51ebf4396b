//! Booking one order, once.

use std::collections::HashSet;

use keydesk_core::{
    CommandId, LicenseId, Result, Source,
    command::{Command, Envelope, Planner},
    order::{Order, ShopOrder},
    protocol::Outcome,
    records::RecordQuery,
};
use keydesk_store::OsSource;

use crate::{state::App, transaction::Transaction};

/// The license, and no command for an order that was taken before.
type Planned = (LicenseId, Option<Command>);

/// Loads `to_load`, and then the licenses of each order's buyer where it may mean one of those.
pub(super) async fn load_orders<'a>(
    transaction: &mut Transaction,
    orders: impl Iterator<Item = &'a ShopOrder>,
    to_load: RecordQuery,
) -> Result<()> {
    transaction.load(to_load).await?;
    let buyers =
        orders.filter(|one| one.may_mean_any_license()).filter_map(|one| one.buyer(&transaction.records));
    let licenses_of = buyers.map(|buyer| buyer.id).collect();
    transaction.load(RecordQuery { licenses_of, ..RecordQuery::default() }).await
}

impl App {
    /// The inner error is a refusal, after which the transaction can go on.
    pub(super) async fn book(
        &self,
        transaction: &mut Transaction,
        sale: &str,
        plan: impl Fn(&mut Planner) -> Result<Planned>,
    ) -> Result<Result<LicenseId>> {
        // Only a first plan tells which license, key and customer to look for.
        let first = self.plan_sale(transaction, sale, &plan).ok().and_then(|(_, command)| command);
        transaction.load(RecordQuery::of_commands(&first)).await?;
        let planned = match self.plan_sale(transaction, sale, &plan) {
            Ok(planned) => planned,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let entered = self.entered(transaction, planned.1.as_ref().and_then(Command::order)).await?;
        let outcome = self.enter(transaction, planned, &entered);
        transaction.write().await.map(|()| outcome)
    }

    /// New ids and keys follow from `sale`, so that a restored server which is sent an order again makes the license
    /// that the customer already has.
    pub(super) fn plan_sale(
        &self,
        transaction: &mut Transaction,
        sale: &str,
        plan: &impl Fn(&mut Planner) -> Result<Planned>,
    ) -> Result<Planned> {
        transaction.draw_from(self.identity.source_for(sale));
        let planned = plan(&mut transaction.planner());
        transaction.draw_from(OsSource);
        planned
    }

    /// The entries of those among `orders` that the history has.
    pub(super) async fn entered<'a>(
        &self,
        transaction: &mut Transaction,
        orders: impl IntoIterator<Item = &'a Order>,
    ) -> Result<HashSet<CommandId>> {
        let ids = Vec::from_iter(orders.into_iter().map(|order| self.entry_id(order)));
        let receipts = transaction.tx.receipts(&ids, 0).await?;
        Ok(ids.into_iter().filter(|id| receipts.get(id) == Some(&Outcome::Committed)).collect())
    }

    pub(super) fn enter(
        &self,
        transaction: &mut Transaction,
        (license, command): Planned,
        entered: &HashSet<CommandId>,
    ) -> Result<LicenseId> {
        let Some((order, command)) = command.and_then(|command| Some((command.order()?.clone(), command)))
        else {
            return Ok(license);
        };
        let mut envelope =
            transaction.planner().envelope(command, None, Some(&format!("Order {}", order.id)));
        if transaction.records.order_named(order.shop.as_deref(), &order.id).is_none() {
            let id = self.entry_id(&order);
            // An admin has undone it, or a first-release desk has handed its effect back after a restore.
            if entered.contains(&id) {
                return Ok(license);
            }
            envelope = Envelope { id, ..envelope };
        }
        transaction.execute_as(&envelope).map(|_| license)
    }

    fn entry_id(&self, order: &Order) -> CommandId {
        CommandId(self.identity.source_for(&format!("\nentry\n{}", order.key())).id())
    }
}
