use std::{
    path::PathBuf,
    process::{Command, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;

use super::{Daemon, KEYDESK, Server, catalog, repository, tool, wait_until};

const LOGIN: &str = "/org/freedesktop/secrets/collection/login";

/// Someone's computer: a folder, a session bus of its own, and a GNOME Keyring on it.
pub struct Computer {
    pub env: Vec<(String, String)>,
    keyring: Option<Daemon>,
    _bus: Daemon,
    folder: TempDir,
}

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not one JSON value: {}{}", self.stdout, self.stderr))
    }
}

impl Computer {
    pub fn without_keyring() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let config = format!("--config-file={}", repository("tests/window/support/session-bus.conf"));
        let mut bus = Daemon::start(
            Command::new("dbus-daemon")
                .args([&config, "--nofork", "--print-address"])
                .env("XDG_RUNTIME_DIR", folder.path()),
            "",
        );
        let here = |name: &str| folder.path().join(name).display().to_string();
        let env = [
            ("DBUS_SESSION_BUS_ADDRESS", bus.first_line()),
            ("HOME", here("")),
            ("XDG_RUNTIME_DIR", here("")),
            ("KEYDESK_HOME", here("workspace")),
            ("PATH", std::env::var("PATH").unwrap()),
        ];
        Self {
            env: env.map(|(name, value)| (name.to_owned(), value)).into(),
            keyring: None,
            _bus: bus,
            folder,
        }
    }

    pub fn new() -> Self {
        let mut computer = Self::without_keyring();
        computer.start_keyring();
        computer
    }

    /// A workspace with a signing key and one of the fixture catalogs.
    pub fn vendor(catalog_name: &str) -> Self {
        let computer = Self::new();
        computer.json("init --issuer Acme");
        computer.json_of(&["catalog", "apply", &catalog(catalog_name)]);
        computer
    }

    /// Starts it unlocked, which is also how a locked one is unlocked without a prompt.
    pub fn start_keyring(&mut self) {
        self.stop_keyring();
        let arguments = ["--foreground", "--unlock", "--components=secrets"];
        self.keyring =
            Some(Daemon::start(self.command("gnome-keyring-daemon").args(arguments), "login password"));
        // This names the collection once it needs no prompt. Reading `Locked` as a first message can crash the daemon.
        let login = format!("array:objpath:{LOGIN}");
        let unlock = ["/org/freedesktop/secrets", "org.freedesktop.Secret.Service.Unlock", &login];
        wait_until("the keyring is unlocked", || {
            String::from_utf8_lossy(&self.dbus(&unlock).output().unwrap().stdout).contains(LOGIN)
        });
    }

    /// As for an account that has never logged in to a desktop.
    pub fn start_keyring_without_collection(&mut self) {
        let arguments = ["--foreground", "--components=secrets"];
        self.keyring = Some(Daemon::start(self.command("gnome-keyring-daemon").args(arguments), ""));
        let ask = ["/org/freedesktop/secrets", "org.freedesktop.Secret.Service.ReadAlias", "string:default"];
        wait_until("the keyring answers", || self.dbus(&ask).output().unwrap().status.success());
    }

    pub fn stop_keyring(&mut self) {
        self.keyring = None;
    }

    pub fn lock_keyring(&self) {
        tool(&mut self.dbus(&[
            "/org/freedesktop/secrets",
            "org.freedesktop.Secret.Service.Lock",
            &format!("array:objpath:{LOGIN}"),
        ]));
    }

    fn dbus(&self, message: &[&str]) -> Command {
        let mut command = self.command("dbus-send");
        command.args(["--session", "--print-reply", "--dest=org.freedesktop.secrets"]).args(message);
        command
    }

    pub fn set(&mut self, name: &str, value: &str) -> &mut Self {
        self.env.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn connect(&mut self, server: &Server, role: &str) {
        self.set("KEYDESK_TOKEN", &server.token(role)).json(&format!("connect {}", server.url));
        self.env.pop();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs in this computer's folder, and sees nothing of the real session.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.env.clone()).current_dir(self.folder.path()).stdin(Stdio::null());
        command
    }

    pub fn run_with(&self, arguments: &[&str]) -> Outcome {
        let output = self.command(KEYDESK).args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// `line` is split at its spaces.
    pub fn run(&self, line: &str) -> Outcome {
        self.run_with(&line.split(' ').collect::<Vec<_>>())
    }

    pub fn json_of(&self, arguments: &[&str]) -> Value {
        let outcome = self.run_with(&[arguments, &["--json"]].concat());
        assert_eq!(outcome.status, 0, "{arguments:?}: {}{}", outcome.stdout, outcome.stderr);
        outcome.json()
    }

    pub fn json(&self, line: &str) -> Value {
        self.json_of(&line.split(' ').collect::<Vec<_>>())
    }

    pub fn text(&self, line: &str, field: &str) -> String {
        self.json(line)[field].as_str().unwrap().to_owned()
    }

    /// The code and the message of a command that must exit with 1.
    pub fn refusal(&self, line: &str) -> (String, String) {
        let outcome = self.run(&format!("{line} --json"));
        assert_eq!(outcome.status, 1, "{line}: {}{}", outcome.stdout, outcome.stderr);
        let text = |field: &str| outcome.json()["error"][field].as_str().unwrap().to_owned();
        (text("code"), text("message"))
    }

    /// Gives the key.
    pub fn sell(&self, tier: &str) -> String {
        self.text(&format!("license issue --tier {tier} --email ops@harbor.example --name Harbor"), "key")
    }
}
