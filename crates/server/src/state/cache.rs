//! Licenses in memory, so that a validation costs no query.
//!
//! The cache follows the commit log: at once after this replica's own writes, and ten times a second for the others'.
//! It is not used unless the log was read within the last second, so that is the longest that a revocation can lag.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::{Arc, PoisonError, RwLock, RwLockWriteGuard, atomic::AtomicU32},
    time::{Duration, Instant},
};

use keydesk_core::{
    LicenseId, Result,
    catalog::Catalog,
    history::Cursor,
    license::{EffectiveLicense, License},
    records::{RecordQuery, Records},
    seat::Activation,
};
use keydesk_store::{Database, Journal, central::Central};

pub(crate) const POLL: Duration = Duration::from_millis(100);

const TRUSTED_FOR: Duration = Duration::from_millis(900);

/// Keeps memory under a gigabyte. Licenses past this are read from the database each time.
const MOST_LICENSES: usize = 1_250_000;

const WARMING_PAGE: usize = 2000;

/// A license with all that a check needs.
#[derive(Clone)]
pub(crate) struct CachedLicense {
    pub catalog: Arc<Catalog>,
    pub entry: Arc<CacheEntry>,
}

pub(crate) struct CacheEntry {
    pub license: License,
    pub activations: Box<[Activation]>,
    /// The period in which each activation, and last the license itself, was last noted as seen.
    pub noted: Box<[AtomicU32]>,
}

pub(crate) struct Cache {
    db: Database<Central>,
    contents: RwLock<Contents>,
    hasher: RandomState,
    refreshing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct Contents {
    /// Nothing here is older than this entry.
    cursor: Cursor,
    read_at: Option<Instant>,
    catalog: Arc<Catalog>,
    /// By a hash of the key's look-up form, which saves a copy of every key.
    by_key: HashMap<u64, Arc<CacheEntry>>,
    keys: HashMap<LicenseId, u64>,
}

impl CachedLicense {
    pub fn effective(&self) -> Result<EffectiveLicense<'_>> {
        EffectiveLicense::new(&self.catalog, &self.entry.license, &self.entry.activations)
    }

    pub fn of(records: &Records, license: &License) -> Self {
        Self { catalog: Arc::new(records.catalog.clone()), entry: CacheEntry::of(records, license) }
    }
}

impl CacheEntry {
    fn of(records: &Records, license: &License) -> Arc<Self> {
        let activations: Box<[Activation]> = records.activations(license.id).into();
        let noted = (0..=activations.len()).map(|_| AtomicU32::new(0)).collect();
        Arc::new(Self { license: License { notes: String::new(), ..license.clone() }, activations, noted })
    }
}

impl Cache {
    pub fn new(db: Database<Central>) -> Self {
        Self {
            db,
            contents: RwLock::default(),
            hasher: RandomState::new(),
            refreshing: tokio::sync::Mutex::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.contents.read().unwrap_or_else(PoisonError::into_inner).by_key.len()
    }

    fn write(&self) -> RwLockWriteGuard<'_, Contents> {
        self.contents.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, lookup_form: &str) -> Option<CachedLicense> {
        let contents = self.contents.read().unwrap_or_else(PoisonError::into_inner);
        contents.read_at.filter(|read_at| read_at.elapsed() < TRUSTED_FOR)?;
        let entry = contents.by_key.get(&self.hasher.hash_one(lookup_form))?;
        let key = entry.license.key.reveal();
        let same = key.eq_ignore_ascii_case(lookup_form) || entry.license.key.lookup_form() == lookup_form;
        same.then(|| CachedLicense { catalog: contents.catalog.clone(), entry: entry.clone() })
    }

    /// Takes in `records` as they were at entry `seq`, unless the cache has already moved past that.
    fn put(&self, records: &Records, seq: i64) {
        let entry: Vec<_> = records
            .licenses()
            .map(|one| (self.hasher.hash_one(one.key.lookup_form().as_str()), CacheEntry::of(records, one)))
            .collect();
        let mut contents = self.write();
        if seq < contents.cursor.seq
            || contents.by_key.len() >= MOST_LICENSES
            || *contents.catalog != records.catalog
        {
            return;
        }
        for (hash, entry) in entry {
            if let Some(former) = contents.keys.insert(entry.license.id, hash) {
                contents.by_key.remove(&former);
            }
            contents.by_key.insert(hash, entry);
        }
    }

    /// By key alone: an id is no credential.
    pub async fn find(&self, key: &str) -> Result<Option<CachedLicense>> {
        let lookup_form = keydesk_core::lookup_form(key);
        if let Some(cached) = self.get(&lookup_form) {
            return Ok(Some(cached));
        }
        let mut tx = self.db.read().await?;
        let (seq, mut records) = (tx.head(Journal::Commits).await?.seq, Records::default());
        // The license is looked for first, so that an unknown key does not cost reading the catalog.
        tx.load_more(&mut records, RecordQuery { keys: [lookup_form].into(), ..RecordQuery::default() })
            .await?;
        let Some(license) = records.license_with_key(key).cloned() else { return Ok(None) };
        records.catalog = tx.setup().await?.catalog;
        self.put(&records, seq);
        Ok(Some(CachedLicense::of(&records, &license)))
    }

    /// Drops whatever the log says has changed.
    pub async fn refresh(&self) -> Result<()> {
        let _alone = self.refreshing.lock().await;
        let read_at = Instant::now();
        let known = self.contents.read().unwrap_or_else(PoisonError::into_inner).cursor.clone();
        let mut tx = self.db.read().await?;
        let head = tx.head(Journal::Commits).await?;
        if head != known {
            // A database that was restored under a running server has no such entry.
            let continues = known.seq > 0 && tx.log_holds(&known).await?;
            let (changed, others) =
                if continues { tx.changed_after(known.seq).await? } else { (Vec::new(), true) };
            let catalog = if others { Some(tx.setup().await?.catalog) } else { None };
            let mut contents = self.write();
            if !continues {
                *contents = Contents::default();
            }
            for id in changed {
                contents.keys.remove(&id).inspect(|hash| drop(contents.by_key.remove(hash)));
            }
            contents.catalog = catalog.map_or_else(|| contents.catalog.clone(), Arc::new);
            contents.cursor = head;
        }
        self.write().read_at = Some(read_at);
        Ok(())
    }

    /// After a write. Where the log cannot be read, the cache is not used until it can.
    pub async fn refresh_or_distrust(&self) {
        if self.refresh().await.is_err() {
            self.write().read_at = None;
        }
    }

    pub async fn warm(&self) -> Result<()> {
        self.refresh().await?;
        let mut after = None;
        while self.len() < MOST_LICENSES {
            let mut tx = self.db.read().await?;
            let ids = tx.licenses_after(None, after, WARMING_PAGE).await?;
            let Some(last) = ids.last() else { break };
            after = Some(*last);
            let seq = tx.head(Journal::Commits).await?.seq;
            self.put(&tx.load(RecordQuery::of_licenses(ids)).await?, seq);
        }
        tracing::info!(licenses = self.len(), "the cache is filled");
        Ok(())
    }
}
