//! Releases that Gitea's webhook has told of. Gitea waits five seconds for an answer and never repeats a call, and a
//! build often attaches its file after the call. So each is noted at once, and fetched until it can be added.

use chrono::TimeDelta;
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Role},
    release::Arrival,
};
use keydesk_net::Gitea;
use keydesk_store::{Tx, central::Central};
use serde::{Deserialize, Serialize};

use super::add::spooling;
use crate::state::App;

pub(crate) const SETUP: &str = "gitea";
const ARRIVALS: &str = "gitea-arrivals";
/// Of those that are added or given up.
const KEPT: usize = 20;
const PATIENCE: TimeDelta = TimeDelta::days(1);
const SHORTEST_PAUSE: TimeDelta = TimeDelta::seconds(10);
/// How long other replicas leave one to the replica that is fetching it.
const CLAIM: TimeDelta = TimeDelta::minutes(10);

/// No `Debug`: it holds two secrets.
#[derive(Serialize, Deserialize)]
pub(crate) struct GiteaAccess {
    pub url: String,
    pub token: Option<String>,
    pub secret: String,
}

impl App {
    pub(crate) async fn arrivals(&self, tx: &mut Tx<Central>) -> Result<Vec<Arrival>> {
        Ok(tx.meta(ARRIVALS).await?.unwrap_or_default())
    }

    pub(crate) async fn change_arrivals<T>(&self, change: impl FnOnce(&mut Vec<Arrival>) -> T) -> Result<T> {
        let mut tx = self.db.write().await?;
        let mut arrivals = self.arrivals(&mut tx).await?;
        let (outcome, mut ended) = (change(&mut arrivals), 0);
        arrivals.retain(|one| {
            ended += usize::from(one.next_try.is_none());
            one.next_try.is_some() || ended <= KEPT
        });
        tx.set_meta(ARRIVALS, &arrivals).await?;
        tx.commit().await.map(|()| outcome)
    }

    /// Oldest first.
    pub(crate) async fn fetch_arrivals(&self) -> Result<()> {
        let is_due = |one: &Arrival| one.next_try.is_some_and(|time| time <= self.now());
        loop {
            if !self.arrivals(&mut self.db.read().await?).await?.iter().any(is_due) {
                return Ok(());
            }
            let claim = |all: &mut Vec<Arrival>| {
                let due = all.iter_mut().rfind(|one| is_due(one))?;
                due.next_try = Some(self.now() + CLAIM);
                Some(due.clone())
            };
            let Some(claimed) = self.change_arrivals(claim).await? else { return Ok(()) };
            let problem = self.fetch(&claimed).await.err().map(|error| error.message);
            let age = self.now() - claimed.received_at;
            let next_try =
                (problem.is_some() && age < PATIENCE).then(|| self.now() + SHORTEST_PAUSE.max(age / 4));
            if let Some(problem) = problem
                .as_ref()
                .filter(|problem| next_try.is_none() || claimed.problem.as_ref() != Some(*problem))
            {
                tracing::warn!(
                    repo = claimed.repo,
                    tag = claimed.tag,
                    "a release from Gitea is not added: {problem}"
                );
            }
            // One that Gitea has told of again meanwhile is no longer equal, and gets a try of its own.
            let ended = Arrival { next_try, problem, ..claimed.clone() };
            self.change_arrivals(|all| all.iter_mut().find(|one| **one == claimed).map(|one| *one = ended))
                .await?;
        }
    }

    async fn fetch(&self, arrival: &Arrival) -> Result<()> {
        let mut tx = self.db.read().await?;
        let access: GiteaAccess =
            tx.meta(SETUP).await?.ok_or_else(|| Error::invalid("The webhook is off."))?;
        let product = tx.setup().await?.catalog.find_product(&arrival.repo).cloned().ok_or_else(|| {
            Error::new(
                Code::UnknownProduct,
                "No product has this repository. Give it to one in the catalog, and sync.",
            )
        })?;
        let earlier = tx.releases(Some(product.code.as_str())).await?;
        drop(tx);
        if earlier.iter().any(|release| release.has_tag(&arrival.tag)) {
            return Ok(());
        }
        let gitea = Gitea::new(&access.url, access.token.map(Into::into))?;
        let published = gitea.release(product.repo.as_ref().unwrap_or(&arrival.repo), &arrival.tag).await?;
        if published.draft {
            return Err(Error::invalid("It is a draft again."));
        }
        let ((attachment, options), mut file) =
            (published.package(&earlier)?, tempfile::tempfile().map_err(spooling)?);
        gitea.download(&published, attachment, &mut file, self.options.largest_package).await?;
        let actor = Actor { name: "Gitea".to_owned(), role: Role::Admin };
        self.add_release(actor, &product.code, file, (options, published.notes())).await.map(drop)
    }
}
