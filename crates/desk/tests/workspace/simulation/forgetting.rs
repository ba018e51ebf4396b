//! Erasures, folds and new desks, after each of which some desk takes a snapshot.

use chrono::TimeDelta;
use keydesk_core::{
    Code,
    command::{Command, ServerCommand},
    history::Entry,
};
use keydesk_desk::*;

use super::{ledger::Held, world::*};
use crate::support::*;

impl World {
    pub async fn erase(&mut self) {
        let who = self.pick(&ADMINS);
        if self.sync(who).await.is_err() {
            return;
        }
        let Some(license) = self.some_license(who).await else { return };
        let customer = license.customer_id.to_string();
        match self.desks[who].erase_customer(&customer, false, &Progress::default()).await {
            Ok(_) => self.saw(who, "customer erased"),
            Err(error) => {
                assert_eq!((error.code, self.older), (Code::UnsupportedProtocol, Some(who)), "{error}")
            }
        }
    }

    pub async fn let_days_pass(&mut self) {
        self.central.set_time(self.central.now() + TimeDelta::days(2));
        self.central.server.run_jobs().await.unwrap();
        let is_fold =
            |entry: &Entry| matches!(entry.envelope.command, Command::Server(ServerCommand::Fold { .. }));
        if self.server_log().await.last().is_some_and(is_fold) {
            self.saw(None, "routine entries folded");
        }
    }

    /// Someone who has nothing left to send or review gets a new computer. The founder keeps theirs, for its signing key.
    pub async fn replace_desk(&mut self) {
        let who = self.rng.usize(1..self.desks.len());
        let has_sent_all = self.sync(who).await.is_ok_and(|report| report.pending == 0);
        if !has_sent_all || !Held::by(&self.desks[who]).await.reviews.is_empty() {
            return;
        }
        self.desks[who].close().await;
        self.desks[who] = Desk::joining_with(&self.central, self.tokens[who].clone()).await;
        self.desk_backups.retain(|backup| backup.who != who);
        self.saw(
            who,
            if self.older == Some(who) { "format-1 desk joined" } else { "desk began with a snapshot" },
        );
    }
}
