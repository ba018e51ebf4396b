//! Statements and transactions, on SQLite and PostgreSQL alike.

mod connection;
mod failure;
mod packing;
mod pool;
mod statement;
mod tx;

pub(crate) use connection::Connection;
pub(crate) use failure::{corrupt, db_error};
pub(crate) use pool::{LIMIT, LONG_LIMIT, Pool};
pub(crate) use statement::{
    Dialect, Row, Sql, Value, digest, flat_inserts, ids, inserts, json, over_items, sql, strings,
};
pub use tx::Tx;
