//! What a card on the review list says before anyone chooses.

use keydesk_core::{
    Error, Result,
    history::{Difference, Entry, LogFilter},
    records::{Change, Record},
};
use keydesk_store::{Journal, mirror::Reviewed};
use serde::Serialize;
use specta::Type;

use super::{entries::HistoryEntry, review::effect};
use crate::workspace::{Session, Workspace};

/// How far back the other side's change is looked for.
const RECENT: usize = 200;

#[derive(Debug, Clone, Serialize, Type)]
pub struct RetryPreview {
    /// For a conflict: the change that came first, with who made it.
    pub theirs: Option<HistoryEntry>,
    /// What a retry would do now, which may be more than was first meant: a second renewal adds a second term. Null
    /// where it is so already, or is refused.
    pub summary: Option<String>,
    pub differences: Vec<Difference>,
    pub refusal: Option<Error>,
    /// To pass to `retry_as_shown`.
    pub effect: String,
}

impl Workspace {
    pub async fn preview_retry(&self, id: &str) -> Result<RetryPreview> {
        let mut session = self.read().await?;
        let (item, waiting) = session.retry_inputs(id).await?;
        let outcome = session.make_again(&item, &waiting).await?;
        let made = outcome.as_ref().ok().and_then(Option::as_ref);
        Ok(RetryPreview {
            theirs: session.came_first(&item).await?,
            summary: made.map(|entry| entry.summary.clone()),
            differences: made.map(Entry::differences).unwrap_or_default(),
            effect: effect(made),
            refusal: outcome.err(),
        })
    }
}

impl Session<'_> {
    /// The server's newest entry that changed the field in conflict.
    async fn came_first(&mut self, Reviewed { entry, error }: &Reviewed) -> Result<Option<HistoryEntry>> {
        let Some(conflict) = &error.conflict else { return Ok(None) };
        let customer =
            Vec::from_iter(self.records.customers().filter(|_| entry.license().is_none()).map(|one| one.id));
        let filter = LogFilter { license: entry.license(), customer, ..LogFilter::default() };
        let moves_license = |change: &Change| matches!((&change.before, &change.after), (Some(Record::License(a)), Some(Record::License(b))) if a.customer != b.customer);
        for commit in self.tx.commits_before(Journal::Commits, i64::MAX, &filter, RECENT).await? {
            let other = commit.entry()?;
            let is_field = |one: &Difference| one.field.rsplit(": ").next() == Some(&conflict.field);
            if other.differences().iter().any(is_field)
                || (conflict.field == "Customer" && other.changes.iter().any(moves_license))
            {
                return Ok(Some(HistoryEntry::new(other, Journal::Commits, true)));
            }
        }
        Ok(None)
    }
}
