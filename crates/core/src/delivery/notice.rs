//! Which notice a customer is due.

use serde::{Deserialize, Serialize};

use super::NoticeKind;
use crate::{
    OfflineKeyId, Time,
    history::Entry,
    license::{EffectiveLicense, Status},
    order::{OrderEffect, OrderEvent},
    records::{Change, Record, Records},
    time,
};

/// Days before the expiry, furthest first.
pub const REMINDERS: [i64; 3] = [30, 7, 1];
/// After this many days an expiry or a sale is old news, so switching mail on does not write to every former customer.
pub const NEWS_DAYS: u32 = 7;
/// How long a link to the customer's page works.
pub const SIGN_IN_MINUTES: i64 = 15;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Notice {
    /// `days` is one of `REMINDERS`.
    Reminder {
        days: i64,
    },
    Grace,
    Expired,
    Usage {
        meter: String,
        percent: u8,
        used: i64,
        limit: i64,
    },
    Key,
    Renewed,
    TierChanged,
    PaymentFailed,
    OfflineKey {
        id: OfflineKeyId,
    },
    SignIn,
}

impl Notice {
    /// The one notice about its expiry that fits a license now, so a server that was down sends only the latest.
    pub fn due(effective: &EffectiveLicense, now: Time) -> Option<Self> {
        let expiry = effective.license.expires_at()?.date_naive();
        let days_left = (expiry - now.date_naive()).num_days();
        // A monthly customer should not be told on the day of purchase that 30 days are left.
        let fits_term =
            |days: &i64| effective.tier.term.days_ending(expiry).is_none_or(|term| days * 2 <= term);
        match effective.status(now) {
            // The shop charges by itself, so there is nothing to ask of the customer.
            Status::Active | Status::Grace if effective.license.renews == Some(true) => None,
            Status::Active => REMINDERS
                .into_iter()
                .filter(fits_term)
                .rfind(|days| days_left <= *days)
                .map(|days| Self::Reminder { days }),
            Status::Grace => Some(Self::Grace),
            Status::Expired => {
                (now <= time::plus_days(effective.lapses_at()?, NEWS_DAYS)).then_some(Self::Expired)
            }
            Status::Suspended | Status::Cancelled | Status::Revoked => None,
        }
    }

    /// What tells the customer of `entry`, which `records` has applied.
    pub fn of_entry(entry: &Entry, records: &Records) -> Option<Self> {
        let [Change { before: None, after: Some(Record::OfflineKey(key)) }, rest @ ..] = &entry.changes[..]
        else {
            return Self::of_order(&entry.order_effect()?);
        };
        let was_asked_for = matches!(rest, [Change { before: Some(Record::License(before)), .. }] if !before.offline_requests.contains_key(""));
        let is_offline =
            records.license(key.license).and_then(|license| records.effective(license)).ok()?.tier.offline;
        let was_sold = is_offline && records.orders(key.license).iter().any(|order| order.notify);
        (was_asked_for || was_sold).then_some(Self::OfflineKey { id: key.id })
    }

    /// An order makes one mail at most.
    fn of_order(effect: &OrderEffect) -> Option<Self> {
        let notices = [
            (effect.is_sale, Self::Key),
            (effect.changed_tier(), Self::TierChanged),
            (effect.renewed(), Self::Renewed),
            (effect.order.event == OrderEvent::PaymentFailed, Self::PaymentFailed),
        ];
        let is_told = effect.is_new && effect.order.notify;
        notices.into_iter().find(|(is_so, _)| *is_so && is_told).map(|(_, notice)| notice)
    }

    /// A mail is worded when it goes, which may be days after it was queued.
    pub fn still_holds(&self, records: &Records, effective: &EffectiveLicense, now: Time) -> bool {
        let license = effective.license;
        match self {
            Self::Reminder { .. } | Self::Grace | Self::Expired => {
                Self::due(effective, now).as_ref() == Some(self)
            }
            Self::Usage { .. } | Self::SignIn => true,
            Self::Key => !license.revoked,
            Self::Renewed | Self::TierChanged => !license.revoked && !license.cancelled,
            Self::PaymentFailed => {
                let mut latest = records.orders(license.id).iter().rev().map(|order| order.event);
                !license.revoked
                    && latest.find(|event| event.is_payment() || *event == OrderEvent::PaymentFailed)
                        == Some(OrderEvent::PaymentFailed)
            }
            Self::OfflineKey { id } => {
                !license.revoked
                    && records.offline_keys.get(id).is_some_and(|key| !key.revoked && key.text.is_some())
            }
        }
    }

    pub fn kind(&self) -> NoticeKind {
        match self {
            Self::Reminder { .. } => NoticeKind::Reminder,
            Self::Grace => NoticeKind::Grace,
            Self::Expired => NoticeKind::Expired,
            Self::Usage { .. } => NoticeKind::Usage,
            Self::Key => NoticeKind::Key,
            Self::Renewed => NoticeKind::Renewed,
            Self::TierChanged => NoticeKind::TierChanged,
            Self::PaymentFailed => NoticeKind::PaymentFailed,
            Self::OfflineKey { .. } => NoticeKind::OfflineKey,
            Self::SignIn => NoticeKind::SignIn,
        }
    }
}
