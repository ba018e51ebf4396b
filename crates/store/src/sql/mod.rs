//! Statements and transactions, on SQLite and PostgreSQL alike.

mod connection;
mod failure;
mod statement;
mod tx;

pub(crate) use connection::Connection;
pub(crate) use failure::{corrupt, db_error};
pub(crate) use statement::{
    Row, Sql, Value, digest, flat_inserts, ids, inserts, json, over_items, sql, strings,
};
pub use tx::Tx;
