//! What the server alone holds on a customer, and their rights over their data.

use axum::Json;
use keydesk_core::{
    CustomerId, Result,
    access::Permission,
    command::ServerCommand,
    customer::Erasure,
    delivery::{Channel, Delivery},
    records::RecordQuery,
};
use serde_json::{Value, json};

use crate::{
    administration::administer,
    http::{Reply, Segments, Staff, State},
    transaction::Transaction,
};

/// `name` is an email address or an id.
async fn named(transaction: &mut Transaction, name: &str) -> Result<CustomerId> {
    transaction.load(RecordQuery::customer_named(name)).await?;
    Ok(transaction.records.customer_named(name)?.id)
}

/// Lists the latest 100 mails to a customer's present and former addresses
#[utoipa::path(get, path = "/api/v1/customers/{id}/mails", tag = "customers", security(("token" = [])),
    responses((status = 200, description = "Newest first", body = Vec<Delivery>)))]
pub(super) async fn mails(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<Vec<Delivery>>> {
    let mut transaction = app.preview(staff.allowed(Permission::Browse)?).await?;
    let id = named(&mut transaction, &name).await?;
    Ok(Json(transaction.tx.mails_to(transaction.records.customer(id)?.emails(), 100).await?))
}

/// Gives all that is held on a customer, by their id or email address
#[utoipa::path(get, path = "/api/v1/customers/{id}/export", tag = "customers", security(("token" = [])),
    responses((status = 200, description = "Records, history, orders, deliveries and the validation log", body = Object)))]
pub(super) async fn export(app: State, staff: Staff, Segments(name): Segments<String>) -> Reply<Json<Value>> {
    let actor = staff.allowed(Permission::Administer)?;
    app.write_activity(usize::MAX).await;
    let mut transaction = app.preview(actor).await?;
    let id = named(&mut transaction, &name).await?;
    let mut file = transaction.customer_file(id).await?;
    let (mut deliveries, mut attempts) = (Vec::new(), Vec::new());
    let licenses = Vec::from_iter(
        transaction.records.licenses().filter(|license| license.customer == id).map(|license| license.id),
    );
    for &license in &licenses {
        // A webhook's address is the vendor's own business.
        deliveries.extend(
            transaction
                .tx
                .deliveries_about(license)
                .await?
                .into_iter()
                .filter(|one| one.channel == Channel::Mail),
        );
    }
    drop(transaction);
    for license in licenses {
        attempts.extend(app.recent_attempts(Some(license), usize::MAX).await?);
    }
    (file["mails"], file["attempts"]) = (json!(deliveries), json!(attempts));
    Ok(Json(file))
}

/// Says what erasing a customer would take, and what it could not reach
#[utoipa::path(get, path = "/api/v1/customers/{id}/erasure", tag = "customers", security(("token" = [])),
    responses((status = 200, description = "Nothing is changed", body = Erasure)))]
pub(super) async fn preview_erasure(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<Erasure>> {
    let mut transaction = app.preview(staff.allowed(Permission::Administer)?).await?;
    let id = named(&mut transaction, &name).await?;
    Ok(Json(app.erasure_of(&mut transaction, id, staff.token_id()).await?))
}

/// Erases a customer for good; their licenses stay, and go on working
#[utoipa::path(post, path = "/api/v1/customers/{id}/erasure", tag = "customers", security(("token" = [])),
    responses((status = 200, description = "What was taken, and what is out of reach", body = Erasure)))]
pub(super) async fn erase(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<Erasure>> {
    let actor = staff.allowed(Permission::Administer)?;
    app.write_activity(usize::MAX).await;
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    let customer = named(&mut transaction, &name).await?;
    let report = app.erasure_of(&mut transaction, customer, staff.token_id()).await?;
    administer(&mut transaction, ServerCommand::EraseCustomer { customer, entries: Vec::new() }).await?;
    app.commit(transaction).await?;
    app.purge_or_leave().await;
    Ok(Json(Erasure { erased: true, ..report }))
}
