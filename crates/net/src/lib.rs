//! Outgoing HTTP that a desk and the server share.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod client;
mod gitea;
mod patience;

pub use client::{SILENCE, client, next_chunk, send};
pub use gitea::{Attachment, Gitea, Published};
pub use patience::Moved;
