//! The mail that the server sends, and the log of all that it sends.

use keydesk_core::{
    LicenseId, Result,
    delivery::{Delivery, DeliveryQuery, KeyMessage, MailEdit, MailSetup, NoticeKind, Notices, Template},
};
use tauri::State;

use crate::host::Host;

#[tauri::command]
#[specta::specta]
pub async fn mail_setup(host: State<'_, Host>) -> Result<MailSetup> {
    host.desk()?.mail_setup().await
}

/// Null turns mail off.
#[tauri::command]
#[specta::specta]
pub async fn edit_mail(host: State<'_, Host>, edit: Option<MailEdit>) -> Result<MailSetup> {
    host.desk()?.edit_mail(edit.as_ref()).await
}

/// Sends at once, and fails with the mail server's own words.
#[tauri::command]
#[specta::specta]
pub async fn send_test_mail(host: State<'_, Host>, to: String, kind: NoticeKind) -> Result<MailSetup> {
    host.desk()?.send_test_mail(&to, kind).await
}

#[tauri::command]
#[specta::specta]
pub async fn notices(host: State<'_, Host>) -> Result<Notices> {
    host.desk()?.notices().await
}

/// A null template brings the standard wording back.
#[tauri::command]
#[specta::specta]
pub async fn edit_notice(
    host: State<'_, Host>,
    kind: NoticeKind,
    template: Option<Template>,
) -> Result<Notices> {
    host.desk()?.edit_notice(kind, template.as_ref()).await
}

/// As a made-up customer would get it, without asking the server. `page_url` is that of `notices`.
#[tauri::command]
#[specta::specta]
pub async fn preview_notice(
    host: State<'_, Host>,
    kind: NoticeKind,
    template: Template,
    page_url: Option<String>,
) -> Result<Template> {
    host.desk()?.preview_notice(kind, &template, page_url.as_deref()).await
}

/// Works without a server too, and then says why it cannot be sent.
#[tauri::command]
#[specta::specta]
pub async fn key_message(host: State<'_, Host>, id: LicenseId) -> Result<KeyMessage> {
    host.desk()?.key_message(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn send_key(host: State<'_, Host>, id: LicenseId) -> Result<Delivery> {
    host.desk()?.send_key(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn deliveries(host: State<'_, Host>, query: DeliveryQuery) -> Result<Vec<Delivery>> {
    host.desk()?.deliveries(&query).await
}

#[tauri::command]
#[specta::specta]
pub async fn deliver_again(host: State<'_, Host>, id: String) -> Result<Delivery> {
    host.desk()?.deliver_again(&id).await
}

/// Tries all again whose last try failed, and gives how many.
#[tauri::command]
#[specta::specta]
pub async fn retry_deliveries(host: State<'_, Host>) -> Result<u64> {
    host.desk()?.retry_deliveries().await
}
