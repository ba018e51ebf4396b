//! What only the server stores, on SQLite or PostgreSQL.

mod api_tokens;
mod receipts;

pub use api_tokens::ApiToken;
