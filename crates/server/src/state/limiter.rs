//! How many unknown keys each address has asked about this minute.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::{Mutex, PoisonError},
};

use keydesk_core::Time;

const WINDOW_SECONDS: i64 = 60;
/// Past this many addresses in one minute, the oldest counts are forgotten early.
const MOST_ADDRESSES: usize = 100_000;

pub(crate) struct Limiter {
    allowed: u32,
    /// When each address's window ends, and its failures in it.
    windows: Mutex<HashMap<IpAddr, (i64, u32)>>,
}

impl Limiter {
    pub fn new(allowed: u32) -> Self {
        Self { allowed, windows: Mutex::default() }
    }

    /// Counts the look-up if it `failed`. Gives the seconds to wait where the address was already at its limit.
    pub fn wait_after(&self, ip: IpAddr, failed: bool, now: Time) -> Option<i64> {
        if self.allowed == 0 {
            return None;
        }
        let (now, ip) = (now.timestamp(), subscriber(ip));
        let mut windows = self.windows.lock().unwrap_or_else(PoisonError::into_inner);
        let (ends, failures) =
            windows.get(&ip).copied().filter(|(ends, _)| *ends > now).unwrap_or((now + WINDOW_SECONDS, 0));
        if failures >= self.allowed {
            return Some(ends - now);
        }
        if failed {
            if windows.len() >= MOST_ADDRESSES {
                windows.retain(|_, (ends, failures)| *ends > now && *failures > 1);
                if windows.len() >= MOST_ADDRESSES / 2 {
                    windows.clear();
                }
            }
            windows.insert(ip, (ends, failures + 1));
        }
        None
    }
}

/// One IPv6 subscriber has a whole /64 to pick addresses from.
pub(crate) fn subscriber(ip: IpAddr) -> IpAddr {
    match ip {
        IpAddr::V6(ip) => Ipv6Addr::from_bits(ip.to_bits() >> 64 << 64).into(),
        ip => ip,
    }
}
