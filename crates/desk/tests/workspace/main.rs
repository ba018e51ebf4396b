#![allow(clippy::unwrap_used)]

mod backups;
mod bulk;
mod custody;
mod finding;
mod history;
mod offline;
mod restored_server;
mod simulation;
mod support;
mod sync;
