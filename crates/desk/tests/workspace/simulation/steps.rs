//! What can happen next, and the steps that move changes about.

use chrono::TimeDelta;
use keydesk_core::{Code, Result};
use keydesk_desk::*;
use serde_json::json;

use super::{
    ledger::{Held, is_records, is_revocation},
    trade,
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
    Erase,
    LetDaysPass,
    ReplaceDesk,
    WriteAsNewerServer,
    PushAsNewerDesk,
    UpdateOlderDesk,
    Trade,
}

const WEIGHTS: &[(Step, usize)] = &[
    (Step::Edit, 50),
    (Step::EditCustomer, 12),
    (Step::HandleSecret, 4),
    (Step::EditAsViewer, 1),
    (Step::AskAsSite, 6),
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
    (Step::Erase, 2),
    (Step::LetDaysPass, 2),
    (Step::ReplaceDesk, 2),
    (Step::WriteAsNewerServer, 2),
    (Step::PushAsNewerDesk, 1),
    (Step::UpdateOlderDesk, 1),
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
        let trade = [(Step::Trade, if self.seed >= trade::FIRST_SEED { 50 } else { 0 })];
        let steps: Vec<_> =
            WEIGHTS.iter().chain(&trade).flat_map(|(step, weight)| [*step].repeat(*weight)).collect();
        let (staff, anyone) = (self.pick(&STAFF), self.some_desk());
        self.central.set_time(self.central.now() + TimeDelta::minutes(1));
        match self.pick(&steps) {
            Step::Edit => self.edit(staff).await,
            Step::EditCustomer => self.edit_customer(staff).await,
            Step::HandleSecret => self.handle_secret(staff).await,
            Step::EditAsViewer => self.edit_as_viewer().await,
            Step::AskAsSite => self.ask_as_site(staff).await,
            Step::Sync => self.sync_through(anyone, []).await,
            Step::SyncThroughFaults => {
                let faults = [Fault::None, self.pick(&FAULTS), self.pick(&FAULTS), self.pick(&FAULTS)];
                self.sync_through(anyone, faults).await;
            }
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
            Step::Erase => self.erase().await,
            Step::LetDaysPass => self.let_days_pass().await,
            Step::ReplaceDesk => self.replace_desk().await,
            Step::WriteAsNewerServer => self.write_as_newer_server(staff).await,
            Step::PushAsNewerDesk => self.push_as_newer_desk(staff).await,
            Step::UpdateOlderDesk => self.update_older_desk(),
            Step::Trade => self.trade(staff).await,
        }
    }

    /// The network heals, and admins put back what the server lost, as the manual tells them to.
    pub async fn come_to_rest(&mut self) {
        self.update_older_desk();
        for who in 0..self.desks.len() {
            self.desks[who].set_time(start());
            self.sync(who).await.unwrap();
        }
        self.deliver_delayed().await;
        self.central.server.run_jobs().await.unwrap();
        loop {
            // Until a whole round moves nothing, since what a desk pulls may make it send a revocation again.
            let mut is_moving = true;
            while std::mem::take(&mut is_moving) {
                for who in STAFF {
                    let report = self.sync(who).await.unwrap();
                    assert_eq!(report.pending, 0);
                    is_moving |= report.pushed + report.pulled + report.refused > 0;
                }
            }
            // A lost change may have to wait for one that another desk holds.
            if self.reapply_lost(ADMINS[0]).await + self.reapply_lost(ADMINS[1]).await == 0 {
                break;
            }
        }
        assert_eq!(self.sync(VIEWER).await.unwrap().pending, 0);
        self.ledger.note_erased(&self.server_log().await);
    }

    async fn sync_through<const N: usize>(&mut self, who: usize, faults: [Fault; N]) {
        self.central.misbehave(faults);
        match self.sync(who).await {
            Err(error) if error.code == Code::UnsupportedProtocol && self.older == Some(who) => {
                self.saw(who, "format-1 desk paused")
            }
            Err(error) if error.code == Code::Unreachable && N > 0 => self.saw(who, "sync failed"),
            outcome => _ = outcome.unwrap(),
        }
        self.central.misbehave([]);
    }

    pub async fn sync(&mut self, who: usize) -> Result<SyncReport> {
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
        if after.changes.values().any(|change| {
            change.summary.starts_with("Details erased") && !self.ledger.erased.contains(&change.id)
        }) {
            self.ledger.note_erased(&self.server_log().await);
        }
        self.check_sync_dropped_nothing(who, &before, &after).await;
        for item in after.reviews.iter().filter(|item| !before.reviews(item.change.id)) {
            let event = match item.error.code {
                _ if is_records(&item.change) => "lost records came to review",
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
