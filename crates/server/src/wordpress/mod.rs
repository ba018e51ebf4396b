//! What WordPress and its updaters need of a package.

mod package;
mod readme;

pub(crate) use package::{must_follow, read_package};
pub(crate) use readme::{as_html, changelog_of};
