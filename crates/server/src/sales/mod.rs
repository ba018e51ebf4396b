//! Orders on their way in: from a shop, from a payment provider, and from format 1.

mod book;
mod group;
mod migrate;
mod unmatched;

pub(crate) use unmatched::unmatched_sales;
