#![allow(clippy::unwrap_used)]

mod cases;
mod catalog;
mod check;
mod keys;
mod lifecycle;
mod log;
mod merging;
mod offline;
mod properties;
mod roles;
mod seats;
mod tiers;
mod undo;
mod vendor;
