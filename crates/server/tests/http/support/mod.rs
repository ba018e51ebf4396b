mod api;
mod package;
#[path = "../../../../../tests/support/postgres.rs"]
mod postgres;

use std::sync::LazyLock;

pub use api::{Answer, Api, at};
pub use package::{plugin, zipped};
pub use postgres::Postgres;

pub const SUITE: &str = include_str!("../../../../../tests/fixtures/catalogs/suite.toml");
pub const SELF_HOSTED: &str = include_str!("../../../../../tests/fixtures/catalogs/self-hosted.toml");

static SHARED: LazyLock<Postgres> = LazyLock::new(Postgres::start);

#[derive(Clone, Copy)]
pub enum Engine {
    Sqlite,
    Postgres,
}

impl Engine {
    pub fn database(self) -> Option<String> {
        matches!(self, Self::Postgres).then(|| SHARED.database())
    }
}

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
