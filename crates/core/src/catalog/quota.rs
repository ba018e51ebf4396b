//! Metered use, and its limits.

use chrono::{Datelike, NaiveTime};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Quota {
    /// -1 is unlimited: the meter counts and never refuses.
    pub limit: i64,
    pub per: Per,
}

/// Windows follow the UTC calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Per {
    Minute,
    Hour,
    Day,
    Month,
    Total,
}

impl Quota {
    /// `None` is unlimited.
    pub fn remaining(self, used: i64) -> Option<i64> {
        (self.limit >= 0).then(|| (self.limit - used).max(0))
    }

    /// The highest of 80, 90 and 100 per cent that `used` has reached.
    pub fn warning(self, used: i64) -> Option<u8> {
        let reached = |percent: &u8| {
            self.limit >= 0 && i128::from(used) * 100 >= i128::from(self.limit) * i128::from(*percent)
        };
        [100, 90, 80].into_iter().find(reached)
    }

    /// The Unix time at which the window around `now` began.
    pub fn window_start(self, now: Time) -> i64 {
        let floor = |step: i64| now.timestamp() - now.timestamp().rem_euclid(step);
        match self.per {
            Per::Minute => floor(60),
            Per::Hour => floor(3600),
            Per::Day => floor(86_400),
            Per::Month => {
                let first = now.date_naive().with_day(1).unwrap_or(now.date_naive());
                first.and_time(NaiveTime::MIN).and_utc().timestamp()
            }
            Per::Total => 0,
        }
    }
}

/// One meter in its present window.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Metered {
    pub used: i64,
    /// -1 is unlimited, here and in `limit`.
    pub remaining: i64,
    pub limit: i64,
    pub per: Per,
    /// 80, 90 or 100, once that share of the quota is used.
    pub warning: Option<u8>,
}

impl Metered {
    pub fn new(quota: Quota, used: i64) -> Self {
        Self {
            used,
            remaining: quota.remaining(used).unwrap_or(-1),
            limit: quota.limit,
            per: quota.per,
            warning: quota.warning(used),
        }
    }
}
