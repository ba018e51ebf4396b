//! The server's side of one sync, in whichever protocol it speaks.

use keydesk_core::{
    Code, Error, Result,
    command::{Command, Envelope},
    format1,
    history::{Commit, Cursor, Entry},
    protocol::{Outcome, PROTOCOL, Pull, Pulled, Push, Pushed, Receipt, Seen},
};
use keydesk_store::{Journal, Tx, mirror::Mirror};
use reqwest::Method;
use serde_json::value::to_raw_value;

use super::{
    client::Client,
    link::{FORMAT1_CURSOR, Link},
};

#[derive(Clone)]
pub(super) struct Peer {
    pub client: Client,
    pub link: Link,
    pub protocol: u32,
}

/// Where a desk's copy of the log ends, as each protocol says it.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub log: Cursor,
    pub format1: format1::Cursor,
}

impl Place {
    pub async fn load(tx: &mut Tx<Mirror>) -> Result<Self> {
        Ok(Self {
            log: tx.head(Journal::Commits).await?,
            format1: tx.meta(FORMAT1_CURSOR).await?.unwrap_or_default(),
        })
    }

    /// That of the newest entry up to `seq`. An entry that came by format 1 has that format's hash for its salt.
    pub async fn through(tx: &mut Tx<Mirror>, seq: i64) -> Result<Self> {
        let log = tx.cursor_through(seq).await?;
        let commit = tx
            .commits_after(Journal::Commits, log.seq - 1, 1)
            .await?
            .pop()
            .filter(|commit| commit.seq == log.seq);
        Ok(Self {
            format1: format1::Cursor {
                seq: log.seq,
                hash: commit.map(|commit| commit.proof).unwrap_or_default(),
            },
            log,
        })
    }
}

impl Peer {
    pub fn new(client: Client, link: Link) -> Self {
        Self { protocol: if link.is_format1() { 1 } else { PROTOCOL }, client, link }
    }

    pub async fn push(&self, place: Place, envelopes: Vec<Envelope>) -> Result<Vec<Receipt>> {
        // A format-1 server refuses a whole push for one command that it does not know.
        let (known, unknown): (Vec<_>, Vec<_>) =
            envelopes.into_iter().partition(|one| self.protocol > 1 || format1::knows(&one.command));
        let commands = known.iter().filter_map(|envelope| to_raw_value(envelope).ok()).collect();
        let Pushed { mut receipts } = match self.protocol {
            1 => self.client.sync(1, "push", &Push { cursor: place.format1, commands }).await?,
            _ => self.client.sync(PROTOCOL, "push", &Push { cursor: place.log, commands }).await?,
        };
        let too_old = || {
            Error::new(
                Code::UnsupportedProtocol,
                "The server is too old for this change. Update Keydesk there, then try again.",
            )
        };
        receipts.extend(unknown.into_iter().map(|Envelope { id, command, .. }| Receipt {
            id,
            outcome: if matches!(command, Command::Erased { .. }) {
                Outcome::Unchanged
            } else {
                Outcome::Refused(too_old())
            },
        }));
        Ok(receipts)
    }

    /// The entries after `place`, which moves on to the last of them.
    pub async fn pull(&self, place: &mut Place, limit: usize) -> Result<Pulled<(Commit, Entry)>> {
        let (mut commits, mut follows) = (Vec::new(), true);
        let (head, signed) = if self.protocol == 1 {
            let pulled: Pulled<format1::Commit> =
                self.client.sync(1, "pull", &Pull { cursor: &place.format1, limit }).await?;
            for commit in pulled.commits {
                // A viewer's hashes are stand-ins.
                follows &= place.format1.follow(&commit) || self.link.is_masked();
                let entry = serde_json::from_str(&commit.body).map_err(|error| {
                    Error::new(Code::Corrupt, format!("Log entry {} cannot be read: {error}.", commit.seq))
                })?;
                commits.push((commit.upgraded(&mut place.log, &entry), entry));
            }
            (pulled.head, None)
        } else {
            let pulled: Pulled =
                self.client.sync(PROTOCOL, "pull", &Pull { cursor: &place.log, limit }).await?;
            for commit in pulled.commits {
                follows &= place.log.follow(&commit);
                commits.push(commit.entry().map(|entry| (commit, entry))?);
            }
            (pulled.head, pulled.signed)
        };
        let message = "The server's log does not match its hashes, so none of it was taken in. Check the server's history.";
        if follows { Ok(Pulled { commits, head, signed }) } else { Err(Error::new(Code::Corrupt, message)) }
    }

    /// Whether the server's log has ever been at `place`.
    pub async fn holds(&self, place: &Place) -> Result<bool> {
        match self.pull(&mut place.clone(), 0).await {
            Err(error) if error.code == Code::Diverged => Ok(false),
            answer => answer.map(|_| true),
        }
    }

    pub async fn seen(&self, after: i64) -> Result<Seen> {
        let request = self.client.request(Method::GET, &format!("sync/v{}/seen", self.protocol));
        self.client.send(request.query(&[("after", after)])).await
    }
}
