#![allow(clippy::unwrap_used)]

mod audit;
mod background;
mod backups;
mod bulk;
mod business;
mod custody;
mod customers;
mod finding;
mod forgetting;
mod history;
mod import;
mod import_forms;
mod large_jobs;
mod offline;
mod orders;
mod other_releases;
mod platforms;
mod releases;
mod restored_server;
mod rivals;
mod round_trip;
mod simulation;
mod support;
mod sync;
mod tickets;
mod totals;
