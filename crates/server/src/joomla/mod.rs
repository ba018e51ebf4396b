//! What Joomla's updater needs of a package and a feed.

mod feed;
mod manifest;
mod package;
mod platform;

pub(crate) use feed::{changelog, feed, must_be_offered, shortlist};
pub(crate) use package::read_package;
pub(crate) use platform::parse_pattern;
