//! A workspace: where it is, opening it, its transactions, its settings and its backup.

mod backup;
mod handle;
mod home;
mod identity;
mod info;
mod open;
mod session;
mod settings;

pub use handle::Workspace;
pub use home::Home;
pub(crate) use identity::Identity;
pub use identity::KeyStoreKind;
pub use info::WorkspaceInfo;
pub use open::Setup;
pub use session::Done;
pub(crate) use session::Session;
pub use settings::SettingsView;
