//! Finding, reading and changing licenses.

use keydesk_core::{
    LicenseId, Result, Site, Time,
    business::Business,
    license::{IssueRequest, LicenseAction, TierChange},
    typed_date,
};
use keydesk_desk::{
    BulkChange, BulkReport, Changed, CheckRequest, Diagnosis, LicenseDetail, LicenseFilter, LicensePage,
    ListQuery, Overview, Preview, ProgressUpdate, RefusedLicense, Selection,
};
use tauri::{State, ipc::Channel};

use crate::host::Host;

#[tauri::command]
#[specta::specta]
pub async fn overview(host: State<'_, Host>) -> Result<Overview> {
    host.desk()?.overview().await
}

#[tauri::command]
#[specta::specta]
pub async fn list_licenses(host: State<'_, Host>, query: ListQuery) -> Result<LicensePage> {
    host.desk()?.list(&query).await
}

#[tauri::command]
#[specta::specta]
pub async fn count_licenses(host: State<'_, Host>, filter: LicenseFilter) -> Result<i64> {
    host.desk()?.count(&filter).await
}

#[tauri::command]
#[specta::specta]
pub async fn license(host: State<'_, Host>, id: LicenseId) -> Result<LicenseDetail> {
    host.desk()?.license(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn issue_license(host: State<'_, Host>, request: IssueRequest) -> Result<Changed> {
    host.desk()?.issue(&request).await
}

/// All of `actions` take effect as one change, or none does.
#[tauri::command]
#[specta::specta]
pub async fn change_license(
    host: State<'_, Host>,
    id: LicenseId,
    actions: Vec<LicenseAction>,
    reason: Option<String>,
) -> Result<Changed> {
    host.desk()?.act(&id.to_string(), &actions, reason.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_change(
    host: State<'_, Host>,
    id: LicenseId,
    actions: Vec<LicenseAction>,
) -> Result<Preview> {
    host.desk()?.preview(&id.to_string(), &actions).await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_tier_change(
    host: State<'_, Host>,
    id: LicenseId,
    tier: String,
    freed: Vec<Site>,
) -> Result<TierChange> {
    host.desk()?.preview_tier_change(&id.to_string(), &tier, &freed).await
}

/// `job` is any unique name, here and wherever it appears; `stop_job` takes it.
#[tauri::command]
#[specta::specta]
pub async fn bulk_change(
    host: State<'_, Host>,
    selection: Selection,
    change: BulkChange,
    preview: bool,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<BulkReport> {
    let desk = host.desk()?;
    host.job(job, updates, |progress| async move { desk.bulk(&selection, &change, preview, &progress).await })
        .await
}

#[tauri::command]
#[specta::specta]
pub async fn diagnose(host: State<'_, Host>, request: CheckRequest) -> Result<Diagnosis> {
    host.desk()?.diagnose(&request).await
}

#[tauri::command]
#[specta::specta]
pub async fn refusals_of(host: State<'_, Host>, site: String) -> Result<Vec<RefusedLicense>> {
    host.desk()?.refusals_of(&site).await
}

/// The time that a typed date like "30 days" stands for; null for "never".
#[tauri::command]
#[specta::specta]
pub async fn read_date(host: State<'_, Host>, text: String) -> Result<Option<Time>> {
    typed_date::expiry(&text, host.desk()?.now().date_naive())
}

#[tauri::command]
#[specta::specta]
pub async fn business(host: State<'_, Host>) -> Result<Business> {
    host.desk()?.business().await
}
