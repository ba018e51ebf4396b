use std::{
    ops::Deref,
    path::PathBuf,
    sync::{Arc, Mutex},
};

use keydesk_core::{
    Result, Time,
    access::Role,
    catalog::CatalogEdit,
    license::{IssueRequest, LicenseAction, LicenseView, Proration},
    text, time,
};
use keydesk_desk::*;
use tempfile::TempDir;

use super::Central;

/// A real workspace in a folder of its own, with a clock that the test sets.
pub struct Desk {
    pub workspace: Workspace,
    pub home: Home,
    pub now: Arc<Mutex<Time>>,
    folder: TempDir,
}

impl Deref for Desk {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        &self.workspace
    }
}

pub fn at(text: &str) -> Time {
    time::parse(text).unwrap()
}

pub fn start() -> Time {
    at("2027-01-15T12:00:00Z")
}

pub fn change_to(tier: &str) -> LicenseAction {
    LicenseAction::ChangeTier { tier: tier.into(), proration: Proration::Keep }
}

pub fn add_on(code: &str) -> LicenseAction {
    LicenseAction::AddOn { code: code.into(), value: None, expires: None }
}

pub fn activate(domain: &str) -> LicenseAction {
    LicenseAction::Activate { domain: Some(domain.into()), fingerprint: None }
}

pub fn notes(text: &str) -> LicenseAction {
    LicenseAction::SetNotes { notes: text.into(), was: None }
}

pub fn transfer_to(email: &str) -> LicenseAction {
    LicenseAction::Transfer { email: email.into(), name: None }
}

pub fn everything(filter: LicenseFilter) -> ListQuery {
    ListQuery { filter, order: SortOrder::default(), after: None, limit: 100_000 }
}

impl Desk {
    pub async fn made<F: Future<Output = Result<Workspace>>>(make: impl FnOnce(Home) -> F) -> Self {
        let (folder, now) = (tempfile::tempdir().unwrap(), Arc::new(Mutex::new(start())));
        let read = now.clone();
        let clock = Clock::new(move || *read.lock().unwrap());
        let home = Home {
            path: folder.path().join("my desk #1"),
            clock,
            passphrase: Some("passphrase".into()),
            work_factor: 2,
            upgrading: Progress::default(),
        };
        Self { workspace: make(home.clone()).await.unwrap(), home, now, folder }
    }

    pub async fn empty(create_key: bool) -> Self {
        let setup = Setup { issuer: "Acme".into(), keystore: KeyStoreKind::File, create_key };
        Self::made(async |home: Home| home.create(&setup).await).await
    }

    /// Works alone, and has a signing key.
    pub async fn with_catalog(text: &str) -> Self {
        let desk = Self::empty(true).await;
        desk.edit_catalog(&CatalogEdit::File { text: text.into(), prune: false }).await.unwrap();
        desk
    }

    /// An admin's desk that has put `catalog` on the server.
    pub async fn founding(central: &Central, catalog: &str) -> Self {
        let desk = Self::with_catalog(catalog).await;
        desk.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
        desk.synced().await;
        desk
    }

    pub async fn joining(central: &Central, role: Role) -> Self {
        Self::joining_with(central, central.token(role).await).await
    }

    pub async fn joining_with(central: &Central, token: secrecy::SecretString) -> Self {
        let desk =
            Self::made(async |home: Home| home.connect(&central.url, token, KeyStoreKind::File).await).await;
        desk.synced().await;
        desk
    }

    pub async fn restart(&mut self) {
        self.workspace.close().await;
        self.workspace = self.home.open().await.unwrap();
    }

    pub fn set_time(&self, now: Time) {
        *self.now.lock().unwrap() = now;
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn database(&self) -> PathBuf {
        self.home.path.join("keydesk.db")
    }

    pub async fn synced(&self) -> SyncReport {
        self.sync(&Progress::default()).await.unwrap()
    }

    /// Gives the key.
    pub async fn sell(&self, tier: &str, email: &str) -> String {
        self.issue(&IssueRequest { tier: tier.into(), email: email.into(), ..Default::default() })
            .await
            .unwrap()
            .license
            .key
    }

    /// Gives what undoes it.
    pub async fn change(&self, key: &str, action: LicenseAction) -> String {
        self.act(key, &[action], None).await.unwrap().done.undo.unwrap_or_default()
    }

    pub async fn view(&self, key: &str) -> LicenseView {
        self.license(key).await.unwrap().license
    }

    pub async fn views(&self, filter: LicenseFilter) -> Vec<LicenseView> {
        self.list_in_full(&everything(filter)).await.unwrap().0
    }

    /// The keys that a search finds, newest first.
    pub async fn found(&self, search: &str) -> Vec<String> {
        let views = self.views(LicenseFilter { search: Some(search.into()), ..Default::default() }).await;
        views.into_iter().map(|view| view.key).collect()
    }

    pub async fn undone(&self, id: &str) {
        assert!(self.undo(id, &Progress::default()).await.unwrap().skipped.is_empty());
    }

    /// Every license in full, in a form that two desks can compare.
    pub async fn snapshot(&self) -> Vec<serde_json::Value> {
        let mut views = self.views(LicenseFilter::default()).await;
        views.sort_by_key(|view| view.id);
        views.iter().map(|view| serde_json::json!(view)).collect()
    }

    pub async fn log(&self, license: Option<&str>, search: Option<&str>) -> Vec<HistoryEntry> {
        let query = HistoryQuery {
            license: license.map(Into::into),
            search: search.map(Into::into),
            limit: 100_000,
            ..Default::default()
        };
        self.history(&query).await.unwrap().entries
    }

    pub async fn reviews(&self) -> Vec<ReviewItem> {
        self.review_list(100_000).await.unwrap()
    }
}

impl Desk {
    pub async fn try_import(&self, bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<ImportReport> {
        std::fs::write(self.file("import"), bytes).unwrap();
        self.import(&self.file("import"), options, &ImportRun::default(), &Progress::default()).await
    }

    /// An import that must refuse nothing.
    pub async fn imported(&self, bytes: impl AsRef<[u8]>, options: &ImportOptions) -> ImportReport {
        let report = self.try_import(bytes, options).await.unwrap();
        assert!(report.applied && report.refused == 0, "{:?}", report.errors);
        report
    }

    /// Each license on one line, oldest first.
    pub async fn lines(&self) -> Vec<String> {
        let line = |view: &LicenseView| {
            let sites = view
                .activations
                .iter()
                .map(|one| one.domain.as_ref().map_or("machine".into(), ToString::to_string));
            let who = view
                .name
                .iter()
                .cloned()
                .chain(view.email.iter().map(ToString::to_string))
                .collect::<Vec<_>>()
                .join(" ");
            let (expiry, seats) = (time::expiry_words(view.expires_at), view.max_activations.0);
            format!(
                "{} | {who} | {} {} | {expiry} | {seats}: {}",
                view.key,
                view.tier,
                view.status,
                text::listed(sites)
            )
        };
        self.views(LicenseFilter::default()).await.iter().rev().map(line).collect()
    }
}

pub fn renamed(pairs: &[(&str, &str)]) -> Vec<Renaming> {
    pairs.iter().map(|(from, to)| Renaming { from: (*from).into(), to: (*to).into() }).collect()
}
