//! What desks and the server send each other to sync.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    CommandId, Error,
    access::Actor,
    command::Envelope,
    history::{Commit, Cursor},
    seat::{LastSeen, SuspectedSharing},
};

/// Part of every sync path. It changes only when an older peer could misread what is sent.
pub const VERSION: u32 = 1;

/// The most commands in a push, and entries or sightings in a pull.
pub const PAGE: usize = 1000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hello {
    /// Stays the same through a backup and restore, and through a move to another database.
    pub server_id: String,
    /// Whose token it is.
    pub actor: Actor,
    /// The number of the newest log entry.
    pub head: i64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Push {
    /// What the desk has seen. If the log does not hold it, nothing is decided and the answer is `diverged`.
    pub cursor: Cursor,
    pub commands: Vec<Envelope>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pushed {
    pub receipts: Vec<Receipt>,
}

/// The server keeps every receipt, so a resend gets the same answer and has no second effect.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Receipt {
    pub id: CommandId,
    pub outcome: Outcome,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Committed,
    /// It was already so.
    Unchanged,
    Refused(Error),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pull {
    pub cursor: Cursor,
    pub limit: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pulled {
    /// For a viewer the bodies are masked, and each hash is a stand-in that only works as a cursor.
    pub commits: Vec<Commit>,
    pub head: i64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Seen {
    #[serde(rename = "sightings")]
    pub last_seen: Vec<LastSeen>,
    /// The highest serial number. One below the desk's means that the server was restored.
    pub last: i64,
    /// Every key that is in use from unusually many places.
    #[serde(default, rename = "spreads")]
    pub suspected_sharing: Vec<SuspectedSharing>,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct ServerKey {
    /// The Ed25519 key that signs online replies.
    pub hex: String,
    /// The address at which customers reach the server, where it has been told.
    pub public_url: Option<String>,
}
