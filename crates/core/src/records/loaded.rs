//! The records in memory while commands are decided.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::record::{Change, Record, RecordId};
use crate::{
    Code, CommandId, CustomerId, Error, LicenseId, OfflineKeyId, Result,
    catalog::Catalog,
    customer::Customer,
    history::Entry,
    license::{EffectiveLicense, License},
    lookup_form,
    seat::Activation,
    settings::Settings,
    signing::{KeyStage, OfflineKey, PublishedList, SigningKey},
    text,
};

/// Holds at least what the commands' `RecordQuery` named. What is needed and absent does not exist.
#[derive(Debug, Clone, Default)]
pub struct Records {
    pub settings: Settings,
    pub catalog: Catalog,
    pub signing_keys: Vec<SigningKey>,
    pub revocation_list: Option<PublishedList>,
    pub offline_keys: BTreeMap<OfflineKeyId, OfflineKey>,
    pub entries: HashMap<CommandId, Entry>,
    /// The entries that commands will ask for.
    pub awaited: BTreeSet<CommandId>,
    /// Tier keys and add-on codes that licenses use, loaded or not.
    pub used_tiers: BTreeSet<String>,
    pub used_add_ons: BTreeSet<String>,
    licenses: HashMap<LicenseId, License>,
    keys: HashMap<String, LicenseId>,
    customers: HashMap<CustomerId, Customer>,
    identities: HashMap<String, CustomerId>,
    activations: HashMap<LicenseId, Vec<Activation>>,
}

impl Records {
    /// A copy of what is always loaded, without any license.
    pub fn setup_only(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            catalog: self.catalog.clone(),
            signing_keys: self.signing_keys.clone(),
            revocation_list: self.revocation_list,
            ..Self::default()
        }
    }

    pub fn licenses(&self) -> impl Iterator<Item = &License> {
        self.licenses.values()
    }

    pub fn license(&self, id: LicenseId) -> Result<&License> {
        self.licenses.get(&id).ok_or_else(|| {
            Error::new(
                Code::NotFound,
                "This license does not exist. It may have been undone or refused; see History.",
            )
        })
    }

    pub fn license_with_key(&self, key: &str) -> Option<&License> {
        self.licenses.get(self.keys.get(&lookup_form(key))?)
    }

    /// By key or id. Only staff may use this: for a customer's site, an id is no credential.
    pub fn license_named(&self, name: &str) -> Result<&License> {
        let by_id = || self.licenses.get(&lookup_form(name).parse().ok()?);
        self.license_with_key(name).or_else(by_id).ok_or_else(|| {
            Error::new(
                Code::NotFound,
                "No license has this key or id. Search by the customer's email or domain.",
            )
        })
    }

    pub fn customer(&self, id: CustomerId) -> Result<&Customer> {
        let missing =
            || Error::new(Code::NotFound, "This customer does not exist. Search for their email address.");
        self.customers.get(&id).ok_or_else(missing)
    }

    /// By email address or id.
    pub fn customer_named(&self, name: &str) -> Result<&Customer> {
        let by_email =
            name.parse().ok().and_then(|email| self.customer_known_as(&Customer::identity_of(&email)));
        by_email.map_or_else(|| self.customer(name.parse().unwrap_or(CustomerId(uuid::Uuid::nil()))), Ok)
    }

    pub fn customer_known_as(&self, identity: &str) -> Option<&Customer> {
        self.customers.get(self.identities.get(identity)?)
    }

    /// Oldest first.
    pub fn activations(&self, license: LicenseId) -> &[Activation] {
        self.activations.get(&license).map_or(&[], Vec::as_slice)
    }

    pub fn effective<'a>(&'a self, license: &'a License) -> Result<EffectiveLicense<'a>> {
        EffectiveLicense::new(&self.catalog, license, self.activations(license.id))
    }

    pub fn signing_key(&self, kid: &str) -> Result<&SigningKey> {
        self.signing_keys.iter().find(|key| key.kid.eq_ignore_ascii_case(kid.trim())).ok_or_else(|| {
            let kid = text::quoted(kid);
            Error::new(
                Code::NotFound,
                format!("There is no signing key {kid}. List the keys to see their ids."),
            )
        })
    }

    pub fn active_key(&self) -> Result<&SigningKey> {
        self.signing_keys.iter().find(|key| key.stage == KeyStage::Active).ok_or_else(|| {
            Error::new(
                Code::NoSigningKey,
                "No signing key is active. Create or import one, then put it to use.",
            )
        })
    }

    pub fn get(&self, id: &RecordId) -> Option<Record> {
        match id {
            RecordId::Settings => Some(Record::Settings(self.settings.clone())),
            RecordId::Product(code) => self.catalog.product(code.as_str()).cloned().map(Record::Product),
            RecordId::Tier(key) => self.catalog.tier(key.as_str()).cloned().map(Record::Tier),
            RecordId::Customer(id) => self.customers.get(id).cloned().map(Record::Customer),
            RecordId::License(id) => self.licenses.get(id).cloned().map(Record::License),
            RecordId::Activation(license, site) => self
                .activations(*license)
                .iter()
                .find(|one| one.site == *site)
                .cloned()
                .map(Record::Activation),
            RecordId::SigningKey(kid) => self.signing_key(kid).ok().cloned().map(Record::SigningKey),
            RecordId::OfflineKey(id) => self.offline_keys.get(id).cloned().map(Record::OfflineKey),
            RecordId::RevocationList => self.revocation_list.map(Record::RevocationList),
            RecordId::Newer(_) => None,
        }
    }

    /// Keeps an entry that is not stored yet within reach of an undo later in the same run of commands.
    pub(crate) fn remember(&mut self, entry: &Entry) {
        if self.awaited.contains(&entry.envelope.id) {
            self.entries.insert(entry.envelope.id, entry.clone());
        }
    }

    pub fn apply(&mut self, change: &Change) {
        if let Some(before) = &change.before {
            self.remove(before);
        }
        if let Some(after) = &change.after {
            self.insert(after.clone());
        }
    }

    /// Adds a record that is not held yet.
    pub fn insert(&mut self, record: Record) {
        match record {
            Record::Settings(settings) => self.settings = settings,
            Record::Product(product) => insert_by(&mut self.catalog.products, product, |one| one.position),
            Record::Tier(tier) => insert_by(&mut self.catalog.tiers, tier, |one| one.position),
            Record::Customer(customer) => {
                self.identities.insert(customer.identity(), customer.id);
                self.customers.insert(customer.id, customer);
            }
            Record::License(license) => {
                self.keys.insert(license.key.lookup_form(), license.id);
                self.licenses.insert(license.id, license);
            }
            Record::Activation(activation) => {
                insert_by(self.activations.entry(activation.license).or_default(), activation, |one| {
                    one.rank
                });
            }
            Record::SigningKey(key) => {
                insert_by(&mut self.signing_keys, key, |one| (one.created_at, one.kid.clone()))
            }
            Record::OfflineKey(key) => drop(self.offline_keys.insert(key.id, key)),
            Record::RevocationList(list) => self.revocation_list = Some(list),
            Record::Newer(_) => {}
        }
    }

    fn remove(&mut self, record: &Record) {
        match record {
            Record::Settings(_) => self.settings = Settings::default(),
            Record::Product(product) => self.catalog.products.retain(|one| one.code != product.code),
            Record::Tier(tier) => self.catalog.tiers.retain(|one| one.key != tier.key),
            Record::Customer(customer) => {
                self.identities.remove(&customer.identity());
                self.customers.remove(&customer.id);
            }
            Record::License(license) => {
                self.keys.remove(&license.key.lookup_form());
                self.licenses.remove(&license.id);
            }
            Record::Activation(activation) => {
                self.activations
                    .entry(activation.license)
                    .or_default()
                    .retain(|one| one.site != activation.site);
            }
            Record::SigningKey(key) => self.signing_keys.retain(|one| one.kid != key.kid),
            Record::OfflineKey(key) => drop(self.offline_keys.remove(&key.id)),
            Record::RevocationList(_) => self.revocation_list = None,
            Record::Newer(_) => {}
        }
    }
}

fn insert_by<T, K: Ord>(items: &mut Vec<T>, item: T, order: impl Fn(&T) -> K) {
    let place = items.partition_point(|other| order(other) <= order(&item));
    items.insert(place, item);
}
