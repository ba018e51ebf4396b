//! Keydesk's speed, on a release build. Name parts to run only those: `./dev bench desk import`.
//!
//! `KEYDESK_BENCH_LARGE` sets the large size, which is 1,000,000 licenses; 0 leaves it out.
#![allow(clippy::unwrap_used)]

mod desk;
mod growth;
mod history;
mod measure;
#[path = "../../../../tests/support/postgres.rs"]
#[expect(dead_code, reason = "no benchmark crashes PostgreSQL")]
mod postgres;
mod postgresql;
mod validate;
mod vendor;

use measure::{Target, report};
use vendor::Vendor;

const MEDIUM: usize = 100_000;
const PARTS: [&str; 9] =
    ["desk", "growth", "history", "orders", "pages", "import", "search", "sync", "validate"];

#[tokio::main]
async fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    assert!(named.iter().all(|name| PARTS.contains(&name.as_str())), "the parts are {PARTS:?}");
    let wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    if wanted("desk") {
        desk::within_a_frame().await;
    }
    if wanted("history") {
        history::new_desk().await;
    }
    if wanted("orders") {
        postgresql::orders().await;
    }
    if wanted("pages") {
        postgresql::pages().await;
    }
    if wanted("growth") {
        growth::a_month().await;
    }
    if !PARTS[5..].iter().any(|part| wanted(part)) {
        return;
    }

    let large_size = std::env::var("KEYDESK_BENCH_LARGE").map_or(1_000_000, |size| size.parse().unwrap());
    let mut medium = Vendor::imported(MEDIUM, 3).await;
    let mut large = if large_size > 0 { Some(Vendor::imported(large_size, 1).await) } else { None };
    println!("\nMedium is {MEDIUM} licenses, and large {large_size}.");
    if wanted("import") {
        report(
            "import, medium, against sqlite3 .import (s)",
            medium.import.seconds,
            medium.sqlite3_import(),
            Target::AtMost(5.0),
        );
        report(
            "a desk after it, against its limit (bytes a license)",
            medium.bytes / MEDIUM as f64,
            1200.0,
            Target::AtMost(1.0),
        );
        if let Some(large) = &large {
            report(
                "import, large against medium (s)",
                large.import.seconds,
                medium.import.seconds,
                Target::AtMost(12.0),
            );
            report(
                "import, large, memory against its limit (MB)",
                large.import.megabytes,
                300.0,
                Target::AtMost(1.0),
            );
        }
    }
    if let Some(large) = large.as_ref().filter(|_| wanted("search")) {
        let (at_medium, at_large) = (medium.finding().await, large.finding().await);
        for (index, (name, most)) in
            [("search", 1.5), ("search by command", 1.5), ("a list page", 2.0)].into_iter().enumerate()
        {
            for (percent, word) in [(50, "median"), (95, "95th percentile")] {
                let [at_large, at_medium] =
                    [&at_large, &at_medium].map(|samples| samples[index].percentile(percent));
                report(
                    &format!("{name}, {word}, large against medium (ms)"),
                    at_large,
                    at_medium,
                    Target::AtMost(most),
                );
            }
        }
    }
    if wanted("sync") || wanted("validate") {
        medium.go_online().await;
        if let Some(large) = &mut large {
            large.go_online().await;
        }
    }
    if wanted("sync") {
        report(
            "first sync, medium, against its import (s)",
            medium.first_sync(3).await.0.seconds,
            medium.import.seconds,
            Target::AtMost(1.5),
        );
        if let Some(large) = &large {
            report(
                "first sync, large, memory against its limit (MB)",
                large.first_sync(1).await.0.megabytes,
                300.0,
                Target::AtMost(1.0),
            );
            let mut small = Vendor::imported(1000, 1).await;
            small.go_online().await;
            report(
                "syncing one change, large against 1,000 (ms)",
                large.one_change().await,
                small.one_change().await,
                Target::AtMost(2.0),
            );
        }
    }
    if wanted("validate") {
        validate::rates(&mut medium, large.as_mut());
        validate::after_changes(MEDIUM).await;
    }
}
