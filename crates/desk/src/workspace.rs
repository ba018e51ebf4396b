//! Creating and opening a workspace.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use keydesk_core::{Actor, Code, Error, Permission, Result, Role, Source, Time, plan::SettingsEdit, text};
use keydesk_store::{Clock, Database, Kind, OsSource, Platform, Tx, io_error};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{
    KeyStoreKind,
    custody::{KeyStore, Seed},
    sync::{Link, Live},
};

pub(crate) const DATABASE: &str = "keydesk.db";
const IDENTITY: &str = "workspace";

/// The folder of a workspace that may not exist yet, and how to open it.
#[derive(Clone)]
pub struct Home {
    pub path: PathBuf,
    pub clock: Clock,
    /// Unlocks the key file of a workspace that has one.
    pub passphrase: Option<SecretString>,
    /// scrypt's cost for what is encrypted here, as a power of two.
    pub work_factor: u8,
}

#[derive(Debug, Clone, Deserialize, Type)]
pub struct Setup {
    pub issuer: String,
    pub keystore: KeyStoreKind,
    /// Off for a desk that will not sign, or whose key will be restored or imported.
    pub create_key: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// Keeps this workspace's keyring entries apart from another's.
    pub id: String,
    pub keystore: KeyStoreKind,
    pub sample: bool,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct WorkspaceInfo {
    pub home: String,
    pub issuer: String,
    pub keystore: KeyStoreKind,
    /// The key file waits for its passphrase; signing and syncing need it.
    pub locked: bool,
    pub actor: Actor,
    pub permissions: Vec<Permission>,
    /// It holds made-up data.
    pub sample: bool,
    /// This desk holds a signing key that has never been backed up.
    pub backup_needed: bool,
}

#[derive(Clone)]
pub struct Workspace {
    pub(crate) home: Home,
    pub(crate) db: Database,
    pub(crate) keys: Arc<KeyStore>,
    pub(crate) live: Arc<Live>,
}

impl Home {
    /// `path`, else the platform's data folder.
    pub fn locate(path: Option<PathBuf>) -> Result<Self> {
        let has_database = |folder: &Path| folder.join(DATABASE).metadata().is_ok_and(|file| file.len() > 0);
        let path = path
            .filter(|path| !path.as_os_str().is_empty())
            .or_else(|| Some(Self::usual_path(Platform::CURRENT, &dirs::data_local_dir()?, has_database)));
        let path = path.ok_or_else(|| {
            Error::new(Code::Io, "This account has no data folder. Set KEYDESK_HOME to one.")
        })?;
        Ok(Self { path, clock: Clock::default(), passphrase: None, work_factor: 18 })
    }

    /// Where in the account's `data` folder a workspace goes.
    pub fn usual_path(platform: Platform, data: &Path, has_database: impl Fn(&Path) -> bool) -> PathBuf {
        let (plain, apart) = (data.join("keydesk"), data.join("keydesk-workspace"));
        match platform {
            // The installer puts the program in `Keydesk`, which is the same folder. A workspace that is there stays.
            Platform::Windows if has_database(&apart) || !has_database(&plain) => apart,
            Platform::Windows | Platform::MacOs | Platform::Linux => plain,
        }
    }

    pub async fn open(&self) -> Result<Workspace> {
        let missing = || {
            let path = self.path.display();
            Error::new(Code::NoWorkspace, format!("There is no workspace in {path}. Create one first."))
        };
        let file = self.path.join(DATABASE);
        if !file.try_exists().map_err(|error| io_error("read", &self.path, &error))? {
            return Err(missing());
        }
        let db = Database::sqlite(&file, Kind::Desk).await?;
        // Without an identity, its creation was cut off before anything was in it.
        let identity = async { Identity::load(&mut db.read().await?).await?.ok_or_else(missing) }.await;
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
        let workspace = self.found(keys).await?;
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
    pub(crate) async fn found(&self, keys: KeyStore) -> Result<Workspace> {
        let file = self.path.join(DATABASE);
        keydesk_store::create_private(&file)?;
        Ok(self.workspace(Database::sqlite(&file, Kind::Desk).await?, keys))
    }

    pub(crate) fn key_store(&self, identity: &Identity) -> KeyStore {
        KeyStore::new(identity, self)
    }

    fn workspace(&self, db: Database, keys: KeyStore) -> Workspace {
        Workspace { home: self.clone(), db, keys: Arc::new(keys), live: Arc::default() }
    }
}

impl Identity {
    pub async fn load(tx: &mut Tx) -> Result<Option<Self>> {
        tx.meta(IDENTITY).await
    }

    pub async fn save(&self, tx: &mut Tx) -> Result<()> {
        tx.set_meta(IDENTITY, self).await
    }
}

impl Workspace {
    pub fn path(&self) -> &Path {
        &self.home.path
    }

    pub async fn info(&self) -> Result<WorkspaceInfo> {
        let mut tx = self.db.read().await?;
        let (records, actor) = (tx.setup().await?, actor(&mut tx).await?);
        Ok(WorkspaceInfo {
            home: self.path().display().to_string(),
            keystore: self.keys.kind(),
            locked: self.keys.needs_passphrase(),
            permissions: actor.role.permissions().to_vec(),
            sample: Identity::load(&mut tx).await?.is_some_and(|identity| identity.sample),
            backup_needed: crate::custody::Ledger::load(&mut tx).await?.backup_needed(&records),
            issuer: records.settings.issuer,
            actor,
        })
    }

    pub async fn close(&self) {
        self.db.close().await;
    }

    pub(crate) fn now(&self) -> Time {
        self.home.clock.now()
    }
}

/// A connected desk acts as its token's holder; one that works alone, as its user, who may do everything.
pub(crate) async fn actor(tx: &mut Tx) -> Result<Actor> {
    Ok(Link::load(tx).await?.map(|link| link.actor).unwrap_or_else(|| {
        let user = ["USER", "USERNAME"]
            .into_iter()
            .find_map(|name| text::required_line(&std::env::var(name).ok()?, "user").ok());
        Actor { name: user.unwrap_or_else(|| "admin".to_owned()), role: Role::Admin }
    }))
}
