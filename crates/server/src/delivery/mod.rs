//! Mail and webhooks. Both wait in the database, so they survive a restart, and one replica at a time holds each.

mod mail;
mod queue;
mod send;
mod webhook;

pub(crate) use mail::{MAY_HAVE_GONE, RESTORED_AT, TEMPLATES};
pub(crate) use webhook::{calls_for, new_secret};
