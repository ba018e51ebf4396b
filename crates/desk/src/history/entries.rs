//! Reading the history.

use std::{collections::BTreeSet, time::Duration};

use keydesk_core::{
    BatchId, Code, CommandId, CustomerId, Error, LicenseId, Result, Time,
    history::{Commit, Difference, Entry, LogFilter, Narrowing, undoable},
    protocol::{BulkSizes, HistoryRequest, PAGE, PROTOCOL},
    text,
};
use keydesk_store::Journal;
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{
    sync::{Link, applied},
    workspace::{Session, Workspace},
};

/// Enough of an id's random end to tell changes apart; tables show this much.
pub(crate) const SHORT_ID: usize = 12;

#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct HistoryQuery {
    /// A key or id: that license's timeline.
    pub license: Option<String>,
    /// Words in the change, its reason, or the name of who made it or whose license it is; or a whole key.
    pub search: Option<String>,
    /// That customer's timeline.
    pub customer: Option<CustomerId>,
    /// The entries of one bulk change.
    pub batch: Option<BatchId>,
    pub narrowed: Narrowing,
    /// The `next` of the page before.
    pub after: Option<String>,
    pub limit: usize,
}

impl HistoryQuery {
    /// A screen should not wait long for the server. An export, which asks for large pages, can.
    fn patience(&self) -> Duration {
        Duration::from_secs(if self.limit < PAGE { 3 } else { 600 })
    }
}

/// Newest first.
#[derive(Debug, Clone, Serialize, Type)]
pub struct HistoryPage {
    pub entries: Vec<HistoryEntry>,
    pub next: Option<String>,
    /// Why older entries, which only the server has, are not shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub older_unavailable: Option<String>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct HistoryEntry {
    pub id: CommandId,
    /// Shared by the entries of one bulk change; undoing it undoes them all.
    pub batch: Option<BatchId>,
    pub at: Time,
    /// When the server took it; null while it is pending, and on a desk that works alone.
    pub confirmed_at: Option<Time>,
    pub pending: bool,
    pub actor: String,
    /// Who handed it back to a restored server.
    pub reapplied_by: Option<String>,
    pub summary: String,
    pub reason: Option<String>,
    pub license: Option<LicenseId>,
    /// The customer, as they were called then.
    pub subject: Option<String>,
    pub differences: Vec<Difference>,
    /// Its kind can be undone. The undo is still refused if the same field has changed since.
    pub undoable: bool,
    /// Set where it stands for a whole bulk change: how many licenses that was about.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub bulk: Option<i64>,
}

impl HistoryEntry {
    pub(crate) fn new(entry: Entry, journal: Journal, connected: bool) -> Self {
        Self {
            id: entry.envelope.id,
            batch: entry.envelope.batch,
            at: entry.envelope.at.min(entry.decided_at),
            confirmed_at: (journal == Journal::Commits).then_some(entry.decided_at),
            pending: connected && journal == Journal::Outbox,
            license: entry.license(),
            differences: entry.differences(),
            undoable: !entry.changes.is_empty() && undoable(&entry).is_ok(),
            bulk: None,
            reason: entry.envelope.reason,
            actor: entry.actor,
            reapplied_by: entry.reapplied_by,
            summary: entry.summary,
            subject: entry.subject,
        }
    }
}

/// A place in the whole history, in which pending entries come after every confirmed one.
#[derive(Clone, Copy)]
pub(super) struct Place(Journal, i64);

impl Place {
    pub(super) const NEWEST: Self = Self(Journal::Outbox, i64::MAX);

    /// Pending entries count from -1 downwards.
    fn parse(text: &str) -> Result<Self> {
        match text.parse::<i64>() {
            Ok(seq @ 0..) => Ok(Self(Journal::Commits, seq)),
            Ok(seq) => Ok(Self(Journal::Outbox, seq.saturating_neg())),
            Err(_) => {
                Err(Error::invalid("This is not a place in the history. Start again from its first page."))
            }
        }
    }

    fn text(self) -> String {
        if self.0 == Journal::Outbox { -self.1 } else { self.1 }.to_string()
    }
}

impl Workspace {
    pub async fn history(&self, query: &HistoryQuery) -> Result<HistoryPage> {
        self.read().await?.history(query).await
    }
}

impl Session<'_> {
    pub async fn history(&mut self, query: &HistoryQuery) -> Result<HistoryPage> {
        let filter = self.log_filter(query).await?;
        let from = query.after.as_deref().map_or(Ok(Place::NEWEST), Place::parse)?;
        let mut found = self.entries_before(from, &filter, query.limit.saturating_add(1)).await?;
        let wanted = query.limit.saturating_add(1) - found.len();
        let older = tokio::time::timeout(query.patience(), self.older_entries(from, &filter, wanted)).await;
        let slow = |_| Err(Error::new(Code::Timeout, "The server is slow to answer."));
        let older_unavailable = older
            .unwrap_or_else(slow)
            .map(|older| found.extend(older))
            .err()
            .map(|error| format!("Older history is on the server. {error}"));
        let more = found.len() > query.limit;
        found.truncate(query.limit);
        let next = found.last().filter(|_| more).map(|(place, _)| place.text());
        let connected = Link::load(&mut self.tx).await?.is_some();
        let mut entries = Vec::from_iter(
            found.into_iter().map(|(place, entry)| HistoryEntry::new(entry, place.0, connected)),
        );
        if query.narrowed.fold_bulk {
            self.size_bulk_changes(&mut entries, query.patience()).await?;
        }
        Ok(HistoryPage { entries, next, older_unavailable })
    }

    async fn size_bulk_changes(&mut self, entries: &mut [HistoryEntry], patience: Duration) -> Result<()> {
        let batches = Vec::from_iter(entries.iter().filter_map(|entry| entry.batch));
        let queued = self.tx.bulk_sizes(Journal::Outbox, &batches).await?;
        let mut logged = self.tx.bulk_sizes(Journal::Commits, &batches).await?;
        // This desk's history may start in the middle of one.
        if !batches.is_empty() && self.tx.log_start().await?.seq > 0 {
            let asked = async {
                self.workspace
                    .client()
                    .await?
                    .sync(PROTOCOL, "bulk-sizes", &BulkSizes { batches: batches.clone() })
                    .await
            };
            logged = tokio::time::timeout(patience, asked).await.ok().and_then(Result::ok).unwrap_or(logged);
        }
        for (entry, (queued, logged)) in
            entries.iter_mut().filter(|entry| entry.batch.is_some()).zip(queued.into_iter().zip(logged))
        {
            entry.bulk =
                Some(if entry.confirmed_at.is_some() { logged } else { queued }).filter(|size| *size > 1);
        }
        Ok(())
    }

    pub async fn log_filter(&mut self, query: &HistoryQuery) -> Result<LogFilter> {
        let HistoryQuery { search, batch, narrowed, .. } = query.clone();
        let mut filter = LogFilter { search, batch, narrowed, ..LogFilter::default() };
        if let Some(id) = query.customer {
            filter.customer = self.customer_named(&id.to_string()).await?.ids().collect();
        }
        if let Some(name) = text::given(query.license.as_deref()) {
            filter.license = Some(self.license_named(name).await?.id);
        } else if let Ok(license) = self.license_named(query.search.as_deref().unwrap_or_default()).await {
            filter = LogFilter { license: Some(license.id), search: None, ..filter };
        }
        Ok(filter)
    }

    pub async fn count_entries(&mut self, filter: &LogFilter) -> Result<i64> {
        Ok(self.tx.count_commits(Journal::Outbox, filter).await?
            + self.tx.count_commits(Journal::Commits, filter).await?)
    }

    /// By its whole id, or by the end of it that tables show.
    pub async fn command_named(&mut self, name: &str) -> Result<CommandId> {
        let name = name.trim().to_lowercase();
        if (SHORT_ID..32).contains(&name.len()) {
            let unknown = || {
                Error::new(Code::NotFound, "No one change has an id that ends like this. Give the whole id.")
            };
            let filter = ending_filter(&name);
            let mut found = self.entries_before(Place::NEWEST, &filter, 2).await?;
            let mut ids = self.tx.review_ids().await?;
            ids.retain(|id| id.to_string().ends_with(&name));
            if found.is_empty() && ids.is_empty() {
                found = self.older_entries(Place::NEWEST, &filter, 2).await?;
            }
            let named = found
                .iter()
                .flat_map(|(_, entry)| {
                    [Some(entry.envelope.id), entry.envelope.batch.map(|batch| CommandId(batch.0))]
                })
                .flatten();
            let ids = BTreeSet::from_iter(named.filter(|id| id.to_string().ends_with(&name)).chain(ids));
            return <[CommandId; 1]>::try_from(Vec::from_iter(ids)).map(|[id]| id).map_err(|_| unknown());
        }
        name.parse()
    }

    /// From the server: up to `limit` entries from before this desk's own history starts, newest first.
    pub(super) async fn older_entries(
        &mut self,
        from: Place,
        filter: &LogFilter,
        limit: usize,
    ) -> Result<Vec<(Place, Entry)>> {
        let start = self.tx.log_start().await?.seq;
        let mut before = if from.0 == Journal::Commits { from.1.min(start + 1) } else { start + 1 };
        let mut found = Vec::new();
        while before > 1 && found.len() < limit {
            let request =
                HistoryRequest { before, filter: filter.clone(), limit: (limit - found.len()).min(PAGE) };
            let commits: Vec<Commit> =
                self.workspace.client().await?.sync(PROTOCOL, "history", &request).await?;
            before = commits.last().filter(|_| commits.len() == request.limit).map_or(0, |commit| commit.seq);
            for commit in commits {
                found.push((Place(Journal::Commits, commit.seq), commit.entry()?));
            }
        }
        Ok(found)
    }

    pub(super) async fn entries_before(
        &mut self,
        from: Place,
        filter: &LogFilter,
        limit: usize,
    ) -> Result<Vec<(Place, Entry)>> {
        // Entries that a sync has fetched and not yet applied are not history on this desk yet.
        let confirmed_end = applied(&mut self.tx).await? + 1;
        let places = match from {
            Place(Journal::Outbox, _) => vec![from, Place(Journal::Commits, confirmed_end)],
            _ => vec![from],
        };
        let mut found = Vec::new();
        for Place(journal, before) in places {
            for commit in self.tx.commits_before(journal, before, filter, limit - found.len()).await? {
                found.push((Place(journal, commit.seq), commit.entry()?));
            }
        }
        Ok(found)
    }
}

pub(super) fn ending_filter(id: &str) -> LogFilter {
    LogFilter {
        id_ending: id.get(id.len().saturating_sub(SHORT_ID)..).map(str::to_owned).or(Some(String::new())),
        ..LogFilter::default()
    }
}
