mod central;
mod desk;
#[path = "../../../../../tests/support/engine.rs"]
#[expect(dead_code, reason = "only the server's tests crash PostgreSQL")]
mod engine;
mod newer;

pub use central::{Central, Fault};
pub use desk::*;
pub use engine::Engine;
pub use newer::NEWER_SUMMARY;

pub use crate::on_both_databases;

pub const SUITE: &str = include_str!("../../../../../tests/fixtures/catalogs/suite.toml");
pub const SELF_HOSTED: &str = include_str!("../../../../../tests/fixtures/catalogs/self-hosted.toml");

/// Runs SQL on a database file from outside, as someone with the `sqlite3` shell would.
pub fn sqlite3(file: &std::path::Path, sql: &str) -> String {
    let output =
        std::process::Command::new("sqlite3").arg(file).arg(sql).output().expect("sqlite3 is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

/// The files under `path` with any of `words` in any case. Another process looks, since closing a second handle to a
/// SQLite file would drop this one's locks on it.
pub fn files_with<'a>(words: impl IntoIterator<Item = &'a str>, path: &std::path::Path) -> String {
    let mut grep = std::process::Command::new("grep");
    grep.env("LC_ALL", "C").arg("-rliF").args(words.into_iter().flat_map(|word| ["-e", word]));
    let output = grep.arg(path).output().unwrap();
    assert!(output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
