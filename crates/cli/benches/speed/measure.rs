use std::{
    path::{Path, PathBuf},
    process::Command,
    time::{Duration, Instant},
};

use keydesk_desk::{Home, Workspace};

pub const KEYDESK: &str = env!("CARGO_BIN_EXE_keydesk");

/// On the same disk as the build, since `/tmp` may be memory.
pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

pub fn keydesk(home: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(KEYDESK);
    command.args(arguments).env("KEYDESK_HOME", home);
    command
}

/// Runs a command, which must succeed, and gives what it printed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A workspace made by `keydesk demo`.
pub async fn demo(home: PathBuf, licenses: usize) -> Workspace {
    run(&mut keydesk(&home, &["demo", "--licenses", &licenses.to_string()]));
    Home::locate(Some(home)).unwrap().open().await.unwrap()
}

#[derive(Default)]
pub struct Samples(Vec<Duration>);

impl Samples {
    pub async fn time<T>(&mut self, work: impl Future<Output = keydesk_core::Result<T>>) -> T {
        let start = Instant::now();
        let outcome = work.await.unwrap();
        self.0.push(start.elapsed());
        outcome
    }

    /// In milliseconds.
    pub fn percentile(&self, percent: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort();
        sorted[(sorted.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}
