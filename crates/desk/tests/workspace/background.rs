//! The loop that syncs while a window is open.

use std::time::Duration;

use keydesk_core::{
    Code,
    access::Role,
    license::{LicenseAction::*, Status},
};
use keydesk_desk::*;
use tokio::{
    sync::{mpsc, oneshot},
    task::JoinSet,
};

use crate::support::*;

/// The real loop, whose pauses last until the test ends them. So whatever happens during one was not the timer's doing.
struct Loop {
    pauses: mpsc::UnboundedReceiver<(Duration, oneshot::Sender<()>)>,
    timer: Option<oneshot::Sender<()>>,
    _running: JoinSet<()>,
}

impl Loop {
    fn start(desk: &Desk) -> Self {
        let (begun, pauses) = mpsc::unbounded_channel();
        let (workspace, mut running) = (desk.workspace.clone(), JoinSet::new());
        running.spawn(async move {
            let sleep = |pause| {
                let begun = begun.clone();
                async move {
                    let (timer, over) = oneshot::channel();
                    begun.send((pause, timer)).ok();
                    over.await.ok();
                }
            };
            workspace.keep_synced_with(sleep).await;
        });
        Self { pauses, timer: None, _running: running }
    }

    /// Waits for the next pause to begin, and gives its length in seconds.
    async fn pause(&mut self) -> u64 {
        let (pause, timer) = in_time("the loop pauses", self.pauses.recv()).await.unwrap();
        self.timer = Some(timer);
        pause.as_secs()
    }

    /// Lets this pause run out, and gives the length of the next.
    async fn next_round(&mut self) -> u64 {
        self.timer.take().unwrap().send(()).unwrap();
        self.pause().await
    }
}

async fn in_time<T>(what: &str, work: impl Future<Output = T>) -> T {
    let outcome = tokio::time::timeout(Duration::from_secs(60), work).await;
    outcome.unwrap_or_else(|_| panic!("gave up waiting until {what}"))
}

/// Runs `follow`, and gives what it tells.
fn follow(desk: &Desk, running: &mut JoinSet<()>) -> mpsc::UnboundedReceiver<bool> {
    let ((tell, told), workspace) = (mpsc::unbounded_channel(), desk.workspace.clone());
    running.spawn(async move { workspace.follow(|changed| _ = tell.send(changed)).await });
    told
}

/// A server, and a newly opened desk that has synced one `crm` license.
async fn connected() -> (Central, Desk, String) {
    let central = Central::start().await;
    let mut desk = Desk::founding(&central, SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    desk.synced().await;
    desk.restart().await;
    (central, desk, key)
}

async fn problem(desk: &Desk) -> Option<Code> {
    desk.sync_status().await.unwrap().problem.map(|error| error.code)
}

#[tokio::test]
async fn queued_edits_go_out_by_themselves_once_the_server_is_back() {
    let (mut central, mut desk, key) = connected().await;
    let outage = central.go_down().await;
    desk.change(&key, Suspend).await;
    // Only the timer is left to bring a second try.
    desk.restart().await;

    let (workspace, mut running) = (desk.workspace.clone(), JoinSet::new());
    let mut told = follow(&desk, &mut running);
    running.spawn(async move { workspace.keep_synced().await });
    let mut until = async |holds: fn(SyncStatus) -> bool| {
        while !holds(desk.sync_status().await.unwrap()) {
            told.recv().await;
        }
    };
    let is_stuck = |status: SyncStatus| status.problem.is_some() && !status.paused && status.pending == 1;
    in_time("a try has failed", until(is_stuck)).await;
    central.come_back(outage);
    in_time("the queue is empty", until(|status| status.problem.is_none() && status.pending == 0)).await;
    assert_eq!(central.verdict(&key, "crm").await, "suspended");
}

#[tokio::test]
async fn pauses_double_up_to_a_minute_and_start_over_after_a_success() {
    let (mut central, desk, _) = connected().await;
    let outage = central.go_down().await;
    let mut syncing = Loop::start(&desk);
    let mut pauses = vec![syncing.pause().await];
    for _ in 0..6 {
        pauses.push(syncing.next_round().await);
    }
    assert_eq!(pauses, [2, 4, 8, 16, 32, 60, 60]);
    assert_eq!(problem(&desk).await, Some(Code::Unreachable));

    central.come_back(outage);
    assert_eq!((syncing.next_round().await, problem(&desk).await), (10, None));
    central.misbehave([Fault::Answer(429), Fault::Answer(503)]);
    assert_eq!(
        [syncing.next_round().await, syncing.next_round().await, syncing.next_round().await],
        [2, 4, 10]
    );
}

#[tokio::test]
async fn an_edit_cuts_any_pause_short() {
    let (central, desk, key) = connected().await;
    let mut syncing = Loop::start(&desk);
    assert_eq!(syncing.pause().await, 10);

    central.misbehave([Fault::DropRequest]);
    desk.change(&key, change_to("pos")).await;
    assert_eq!(syncing.pause().await, 2);
    desk.change(&key, add_on("hrm")).await;
    assert_eq!(syncing.pause().await, 10);
    assert_eq!([central.verdict(&key, "pos").await, central.verdict(&key, "hrm").await], ["valid"; 2]);
}

#[tokio::test]
async fn a_colleagues_edit_arrives_with_the_next_round() {
    let (central, desk, key) = connected().await;
    let colleague = Desk::joining(&central, Role::Support).await;
    let mut syncing = Loop::start(&desk);
    syncing.pause().await;
    colleague.change(&key, Suspend).await;
    colleague.synced().await;
    assert_eq!(desk.view(&key).await.status, Status::Active);
    syncing.next_round().await;
    assert_eq!(desk.view(&key).await.status, Status::Suspended);
}

#[tokio::test]
async fn an_edit_by_the_command_line_is_shown_and_sent_without_waiting_for_the_round() {
    let (central, desk, key) = connected().await;
    let (mut syncing, mut running) = (Loop::start(&desk), JoinSet::new());
    syncing.pause().await;
    let (mut told, command_line) = (follow(&desk, &mut running), desk.home.open().await.unwrap());

    command_line.act(&key, &[Suspend], None).await.unwrap();
    // Nothing shows when `follow` has taken its first look, and only an edit after that is news.
    let editing = async {
        for n in (0..).take_while(|_| told.is_empty()) {
            command_line.act(&key, &[notes(&format!("Call {n}"))], None).await.unwrap();
        }
    };
    in_time("the window is told", editing).await;
    assert_eq!(told.recv().await, Some(true));
    syncing.pause().await;
    assert_eq!(central.verdict(&key, "crm").await, "suspended");
}

#[tokio::test]
async fn a_revoked_token_is_not_tried_again_and_a_new_one_resumes_at_once() {
    let (central, desk, key) = connected().await;
    sqlite3(&central.database(), "UPDATE api_tokens SET revoked_at = 1");
    let mut syncing = Loop::start(&desk);
    syncing.pause().await;
    assert_eq!(problem(&desk).await, Some(Code::Unauthorized));

    let requests = central.requests();
    syncing.next_round().await;
    desk.change(&key, Suspend).await;
    syncing.pause().await;
    assert_eq!(central.requests(), requests);

    desk.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    assert_eq!((syncing.pause().await, problem(&desk).await), (10, None));
    assert_eq!(central.verdict(&key, "crm").await, "suspended");
}

#[tokio::test]
async fn a_locked_key_file_pauses_until_it_is_unlocked() {
    let (central, mut desk, key) = connected().await;
    desk.change(&key, Suspend).await;
    let passphrase = desk.home.passphrase.take().unwrap();
    desk.restart().await;
    let mut syncing = Loop::start(&desk);
    syncing.pause().await;
    assert!(desk.sync_status().await.unwrap().paused);

    desk.unlock(passphrase).await.unwrap();
    syncing.pause().await;
    assert_eq!(central.verdict(&key, "crm").await, "suspended");
}

#[tokio::test]
async fn a_desk_that_works_alone_tidies_when_idle_and_syncs_once_it_is_connected() {
    let (central, desk) = (Central::start().await, Desk::with_catalog(SUITE).await);
    let key = desk.sell("crm", "ops@harbor.example").await;
    for n in 0..8 {
        desk.sell("crm", &format!("c{n}@pine.example")).await;
    }
    let parts = || {
        sqlite3(&desk.database(), "SELECT count(DISTINCT segid) FROM listing_search_idx")
            .parse::<u32>()
            .unwrap()
    };
    let (before, mut syncing) = (parts(), Loop::start(&desk));
    assert_eq!((syncing.pause().await, parts()), (10, before), "an edit is no sign of being idle");
    assert_eq!((syncing.next_round().await, problem(&desk).await), (10, None));
    assert!(parts() < before);

    desk.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    syncing.pause().await;
    assert_eq!(central.verdict(&key, "crm").await, "valid");
}
