//! Changes that the server refused or lost, which wait for a person.

use keydesk_core::{Code, CommandId, Error, Result, records::RecordQuery};
use keydesk_store::{Journal, mirror::Reviewed};
use serde::Serialize;
use specta::Type;

use super::entries::HistoryEntry;
use crate::{
    license::BulkReport,
    progress::Progress,
    workspace::{Done, Session, Workspace},
};

#[derive(Debug, Clone, Serialize, Type)]
pub struct ReviewItem {
    /// The change as it was made.
    #[serde(flatten)]
    pub change: HistoryEntry,
    /// Why it is here. For two edits to one field, its `conflict` has mine and theirs.
    pub error: Error,
    /// The server had taken it, and was then restored from a backup without it.
    pub lost: bool,
}

impl Workspace {
    /// Oldest first, which is the order in which to retry them.
    pub async fn review_list(&self, limit: usize) -> Result<Vec<ReviewItem>> {
        let item = |Reviewed { entry, error }| ReviewItem {
            change: HistoryEntry::new(entry, Journal::Outbox, false),
            lost: error.code == Code::Diverged,
            error,
        };
        Ok(self.db.read().await?.review_list(limit).await?.into_iter().map(item).collect())
    }

    /// Makes the change again, over what is there now. If that is refused too, it stays on the list.
    pub async fn retry(&self, id: &str) -> Result<Done> {
        let mut session = self.session().await?;
        let id = session.command_named(id).await?;
        let outcome = session.retry(id).await?;
        let done = session.commit().await?;
        outcome.map(|_| done)
    }

    /// Re-applies everything that a restored server lost, in its first order.
    pub async fn reapply_lost(&self, progress: &Progress) -> Result<BulkReport> {
        let mut session = self.session().await?;
        let (ids, mut report) = (session.tx.review_ids().await?, BulkReport::default());
        for (index, id) in ids.iter().enumerate() {
            progress.reached(index, ids.len())?;
            if session.reviewed(*id).await?.error.code == Code::Diverged {
                report.count(session.retry(*id).await?.as_ref().map(Option::as_ref).map_err(Error::clone));
                session.flush().await?;
            }
        }
        session.commit().await?;
        Ok(report)
    }

    /// A license whose issue was undone or refused can come back, and must not outlive its revocation that way.
    /// Says whether this queued anything.
    pub(crate) async fn revoke_again(&self) -> Result<bool> {
        let stranded = self.db.read().await?.stranded_revocations().await?;
        if stranded.is_empty() {
            return Ok(false);
        }
        let mut session = self.session().await?;
        for id in session.tx.stranded_revocations().await? {
            // One that is refused again, for this desk's role, stays on the list.
            session.retry(id).await?.ok();
        }
        Ok(session.commit().await?.summary.is_some())
    }

    pub async fn discard(&self, id: &str) -> Result<()> {
        let mut session = self.session().await?;
        let id = session.command_named(id).await?;
        session.reviewed(id).await?;
        session.tx.remove_from_review(&[id]).await?;
        session.commit().await.map(drop)
    }
}

impl Session<'_> {
    async fn reviewed(&mut self, id: CommandId) -> Result<Reviewed> {
        let missing = || {
            Error::new(
                Code::NotFound,
                "This change is not on the review list. It may have been settled already.",
            )
        };
        self.tx.review_item(id).await?.ok_or_else(missing)
    }

    /// The inner error is a refusal, after which the session can go on.
    async fn retry(&mut self, id: CommandId) -> Result<Result<Option<keydesk_core::history::Entry>>> {
        let Reviewed { entry, error } = self.reviewed(id).await?;
        let envelope = &entry.envelope;
        self.load(RecordQuery::of_commands([&envelope.command])).await?;
        // A lost change keeps its id, so that it takes effect once however many desks re-apply it.
        let outcome = if error.code == Code::Diverged {
            self.execute_as(envelope)
        } else {
            self.planner()
                .retry(&envelope.command)
                .and_then(|command| self.execute(command, envelope.reason.as_deref()))
        };
        let outcome = outcome.map(Option::<&_>::cloned);
        match &outcome {
            Ok(_) => self.tx.remove_from_review(&[id]).await?,
            // It is an ordinary conflict from here on, and the next retry means "mine".
            Err(conflict) if conflict.conflict.is_some() => self.tx.update_review(id, conflict).await?,
            Err(_) => {}
        }
        Ok(outcome)
    }
}
