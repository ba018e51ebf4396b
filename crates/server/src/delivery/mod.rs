//! Mail and webhooks. Both wait in the database, so they survive a restart, and one replica at a time holds each.

mod mail;
mod notices;
mod queue;
mod send;
mod smtp;
mod webhook;

pub(crate) use mail::{MAIL_SERVER, TEMPLATES, mail_is_off, template};
pub(crate) use notices::{MAY_HAVE_GONE, RESTORED_AT, notice, notice_of};
pub(crate) use webhook::{calls_for, new_secret};
