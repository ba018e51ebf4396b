//! The real server over a loopback socket. What `on_both_databases!` names runs on SQLite and on PostgreSQL.
#![allow(clippy::unwrap_used)]

mod backups;
mod downloads;
mod edd;
mod feed;
mod gitea;
mod guards;
mod heartbeats;
mod licenses;
mod load;
mod mail;
mod metering;
mod orders;
mod other_callers;
mod packages;
mod parsers;
mod releases;
mod replicas;
mod roles;
mod secrets;
mod sites;
mod support;
mod transfer;
mod webhooks;
