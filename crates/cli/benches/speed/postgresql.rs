//! A server on PostgreSQL: orders from a shop, and walking the list of licenses.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    time::{Duration, Instant},
};

use reqwest::Client;
use secrecy::ExposeSecret;
use serde_json::{Value, json};
use tokio::task::JoinSet;

use crate::{
    measure::{Target, median, report},
    postgres::Postgres,
    vendor::Vendor,
};

const ONE_WAY: Duration = Duration::from_millis(1);
const ORDERING: Duration = Duration::from_secs(10);

pub async fn orders() {
    let (postgres, mut vendor) = (Postgres::start(), Vendor::imported(1000, 1).await);
    let database = postgres.database();
    vendor.database = Some(database.clone());
    vendor.go_online().await;
    let token = vendor.token();
    vendor.database = Some(far_away(&database));
    vendor.restart_server();
    let (url, token) = (vendor.url(), token.expose_secret());
    let (alone, together) = (order_rate(&url, token, 1).await, order_rate(&url, token, 200).await);
    println!("\nWith PostgreSQL 2 ms away.");
    report("orders, 200 at once against one at a time (a second)", together, alone, Target::AtLeast(10.0));
}

/// Each shop sells a license to a new customer and renews it, over and over.
async fn order_rate(url: &str, token: &str, shops: usize) -> f64 {
    let (http, started, mut running) = (client(), Instant::now(), JoinSet::new());
    for shop in 0..shops {
        let request = http.post(format!("{url}/api/v1/licensing/orders")).bearer_auth(token);
        running.spawn(async move {
            let mut count = 0;
            while started.elapsed() < ORDERING {
                let order = json!({
                    "id": format!("{shops}-{shop}-{count}"), "event": if count % 2 == 0 { "purchase" } else { "renewal" },
                    "email": format!("it@{shops}-{shop}-{}.example", count / 2), "tier": "crm", "amount": 9900, "currency": "USD",
                });
                request.try_clone().unwrap().json(&order).send().await.unwrap().error_for_status().unwrap();
                count += 1;
            }
            count
        });
    }
    f64::from(running.join_all().await.into_iter().sum::<u32>()) / started.elapsed().as_secs_f64()
}

/// The address of a relay on loopback that delays what passes it.
fn far_away(database: &str) -> String {
    let near = database.split(['@', '/']).nth(3).unwrap().to_owned();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let far = database.replace(&near, &listener.local_addr().unwrap().to_string());
    std::thread::spawn(move || {
        for one in listener.incoming().flatten() {
            let Ok(other) = TcpStream::connect(&near) else { return };
            for (from, to) in [(&one, &other), (&other, &one)] {
                let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                to.set_nodelay(true).unwrap();
                std::thread::spawn(move || {
                    let mut bytes = vec![0; 1 << 20];
                    while let Ok(length @ 1..) = from.read(&mut bytes) {
                        std::thread::sleep(ONE_WAY);
                        to.write_all(&bytes[..length]).ok();
                    }
                    to.shutdown(Shutdown::Both).ok();
                });
            }
        }
    });
    far
}

pub async fn pages() {
    let (postgres, mut seconds) = (Postgres::start(), Vec::new());
    for size in [100_000, 10_000] {
        let mut vendor = Vendor::imported(size, 1).await;
        vendor.database = Some(postgres.database());
        vendor.go_online().await;
        vendor.wait_until_cached();
        seconds.push(median(vec![walk(&vendor).await, walk(&vendor).await, walk(&vendor).await]));
    }
    println!("\nOn PostgreSQL, 50 licenses a page.");
    report("walking every page, 100,000 against 10,000 (s)", seconds[0], seconds[1], Target::AtMost(12.0));
}

async fn walk(vendor: &Vendor) -> f64 {
    let (http, token) = (client(), vendor.token());
    let (started, mut after, mut seen) = (Instant::now(), Some(String::new()), 0);
    while let Some(last) = after {
        let request = http.get(format!("{}/api/v1/licenses?after={last}", vendor.url()));
        let page: Value =
            request.bearer_auth(token.expose_secret()).send().await.unwrap().json().await.unwrap();
        assert_eq!(page["total"], vendor.size);
        seen += page["licenses"].as_array().unwrap().len();
        after = page["next"].as_str().map(str::to_owned);
    }
    assert_eq!(seen, vendor.size);
    started.elapsed().as_secs_f64()
}

fn client() -> Client {
    Client::builder().no_proxy().build().unwrap()
}
