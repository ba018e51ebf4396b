//! Import and export.

use keydesk_core::Result;
use keydesk_desk::{
    Exported, ImportOptions, ImportPlan, ImportReport, ImportRun, Progress, ProgressUpdate, Subject,
};
use tauri::{State, ipc::Channel};

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

/// Ask again whenever the options change.
#[tauri::command]
#[specta::specta]
pub async fn survey_import(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    options: ImportOptions,
) -> Result<ImportPlan> {
    host.desk()?.survey_import(&picks.path(&file)?, &options).await
}

/// Fails with the plan's first question while it has any.
#[tauri::command]
#[specta::specta]
pub async fn import_file(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    options: ImportOptions,
    preview: bool,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<ImportReport> {
    let (desk, file, run) = (host.desk()?, picks.path(&file)?, ImportRun { preview, refused_to: None });
    host.job(job, updates, |progress| async move { desk.import(&file, &options, &run, &progress).await })
        .await
}

/// Writes the rows that an import refuses to a CSV that can be fixed and imported; before the import or after it.
#[tauri::command]
#[specta::specta]
pub async fn save_refused_rows(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    options: ImportOptions,
    to: Picked,
) -> Result<()> {
    let run = ImportRun { preview: true, refused_to: Some(picks.path(&to)?) };
    host.desk()?.import(&picks.path(&file)?, &options, &run, &Progress::default()).await.map(drop)
}

/// The file's ending chooses the format.
#[tauri::command]
#[specta::specta]
pub async fn export_file(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    subject: Subject,
    file: Picked,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<Exported> {
    let (desk, file) = (host.desk()?, picks.path(&file)?);
    host.job(job, updates, |progress| async move { desk.export(&subject, &file, &progress).await }).await
}
