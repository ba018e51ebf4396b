//! What a column can hold.

use serde::{Deserialize, Serialize};
use specta::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Field {
    Key,
    Email,
    Name,
    FirstName,
    LastName,
    Org,
    /// How the other system knows a customer who has no email address.
    CustomerRef,
    Tier,
    Status,
    /// These three hold yes or no.
    Cancelled,
    Suspended,
    Enabled,
    Expires,
    /// Days from the issue date, where there is no expiry.
    ValidDays,
    Issued,
    Seats,
    Sites,
    Machines,
    AddOns,
    AllowedDomains,
    AllowedIps,
    Notes,
    /// Its id at Stripe.
    Subscription,
    /// What only a known layout's own rules read. Several columns may have it.
    ByLayout,
    // The rest are in Keydesk's own exports.
    OwnSeats,
    OwnGraceDays,
    ActivatedAt,
    RenewsOnDay,
    UpdatesFrom,
    KeydeskIds,
}
