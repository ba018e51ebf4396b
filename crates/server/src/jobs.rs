//! What a server does between requests. Every replica does all of it; the database sees to it that nothing is doubled.

use std::{collections::HashMap, sync::Arc, time::Duration};

use chrono::TimeDelta;
use futures_util::future::try_join_all;
use keydesk_core::{Result, delivery::Channel};
use tokio::{sync::Mutex, task::JoinSet};

use crate::{
    health::BEAT,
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
        jobs.spawn(self.every(POLL, "filling the cache", |app| async move { app.cache.fill().await }));
        // Each webhook has a task of its own, so that a slow one holds up no other.
        let calling = Arc::new(Mutex::new(HashMap::<String, JoinSet<Result<()>>>::new()));
        jobs.spawn(self.every(SECOND, "sending webhooks", move |app| app.keep_calling(calling.clone())));
        jobs.spawn(self.every(SECOND, "sending mail", |app| async move { app.send_mail().await }));
        jobs.spawn(self.every(
            2 * SECOND,
            "fetching releases",
            |app| async move { app.fetch_arrivals().await },
        ));
        jobs.spawn(self.every(ROUND, "matching sales", |app| async move { app.match_sales().await }));
        jobs.spawn(self.every(ROUND, "queueing notices", |app| async move { app.queue_due_notices().await }));
        jobs.spawn(self.every(ROUND, "folding the history", |app| async move { app.fold_routine().await }));
        jobs.spawn(self.every(MINUTE, "signing the history", |app| async move { app.sign_head().await }));
        jobs.spawn(self.every(MINUTE, "purging what was erased", |app| async move { app.purge().await }));
        jobs.spawn(self.every(
            MINUTE,
            "freeing silent seats",
            |app| async move { app.free_silent_seats().await },
        ));
        jobs.spawn(self.every(SECOND, "following the keys", |app| async move { app.follow_keys().await }));
        jobs.spawn(self.every(2 * SECOND, "surveying", |app| async move { app.survey_if_due().await }));
        jobs.spawn(self.every(5 * SECOND, "backing up", |app| async move { app.back_up_if_due().await }));
        jobs.spawn(self.every(BEAT, "showing that it runs", |app| async move {
            app.keep_reserve();
            if app.options.database.is_some() { app.beat(app.db.write_aside().await?).await } else { Ok(()) }
        }));
        jobs.spawn(self.every(ROUND, "pruning", |app| async move { app.prune().await }));
        jobs.spawn(self.every(SECOND, "logging", |app| async move {
            app.write_activity(LAST_SEEN_A_SECOND).await;
            Ok(())
        }));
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

    async fn keep_calling(
        self: Arc<Self>,
        calling: Arc<Mutex<HashMap<String, JoinSet<Result<()>>>>>,
    ) -> Result<()> {
        let mut calling = calling.lock().await;
        let ended = Vec::from_iter(calling.values_mut().filter_map(|task| task.try_join_next()?.ok()));
        calling.retain(|_, task| !task.is_empty());
        for id in self.due_webhooks().await? {
            let app = self.clone();
            calling
                .entry(id.clone())
                .or_insert_with(|| JoinSet::from_iter([async move { app.call_webhook(&id).await }]));
        }
        ended.into_iter().collect()
    }

    async fn prune(&self) -> Result<()> {
        let ago = |days| self.now() - TimeDelta::days(days);
        let mut tx = self.db.write().await?;
        tx.take_time().await?;
        tx.prune_attempts(self.options.log_attempts.into(), ago(self.options.log_days.into())).await?;
        tx.pack_attempts().await?;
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
    /// Does now what a running server does with its validation log each second.
    pub async fn write_activity(&self) {
        self.0.write_activity(usize::MAX).await;
    }

    /// Does now what a running server does by itself within ten minutes.
    pub async fn run_jobs(&self) -> Result<()> {
        self.write_activity().await;
        self.0.cache.refresh().await?;
        self.0.cache.fill().await?;
        self.0.survey_again().await?;
        self.0.queue_due_notices().await?;
        self.0.match_sales().await?;
        self.0.fetch_arrivals().await?;
        self.0.send_mail().await?;
        try_join_all(self.0.due_webhooks().await?.iter().map(|id| self.0.call_webhook(id))).await?;
        self.0.free_silent_seats().await?;
        self.0.fold_routine().await?;
        self.0.sign_head().await?;
        self.0.purge().await?;
        self.0.prune().await?;
        self.0.back_up_if_due().await
    }
}
