//! The databases that a server can use.

#[path = "postgres.rs"]
pub mod postgres;

use std::sync::LazyLock;

use postgres::Postgres;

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

/// Makes two tests of each function that takes an `Engine`.
#[macro_export]
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                super::$test(super::Engine::Sqlite).await;
            })*
        }
        mod postgres {
            $(#[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                super::$test(super::Engine::Postgres).await;
            })*
        }
    };
}
