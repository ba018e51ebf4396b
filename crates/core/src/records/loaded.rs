//! The records in memory while commands are decided.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{
    prose,
    record::{Change, Record, RecordId},
};
use crate::{
    Code, CommandId, CustomerId, Error, LicenseId, OfflineKeyId, Result,
    catalog::Catalog,
    customer::Customer,
    history::Entry,
    license::{EffectiveLicense, License},
    lookup_form,
    order::{Order, STRIPE},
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
    former_keys: HashMap<String, LicenseId>,
    customers: HashMap<CustomerId, Customer>,
    identities: HashMap<String, CustomerId>,
    activations: HashMap<LicenseId, Vec<Activation>>,
    orders: HashMap<LicenseId, Vec<Order>>,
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

    /// The license whose key this was, before it was replaced.
    pub fn license_that_had(&self, key: &str) -> Option<&License> {
        self.licenses.get(self.former_keys.get(&lookup_form(key))?)
    }

    /// In the order of their ids.
    pub fn licenses_of(&self, customer: CustomerId) -> impl Iterator<Item = &License> {
        let mut owned = Vec::from_iter(self.licenses().filter(|license| license.customer == customer));
        owned.sort_by_key(|license| license.id);
        owned.into_iter()
    }

    /// By key, id or replaced key. Only staff and the shop may use this: for a customer's site, the last two are no
    /// credential.
    pub fn license_named(&self, name: &str) -> Result<&License> {
        let by_id = || self.licenses.get(&lookup_form(name).parse().ok()?);

        self.license_with_key(name).or_else(by_id).or_else(|| self.license_that_had(name)).ok_or_else(|| {
            Error::new(
                Code::NotFound,
                "No license has this key or id. Search by the customer's email or domain.",
            )
        })
    }

    /// Masks the keys of these licenses wherever `text` has one.
    pub fn mask_keys(&self, text: &mut String) {
        let keys =
            prose::words(text).filter_map(|word| Some((word, self.license_with_key(word)?.key.masked())));
        *text = keys.fold(text.clone(), |text, (word, masked)| text.replace(word, masked.reveal()));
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
        let by_id = || self.customer(name.parse().unwrap_or(CustomerId(uuid::Uuid::nil())));
        by_email.map_or_else(|| by_id().map(|one| self.merged_to(one)), Ok)
    }

    pub fn customers(&self) -> impl Iterator<Item = &Customer> {
        self.customers.values()
    }

    /// The customer themselves, unless they were merged into another.
    pub fn merged_to<'a>(&'a self, customer: &'a Customer) -> &'a Customer {
        customer.merged_into.and_then(|id| self.customers.get(&id)).unwrap_or(customer)
    }

    pub fn customer_known_as(&self, identity: &str) -> Option<&Customer> {
        self.identified(identity).map(|customer| self.merged_to(customer))
    }

    /// By a shop's id for them.
    pub(crate) fn customer_with_reference(&self, reference: &str) -> Option<&Customer> {
        let wanted = Customer::identity_of_reference(reference);
        let addressed = || self.customers.values().find(|one| one.alias().as_ref() == Some(&wanted));
        self.identified(&wanted)
            .or_else(addressed)
            .map(|one| self.merged_to(one))
            .filter(|one| !one.is_erased())
    }

    /// The record with this identity, which may only lead to another.
    pub(crate) fn identified(&self, identity: &str) -> Option<&Customer> {
        self.customers.get(self.identities.get(identity)?)
    }

    /// Oldest first.
    pub fn activations(&self, license: LicenseId) -> &[Activation] {
        self.activations.get(&license).map_or(&[], Vec::as_slice)
    }

    /// In the order in which they count.
    pub fn orders(&self, license: LicenseId) -> &[Order] {
        self.orders.get(&license).map_or(&[], Vec::as_slice)
    }

    /// By the id that `shop` gave it, or another by which the shop knows it.
    pub fn order_named(&self, shop: Option<&str>, id: &str) -> Option<&Order> {
        self.orders_of(shop).find(|order| order.id == id || order.aliases.iter().any(|alias| alias == id))
    }

    /// The license that a subscription at `shop` pays for.
    pub fn subscriber(&self, shop: Option<&str>, subscription: &str) -> Option<&License> {
        let order = self.orders_of(shop).find(|order| order.subscription.as_deref() == Some(subscription));
        let is_imported = |license: &&License| {
            shop == Some(STRIPE) && license.stripe_subscription.as_deref() == Some(subscription)
        };
        order.map_or_else(
            || self.licenses.values().find(is_imported),
            |order| self.licenses.get(&order.license),
        )
    }

    /// The latest one that has paid for `license`.
    pub fn stripe_subscription<'a>(&'a self, license: &'a License) -> Option<&'a String> {
        let stripes = self.orders(license.id).iter().filter(|order| order.shop.as_deref() == Some(STRIPE));
        stripes.rev().find_map(|order| order.subscription.as_ref()).or(license.stripe_subscription.as_ref())
    }

    fn orders_of<'a, 'b>(&'a self, shop: Option<&'b str>) -> impl Iterator<Item = &'a Order> + use<'a, 'b> {
        self.orders.values().flatten().filter(move |order| order.shop.as_deref() == shop)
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
            RecordId::Order(license, key) => {
                self.orders(*license).iter().find(|order| order.key() == *key).cloned().map(Record::order)
            }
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
            Record::Settings(settings) => {
                self.catalog.dev_sites.clone_from(&settings.dev_sites);
                self.settings = settings;
            }
            Record::Product(product) => insert_by(&mut self.catalog.products, product, |one| one.position),
            Record::Tier(tier) => insert_by(&mut self.catalog.tiers, tier, |one| one.position),
            Record::Customer(customer) => {
                self.identities.insert(customer.identity(), customer.id);
                self.customers.insert(customer.id, customer);
            }
            Record::License(license) => {
                self.keys.insert(license.key.lookup_form(), license.id);
                self.former_keys
                    .extend(license.former_keys.iter().map(|key| (key.lookup_form(), license.id)));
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
            Record::Order(order) => {
                insert_by(self.orders.entry(order.license).or_default(), *order, Order::place)
            }
            Record::OfflineKey(key) => drop(self.offline_keys.insert(key.id, key)),
            Record::RevocationList(list) => self.revocation_list = Some(list),
            Record::Newer(_) => {}
        }
    }

    fn remove(&mut self, record: &Record) {
        match record {
            Record::Settings(_) => self.insert(Record::Settings(Settings::default())),
            Record::Product(product) => self.catalog.products.retain(|one| one.code != product.code),
            Record::Tier(tier) => self.catalog.tiers.retain(|one| one.key != tier.key),
            Record::Customer(customer) => {
                // Two records may be trading their addresses.
                if self.identities.get(&customer.identity()) == Some(&customer.id) {
                    self.identities.remove(&customer.identity());
                }
                self.customers.remove(&customer.id);
            }
            Record::License(license) => {
                self.keys.remove(&license.key.lookup_form());
                license.former_keys.iter().for_each(|key| _ = self.former_keys.remove(&key.lookup_form()));
                self.licenses.remove(&license.id);
            }
            Record::Activation(activation) => {
                self.activations
                    .entry(activation.license)
                    .or_default()
                    .retain(|one| one.site != activation.site);
            }
            Record::Order(order) => self
                .orders
                .entry(order.license)
                .or_default()
                .retain(|one| (&one.shop, &one.id) != (&order.shop, &order.id)),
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
