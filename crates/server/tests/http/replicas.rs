use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::support::*;

async fn pair(catalog: &str) -> [Api; 2] {
    let first = Api::start(Engine::Postgres, catalog).await;
    let second = first.beside(first.options.clone()).await;
    [first, second]
}

fn count(answers: &[Answer], status: u16) -> usize {
    answers.iter().filter(|answer| answer.status == status).count()
}

#[tokio::test(flavor = "multi_thread")]
async fn of_64_simultaneous_activations_exactly_3_get_a_seat() {
    let replicas = pair(SUITE).await;
    let key = replicas[0].issue("pos").await;
    let answers = join_all((0..64).map(|n| {
        replicas[n % 2].site("activate", json!({ "dlid": key, "domain": format!("site{n}.example") }))
    }))
    .await;
    assert_eq!((count(&answers, 200), count(&answers, 409)), (3, 61));
    assert_eq!(replicas[1].change(&key, json!({})).await["activations"].as_array().unwrap().len(), 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn of_300_simultaneous_uses_exactly_100_are_counted() {
    let replicas = pair(SELF_HOSTED).await;
    let key = replicas[0].issue("metered").await;
    let answers =
        join_all((0..300).map(|n| {
            replicas[n % 2].site("usage", json!({ "dlid": key, "meter": "api_calls", "amount": 1 }))
        }))
        .await;
    assert_eq!((count(&answers, 200), count(&answers, 429)), (100, 200));
    assert_eq!(
        replicas[1].site("validate", json!({ "dlid": key })).await.ok()["usage"]["api_calls"]["used"],
        100
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_revocation_holds_at_once_here_and_a_second_later_there() {
    let [here, there] = pair(SUITE).await;
    let key = here.issue("pos").await;
    here.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    assert_eq!([here.verdict(&key, "").await, there.verdict(&key, "").await], ["valid"; 2]);
    here.site("activate", json!({ "dlid": key, "domain": "b.example" })).await.ok();
    assert_eq!(
        there.verdict(&key, "domain=b.example").await,
        "valid",
        "what is granted holds everywhere at once"
    );

    here.change(&key, json!({ "status": "revoked" })).await;
    assert_eq!(here.verdict(&key, "").await, "revoked");
    // This is no race against the clock: on a slow machine the cache is simply not used.
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    assert_eq!(there.verdict(&key, "").await, "revoked");
}

#[tokio::test(flavor = "multi_thread")]
async fn simultaneous_writes_leave_no_gap_for_a_desk_that_is_pulling() {
    let replicas = pair(SUITE).await;
    let transaction = join_all((0..80).map(|n| replicas[n % 2].issue("crm")));
    let pulling = async {
        let mut cursor = keydesk_core::history::Cursor::default();
        while cursor.seq < 81 {
            let page =
                replicas[1].admin("POST /api/v1/sync/v2/pull", json!({ "cursor": cursor, "limit": 7 })).await;
            for commit in serde_json::from_value::<keydesk_core::protocol::Pulled>(page).unwrap().commits {
                assert_eq!(cursor.append(commit.proof.clone(), commit.routine, commit.body.clone()), commit);
            }
        }
    };
    tokio::join!(transaction, pulling);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_database_that_restarts_under_load_gives_503_and_never_invalid() {
    let postgres = std::sync::Arc::new(Postgres::start());
    let api = Api::with(Engine::Sqlite, SUITE, |options| options.database = Some(postgres.database())).await;
    let key = api.issue("enterprise").await;
    let (done, acknowledged) = (std::cell::Cell::new(false), std::cell::RefCell::new(Vec::new()));
    let load = |worker: usize| {
        let (api, key, done, acknowledged) = (&api, &key, &done, &acknowledged);
        async move {
            for n in (0..2000).take_while(|_| !done.get()) {
                let (route, domain) = (
                    if worker == 0 { "activate" } else { "validate" },
                    (worker == 0).then(|| format!("site{n}.example")),
                );
                let answer = api.site(route, json!({ "dlid": key, "domain": domain })).await;
                assert!(
                    answer.json["valid"] == true || answer.outcome() == (503, "unavailable"),
                    "{}",
                    answer.text()
                );
                acknowledged.borrow_mut().extend(domain.filter(|_| answer.status == 200));
                tokio::time::sleep(std::time::Duration::from_millis(20)).await;
            }
        }
    };
    let outage = async {
        let run = |step: fn(&Postgres)| {
            tokio::task::spawn_blocking({
                let postgres = postgres.clone();
                move || step(&postgres)
            })
        };
        eventually("there is load", async || acknowledged.borrow().len() > 3).await;
        run(Postgres::halt).await.unwrap();
        eventually("it answers 503", async || {
            api.site("validate", json!({ "dlid": key })).await.status == 503
        })
        .await;
        let paths = [
            "/api/v1/licensing/validate?dlid=unknown",
            "/api/v1/licensing/updates/pos.xml?dlid=x",
            "/api/v1/repos/a/b/releases/check-dlid?dlid=x",
            "/readyz",
            "/healthz",
        ];
        assert_eq!(
            join_all(paths.map(|path| api.get(path)))
                .await
                .iter()
                .map(|answer| answer.status)
                .collect::<Vec<_>>(),
            [503, 503, 503, 503, 200]
        );
        let before = acknowledged.borrow().len();
        run(Postgres::resume).await.unwrap();
        eventually("it recovers", async || acknowledged.borrow().len() > before).await;
        done.set(true);
    };
    tokio::join!(join_all((0..4).map(load)), outage);
    let sites =
        api.admin(&format!("GET /api/v1/licenses/{key}"), Value::Null).await["activations"].to_string();
    assert!(acknowledged.borrow().iter().all(|domain| sites.contains(&format!("\"{domain}\""))));
}
