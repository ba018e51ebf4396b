//! Every change, as it is queued, pushed and logged.
//!
//! A command fixes its new ids, keys and dates, and names the old value of what it changes. So the server can
//! decide it again later and get the same result, merge it with edits to other fields, or see that it conflicts.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use crate::{
    AddOn, BatchId, CommandId, Conflict, Customer, Domain, DomainPattern, Fingerprint, IssuedToken, License,
    LicenseId, LicenseKey, Network, Period, Product, Proration, PublishedList, Result, Seats, Settings, Site,
    Suspension, Tier, TierKey, Time, TokenId, fields,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// The customer is created unless one with the same email exists by then.
    Issue {
        license: License,
        customer: Customer,
    },
    /// A row of an imported file. With `was`, it updates the license that has its key. Sites are kept whatever the seats.
    Import {
        was: Option<Box<License>>,
        license: License,
        customer: Customer,
        sites: Vec<(Site, Time)>,
    },
    /// Without `period` the expiry stays, whatever it has become.
    ChangeTier {
        license: LicenseId,
        tier: Swap<TierKey>,
        proration: Proration,
        period: Option<Swap<Period>>,
    },
    Renew {
        license: LicenseId,
        period: Swap<Period>,
    },
    Extend {
        license: LicenseId,
        days: u32,
        period: Swap<Period>,
    },
    Suspend {
        license: LicenseId,
        suspension: Suspension,
    },
    /// Lifts the suspension that was seen, and no later one.
    Resume {
        license: LicenseId,
        suspension: Option<Suspension>,
    },
    Cancel {
        license: LicenseId,
    },
    Revoke {
        license: LicenseId,
    },
    Rekey {
        license: LicenseId,
        key: Swap<LicenseKey>,
    },
    Amend {
        license: LicenseId,
        amendment: Amendment,
    },
    SetAddOn {
        license: LicenseId,
        code: String,
        add_on: Swap<Option<AddOn>>,
    },
    Activate {
        license: LicenseId,
        domain: Option<Domain>,
        fingerprint: Option<Fingerprint>,
        ip: Option<IpAddr>,
        at: Time,
    },
    Deactivate {
        license: LicenseId,
        site: Site,
    },
    EditCustomer(Swap<Customer>),
    EditCatalog {
        products: Vec<Swap<Option<Product>>>,
        tiers: Vec<Swap<Option<Tier>>>,
    },
    EditSettings(Swap<Settings>),
    AddSigningKey {
        public: String,
        at: Time,
    },
    /// `from` is the key that was active.
    UseSigningKey(Swap<Option<String>>),
    MarkCompromised {
        kid: String,
    },
    RecordToken(IssuedToken),
    RevokeToken {
        license: LicenseId,
        token: TokenId,
    },
    RecordRevocationList(PublishedList),
    Undo {
        change: CommandId,
    },
}

/// The value that was seen, and the one that is wanted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Swap<T> {
    pub from: T,
    pub to: T,
}

/// Edits to a license's own terms; `None` leaves a field alone.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Amendment {
    pub period: Option<Swap<Period>>,
    pub seats: Option<Swap<Option<Seats>>>,
    pub grace_days: Option<Swap<Option<u32>>>,
    pub allowed_domains: Option<Swap<Vec<DomainPattern>>>,
    pub allowed_ips: Option<Swap<Vec<Network>>>,
    pub notes: Option<Swap<String>>,
}

/// A command with the id that makes resending it harmless.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Envelope {
    pub id: CommandId,
    /// Shared by the commands of one bulk change, which are undone together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batch: Option<BatchId>,
    /// When it was made, which on an offline desk is before the server hears of it.
    pub at: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub command: Command,
}

impl<T: Clone + PartialEq + Serialize> Swap<T> {
    pub fn new(from: T, to: T) -> Self {
        Self { from, to }
    }

    /// Sets `current`, unless someone else has given it a third value.
    pub(crate) fn apply(&self, field: &str, current: &mut T) -> Result<()> {
        if *current == self.to || self.from == self.to { Ok(()) } else { self.apply_exactly(field, current) }
    }

    /// Also refuses when someone else made the same edit: two paid renewals must not merge into one.
    pub(crate) fn apply_exactly(&self, field: &str, current: &mut T) -> Result<()> {
        if *current != self.from {
            return Err(Conflict::between(field, [&self.from, &self.to, &*current].map(fields::value)).into());
        }
        *current = self.to.clone();
        Ok(())
    }
}

impl Command {
    /// The license that this command names.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::Issue { license, .. } | Self::Import { license, .. } => Some(license.id),
            Self::RecordToken(token) => Some(token.license),
            Self::ChangeTier { license, .. }
            | Self::Renew { license, .. }
            | Self::Extend { license, .. }
            | Self::Suspend { license, .. }
            | Self::Resume { license, .. }
            | Self::Cancel { license }
            | Self::Revoke { license }
            | Self::Rekey { license, .. }
            | Self::Amend { license, .. }
            | Self::SetAddOn { license, .. }
            | Self::Activate { license, .. }
            | Self::Deactivate { license, .. }
            | Self::RevokeToken { license, .. } => Some(*license),
            _ => None,
        }
    }

    /// The `type` of its webhook event. Receivers match on these, so they never change.
    pub fn event_type(&self) -> &'static str {
        match self {
            Self::Issue { .. } => "license.issued",
            Self::Import { .. } => "license.imported",
            Self::ChangeTier { .. } => "license.tier_changed",
            Self::Renew { .. } => "license.renewed",
            Self::Extend { .. } => "license.extended",
            Self::Suspend { .. } => "license.suspended",
            Self::Resume { .. } => "license.resumed",
            Self::Cancel { .. } => "license.cancelled",
            Self::Revoke { .. } => "license.revoked",
            Self::Rekey { .. } => "license.rekeyed",
            Self::Amend { .. } => "license.updated",
            Self::SetAddOn { .. } => "license.addon_changed",
            Self::Activate { .. } => "license.activated",
            Self::Deactivate { .. } => "license.deactivated",
            Self::EditCustomer(_) => "customer.updated",
            Self::EditCatalog { .. } => "catalog.updated",
            Self::EditSettings(_) => "settings.updated",
            Self::AddSigningKey { .. } | Self::UseSigningKey(_) | Self::MarkCompromised { .. } => {
                "signing_key.updated"
            }
            Self::RecordToken(_) => "offline_key.signed",
            Self::RevokeToken { .. } => "offline_key.revoked",
            Self::RecordRevocationList(_) => "revocation_list.signed",
            Self::Undo { .. } => "change.undone",
        }
    }

    pub(crate) fn mask(&mut self) {
        match self {
            Self::Issue { license, .. } => license.key = license.key.masked(),
            Self::Import { was, license, .. } => {
                was.as_deref_mut().into_iter().chain([license]).for_each(|one| one.key = one.key.masked())
            }
            Self::Rekey { key, .. } => *key = Swap::new(key.from.masked(), key.to.masked()),
            Self::EditSettings(Swap { from, to }) => (from.key_secret, to.key_secret) = (None, None),
            Self::RecordToken(token) => token.text = None,
            _ => {}
        }
    }
}
