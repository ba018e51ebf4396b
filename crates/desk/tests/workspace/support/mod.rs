mod central;
mod desk;

pub use central::{Central, Fault};
pub use desk::*;

pub const SUITE: &str = include_str!("../../../../../tests/fixtures/catalogs/suite.toml");
pub const SELF_HOSTED: &str = include_str!("../../../../../tests/fixtures/catalogs/self-hosted.toml");

/// Runs SQL on a database file from outside, as someone with the `sqlite3` shell would.
pub fn sqlite3(file: &std::path::Path, sql: &str) -> String {
    let output =
        std::process::Command::new("sqlite3").arg(file).arg(sql).output().expect("sqlite3 is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}
