use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use keydesk_desk::{Home, Workspace};

pub const KEYDESK: &str = env!("CARGO_BIN_EXE_keydesk");
pub const PASSPHRASE: &str = "made up";

/// On the same disk as the build, since `/tmp` may be memory.
pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

pub fn keydesk(home: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(KEYDESK);
    command.args(arguments).env("KEYDESK_HOME", home).env("KEYDESK_PASSPHRASE", PASSPHRASE);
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

pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

pub fn report(name: &str, measured: f64, against: f64, target: Target) {
    let ratio = measured / against;
    let (sign, bound, met) = match target {
        Target::AtMost(bound) => ('≤', bound, ratio <= bound),
        Target::AtLeast(bound) => ('≥', bound, ratio >= bound),
    };
    println!(
        "{name:<64}{measured:>10.2} /{against:>10.2} ={ratio:>6.2}×  ({sign} {bound}: {})",
        verdict(met)
    );
}

/// What one run of a program took.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Its peak resident memory, as last read before it ended.
    pub megabytes: f64,
}

impl Cost {
    pub fn median(mut runs: Vec<Self>) -> Self {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs[runs.len() / 2]
    }
}

pub fn cost(command: &mut Command) -> Cost {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let (id, ended) = (child.id(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let watching = scope.spawn(|| {
            let mut megabytes = 0.0;
            while !ended.load(Ordering::Relaxed) {
                megabytes = peak_megabytes(id).unwrap_or(megabytes);
                std::thread::sleep(Duration::from_millis(20));
            }
            megabytes
        });
        let (status, seconds) = (child.wait().unwrap(), started.elapsed().as_secs_f64());
        ended.store(true, Ordering::Relaxed);
        assert!(status.success(), "{command:?}");
        Cost { seconds, megabytes: watching.join().unwrap() }
    })
}

/// Linux only.
pub fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
