#![allow(clippy::unwrap_used)]

mod cases;
mod catalog;
mod check;
mod keys;
mod lifecycle;
mod log;
mod merging;
mod offline;
mod orders;
mod properties;
mod roles;
mod seats;
mod tiers;
mod typed;
mod undo;
mod vendor;
