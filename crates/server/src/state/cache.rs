//! Licenses in memory, so that a validation costs no query.
//!
//! The cache follows the commit log: at once after this replica's own writes, and ten times a second for the others'.
//! It is not used unless the log was read within the last second, so that is the longest that a revocation can lag.

use std::{
    collections::{BTreeSet, HashMap},
    hash::{BuildHasher, RandomState},
    sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard},
    time::{Duration, Instant},
};

use keydesk_core::{
    LicenseId, Result,
    catalog::Catalog,
    history::Cursor,
    license::{EffectiveLicense, License},
    records::{RecordQuery, Records},
};
use keydesk_store::{Database, Journal, central::Central};

use super::packed::{CacheEntry, Packed};

pub(crate) const POLL: Duration = Duration::from_millis(100);

const TRUSTED_FOR: Duration = Duration::from_millis(900);

/// Past this the tables would double, and further licenses are read from the database each time.
const MOST_LICENSES: usize = 1_800_000;

const PAGE: usize = 1000;

/// A license with all that a check needs.
#[derive(Clone)]
pub(crate) struct CachedLicense {
    pub catalog: Arc<Catalog>,
    pub entry: Arc<CacheEntry>,
}

pub(crate) struct Cache {
    db: Database<Central>,
    contents: RwLock<Contents>,
    hasher: RandomState,
    refreshing: tokio::sync::Mutex<()>,
    /// The `Contents::generation` for which every license has been read. Held while licenses are read.
    filled: tokio::sync::Mutex<Option<u64>>,
}

#[derive(Default)]
struct Contents {
    /// Nothing here is older than this entry.
    cursor: Cursor,
    read_at: Option<Instant>,
    catalog: Arc<Catalog>,
    /// By a hash of the key's look-up form, which saves a copy of every key.
    by_key: HashMap<u64, Packed>,
    /// From a hash of the id to that of the key.
    keys: HashMap<u64, u64>,
    /// Changed since `fill` last took them up.
    stale: BTreeSet<LicenseId>,
    /// How often everything was dropped.
    generation: u64,
}

impl CachedLicense {
    pub fn effective(&self) -> Result<EffectiveLicense<'_>> {
        EffectiveLicense::new(&self.catalog, &self.entry.license, &self.entry.activations)
    }

    pub fn of(records: &Records, license: &License) -> Self {
        Self { catalog: Arc::new(records.catalog.clone()), entry: CacheEntry::of(records, license) }
    }
}

impl Cache {
    pub fn new(db: Database<Central>) -> Self {
        Self {
            db,
            contents: RwLock::default(),
            hasher: RandomState::new(),
            refreshing: tokio::sync::Mutex::default(),
            filled: tokio::sync::Mutex::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.read().by_key.len()
    }

    fn read(&self) -> RwLockReadGuard<'_, Contents> {
        self.contents.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Contents> {
        self.contents.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, lookup_form: &str) -> Option<CachedLicense> {
        let contents = self.read();
        contents.read_at.filter(|read_at| read_at.elapsed() < TRUSTED_FOR)?;
        let entry = contents.by_key.get(&self.hasher.hash_one(lookup_form))?.unpack()?;
        let key = entry.license.key.reveal();
        let same = key.eq_ignore_ascii_case(lookup_form) || entry.license.key.lookup_form() == lookup_form;
        same.then(|| CachedLicense { catalog: contents.catalog.clone(), entry })
    }

    /// Takes in those licenses of `records` that `is_current`.
    fn put(&self, records: &Records, is_current: impl Fn(&Contents, LicenseId) -> bool) {
        let packed = Vec::from_iter(records.licenses().map(|one| {
            (
                one.id,
                self.hasher.hash_one(one.key.lookup_form().as_str()),
                Packed::of(CacheEntry::of(records, one)),
            )
        }));
        let mut contents = self.write();
        for (id, hash, entry) in packed {
            if contents.by_key.len() < MOST_LICENSES && is_current(&contents, id) {
                if let Some(former) = contents.keys.insert(self.hasher.hash_one(id), hash) {
                    contents.by_key.remove(&former);
                }
                contents.by_key.insert(hash, entry);
            }
        }
    }

    /// By key alone: an id is no credential.
    pub async fn find(&self, key: &str) -> Result<Option<CachedLicense>> {
        let lookup_form = keydesk_core::lookup_form(key);
        match self.get(&lookup_form) {
            Some(cached) => Ok(Some(cached)),
            None => Box::pin(self.read_one(key, lookup_form)).await,
        }
    }

    async fn read_one(&self, key: &str, lookup_form: String) -> Result<Option<CachedLicense>> {
        let mut tx = self.db.read().await?;
        let (seq, mut records) = (tx.head(Journal::Commits).await?.seq, Records::default());
        // The license is looked for first, so that an unknown key does not cost reading the catalog.
        tx.load_more(&mut records, RecordQuery { keys: [lookup_form].into(), ..RecordQuery::default() })
            .await?;
        let Some(license) = records.license_with_key(key).cloned() else { return Ok(None) };
        records.catalog = tx.setup().await?.catalog;
        self.put(&records, |contents, _| seq >= contents.cursor.seq && *contents.catalog == records.catalog);
        Ok(Some(CachedLicense::of(&records, &license)))
    }

    /// Drops whatever the log says has changed.
    pub async fn refresh(&self) -> Result<()> {
        let _alone = self.refreshing.lock().await;
        let read_at = Instant::now();
        let known = self.read().cursor.clone();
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
                *contents = Contents { generation: contents.generation + 1, ..Contents::default() };
            }
            for id in changed {
                contents
                    .keys
                    .remove(&self.hasher.hash_one(id))
                    .inspect(|hash| drop(contents.by_key.remove(hash)));
                contents.stale.insert(id);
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

    /// Reads every license at first, and from then on those that have changed, so that no check has to.
    pub async fn fill(&self) -> Result<()> {
        let mut filled = self.filled.lock().await;
        if filled.is_none() {
            self.refresh().await?;
        }
        let (generation, mut after) = (self.read().generation, None);
        while *filled != Some(generation) {
            let ids = self.db.read().await?.licenses_after(None, after, PAGE).await?;
            after = ids.last().copied().filter(|_| self.len() < MOST_LICENSES);
            *filled = after.is_none().then_some(generation);
            self.read_in(ids).await?;
        }
        loop {
            let ids = {
                let stale = &mut self.write().stale;
                Vec::from_iter(std::iter::from_fn(|| stale.pop_first()).take(PAGE))
            };
            if ids.is_empty() {
                return Ok(());
            }
            self.read_in(ids.clone()).await.inspect_err(|_| self.write().stale.extend(ids))?;
        }
    }

    /// Once the cache has followed the log as far as this read, a license that is not stale is as the cache's cursor has it.
    async fn read_in(&self, ids: Vec<LicenseId>) -> Result<()> {
        let generation = self.read().generation;
        let (mut tx, mut records) = (self.db.read().await?, Records::default());
        let head = tx.head(Journal::Commits).await?;
        tx.load_more(&mut records, RecordQuery::of_licenses(ids)).await?;
        drop(tx);
        if head != self.read().cursor {
            self.refresh().await?;
        }
        self.put(&records, |contents, id| contents.generation == generation && !contents.stale.contains(&id));
        Ok(())
    }
}
