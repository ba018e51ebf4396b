#![allow(clippy::unwrap_used)]

mod audit;
mod background;
mod backups;
mod bulk;
mod custody;
mod finding;
mod forgetting;
mod history;
mod import;
mod import_forms;
mod large_jobs;
mod offline;
mod other_releases;
mod platforms;
mod releases;
mod restored_server;
mod round_trip;
mod simulation;
mod support;
mod sync;
