//! What Joomla's updater needs of a package and a feed.

mod feed;
mod manifest;
mod version;

pub(crate) use feed::{feed, shortlist};
pub(crate) use manifest::read_manifest;
pub(crate) use version::{Version, newest_first};
