//! Four desks and the server run random commands over a network that drops, repeats and delays, and are restored from
//! their backups now and then. Customers are erased, desks are replaced, and newer and older releases take part.
//!
//! `KEYDESK_SEEDS=FROM..TO` runs other seeds than the usual 200. A new kind of step needs a line in `steps::Step`, its
//! weight, and its events in `EXPECTED`.

mod edits;
mod forgetting;
mod invariants;
mod ledger;
mod other_releases;
mod restores;
mod steps;
mod trade;
mod world;

use std::collections::BTreeMap;

use tokio::task::JoinSet;

use world::World;

const STEPS: usize = 48;

/// The invariants say nothing of what never happens, so the usual seeds must bring each of these about.
const EXPECTED: &[&str] = &[
    "license edited",
    "license issued",
    "license revoked",
    "catalog edited",
    "change undone",
    "key pasted into a note",
    "key secret changed",
    "offline key signed",
    "customer renamed",
    "customer's email changed",
    "email refused by the desk",
    "email refused by the server",
    "customer edits conflicted",
    "site activated",
    "sync failed",
    "delayed request arrived",
    "desk restarted",
    "clock set",
    "refused change retried",
    "refused change discarded",
    "viewer pulled",
    "viewer's edit refused",
    "viewer recovered",
    "server went back",
    "lost change came to review",
    "lost change retried",
    "lost change discarded",
    "lost changes re-applied",
    "desk went back",
    "desk's restore brought back a queue",
    "desk's restore dropped unsent changes",
    "customer erased",
    "routine entries folded",
    "desk began with a snapshot",
    "lost records came to review",
    "newer server wrote",
    "newer desk's revocation held",
    "format-1 desk joined",
    "format-1 desk paused",
    "format-1 desk updated",
];

#[tokio::test(flavor = "multi_thread")]
async fn nothing_is_lost_doubled_or_overbooked() {
    let chosen = std::env::var("KEYDESK_SEEDS").ok();
    let (from, to) = chosen.as_deref().unwrap_or("0..200").split_once("..").unwrap();
    run_all(from.parse().unwrap()..to.parse().unwrap(), if chosen.is_some() { &[] } else { EXPECTED }).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn nor_among_orders_transfers_and_merges() {
    run_all(trade::FIRST_SEED..trade::FIRST_SEED + 40, trade::EXPECTED).await;
}

async fn run_all(mut seeds: std::ops::Range<u64>, expected: &[&str]) {
    let (mut running, mut counts, mut failed) = (JoinSet::new(), BTreeMap::<_, usize>::new(), Vec::new());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    loop {
        for seed in seeds.by_ref().take(cores - running.len()) {
            running.spawn(async move { (seed, tokio::spawn(run(seed)).await) });
        }
        match running.join_next().await.map(Result::unwrap) {
            Some((_, Ok(story))) => {
                story.iter().for_each(|(_, event)| *counts.entry(*event).or_default() += 1)
            }
            Some((seed, Err(_))) => failed.push(seed),
            None => break,
        }
    }
    println!("{counts:#?}");
    assert!(failed.is_empty(), "seeds {failed:?} failed");
    let missing: Vec<_> = expected.iter().filter(|event| !counts.contains_key(*event)).collect();
    assert!(missing.is_empty(), "these never happened: {missing:?}");
}

/// What the usual seeds never do, each with an event that it needs.
#[tokio::test(flavor = "multi_thread")]
async fn the_invariants_hold_in_rare_stories() {
    for (seed, needed) in [
        // An erased site is put back beside the same site under its name.
        (263, "customer erased"),
        // A refused undo names someone who is erased.
        (364, "customer erased"),
        // A change is "already so", and the server is restored before the desk has its snapshot.
        (483, "routine entries folded"),
        // The server is restored twice, and the first recovery leaves a desk's log empty.
        (2167, "lost records came to review"),
        // A restored server makes another routine entry in the place of a desk's last one, and folds it.
        (2939, "routine entries folded"),
        // A lost change waits in review for a license that is undone, and whose customer is then erased.
        (7168, "customer erased"),
        // A restore leaves the log as it was, and takes last-seen times away.
        (7830, "server restored"),
        // A revocation goes up again only after two rounds.
        (8473, "server went back"),
        // A delayed request reaches a server that has forgotten refusing it.
        (8858, "delayed request arrived"),
        // A change that is held back is on the server already, in a part of the log that the desk then drops.
        (9938, "lost records came to review"),
    ] {
        assert!(run(seed).await.iter().any(|(_, event)| *event == needed), "seed {seed}");
    }
}

/// Ids and keys are random whatever the seed, so no step may depend on them.
#[tokio::test(flavor = "multi_thread")]
async fn a_seed_always_tells_the_same_story() {
    for seed in 0..3 {
        let (first, second) = tokio::join!(run(seed), run(seed));
        assert_eq!(first, second, "seed {seed}");
    }
}

async fn run(seed: u64) -> world::Story {
    let mut world = World::new(seed).await;
    for step in 0..STEPS {
        world.step().await;
        if step == STEPS / 3 {
            for desk in &world.desks {
                desk.tidy_indexes().await.unwrap();
            }
        }
    }
    world.come_to_rest().await;
    world.check().await;
    world.close().await
}
