use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::{Daemon, KEYDESK, tool};

/// `keydesk server run`, on a free loopback port that it keeps through a restart.
pub struct Server {
    pub url: String,
    pub process: Option<Daemon>,
    pub folder: TempDir,
    flags: Vec<String>,
}

impl Server {
    pub fn start() -> Self {
        Self::with_flags(&[])
    }

    pub fn with_flags(flags: &[&str]) -> Self {
        let flags = flags.iter().map(ToString::to_string).collect();
        let mut server = Self {
            url: "http://127.0.0.1:0".into(),
            process: None,
            folder: tempfile::tempdir().unwrap(),
            flags,
        };
        server.restart();
        server
    }

    pub fn command(&self, verb: &str) -> Command {
        let mut command = Command::new(KEYDESK);
        command.args(["server", verb, "--data"]).arg(self.folder.path().join("data")).args(&self.flags);
        command
    }

    /// As `kill -9` does.
    pub fn stop(&mut self) {
        self.process = None;
    }

    pub fn restart(&mut self) {
        self.stop();
        let mut process =
            Daemon::start(self.command("run").args(["--listen", &self.url["http://".len()..]]), "");
        self.url = process.first_line().strip_prefix("Listening on ").unwrap().to_owned();
        self.process = Some(process);
    }

    pub fn token(&self, role: &str) -> String {
        tool(self.command("token").args(["--role", role, "--name", role]))
    }

    /// Through curl: a GET, or with `body` a POST. Gives the status and the JSON.
    pub fn request(&self, path: &str, body: Option<Value>) -> (u16, Value) {
        let mut curl = Command::new("curl");
        curl.args(["-sS", "--noproxy", "*", "-w", "\n%{http_code}", &format!("{}{path}", self.url)]);
        curl.args(body.iter().flat_map(|body| {
            ["-H".into(), "Content-Type: application/json".into(), "-d".into(), body.to_string()]
        }));
        let reply = tool(&mut curl);
        let (json, status) = reply.rsplit_once('\n').unwrap();
        (status.parse().unwrap(), serde_json::from_str(json).unwrap_or_default())
    }

    /// Why the server refuses, or "valid".
    pub fn verdict(&self, key: &str, query: &str) -> String {
        let (status, verdict) = self.request(&format!("/api/v1/licensing/validate?dlid={key}&{query}"), None);
        assert_eq!(status, 200, "{verdict}");
        verdict["reason"].as_str().unwrap_or("valid").to_owned()
    }
}
