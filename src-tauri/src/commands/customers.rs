//! Finding, reading and changing customers.

use keydesk_core::{
    CustomerId, Result,
    customer::{CustomerEdit, Erasure},
    delivery::Delivery,
};
use keydesk_desk::{CustomerPage, CustomerView, Done, Merged, Progress};
use tauri::State;

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

#[tauri::command]
#[specta::specta]
pub async fn list_customers(
    host: State<'_, Host>,
    search: String,
    after: Option<String>,
    limit: usize,
) -> Result<CustomerPage> {
    host.desk()?.customers(&search, after, limit).await
}

/// `name` is an id or an email address.
#[tauri::command]
#[specta::specta]
pub async fn customer(host: State<'_, Host>, name: String) -> Result<CustomerView> {
    host.desk()?.customer(&name).await
}

#[tauri::command]
#[specta::specta]
pub async fn edit_customer(host: State<'_, Host>, id: CustomerId, edit: CustomerEdit) -> Result<Done> {
    host.desk()?.edit_customer(&id.to_string(), &edit).await
}

/// A connected desk syncs first, and asks the server. With `preview`, nothing is erased.
#[tauri::command]
#[specta::specta]
pub async fn erase_customer(host: State<'_, Host>, id: CustomerId, preview: bool) -> Result<Erasure> {
    host.desk()?.erase_customer(&id.to_string(), preview, &Progress::default()).await
}

#[tauri::command]
#[specta::specta]
pub async fn export_customer(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    id: CustomerId,
    file: Picked,
) -> Result<()> {
    host.desk()?.export_customer(&id.to_string(), &picks.path(&file)?).await
}

#[tauri::command]
#[specta::specta]
pub async fn add_note(host: State<'_, Host>, id: CustomerId, text: String) -> Result<Done> {
    host.desk()?.add_note(&id.to_string(), &text).await
}

#[tauri::command]
#[specta::specta]
pub async fn remove_note(host: State<'_, Host>, id: CustomerId, note: String) -> Result<Done> {
    host.desk()?.remove_note(&id.to_string(), &note).await
}

/// Each is an id or an email address.
#[tauri::command]
#[specta::specta]
pub async fn merge_customers(
    host: State<'_, Host>,
    from: String,
    into: String,
    preview: bool,
) -> Result<Merged> {
    host.desk()?.merge_customers(&from, &into, preview).await
}

#[tauri::command]
#[specta::specta]
pub async fn customer_mails(host: State<'_, Host>, id: CustomerId) -> Result<Vec<Delivery>> {
    host.desk()?.customer_mails(id).await
}
