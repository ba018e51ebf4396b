//! What desks and the server send each other to sync.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use specta::Type;
use utoipa::ToSchema;

use crate::{
    CommandId, Error, Time,
    access::{Actor, Role},
    history::{Commit, Cursor, LogFilter, SignedHead},
    seat::{LastSeen, SuspectedSharing},
};

/// Part of every sync path. It changes only when an older peer could misread what is sent.
pub const PROTOCOL: u32 = 2;
/// The most commands in a push, and entries or last-seen times in a pull.
pub const PAGE: usize = 1000;

/// What a desk says of itself.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Greeting {
    pub desk: String,
    pub version: String,
    pub features: Vec<String>,
    /// It has no history yet, and asks where to start.
    pub is_new: bool,
    /// It has removed its copy of the records.
    pub removed_copy: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hello {
    /// Stays the same through a backup and restore, and through a move to another database.
    pub server_id: String,
    /// Whose token it is.
    pub actor: Actor,
    pub version: String,
    pub features: Vec<String>,
    /// In hex: the key that signs its head.
    pub public_key: String,
    /// It has no records yet.
    pub is_empty: bool,
    /// Where a new desk's history starts. Past the first entry, its records come from a snapshot.
    pub start: Cursor,
    /// The token is revoked, and the hello is all that it still gets.
    pub revoked: Option<Revoked>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Type)]
pub struct Revoked {
    /// An admin asks the desk to remove its copy.
    pub remove_copy: bool,
}

/// A desk, as admins see it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct DeskInfo {
    pub id: String,
    pub token_id: String,
    /// Of its API token.
    pub name: String,
    pub role: Role,
    pub version: String,
    pub protocol: u32,
    /// To the minute.
    #[schema(value_type = String, format = DateTime)]
    pub last_sync_at: Time,
    pub state: DeskState,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeskState {
    Current,
    /// It lacks something that the server can do.
    Older,
    /// It needs entries that were erased or folded away, and pulls nothing until it is updated.
    Paused,
    Revoked,
    AskedToRemoveCopy,
    RemovedCopy,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BulkSizes {
    pub batches: Vec<crate::BatchId>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Push<C = Cursor> {
    /// What the desk has seen. If the log does not hold it, nothing is decided and the answer is `diverged`.
    pub cursor: C,
    /// Each an `Envelope`. One that the server cannot read gets a refusal of its own.
    pub commands: Vec<Box<RawValue>>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pull<C = Cursor> {
    pub cursor: C,
    pub limit: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pulled<C = Commit> {
    /// For a viewer the bodies are masked.
    pub commits: Vec<C>,
    pub head: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signed: Option<SignedHead>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SnapshotRequest {
    /// The `head` and `next` of the page before.
    pub after: Option<(Cursor, String)>,
}

/// Pages are read at different times. The entries after the first page's head make them consistent.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SnapshotPage {
    pub head: Cursor,
    /// Each a `Record`.
    pub records: Vec<Box<RawValue>>,
    pub next: Option<String>,
}

/// For history from before a desk's own starts.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct HistoryRequest {
    pub before: i64,
    pub filter: LogFilter,
    pub limit: usize,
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
pub struct Seen {
    #[serde(rename = "sightings")]
    pub last_seen: Vec<LastSeen>,
    /// The highest serial number. One below the desk's means that the server was restored.
    pub last: i64,
    /// Changes with each restore, after which serial numbers are given out a second time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epoch: Option<String>,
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
    /// The keys that will replace it, for products to embed beside it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub staged: Vec<String>,
}

/// How a server is doing.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Health {
    /// What needs a person, each as a sentence that says what to do.
    pub warnings: Vec<String>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_backup_at: Option<Time>,
    /// In words; null where the server makes none by itself.
    pub backup_schedule: Option<String>,
    /// In bytes, on the disk of the replica that answered.
    pub disk_free: Option<u64>,
    /// Mails and webhook calls.
    pub deliveries_waiting: i64,
    pub deliveries_failed: i64,
}
