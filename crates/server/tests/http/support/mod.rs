mod api;
#[path = "../../../../../tests/support/engine.rs"]
mod engine;
mod package;

pub use crate::on_both_databases;
pub use api::{Answer, Api, at};
pub use engine::{Engine, postgres::Postgres};
pub use package::{plugin, zipped};

pub const SUITE: &str = include_str!("../../../../../tests/fixtures/catalogs/suite.toml");
pub const SELF_HOSTED: &str = include_str!("../../../../../tests/fixtures/catalogs/self-hosted.toml");

/// Waits for what a server does by itself.
pub async fn eventually(what: &str, mut condition: impl AsyncFnMut() -> bool) {
    for _ in 0..1200 {
        if condition().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
    }
    panic!("gave up waiting until {what}");
}
