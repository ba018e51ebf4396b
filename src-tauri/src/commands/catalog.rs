//! Tiers and products.

use keydesk_core::{
    Result,
    catalog::{CatalogEdit, CatalogImpact},
};
use keydesk_desk::{CatalogView, Done, Workspace, files::Outfile};
use tauri::State;

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

#[tauri::command]
#[specta::specta]
pub async fn catalog(host: State<'_, Host>) -> Result<CatalogView> {
    host.desk()?.catalog().await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_catalog(host: State<'_, Host>, edit: CatalogEdit) -> Result<CatalogImpact> {
    let desk = host.desk()?;
    desk.with_names(desk.preview_catalog(&edit).await?).await
}

#[tauri::command]
#[specta::specta]
pub async fn edit_catalog(host: State<'_, Host>, edit: CatalogEdit) -> Result<Done> {
    host.desk()?.edit_catalog(&edit).await
}

/// The file's text, for a `file` edit.
#[tauri::command]
#[specta::specta]
pub async fn read_catalog_file(picks: State<'_, Picks>, file: Picked) -> Result<String> {
    Workspace::read_catalog_file(&picks.path(&file)?)
}

#[tauri::command]
#[specta::specta]
pub async fn export_catalog(host: State<'_, Host>, picks: State<'_, Picks>, file: Picked) -> Result<()> {
    Outfile::new(&picks.path(&file)?)?.write(host.desk()?.catalog().await?.catalog.to_toml()?)
}
