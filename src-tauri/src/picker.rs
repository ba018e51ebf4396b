//! Native file dialogs. The window gets a handle to what the user chose, and so can never name a path of its own.

use std::{path::PathBuf, sync::Mutex};

use keydesk_core::{Code, Error, Result};
use keydesk_store::Platform;
use serde::{Deserialize, Serialize};
use specta::Type;
use tauri::{State, WebviewWindow};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use tauri_specta::Event;

use crate::host::held;

#[derive(Debug, Clone, Copy, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum FileKind {
    Catalog,
    Backup,
    KeyBackup,
    PrivateKey,
    OfflineKey,
    Request,
    RevocationList,
    QrCode,
    Import,
    Csv,
    Xlsx,
    Json,
    Package,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type)]
pub struct Picked {
    handle: usize,
    /// To show.
    name: String,
}

#[derive(Default)]
pub struct Picks(Mutex<Vec<PathBuf>>);

/// A name, and the endings that it stands for.
pub type Filter = (&'static str, &'static [&'static str]);

#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    Open,
    Save,
}

impl FileKind {
    /// macOS offers no choice of filters: it allows the endings of all of them, and takes `*` for one more ending.
    pub fn filters(self, platform: Platform, purpose: Purpose) -> Vec<Filter> {
        match (platform, purpose) {
            (Platform::MacOs, Purpose::Open) => Vec::new(),
            (Platform::MacOs, Purpose::Save) => vec![self.filter()],
            (Platform::Linux | Platform::Windows, _) => vec![self.filter(), ("All files", &["*"])],
        }
    }

    fn filter(self) -> Filter {
        match self {
            Self::Catalog => ("Catalog", &["toml"]),
            Self::Backup => ("Workspace backup", &["keydesk", "db"]),
            Self::KeyBackup => ("Signing key backup", &["age"]),
            Self::PrivateKey => ("Private key", &["pem", "key", "der", "txt"]),
            Self::OfflineKey => ("Offline key", &["lic", "txt"]),
            Self::Request => ("Request file", &["req", "json", "txt"]),
            Self::RevocationList => ("Revocation list", &["rev"]),
            Self::Import => ("Licenses", &["csv", "tsv", "txt", "xlsx", "json"]),
            Self::Csv => ("CSV", &["csv"]),
            Self::Xlsx => ("Excel workbook", &["xlsx"]),
            Self::Json => ("JSON", &["json"]),
            Self::Package => {
                ("Package", &["zip", "gz", "tgz", "xz", "exe", "msi", "dmg", "pkg", "deb", "rpm"])
            }
            Self::QrCode => ("QR code", &["svg"]),
        }
    }
}

impl Picks {
    pub fn add(&self, path: PathBuf) -> Picked {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let mut paths = held(&self.0);
        paths.push(path);
        Picked { handle: paths.len() - 1, name }
    }

    pub fn path(&self, picked: &Picked) -> Result<PathBuf> {
        held(&self.0)
            .get(picked.handle)
            .cloned()
            .ok_or_else(|| Error::new(Code::NotFound, "Choose the file again."))
    }

    async fn ask(
        &self,
        show: impl FnOnce(Box<dyn FnOnce(Option<FilePath>) + Send>),
    ) -> Result<Option<Picked>> {
        let (reply, answer) = tokio::sync::oneshot::channel();
        show(Box::new(move |chosen| drop(reply.send(chosen))));
        Ok(answer.await.ok().flatten().and_then(|chosen| chosen.into_path().ok()).map(|path| self.add(path)))
    }
}

fn dialog(window: &WebviewWindow, kind: FileKind, purpose: Purpose) -> FileDialogBuilder<tauri::Wry> {
    let dialog = window.dialog().file().set_parent(window).set_title(kind.filter().0);
    let filters = kind.filters(Platform::CURRENT, purpose);
    filters.into_iter().fold(dialog, |dialog, (name, endings)| dialog.add_filter(name, endings))
}

/// Null where the user cancelled, here and below.
#[tauri::command]
#[specta::specta]
pub async fn pick_file(
    window: WebviewWindow,
    picks: State<'_, Picks>,
    kind: FileKind,
) -> Result<Option<Picked>> {
    picks.ask(|chosen| dialog(&window, kind, Purpose::Open).pick_file(chosen)).await
}

#[tauri::command]
#[specta::specta]
pub async fn pick_save_file(
    window: WebviewWindow,
    picks: State<'_, Picks>,
    kind: FileKind,
    name: String,
) -> Result<Option<Picked>> {
    picks.ask(|chosen| dialog(&window, kind, Purpose::Save).set_file_name(name).save_file(chosen)).await
}

#[tauri::command]
#[specta::specta]
pub async fn pick_folder(window: WebviewWindow, picks: State<'_, Picks>) -> Result<Option<Picked>> {
    picks.ask(|chosen| window.dialog().file().set_parent(&window).pick_folder(chosen)).await
}

pub fn dropped(window: &tauri::Window, event: &tauri::WindowEvent) {
    use tauri::Manager;
    use tauri_specta::Event;
    if let tauri::WindowEvent::DragDrop(tauri::DragDropEvent::Drop { paths, .. }) = event
        && let Some(path) = paths.first()
    {
        FileDropped(window.state::<Picks>().add(path.clone())).emit(window).ok();
    }
}

/// A file was dropped on the window.
#[derive(Debug, Clone, Serialize, Deserialize, Type, Event)]
pub struct FileDropped(pub Picked);
