//! A desk's transaction: records, audit entry and outbox entry are written together.

use std::ops::{Deref, DerefMut};

use keydesk_core::{
    BatchId, Result,
    history::{Entry, undoable},
    records::Records,
};
use keydesk_store::{Observer, Transaction, mirror::Mirror};
use serde::Serialize;
use specta::Type;

use super::handle::Workspace;
use crate::sync::actor;

/// What a change leaves to undo it by.
#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct Done {
    /// The id of the change or bulk change; null where nothing changed, or it cannot be undone.
    pub undo: Option<String>,
    /// The history's line for it; null where nothing changed.
    pub summary: Option<String>,
}

impl Observer for Done {
    fn executed(&mut self, entry: &Entry, batch: Option<BatchId>, _: &Records) {
        let id = batch.map_or(entry.envelope.id.0, |batch| batch.0);
        *self = Self {
            undo: undoable(entry).is_ok().then(|| id.to_string()),
            summary: Some(entry.summary.clone()),
        };
    }
}

/// Each subject adds its queries in its own folder.
pub(crate) struct Session<'a> {
    transaction: Transaction<Mirror, Done>,
    pub workspace: &'a Workspace,
}

impl Workspace {
    pub(crate) async fn session(&self) -> Result<Session<'_>> {
        self.begin(false).await
    }

    /// For reading, and for previews: `decide` without the write.
    pub(crate) async fn read(&self) -> Result<Session<'_>> {
        self.begin(true).await
    }

    pub(crate) async fn begin(&self, preview: bool) -> Result<Session<'_>> {
        let mut tx = if preview { self.db.read().await? } else { self.db.write().await? };
        let actor = actor(&mut tx).await?;
        Ok(Session {
            transaction: Transaction::new(tx, actor, self.now(), Done::default()).await?,
            workspace: self,
        })
    }
}

impl Session<'_> {
    pub async fn commit(self) -> Result<Done> {
        Ok(self.transaction.commit().await?.inspect(|_| self.workspace.live.edited()).unwrap_or_default())
    }
}

impl Deref for Session<'_> {
    type Target = Transaction<Mirror, Done>;

    fn deref(&self) -> &Self::Target {
        &self.transaction
    }
}

impl DerefMut for Session<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.transaction
    }
}
