//! A cached license in few bytes. A `License` has room for every field, and most licenses use a handful.

use std::sync::Arc;

use keydesk_core::{
    CustomerId, DomainPattern, LicenseId, LicenseKey, Period, Seats, Site, TierKey, Time,
    license::{License, Overrides},
    records::Records,
    seat::Activation,
};
use serde::{Deserialize, Serialize};

#[derive(PartialEq)]
pub(crate) struct CacheEntry {
    /// Without what only staff and the order book read.
    pub license: License,
    pub activations: Vec<Activation>,
}

pub(super) enum Packed {
    Plain(Box<[u8]>),
    Whole(Arc<CacheEntry>),
}

/// Times are Unix seconds.
#[derive(Serialize, Deserialize)]
struct Plain {
    id: LicenseId,
    key: LicenseKey,
    customer: CustomerId,
    tier: TierKey,
    period: PlainPeriod,
    issued_at: i64,
    cancelled: bool,
    revoked: bool,
    quantity: Option<u32>,
    renews: Option<bool>,
    seats: Option<Seats>,
    allowed_domains: Vec<DomainPattern>,
    /// Each with its time and its rank.
    sites: Vec<(Site, i64, u32)>,
}

#[derive(Serialize, Deserialize)]
enum PlainPeriod {
    Until(i64, u32),
    Lifetime(i32),
}

impl CacheEntry {
    pub fn of(records: &Records, license: &License) -> Arc<Self> {
        let (notes, former_keys, adjustments, renewed_on, converted_on, stripe_subscription) =
            Default::default();
        let license = License {
            notes,
            former_keys,
            adjustments,
            renewed_on,
            converted_on,
            stripe_subscription,
            ..license.clone()
        };
        Arc::new(Self { activations: records.activations(license.id).into(), license })
    }
}

impl Packed {
    /// Whatever does not come back the same is kept whole, so a field that `Plain` lacks is never lost.
    pub fn of(entry: Arc<CacheEntry>) -> Self {
        let plain = postcard::to_stdvec(&Plain::of(&entry)).map(|bytes| Self::Plain(bytes[..].into()));
        plain.ok().filter(|plain| plain.unpack().as_ref() == Some(&entry)).unwrap_or(Self::Whole(entry))
    }

    pub fn unpack(&self) -> Option<Arc<CacheEntry>> {
        match self {
            Self::Plain(bytes) => postcard::from_bytes::<Plain>(bytes).ok()?.entry().map(Arc::new),
            Self::Whole(entry) => Some(entry.clone()),
        }
    }
}

impl Plain {
    fn of(CacheEntry { license, activations }: &CacheEntry) -> Self {
        Self {
            id: license.id,
            key: license.key.clone(),
            customer: license.customer,
            tier: license.tier.clone(),
            period: match license.period {
                Period::Until { expires_at, anchor_day } => {
                    PlainPeriod::Until(expires_at.timestamp(), anchor_day)
                }
                Period::Lifetime { updates_from } => PlainPeriod::Lifetime(updates_from.to_epoch_days()),
            },
            issued_at: license.issued_at.timestamp(),
            cancelled: license.cancelled,
            revoked: license.revoked,
            quantity: license.quantity,
            renews: license.renews,
            seats: license.overrides.seats,
            allowed_domains: license.overrides.allowed_domains.clone(),
            sites: activations
                .iter()
                .map(|one| (one.site.clone(), one.activated_at.timestamp(), one.rank))
                .collect(),
        }
    }

    fn entry(self) -> Option<CacheEntry> {
        let Self { id, cancelled, revoked, quantity, renews, seats, allowed_domains, .. } = self;
        let time = |seconds| Time::from_timestamp(seconds, 0);
        let period = match self.period {
            PlainPeriod::Until(end, anchor_day) => Period::Until { expires_at: time(end)?, anchor_day },
            PlainPeriod::Lifetime(day) => {
                Period::Lifetime { updates_from: chrono::NaiveDate::from_epoch_days(day)? }
            }
        };
        let bare = License::new(id, self.key, self.customer, self.tier, period, time(self.issued_at)?);
        let overrides = Overrides { seats, allowed_domains, ..Overrides::default() };
        let activation = |(site, at, rank)| {
            Some(Activation {
                license: id,
                site,
                activated_at: time(at)?,
                rank,
                development: false,
                newer: Default::default(),
            })
        };
        Some(CacheEntry {
            license: License { cancelled, revoked, quantity, renews, overrides, ..bare },
            activations: self.sites.into_iter().map(activation).collect::<Option<_>>()?,
        })
    }
}
