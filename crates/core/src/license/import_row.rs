//! What a row of an imported file says.

use chrono::NaiveDate;

use super::record::SuspensionCause;
use crate::{
    CustomerId, DomainPattern, Email, LicenseId, LicenseKey, Network, Seats, Site, TierKey, Time,
    customer::Customer,
    order::{STRIPE, order_key},
    records::RecordQuery,
};

/// `None` is what the file does not say: a new license gets the default, and a known one keeps what it has.
#[derive(Debug, Clone, PartialEq)]
pub struct ImportRow {
    pub key: LicenseKey,
    /// From Keydesk's own files, so that offline keys and revocation lists still name the same license and customer.
    pub id: Option<LicenseId>,
    pub customer_id: Option<CustomerId>,
    pub email: Option<Email>,
    pub reference: Option<String>,
    pub name: Option<String>,
    pub org: Option<String>,
    pub tier: Option<TierKey>,
    /// The inner `None` is "never".
    pub expires_at: Option<Option<Time>>,
    /// The file has expiries, and none for this row.
    pub expiry_is_blank: bool,
    pub anchor_day: Option<u32>,
    pub updates_from: Option<NaiveDate>,
    pub issued_at: Option<Time>,
    pub standing: Option<Standing>,
    /// Its id at whatever charges for it.
    pub subscription: Option<String>,
    pub seats: Option<Seats>,
    /// The seats are the license's own even where its tier has as many.
    pub seats_are_own: bool,
    pub grace_days: Option<u32>,
    pub allowed_domains: Option<Vec<DomainPattern>>,
    pub allowed_ips: Option<Vec<Network>>,
    pub notes: Option<String>,
    pub add_ons: Vec<ImportedAddOn>,
    pub sites: Vec<(Site, Option<Time>)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Standing {
    pub suspended: Option<SuspensionCause>,
    pub cancelled: bool,
    pub revoked: bool,
    /// The file says so. The expiry date is what counts.
    pub expired: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ImportedAddOn {
    pub code: String,
    pub value: Option<String>,
    pub expires_at: Option<Time>,
}

/// What was done with a row, where that may not be what its author expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    StaysRevoked,
    StaysErased,
    KeyWasReplaced,
    OverSeats,
    BlankExpiry,
    TermFromToday,
    ExpiredButRunning,
    KeptName,
    Reinstated,
    NotStripes,
}

impl Remark {
    pub fn words(self) -> &'static str {
        match self {
            Self::StaysRevoked => {
                "The license is revoked here, so it stays revoked and the row is not applied."
            }
            Self::StaysErased => "The license's customer was erased here, so the row is not applied.",
            Self::KeyWasReplaced => "The key was replaced here, so it stays dead and the row is not applied.",
            Self::OverSeats => {
                "It has more sites than seats. All are kept; those over the limit work once there is a seat for them."
            }
            Self::BlankExpiry => "The expiry is blank, so the license never expires.",
            Self::TermFromToday => {
                "There is no expiry or issue date, so the license runs one term from today."
            }
            Self::ExpiredButRunning => {
                "The status says expired and the date has not passed. The date counts."
            }
            Self::KeptName => {
                "The customer is already known by another name or organisation id, which stays."
            }
            Self::NotStripes => {
                "Its subscription is not one of Stripe's, whose ids start with sub_, so that id is not kept."
            }
            Self::Reinstated => {
                "The license is suspended or cancelled here, and the file makes it active again."
            }
        }
    }
}

impl ImportRow {
    pub fn add_to_query(&self, to_load: &mut RecordQuery) {
        to_load.keys.insert(self.key.lookup_form());
        to_load.aliases.insert(self.key.lookup_form());
        to_load.aliases.extend(self.subscription.as_deref().map(|id| order_key(Some(STRIPE), id)));
        to_load.licenses.extend(self.id);
        to_load.customers.extend(self.customer_id);
        to_load.identities.extend(self.identity());
    }

    pub(super) fn identity(&self) -> Option<String> {
        Customer::identity_by(self.email.as_ref(), self.reference.as_deref())
    }
}
