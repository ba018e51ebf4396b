//! What can happen next, and the steps that move changes about.

use chrono::TimeDelta;
use keydesk_core::{Code, Result};
use keydesk_desk::*;
use serde_json::json;

use super::{
    ledger::{Held, is_revocation},
    world::*,
};
use crate::support::*;

#[derive(Clone, Copy)]
enum Step {
    Edit,
    EditCustomer,
    HandleSecret,
    EditAsViewer,
    AskAsSite,
    Sync,
    SyncThroughFaults,
    DeliverDelayed,
    Review,
    ReapplyLost,
    Restart,
    SetClock,
    BackUpServer,
    RestoreServer,
    BackUpDesk,
    RestoreDesk,
}

const WEIGHTS: &[(Step, usize)] = &[
    (Step::Edit, 50),
    (Step::EditCustomer, 12),
    (Step::HandleSecret, 4),
    (Step::EditAsViewer, 1),
    (Step::AskAsSite, 4),
    (Step::Sync, 18),
    (Step::SyncThroughFaults, 28),
    (Step::DeliverDelayed, 6),
    (Step::Review, 12),
    (Step::ReapplyLost, 2),
    (Step::Restart, 4),
    (Step::SetClock, 4),
    (Step::BackUpServer, 1),
    (Step::RestoreServer, 7),
    (Step::BackUpDesk, 1),
    (Step::RestoreDesk, 6),
];

const FAULTS: [Fault; 7] = [
    Fault::None,
    Fault::None,
    Fault::None,
    Fault::DropRequest,
    Fault::DropReply,
    Fault::Repeat,
    Fault::Delay,
];

impl World {
    pub async fn step(&mut self) {
        let steps: Vec<_> = WEIGHTS.iter().flat_map(|(step, weight)| [*step].repeat(*weight)).collect();
        let (staff, anyone) = (self.pick(&STAFF), self.some_desk());
        match self.pick(&steps) {
            Step::Edit => self.edit(staff).await,
            Step::EditCustomer => self.edit_customer(staff).await,
            Step::HandleSecret => self.handle_secret(staff).await,
            Step::EditAsViewer => self.edit_as_viewer().await,
            Step::AskAsSite => self.ask_as_site(staff).await,
            Step::Sync => _ = self.sync(anyone).await.unwrap(),
            Step::SyncThroughFaults => self.sync_through_faults(anyone).await,
            Step::DeliverDelayed => self.deliver_delayed().await,
            Step::Review => self.review().await,
            Step::ReapplyLost => _ = self.reapply_lost(staff).await,
            Step::Restart => {
                self.desks[anyone].restart().await;
                self.saw(anyone, "desk restarted");
            }
            Step::SetClock => {
                self.desks[anyone].set_time(start() + TimeDelta::hours(self.rng.i64(-500..500)));
                self.saw(anyone, "clock set");
            }
            Step::BackUpServer => self.back_up_server().await,
            Step::BackUpDesk => self.back_up_desk(anyone).await,
            // A restore with nothing to restore from would be a wasted step.
            Step::RestoreServer if self.server_backups.is_empty() => self.back_up_server().await,
            Step::RestoreDesk if self.desk_backups.is_empty() => self.back_up_desk(anyone).await,
            Step::RestoreServer => self.restore_server().await,
            Step::RestoreDesk => self.restore_desk().await,
        }
    }

    /// The network heals, and admins put back what the server lost, as the manual tells them to.
    pub async fn come_to_rest(&mut self) {
        for who in 0..self.desks.len() {
            self.desks[who].set_time(start());
            self.sync(who).await.unwrap();
        }
        self.deliver_delayed().await;
        self.central.server.run_jobs().await.unwrap();
        loop {
            // Twice, since what a desk pulls in the first round may make it send a revocation again.
            for who in STAFF.into_iter().chain(STAFF) {
                assert_eq!(self.sync(who).await.unwrap().pending, 0);
            }
            // A lost change may have to wait for one that another desk holds.
            if self.reapply_lost(ADMINS[0]).await + self.reapply_lost(ADMINS[1]).await == 0 {
                break;
            }
        }
        assert_eq!(self.sync(VIEWER).await.unwrap().pending, 0);
    }

    async fn sync_through_faults(&mut self, who: usize) {
        let faults = [Fault::None, self.pick(&FAULTS), self.pick(&FAULTS), self.pick(&FAULTS)];
        self.central.misbehave(faults);
        if let Err(error) = self.sync(who).await {
            assert_eq!(error.code, Code::Unreachable, "{error}");
            self.saw(who, "sync failed");
        }
        self.central.misbehave([]);
    }

    async fn sync(&mut self, who: usize) -> Result<SyncReport> {
        let before = Held::by(&self.desks[who]).await;
        let outcome = self.desks[who].sync(&Progress::default()).await;
        let after = Held::by(&self.desks[who]).await;
        if outcome.is_ok() {
            self.saw(who, "synced");
        }
        if who == VIEWER {
            assert!(after.reviews.is_empty(), "a viewer can put nothing back");
            if before.gone_from(&after).next().is_some() {
                self.saw(who, "viewer recovered");
            }
            if after.gone_from(&before).next().is_some() {
                self.saw(who, "viewer pulled");
            }
            return outcome;
        }
        self.check_sync_dropped_nothing(who, &before, &after).await;
        for item in after.reviews.iter().filter(|item| !before.reviews(item.change.id)) {
            let event = match item.error.code {
                _ if item.lost => "lost change came to review",
                Code::AlreadyExists if item.error.field.as_deref() == Some("email") => {
                    "email refused by the server"
                }
                Code::Conflict if item.change.summary.contains("customer") => "customer edits conflicted",
                _ => "refused change came to review",
            };
            self.saw(who, event);
        }
        outcome
    }

    async fn deliver_delayed(&mut self) {
        if self.central.deliver_delayed().await > 0 {
            self.saw(None, "delayed request arrived");
        }
    }

    async fn ask_as_site(&mut self, who: usize) {
        let Some(license) = self.some_license(who).await else { return };
        let (route, domain) = (self.pick(&["activate", "activate", "deactivate"]), self.some_site());
        if self.central.ask(route, json!({ "dlid": license.key, "domain": domain })).await["valid"] == true {
            self.saw(None, "site activated");
        }
    }

    async fn review(&mut self) {
        let items = self.reviews().await;
        if items.is_empty() {
            return;
        }
        let (who, ReviewItem { change, lost, .. }) = self.pick(&items);
        if self.rng.bool() {
            self.desks[who].discard(&change.id.to_string()).await.unwrap();
            self.ledger.write_off(&change);
            return self.saw(who, if lost { "lost change discarded" } else { "refused change discarded" });
        }
        let outcome = self.desks[who].retry(&change.id.to_string()).await;
        if outcome.is_ok() {
            self.ledger.made.remove(&change.id);
        }
        let event = if lost { "lost change retried" } else { "refused change retried" };
        if !is_revocation(&change) {
            self.note(who, outcome, event).await;
        } else if outcome.is_ok() {
            self.saw(who, event);
        }
    }

    /// Gives how many were queued again.
    async fn reapply_lost(&mut self, who: usize) -> usize {
        let before = Held::by(&self.desks[who]).await;
        if !before.reviews.iter().any(|item| item.lost) {
            return 0;
        }
        let report = self.desks[who].reapply_lost(&Progress::default()).await.unwrap();
        let after = Held::by(&self.desks[who]).await;
        let moot: Vec<_> = before.gone_from(&after).collect();
        assert_eq!(moot.len(), report.unchanged, "a lost change is gone, and was not reported as already so");
        for change in moot {
            self.ledger.made.remove(&change.id);
        }
        if report.changed > 0 {
            self.saw(who, "lost changes re-applied");
        }
        report.changed
    }
}
