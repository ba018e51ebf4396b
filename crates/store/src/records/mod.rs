//! Reading and writing the records that desk and server both hold.

mod load;
mod save;
mod touched;

pub(crate) use save::deletions;
pub(crate) use touched::{Touched, touched};

/// Each table of records, with the columns that order its rows. Licenses go in the order of their arrival.
pub(crate) const TABLES: [(&str, &[&str]); 7] = [
    ("records", &["id"]),
    ("customers", &["id"]),
    ("licenses", &["added", "id"]),
    ("activations", &["license_id", "site"]),
    ("orders", &["license_id", "id"]),
    ("offline_tokens", &["id"]),
    ("newer_records", &["id"]),
];
