//! First run, settings, backup and restore.

use std::time::Duration;

use keydesk_core::{Error, Result, settings::SettingsEdit};
use keydesk_desk::{Done, Home, KeyStoreKind, Progress, ProgressUpdate, SettingsView, Setup, WorkspaceInfo};
use serde::Serialize;
use specta::Type;
use tauri::{AppHandle, Manager, State, ipc::Channel};
use tauri_specta::Event;

use crate::{
    events::WorkspaceUpgrading,
    host::Host,
    opening::{caught, within},
    picker::{Picked, Picks},
};

const SAMPLE_LICENSES: usize = 400;
/// Longer than SQLite waits for another writer, so that its more exact error comes first.
const OPENING_PATIENCE: Duration = Duration::from_secs(40);

#[derive(Debug, Serialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Startup {
    FirstRun { home: String },
    Ready { info: WorkspaceInfo, log_folder: String },
    Broken { home: String, error: Error, log_folder: String },
}

/// Opens the workspace where it is not open yet. Ask again after any change: `info` follows the workspace.
#[tauri::command]
#[specta::specta]
pub async fn startup(host: State<'_, Host>, app: AppHandle) -> Result<Startup> {
    let (home, log_folder) =
        (host.home.path.display().to_string(), crate::logging::folder(&host.home.path).display().to_string());
    let opened = within(OPENING_PATIENCE, async move {
        let host = app.state::<Host>();
        if host.desk().is_err() {
            let told = app.clone();
            let upgrading = Progress::new(move |ProgressUpdate { done, total }| {
                drop(WorkspaceUpgrading { done, total }.emit(&told))
            });
            let Some(workspace) = (Home { upgrading, ..host.home.clone() }).find().await? else {
                return Ok(None);
            };
            tracing::info!("the workspace is open");
            host.adopt(&app, workspace);
        }
        host.desk()?.info().await.map(Some)
    });
    Ok(match opened.await {
        Ok(Some(info)) => Startup::Ready { info, log_folder },
        Ok(None) => Startup::FirstRun { home },
        Err(error) => {
            tracing::error!("the workspace cannot be opened: {error}");
            Startup::Broken { home, error, log_folder }
        }
    })
}

/// `passphrase` is for the `file` key store.
#[tauri::command]
#[specta::specta]
pub async fn create_workspace(
    host: State<'_, Host>,
    app: AppHandle,
    setup: Setup,
    passphrase: Option<String>,
) -> Result<()> {
    let home = host.home_with(passphrase);
    host.adopt(&app, caught(async move { home.create(&setup).await }).await?);
    Ok(())
}

#[tauri::command]
#[specta::specta]
pub async fn create_sample_workspace(
    host: State<'_, Host>,
    app: AppHandle,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<()> {
    let home = host.home.clone();
    let sample = |progress| caught(async move { home.sample(SAMPLE_LICENSES, &progress).await });
    host.adopt(&app, host.job(job, updates, sample).await?);
    Ok(())
}

/// Puts the sample data away; `startup` then gives the first run again.
#[tauri::command]
#[specta::specta]
pub async fn leave_sample_workspace(host: State<'_, Host>) -> Result<()> {
    host.desk()?.leave_sample().await?;
    host.release();
    Ok(())
}

/// `keystore` and `passphrase` matter on the first run only, when this also makes the workspace.
#[tauri::command]
#[specta::specta]
pub async fn connect(
    host: State<'_, Host>,
    app: AppHandle,
    url: String,
    token: String,
    keystore: KeyStoreKind,
    passphrase: Option<String>,
) -> Result<()> {
    match host.desk() {
        Ok(desk) => desk.connect(&url, token.into()).await?,
        Err(_) => {
            let home = host.home_with(passphrase);
            host.adopt(&app, caught(async move { home.connect(&url, token.into(), keystore).await }).await?);
        }
    }
    Ok(())
}

#[tauri::command]
#[specta::specta]
pub async fn unlock(host: State<'_, Host>, passphrase: String) -> Result<()> {
    host.desk()?.unlock(passphrase.into()).await
}

#[tauri::command]
#[specta::specta]
pub async fn settings(host: State<'_, Host>) -> Result<SettingsView> {
    host.desk()?.settings().await
}

#[tauri::command]
#[specta::specta]
pub async fn edit_settings(host: State<'_, Host>, edit: SettingsEdit) -> Result<Done> {
    host.desk()?.edit_settings(&edit).await
}

#[tauri::command]
#[specta::specta]
pub async fn back_up_workspace(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    passphrase: Option<String>,
) -> Result<()> {
    let passphrase = passphrase.map(|typed| keydesk_desk::passphrase::strong(typed.into())).transpose()?;
    host.desk()?.backup(&picks.path(&file)?, passphrase).await
}

/// Gives where the replaced data was kept. Call `startup` afterwards, also after a failure.
#[tauri::command]
#[specta::specta]
pub async fn restore_workspace(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    passphrase: Option<String>,
) -> Result<Option<String>> {
    let file = picks.path(&file)?;
    if let Some(desk) = host.release() {
        desk.close().await;
    }
    let home = host.home.clone();
    Ok(caught(async move { home.restore(&file, passphrase.map(Into::into)).await })
        .await?
        .map(|kept| kept.display().to_string()))
}

/// The job then fails with the code `stopped`, and has changed nothing.
#[tauri::command]
#[specta::specta]
pub async fn stop_job(host: State<'_, Host>, job: String) -> Result<()> {
    host.stop(&job);
    Ok(())
}
