//! Keys that are in use from more places than their seats explain.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{Binding, LicenseId, license::EffectiveLicense};

/// From how many places a key was used in the last `SuspectedSharing::DAYS` days. Development sites do not count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
pub struct SuspectedSharing {
    pub license: LicenseId,
    pub sites: usize,
    pub addresses: usize,
}

impl SuspectedSharing {
    pub const DAYS: i64 = 7;
    /// What one seat accounts for, with a move to a new domain and a host whose addresses change.
    const SITES_PER_SEAT: usize = 3;
    const ADDRESSES_PER_SEAT: usize = 10;

    /// Whether this is too many for a single seat, which is as far as one can tell without the license.
    pub fn is_notable(&self) -> bool {
        self.exceeds(1)
    }

    /// A tier without seats is for one customer's installation, so it counts as one; unlimited seats never stand out.
    pub fn is_unusual_for(&self, effective: &EffectiveLicense) -> bool {
        let seats = if effective.tier.binding == Binding::None { 1 } else { effective.seats().capacity() };
        !effective.license.revoked && self.exceeds(seats)
    }

    fn exceeds(&self, seats: usize) -> bool {
        self.sites > seats.saturating_mul(Self::SITES_PER_SEAT)
            || self.addresses > seats.saturating_mul(Self::ADDRESSES_PER_SEAT)
    }
}
