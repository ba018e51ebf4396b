//! The real binary, against a real GNOME Keyring and a real server process.
#![allow(clippy::unwrap_used)]

mod air_gap;
mod faults;
mod files;
mod folders;
mod formats;
mod keyring;
mod main_job;
mod misuse;
mod support;
mod support_desk;
