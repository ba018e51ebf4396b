//! Changes that the server refused or lost, which wait for a person.

use std::collections::HashSet;

use keydesk_core::{
    Code, CommandId, Conflict, Error, LicenseId, Result,
    access::Permission,
    command::Command,
    customer,
    history::{Entry, FieldKind},
    license::LicenseEdit,
    records::{Record, RecordQuery, Records},
    time,
};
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
        self.retry_as_shown(id, None).await
    }

    /// With `shown`, the `effect` of a `RetryPreview`, it does that or nothing.
    pub async fn retry_as_shown(&self, id: &str, shown: Option<&str>) -> Result<Done> {
        let mut session = self.session().await?;
        let (item, waiting) = session.retry_inputs(id).await?;
        let outcome = session.retry(item, &waiting).await?;
        if let (Some(shown), Ok(made)) = (shown, &outcome)
            && effect(made.as_ref()) != shown
        {
            let message = "This was changed again meanwhile, so nothing was done. Look at it once more.";
            return Err(Error::new(Code::Conflict, message));
        }
        let done = session.commit().await?;
        outcome.map(|_| done)
    }

    /// Re-applies everything that a restored server lost, in its first order.
    pub async fn reapply_lost(&self, progress: &Progress) -> Result<BulkReport> {
        let mut session = self.session().await?;
        let (ids, mut report) = (session.tx.review_ids().await?, BulkReport::default());
        let mut waiting = HashSet::new();
        for (index, id) in ids.iter().enumerate() {
            progress.reached(index, ids.len())?;
            let item = session.reviewed(*id).await?;
            let mut stays = item.entry.license().filter(|_| was_lost(&item));
            if item.error.code == Code::Diverged {
                let outcome = session.retry(item, &waiting).await?;
                stays = stays.filter(|_| outcome.is_err());
                report.count(outcome.as_ref().map(Option::as_ref).map_err(Error::clone));
                session.flush().await?;
            }
            waiting.extend(stays);
        }
        session.commit().await?;
        Ok(report)
    }

    /// A license whose issue was undone or refused can come back, and must not outlive its revocation that way.
    /// Nor does a token, a webhook or a release that a restore has brought back wait for a person.
    /// Says whether this queued anything.
    pub(crate) async fn revoke_again(&self) -> Result<bool> {
        let stranded = self.db.read().await?.stranded_revocations().await?;
        if stranded.is_empty() {
            return Ok(false);
        }
        let mut session = self.session().await?;
        for id in session.tx.stranded_revocations().await? {
            // One that is refused again, for this desk's role, stays on the list.
            let item = session.reviewed(id).await?;
            session.retry(item, &HashSet::new()).await?.ok();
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
        self.tx.review_items(&[id]).await?.pop().ok_or_else(missing)
    }

    /// An item, with what `retry` needs to know of those ahead of it.
    pub(super) async fn retry_inputs(&mut self, id: &str) -> Result<(Reviewed, HashSet<LicenseId>)> {
        let id = self.command_named(id).await?;
        let item = self.reviewed(id).await?;
        let earlier =
            if was_lost(&item) { self.tx.review_before(id, item.entry.license()).await? } else { Vec::new() };
        Ok((
            item,
            earlier
                .iter()
                .filter(|other| was_lost(other))
                .filter_map(|other| other.entry.license())
                .collect(),
        ))
    }

    /// The inner error is a refusal, after which the session can go on. `waiting` has the licenses with an earlier lost
    /// change that is still on the list.
    async fn retry(&mut self, item: Reviewed, waiting: &HashSet<LicenseId>) -> Result<Result<Option<Entry>>> {
        let outcome = self.make_again(&item, waiting).await?;
        let (entry, envelope) = (&item.entry, &item.entry.envelope);
        match &outcome {
            Ok(_) => self.tx.remove_from_review(&[envelope.id]).await?,
            // It is an ordinary conflict from here on, and the next retry means "mine".
            Err(error) if error.conflict.is_some() => {
                self.tx
                    .replace_in_review(envelope.id, &Reviewed { entry: entry.clone(), error: error.clone() })
                    .await?
            }
            Err(_) => {}
        }
        Ok(outcome)
    }

    /// Leaves the list as it is.
    pub(super) async fn make_again(
        &mut self,
        Reviewed { entry, error }: &Reviewed,
        waiting: &HashSet<LicenseId>,
    ) -> Result<Result<Option<Entry>>> {
        let envelope = &entry.envelope;
        self.load(RecordQuery::of_commands([&envelope.command])).await?;
        Ok(if error.code == Code::Diverged {
            self.hand_back(entry, waiting)
        } else if matches!(envelope.command, Command::Server(_)) {
            self.queue_for_server(entry)
        } else if matches!(envelope.command, Command::Erased { .. }) {
            Err(customer::erased())
        } else {
            self.planner()
                .retry(&envelope.command)
                .and_then(|command| Ok(self.execute(command, envelope.reason.as_deref())?.cloned()))
        })
    }

    /// A lost change keeps its id, so that it takes effect once however many desks hand it back.
    fn hand_back(&mut self, entry: &Entry, waiting: &HashSet<LicenseId>) -> Result<Option<Entry>> {
        let command = &entry.envelope.command;
        if !command.is_revocation() && entry.license().is_some_and(|license| waiting.contains(&license)) {
            let message = "It waits for an earlier change to the same license, which is still on the review list. An admin can put both back.";
            return Err(Error::not_allowed(message));
        }
        if matches!(command, Command::Server(_)) {
            return self.queue_for_server(entry);
        }
        require_not_paid_since(entry, &self.records)?;
        Ok(self.execute_as(&entry.envelope)?.cloned())
    }

    fn queue_for_server(&mut self, entry: &Entry) -> Result<Option<Entry>> {
        self.actor.role.require(Permission::Administer)?;
        let queued = Entry::waiting(entry.envelope.clone(), entry.summary.clone(), &self.actor, self.now);
        self.add(queued.clone());
        Ok(Some(queued))
    }
}

/// All that a retry did, in one line.
pub(super) fn effect(made: Option<&Entry>) -> String {
    let Some(entry) = made else { return String::new() };
    // A new key is drawn each time, and is no part of what was decided.
    let differences = entry.differences().into_iter().filter(|one| one.kind != FieldKind::Key);
    differences
        .fold(entry.summary.clone(), |all, one| format!("{all}; {}: {} to {}", one.field, one.from, one.to))
}

/// It stands in the way of later lost changes to its license, also once it has turned out to be a conflict.
fn was_lost(item: &Reviewed) -> bool {
    item.error.code == Code::Diverged || item.entry.envelope.first.is_some()
}

/// A cancellation or a suspension holds whatever else has changed. Handed back late, it must not stop a license that has
/// been paid for since.
fn require_not_paid_since(entry: &Entry, records: &Records) -> Result<()> {
    let stops = matches!(
        entry.envelope.command,
        Command::License(LicenseEdit::Cancel { .. } | LicenseEdit::Suspend { .. })
    );
    let Some(Record::License(then)) =
        entry.changes.first().and_then(|change| change.before.as_ref()).filter(|_| stops)
    else {
        return Ok(());
    };
    let now = records.license(then.id)?;
    if now.revoked || now.expires_at() <= then.expires_at() {
        return Ok(());
    }
    let [was, theirs] = [then, now].map(|license| time::expiry_words(license.expires_at()));
    Err(Conflict { field: "Expiry".to_owned(), was, mine: entry.summary.to_lowercase(), theirs }.into())
}
