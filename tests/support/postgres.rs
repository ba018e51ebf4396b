//! A private PostgreSQL on a free loopback port, which ends with the process that started it.

use std::{
    net::TcpListener,
    os::unix::fs::MetadataExt,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::atomic::{AtomicU32, Ordering},
    time::{Duration, Instant},
};

pub struct Postgres {
    port: u16,
    folder: PathBuf,
    databases: AtomicU32,
    /// Stops the server and removes its folder once its input closes, however the test ends.
    keeper: Child,
}

impl Postgres {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap().keep();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut keeper = as_database_user("sh", &folder);
        keeper
            .args(["-c", r#"read -r _; "$0" stop -D data -m immediate; rm -rf "$PWD"/*; rmdir "$PWD""#])
            .arg(program("pg_ctl"));
        let keeper =
            keeper.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let postgres = Self { port, folder, databases: AtomicU32::new(0), keeper };
        postgres.run(
            "initdb",
            &["-D", "data", "-U", "keydesk", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
        );
        postgres.resume();
        postgres
    }

    pub fn resume(&self) {
        let options = format!(
            "-p {} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c max_connections=300",
            self.port
        );
        self.run("pg_ctl", &["start", "-D", "data", "-l", "log", "-w", "-t", "120", "-o", &options]);
    }

    /// As a crash would.
    pub fn halt(&self) {
        self.run("pg_ctl", &["stop", "-D", "data", "-m", "immediate", "-w"]);
    }

    /// Makes an empty database, and gives its address.
    pub fn database(&self) -> String {
        let name = format!("test{}", self.databases.fetch_add(1, Ordering::Relaxed));
        self.run(
            "createdb",
            &["-h", "127.0.0.1", "-p", &self.port.to_string(), "-U", "keydesk", "-T", "template0", &name],
        );
        format!("postgres://keydesk@127.0.0.1:{}/{name}", self.port)
    }

    fn run(&self, name: &str, arguments: &[&str]) {
        let output = as_database_user(program(name), &self.folder)
            .args(arguments)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{name}: {}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        drop(self.keeper.stdin.take());
        let deadline = Instant::now() + Duration::from_secs(30);
        while self.keeper.try_wait().unwrap().is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

/// Debian keeps the server's programs off the PATH.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let debian =
        versions.map(|version| version.path().join("bin")).filter(|bin| bin.join("initdb").exists()).max();
    let on_path =
        || std::env::split_paths(&std::env::var_os("PATH")?).find(|bin| bin.join("initdb").exists());
    debian.or_else(on_path).expect("PostgreSQL is not installed; ./dev test installs it").join(name)
}

/// PostgreSQL refuses to run as root.
fn as_database_user(program: impl AsRef<std::ffi::OsStr>, folder: &std::path::Path) -> Command {
    const NOBODY: u32 = 65534;
    let mut command = Command::new(program);
    let owner = folder.metadata().unwrap().uid();
    if owner == 0 || owner == NOBODY {
        std::os::unix::fs::chown(folder, Some(NOBODY), Some(NOBODY)).unwrap();
        std::os::unix::process::CommandExt::uid(&mut command, NOBODY);
        std::os::unix::process::CommandExt::gid(&mut command, NOBODY);
    }
    command.current_dir(folder);
    command
}
