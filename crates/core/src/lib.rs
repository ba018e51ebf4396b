//! Keydesk's licensing rules. No I/O, no clock, no async: time and randomness come in as arguments.
//!
//! Every change is a [`command::Command`], and every "is this allowed?" is [`check::check`]. The other modules are
//! subjects. In each, `record.rs` is what is stored, `plan.rs` makes a command from what a person asked for, and
//! `decide.rs` accepts or refuses that command.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

pub mod access;
pub mod business;
pub mod catalog;
pub mod check;
pub mod command;
pub mod customer;
pub mod delivery;
mod error;
pub mod format1;
pub mod history;
pub mod license;
pub mod newer;
pub mod order;
pub mod protocol;
pub mod records;
pub mod release;
pub mod seat;
pub mod settings;
pub mod signing;
mod values;

pub use error::{AtField, Code, Conflict, Error, Result, root_cause};
pub use values::{
    BatchId, Binding, CommandId, CustomerId, Domain, DomainPattern, Email, Endpoint, Fingerprint, Interval,
    LicenseId, LicenseKey, Money, Network, OfflineKeyId, Period, ProductCode, Seats, Site, Source, Term,
    TierKey, Time, is_staging_folder, lookup_form, parse_ip, text, time, typed_date, unusual_decimals,
};
