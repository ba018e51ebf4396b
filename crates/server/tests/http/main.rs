//! The real server over a loopback socket. What `on_both_databases!` names runs on SQLite and on PostgreSQL.
#![allow(clippy::unwrap_used)]

mod downloads;
mod feed;
mod guards;
mod licenses;
mod mail;
mod metering;
mod orders;
mod packages;
mod replicas;
mod roles;
mod sites;
mod support;
mod transfer;
mod webhooks;
