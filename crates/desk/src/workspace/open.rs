//! Creating and opening a workspace.

use std::sync::Arc;

use keydesk_core::{Code, Error, Result, Source, newer, settings::SettingsEdit, text};
use keydesk_store::{Database, OsSource, UpgradeProgress, io_error, mirror::Mirror};
use serde::Deserialize;
use specta::Type;

use super::{
    handle::Workspace,
    home::{DATABASE, Home},
    identity::{Identity, KeyStoreKind},
};
use crate::custody::{KeyStore, Seed};

#[derive(Debug, Clone, Deserialize, Type)]
pub struct Setup {
    pub issuer: String,
    pub keystore: KeyStoreKind,
    /// Off for a desk that will not sign, or whose key will be restored or imported.
    pub create_key: bool,
}

impl Home {
    pub async fn open(&self) -> Result<Workspace> {
        let missing = || {
            let path = self.path.display();
            Error::new(Code::NoWorkspace, format!("There is no workspace in {path}. Create one first."))
        };
        let file = self.path.join(DATABASE);
        if !file.try_exists().map_err(|error| io_error("read", &self.path, &error))? {
            return Err(missing());
        }
        let upgrading = self.upgrading.clone();
        let report: UpgradeProgress = Arc::new(move |done, total| _ = upgrading.reached(done, total));
        let db = Database::sqlite_reporting(&file, Some(&report)).await?;
        // Without an identity, its creation was cut off before anything was in it.
        let identity = async {
            let identity = Identity::load(&mut db.read().await?).await?.ok_or_else(missing)?;
            rebuild_if_updated(&db).await.map(|()| identity)
        }
        .await;
        if identity.is_err() {
            // A restore moves a damaged file aside, which Windows refuses while it is open.
            db.close().await;
        }
        Ok(self.workspace(db, self.key_store(&identity?)))
    }

    /// `None` where no workspace has been created.
    pub async fn find(&self) -> Result<Option<Workspace>> {
        match self.open().await {
            Err(error) if error.code == Code::NoWorkspace => Ok(None),
            opened => opened.map(Some),
        }
    }

    pub async fn create(&self, setup: &Setup) -> Result<Workspace> {
        let issuer = text::required_line(&setup.issuer, "issuer").map_err(|error| error.at("issuer"))?;
        let (identity, keys) = self.prepare(setup.keystore).await?;
        // The key is stored first: a keyring that is locked or absent must leave no workspace behind.
        let seed = setup.create_key.then(Seed::random).transpose()?;
        match &seed {
            Some(seed) => keys.put_seed(seed).await?,
            None => keys.create().await?,
        }
        let workspace = self.create_database(keys).await?;
        let mut session = workspace.session().await?;
        identity.save(&mut session.tx).await?;
        let settings =
            session.planner().edit_settings(&SettingsEdit { issuer: Some(issuer), ..Default::default() })?;
        session.execute(settings, None)?;
        if let Some(seed) = &seed {
            session.add_key(seed).await?;
        }
        session.commit().await?;
        Ok(workspace)
    }

    /// A new identity and its key store. Nothing is written yet.
    pub(crate) async fn prepare(&self, keystore: KeyStoreKind) -> Result<(Identity, KeyStore)> {
        if self.find().await?.is_some() {
            let message = format!(
                "{} already holds a workspace. Use it, or choose another folder.",
                self.path.display()
            );
            return Err(Error::new(Code::AlreadyExists, message));
        }
        let identity = Identity { id: OsSource.id().to_string(), keystore, sample: false };
        let keys = self.key_store(&identity);
        Ok((identity, keys))
    }

    /// Makes the database. It counts as a workspace once an identity is committed to it.
    pub(crate) async fn create_database(&self, keys: KeyStore) -> Result<Workspace> {
        let file = self.path.join(DATABASE);
        keydesk_store::create_private(&file)?;
        Ok(self.workspace(Database::sqlite(&file).await?, keys))
    }

    pub(crate) fn key_store(&self, identity: &Identity) -> KeyStore {
        KeyStore::new(identity, self)
    }

    fn workspace(&self, db: Database<Mirror>, keys: KeyStore) -> Workspace {
        Workspace { home: self.clone(), db, keys: Arc::new(keys), live: Arc::default() }
    }
}

/// The list is worked out by this program's rules, and another release may have kept records that it could not read.
async fn rebuild_if_updated(db: &Database<Mirror>) -> Result<()> {
    const BUILT_BY: &str = "built-by";
    let (built_by, this) =
        (db.read().await?.meta(BUILT_BY).await?, (newer::VERSION.to_owned(), newer::features()));
    if built_by.as_ref() == Some(&this) {
        return Ok(());
    }
    let mut tx = db.write().await?;
    if built_by.is_some() {
        tx.relist_all().await?;
    }
    tx.set_meta(BUILT_BY, &this).await?;
    tx.commit().await
}
