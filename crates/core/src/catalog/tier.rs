use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use specta::Type;
use utoipa::ToSchema;

use super::quota::Quota;
use crate::{
    AtField, Binding, Error, Interval, LicenseId, Money, ProductCode, Result, Seats, Term, TierKey,
    newer::NewerFields, records::fields, text,
};

/// JavaScript, which reads limits in the window and in customers' products, counts exactly up to here.
const LARGEST_NUMBER: i64 = (1 << 53) - 1;

const LONGEST_URL: usize = 2000;

const LONGEST_GRACE: u32 = 3650;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]

pub struct Tier {
    pub key: TierKey,
    pub name: String,
    /// Product codes; `["*"]` is every product, future ones too.
    #[serde(default)]
    pub products: Vec<String>,
    #[serde(default)]
    pub features: BTreeMap<String, bool>,
    /// -1 is unlimited.
    #[serde(default)]
    pub limits: BTreeMap<String, i64>,
    #[serde(default)]
    pub quotas: BTreeMap<String, Quota>,
    /// Like "14 days", "1 month", "1 year" or "lifetime".
    #[serde(default)]
    #[schema(value_type = String)]
    pub term: Term,
    /// On a lifetime tier, how long new releases are included.
    #[schema(value_type = Option<String>)]
    pub updates_term: Option<Term>,
    #[serde(default)]
    pub trial: bool,
    /// For one term, in minor units.
    pub price: Option<i64>,
    pub currency: Option<String>,
    #[serde(default)]
    pub binding: Binding,
    #[serde(default)]
    pub max_activations: Seats,
    #[serde(default)]
    pub require_binding: bool,
    #[serde(default)]
    pub grace_days: u32,
    #[serde(default)]
    pub key_type: KeyType,
    /// The ids of the Stripe prices, products and payment links that sell it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stripe: Vec<String>,
    /// Where a customer renews; may hold `{license_id}`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub renew_url: Option<String>,
    /// A sale needs a signed offline key.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub offline: bool,
    /// A machine that is silent this long gives up its seat. Like "10 minutes".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub heartbeat: Option<Interval>,
    /// Keygen's clients may check out license and machine files.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub license_files: bool,
    /// A check that names a new site takes a free seat for it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub auto_activate: bool,
    /// How often clients ask again. Like "24 hours".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    pub revalidate: Option<Interval>,
    /// No longer offered; its licenses keep working.
    #[serde(default)]
    pub archived: bool,
    /// Its place in the catalog; `decide` assigns it.
    #[serde(default)]
    pub position: u32,
    #[serde(flatten)]
    #[specta(skip)]
    #[schema(ignore, value_type = Object)]
    pub newer: NewerFields,
}

/// The type word in a structured key.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum KeyType {
    Api,
    Script,
    #[default]
    Plugin,
    Saas,
    Theme,
    Consult,
}

impl std::fmt::Display for KeyType {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Tier {
    pub const EVERY_PRODUCT: &str = "*";

    /// Named after its key, with every default.
    pub fn new(key: TierKey) -> Self {
        Self {
            name: key.to_string(),
            key,
            products: Vec::new(),
            features: BTreeMap::new(),
            limits: BTreeMap::new(),
            quotas: BTreeMap::new(),
            term: Term::default(),
            updates_term: None,
            trial: false,
            price: None,
            currency: None,
            binding: Binding::default(),
            max_activations: Seats::default(),
            require_binding: false,
            grace_days: 0,
            key_type: KeyType::default(),
            stripe: Vec::new(),
            renew_url: None,
            offline: false,
            heartbeat: None,
            license_files: false,
            auto_activate: false,
            revalidate: None,
            archived: false,
            position: 0,
            newer: NewerFields::default(),
        }
    }

    /// What a form for a new tier starts from.
    pub fn blank() -> Self {
        Self::new(TierKey::blank())
    }

    /// Every field by its name, also those that are stored only where they are set.
    pub fn fields(&self) -> Map<String, Value> {
        let mut fields = fields::object(self);
        for (name, default) in [
            ("stripe", json!([])),
            ("renew_url", Value::Null),
            ("offline", false.into()),
            ("heartbeat", Value::Null),
            ("license_files", false.into()),
            ("auto_activate", false.into()),
            ("revalidate", Value::Null),
        ] {
            fields.entry(name).or_insert(default);
        }
        fields
    }

    pub fn renewal_link(&self, license: LicenseId) -> Option<String> {
        Some(self.renew_url.as_ref()?.replace("{license_id}", &license.to_string()))
    }

    pub fn grants(&self, product: &ProductCode) -> bool {
        self.products.iter().any(|code| code == Self::EVERY_PRODUCT || code == product.as_str())
    }

    pub fn money(&self) -> Option<Money> {
        Some(Money { minor: self.price?, currency: self.currency.clone()? })
    }

    /// New licenses and tier changes stay off an archived tier.
    pub(crate) fn on_offer(&self) -> Result<&Self> {
        if self.archived {
            let message =
                format!("The {} tier is archived. Choose another, or restore it in the catalog.", self.name);
            return Err(Error::not_allowed(message).at("tier"));
        }
        Ok(self)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.key.validate().at("key")?;
        text::required_line(&self.name, "tier's name").at("name")?;
        for name in self.features.keys() {
            exact_code(name, "feature name").at("features")?;
        }
        for (name, limit) in &self.limits {
            exact_code(name, "limit name").and(validate_limit(*limit)).at("limits")?;
        }
        for (name, quota) in &self.quotas {
            exact_code(name, "meter name").and(validate_limit(quota.limit)).at("quotas")?;
        }
        self.max_activations.validate().at("max_activations")?;
        validate_grace_days(self.grace_days).at("grace_days")?;
        if self.updates_term.is_some() && self.term != Term::Lifetime {
            let message =
                "Only a lifetime tier has an updates term. Remove it, or make the term \"lifetime\".";
            return Err(Error::invalid(message).at("updates_term"));
        }
        if self.heartbeat.is_some() && self.binding != Binding::Machine {
            let message = "Only machines have a heartbeat. Remove it, or make the binding \"machine\".";
            return Err(Error::invalid(message).at("heartbeat"));
        }
        self.stripe.iter().try_for_each(|id| exact_code(id, "Stripe id")).at("stripe")?;
        self.validate_renew_url().at("renew_url")?;
        self.validate_price()
    }

    fn validate_renew_url(&self) -> Result<()> {
        let Some(link) = self.renewal_link(LicenseId(uuid::Uuid::nil())) else { return Ok(()) };
        text::within(&link, LONGEST_URL, "A web address")?;
        let is_web = url::Url::parse(&link).is_ok_and(|url| ["http", "https"].contains(&url.scheme()));
        if is_web && !link.contains(|c: char| c.is_whitespace() || c.is_control() || "{}".contains(c)) {
            return Ok(());
        }
        Err(Error::invalid(
            "Write the renewal link like https://shop.example.com/renew?license={license_id}. It takes no other placeholder.",
        ))
    }

    fn validate_price(&self) -> Result<()> {
        const LARGEST_PRICE: i64 = Money::LARGEST;
        match (self.price, self.currency.as_deref()) {
            (Some(price), _) if !(0..=LARGEST_PRICE).contains(&price) => Err(Error::invalid(format!(
                "{price} cannot be a price. Write it in minor units, like 9900 for 99.00, up to {LARGEST_PRICE}."
            ))
            .at("price")),
            (Some(_), None) => {
                Err(Error::invalid("A price needs a currency. Add one, like \"USD\".").at("price"))
            }
            (_, code) => code.map_or(Ok(()), Money::validate_currency).at("currency"),
}
    }
}

fn exact_code(name: &str, noun: &str) -> Result<()> {
    if text::code(name, noun)? == name {
        return Ok(());
    }
    Err(Error::invalid(format!("The {noun} {} has a space around it. Remove it.", text::quoted(name))))
}

pub(crate) fn validate_limit(limit: i64) -> Result<()> {
    if (-1..=LARGEST_NUMBER).contains(&limit) {
        return Ok(());
    }
    Err(Error::invalid(format!("{limit} cannot be a limit. Use 0 to {LARGEST_NUMBER}, or -1 for unlimited.")))
}

pub(crate) fn validate_grace_days(days: u32) -> Result<()> {
    if days <= LONGEST_GRACE {
        return Ok(());
    }
    Err(Error::invalid(format!("{days} grace days is too long. Use {LONGEST_GRACE} at most.")))
}
