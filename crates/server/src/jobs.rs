//! What a server does between requests. Every replica does all of it; the database sees to it that nothing is doubled.

use std::{sync::Arc, time::Duration};

use chrono::TimeDelta;
use keydesk_core::{Result, delivery::Channel};
use tokio::task::JoinSet;

use crate::{
    server::Server,
    state::{App, POLL},
};

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);
const ROUND: Duration = Duration::from_secs(600);
/// More than this wait for the next second, so that a restart under load does not flood the database.
const LAST_SEEN_A_SECOND: usize = 2000;
const REPLY_DAYS: i64 = 7;
const WEBHOOK_LOG_DAYS: i64 = 30;

impl App {
    /// They end when the set is dropped.
    pub(crate) fn start_jobs(self: &Arc<Self>) -> JoinSet<()> {
        let mut jobs = JoinSet::new();
        jobs.spawn(self.every(POLL, "following the log", |app| async move { app.cache.refresh().await }));
        jobs.spawn(
            self.every(SECOND, "sending webhooks", |app| async move { app.deliver(Channel::Webhook).await }),
        );
        jobs.spawn(self.every(SECOND, "sending mail", |app| async move { app.deliver(Channel::Mail).await }));
        jobs.spawn(self.every(ROUND, "queueing notices", |app| async move { app.queue_due_notices().await }));
        jobs.spawn(self.every(ROUND, "folding the history", |app| async move { app.fold_routine().await }));
        jobs.spawn(self.every(MINUTE, "signing the history", |app| async move { app.sign_head().await }));
        jobs.spawn(self.every(MINUTE, "purging what was erased", |app| async move { app.purge().await }));
        jobs.spawn(self.every(ROUND, "pruning", |app| async move { app.prune().await }));
        jobs.spawn(self.every(SECOND, "logging", |app| async move {
            app.write_activity(LAST_SEEN_A_SECOND).await;
            Ok(())
        }));
        let app = self.clone();
        jobs.spawn(async move {
            app.cache.warm().await.unwrap_or_else(|error| tracing::warn!("the cache was not filled: {error}"))
        });
        jobs
    }

    fn every<F, W>(
        self: &Arc<Self>,
        pause: Duration,
        job: &'static str,
        work: W,
    ) -> impl Future<Output = ()> + use<F, W>
    where
        F: Future<Output = Result<()>>,
        W: Fn(Arc<Self>) -> F,
    {
        let app = self.clone();
        async move {
            let mut failing = false;
            loop {
                let outcome = work(app.clone()).await;
                match (&outcome, failing) {
                    (Err(error), false) => tracing::warn!(chore = job, "{error}"),
                    (Ok(()), true) => tracing::info!(chore = job, "working again"),
                    _ => {}
                }
                failing = outcome.is_err();
                tokio::time::sleep(if failing { pause.min(10 * SECOND) } else { pause }).await;
            }
        }
    }

    async fn prune(&self) -> Result<()> {
        let ago = |days| self.now() - TimeDelta::days(days);
        let mut tx = self.db.write().await?;
        tx.prune_attempts(self.options.log_attempts.into(), ago(self.options.log_days.into())).await?;
        tx.prune_replies(ago(REPLY_DAYS)).await?;
        tx.prune_meters(self.now()).await?;
        tx.prune_deliveries(Channel::Webhook, ago(WEBHOOK_LOG_DAYS)).await?;
        // A sent notice's row is what keeps it from being sent again, so it outlasts the longest grace.
        let longest_grace =
            tx.setup().await?.catalog.tiers.iter().map(|tier| tier.grace_days).max().unwrap_or(0);
        tx.prune_deliveries(Channel::Mail, ago(400 + i64::from(longest_grace))).await?;
        tx.commit().await
    }
}

impl Server {
    /// Does now what a running server does by itself within ten minutes.
    pub async fn run_jobs(&self) -> Result<()> {
        self.0.write_activity(usize::MAX).await;
        self.0.activity.forget_sharing_survey().await;
        self.0.queue_due_notices().await?;
        self.0.deliver(Channel::Mail).await?;
        self.0.deliver(Channel::Webhook).await?;
        self.0.fold_routine().await?;
        self.0.sign_head().await?;
        self.0.purge().await?;
        self.0.prune().await
    }
}
