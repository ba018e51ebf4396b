//! How much a month of checks and usage adds to the server's database. The server runs in this process, on a made-up clock.

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex},
};

use axum::{Router, body::Body, extract::ConnectInfo, http::Request};
use chrono::TimeDelta;
use keydesk_server::{Clock, Options, Server};
use serde_json::json;
use tokio::{net::TcpListener, sync::oneshot, task::JoinSet};
use tower::ServiceExt;

use crate::{
    measure::{Target, keydesk, report, run, scratch},
    vendor::{CATALOG, Vendor},
};

const LICENSES: usize = 100_000;
const DAYS: usize = 30;
/// The log is written after each step, and its rows then hold as few attempts as at the real pace of one write a second.
const STEPS_A_DAY: usize = 5000;
const JOBS_A_DAY: usize = 4;

pub async fn a_month() {
    let mut vendor = Vendor::imported(LICENSES, 1).await;
    let daily = "[[tiers]]\nquotas.api_calls = { limit = 1000, per = 'day' }";
    std::fs::write(
        vendor.path("metered.toml"),
        std::fs::read_to_string(CATALOG).unwrap().replace("[[tiers]]", daily),
    )
    .unwrap();
    run(keydesk(&vendor.path("desk"), &["catalog", "apply"]).arg(vendor.path("metered.toml")));
    vendor.go_online().await;
    vendor.stop_server();

    // Only its size is measured, so it is spared three million flushes to the disk where the system allows.
    let folder = tempfile::tempdir_in("/dev/shm").unwrap_or_else(|_| scratch());
    run(std::process::Command::new("cp").arg("-r").arg(vendor.path("server")).arg(folder.path()));
    let now = Arc::new(Mutex::new(Clock::default().now()));
    let read = now.clone();
    let options = Options {
        clock: Clock::new(move || *read.lock().unwrap()),
        ..Options::new(folder.path().join("server"))
    };
    let megabytes = || options.data.join("server.db").metadata().unwrap().len() as f64 / 1e6;
    Server::open(options.clone()).await.unwrap().close().await;
    let (before, server, sites) = (megabytes(), Server::open(options.clone()).await.unwrap(), vendor.sites());
    let (router, start) = (server.router(), options.clock.now());
    // Nobody connects. Serving runs the job that follows the log, without which every check would read the database.
    let (listener, (stop, stopped)) =
        (TcpListener::bind("127.0.0.1:0").await.unwrap(), oneshot::channel::<()>());
    let serving = tokio::spawn(server.clone().serve(listener, async { stopped.await.unwrap_or_default() }));
    for step in 0..DAYS * STEPS_A_DAY {
        *now.lock().unwrap() = start + TimeDelta::seconds((step * 86_400 / STEPS_A_DAY) as i64);
        if step % (STEPS_A_DAY / JOBS_A_DAY) == 0 {
            server.run_jobs().await.unwrap();
        }
        let some = (step % STEPS_A_DAY..LICENSES).step_by(STEPS_A_DAY);
        JoinSet::from_iter(some.map(|n| visit(router.clone(), n, sites[n].clone()))).join_all().await;
        server.write_activity().await;
    }
    drop(stop);
    serving.await.unwrap().unwrap();
    println!(
        "\n{DAYS} days in which each of {LICENSES} licenses is checked once, and reports to a daily meter once."
    );
    report("the server's growth against its limit (MB)", megabytes() - before, 150.0, Target::AtMost(1.0));
}

async fn visit(router: Router, n: usize, (key, domain): (String, String)) {
    let peer = ConnectInfo(SocketAddr::from(([198, 18 + (n >> 16) as u8, (n >> 8) as u8, n as u8], 443)));
    let body = json!({ "dlid": key, "domain": domain, "product": "base", "meter": "api_calls" }).to_string();
    for route in ["validate", "usage"] {
        let request =
            Request::post(format!("/api/v1/licensing/{route}")).header("content-type", "application/json");
        let request = request.extension(peer).body(Body::from(body.clone())).unwrap();
        // Licenses that have lapsed or were stopped are refused, and logged like the rest.
        let status = router.clone().oneshot(request).await.unwrap().status().as_u16();
        assert!([200, 403].contains(&status), "{route}: {status}");
    }
}
