//! Floating seats: a machine that is silent for its tier's `heartbeat` gives its seat up.
//!
//! Only the server hears heartbeats. They are no records, and stay off the history.

use std::{borrow::Cow, collections::HashMap};

use chrono::TimeDelta;

use super::activation::Activation;
use crate::{Interval, Site, Time, license::EffectiveLicense};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Heartbeat {
    pub heard_at: Time,
    /// What the machine was told. A change to its tier counts from its next heartbeat.
    pub due_at: Time,
}

/// One license's, by `Activation::heartbeat_id`.
pub type Heartbeats = HashMap<String, Heartbeat>;

impl Heartbeat {
    pub fn at(now: Time, Interval(seconds): Interval) -> Self {
        Self { heard_at: now, due_at: now + TimeDelta::seconds(seconds.into()) }
    }
}

impl Activation {
    /// It names no machine, so an erasure has nothing to remove, and does not change it.
    pub fn heartbeat_id(&self) -> String {
        self.site.pseudonym(self.license).id()
    }
}

impl<'a> EffectiveLicense<'a> {
    /// Those that need a heartbeat, each with its latest. One that was imported, was activated by staff, or is older than
    /// its tier's heartbeat has none, and keeps its seat until the server starts its clock.
    pub fn heartbeats<'b>(
        &self,
        heard: &'b Heartbeats,
        now: Time,
    ) -> impl Iterator<Item = (&'a Activation, Option<Heartbeat>)> + use<'a, 'b> {
        let all = if self.tier.heartbeat.is_some() { self.activations } else { &[] };
        all.iter().filter(|one| matches!(one.site, Site::Fingerprint(_))).map(move |machine| {
            let is_of_this_activation =
                |beat: &&Heartbeat| machine.activated_at <= beat.heard_at || machine.activated_at > now;
            (machine, heard.get(&machine.heartbeat_id()).filter(is_of_this_activation).copied())
        })
    }

    pub fn silent<'b>(
        &self,
        heard: &'b Heartbeats,
        now: Time,
    ) -> impl Iterator<Item = &'a Activation> + use<'a, 'b> {
        self.heartbeats(heard, now).filter_map(move |(machine, beat)| (beat?.due_at < now).then_some(machine))
    }

    /// The activations that count.
    pub(crate) fn alive(&self, heard: &Heartbeats, now: Time) -> Cow<'a, [Activation]> {
        let silent = Vec::from_iter(self.silent(heard, now));
        if silent.is_empty() {
            return self.activations.into();
        }
        self.activations.iter().filter(|one| !silent.contains(one)).cloned().collect()
    }
}
