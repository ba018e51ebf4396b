//! A site or machine that uses a license.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{LicenseId, Site, Time, newer::NewerFields};

pub(crate) const DEVELOPMENT_SITES: usize = 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Activation {
    pub license: LicenseId,
    pub site: Site,
    pub activated_at: Time,
    /// The order of arrival on this license. Seats go to the lowest ranks, whatever the desks' clocks said.
    pub rank: u32,
    /// It matched one of the vendor's patterns before its name was erased.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub development: bool,
    #[serde(flatten)]
    pub newer: NewerFields,
}

/// How an activation stands under the license's present tier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Seat {
    Held,
    /// Seats shrank and older sites have them. It works again as soon as one is free.
    OverLimit,
    Development,
    /// The tier does not count this kind of site.
    NotNeeded,
}
