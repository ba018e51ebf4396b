//! Orders, and Stripe.

use keydesk_core::{
    CustomerId, Result,
    order::{Assignment, OrderView, StripeSetup},
};
use tauri::State;

use crate::host::Host;

/// Newest first.
#[tauri::command]
#[specta::specta]
pub async fn customer_orders(host: State<'_, Host>, id: CustomerId) -> Result<Vec<OrderView>> {
    host.desk()?.customer_orders(id).await
}

/// This and the commands below ask the server.
#[tauri::command]
#[specta::specta]
pub async fn stripe(host: State<'_, Host>) -> Result<StripeSetup> {
    host.desk()?.stripe().await
}

/// Null removes it.
#[tauri::command]
#[specta::specta]
pub async fn set_stripe_secret(host: State<'_, Host>, secret: Option<String>) -> Result<StripeSetup> {
    host.desk()?.set_stripe_secret(secret.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn assign_sale(host: State<'_, Host>, id: String, assigned: Assignment) -> Result<StripeSetup> {
    host.desk()?.assign_sale(&id, &assigned).await
}

#[tauri::command]
#[specta::specta]
pub async fn dismiss_sale(host: State<'_, Host>, id: String) -> Result<()> {
    host.desk()?.dismiss_sale(&id).await
}
