//! The real server over a loopback socket. What `on_both_databases!` names runs on SQLite and on PostgreSQL.
#![allow(clippy::unwrap_used)]

macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                super::$test(crate::support::Engine::Sqlite).await;
            })*
        }
        mod postgres {
            $(#[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                super::$test(crate::support::Engine::Postgres).await;
            })*
        }
    };
}

mod downloads;
mod feed;
mod guards;
mod licenses;
mod mail;
mod metering;
mod orders;
mod packages;
mod replicas;
mod roles;
mod sites;
mod support;
mod transfer;
mod webhooks;
