use axum::{http::StatusCode, response::Response};
use keydesk_core::{
    AtField, Code, Error, LicenseId, Result,
    access::Permission,
    customer::Customer,
    license::{IssueRequest, LicenseView, Proration},
    order::{Order, OrderEvent, ShopOrder},
    protocol::Outcome,
    records::RecordQuery,
    text,
};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    http::{Reply, State, Text, WriteRequest},
    transaction::Transaction,
};

const LONGEST_ID: usize = 150;

/// Other fields are ignored, since shops send whatever they have.
#[derive(Deserialize, ToSchema)]
pub(super) struct OrderRequest {
    /// The shop's own id for this event. Sending it again changes nothing.
    id: Text,
    event: OrderEvent,
    /// For a purchase; for other events it finds the customer's one license where `dlid` is left out.
    email: Option<String>,
    name: Option<String>,
    /// For a purchase or an upgrade.
    tier: Option<String>,
    /// The license's key or id.
    dlid: Option<String>,
    /// For a refund: the id of the earlier order.
    refunds: Option<Text>,
    /// For an upgrade.
    proration: Option<Proration>,
}

/// Takes a shop's event, once for each id
#[utoipa::path(post, path = "/api/v1/licensing/orders", tag = "orders", security(("token" = [])), request_body = OrderRequest,
    responses((status = 200, description = "The license as it is now", body = LicenseView)))]
pub(super) async fn take(app: State, write: WriteRequest) -> Reply<Response> {
    let actor = write.allowed(Permission::TakeOrders)?;
    let OrderRequest { id, event, email, name, tier, dlid, refunds, proration } = write.json()?;
    let id = order_id(id).at("id")?;
    let refunds = refunds.filter(|_| event == OrderEvent::Refund).map(order_id).transpose().at("refunds")?;
    let details = IssueRequest {
        tier: tier.unwrap_or_default(),
        email: email.unwrap_or_default(),
        name,
        key: dlid.filter(|key| !key.trim().is_empty()),
        ..IssueRequest::default()
    };
    let mut to_load = RecordQuery::license_named(details.key.as_deref().unwrap_or_default());
    details.add_to_query(&mut to_load);
    let order = ShopOrder { event, details, proration: proration.unwrap_or_default() };
    let source = app.identity.source_for(&id);
    write
        .run(actor, to_load, async move |transaction| {
            transaction.draw_from(source);
            let license = book(transaction, &id, &order, refunds.as_deref()).await?;
            Ok((StatusCode::OK, transaction.view(license).await?))
        })
        .await
}

fn order_id(id: Text) -> Result<String> {
    let id = text::required_line(&String::from(id), "order's id")?;
    if id.chars().count() > LONGEST_ID {
        return Err(Error::invalid(format!("An order's id has {LONGEST_ID} characters at most.")));
    }
    Ok(id)
}

async fn book(
    transaction: &mut Transaction,
    id: &str,
    order: &ShopOrder,
    refunds: Option<&str>,
) -> Result<LicenseId> {
    if let Some(booked) = transaction.tx.order(id).await? {
        // A shop that gives a refund its purchase's id must hear that nothing was refunded.
        if booked.event != order.event {
            return Err(Error::new(
                Code::Conflict,
                "An order with this id was another event. Give each event its own id.",
            )
            .at("id"));
        }
        transaction.load(RecordQuery::of_licenses([booked.license])).await?;
        return Ok(booked.license);
    }
    let unknown = || Error::new(Code::NotFound, "No earlier order has the id in `refunds`.").at("refunds");
    let refunded = match refunds {
        Some(earlier) => Some((earlier, transaction.tx.order(earlier).await?.ok_or_else(unknown)?)),
        None => None,
    };
    let identity = order.details.email.parse().map(|email| Customer::identity_of(&email)).unwrap_or_default();
    let customer = transaction.records.customer_known_as(&identity).map(|customer| customer.id);
    let licenses_of = customer
        .filter(|_| order.event != OrderEvent::Purchase && order.details.key.is_none())
        .into_iter()
        .collect();
    transaction
        .load(RecordQuery {
            licenses_of,
            ..RecordQuery::of_licenses(refunded.iter().map(|(_, booked)| booked.license))
        })
        .await?;

    let (booked, commands) =
        transaction.planner().order(order, refunded.as_ref().map(|(_, booked)| booked))?;
    transaction.load(RecordQuery::of_commands(&commands)).await?;
    let reason = format!("Order {id}");
    let envelopes = Vec::from_iter(
        commands.into_iter().map(|command| transaction.planner().envelope(command, None, Some(&reason))),
    );
    // After a restore, a desk may have handed the order's changes back before the shop sends it again.
    let made =
        transaction.tx.receipts(&Vec::from_iter(envelopes.iter().map(|envelope| envelope.id)), 0).await?;
    for envelope in envelopes.iter().filter(|envelope| made.get(&envelope.id) != Some(&Outcome::Committed)) {
        transaction.execute_as(envelope)?;
    }
    if let Some((earlier, booked)) = refunded {
        transaction.tx.save_order(earlier, &Order { refunded_by: Some(id.to_owned()), ..booked }).await?;
    }
    transaction.tx.save_order(id, &booked).await?;
    Ok(booked.license)
}
