//! A made-up vendor of some size: its file, the desk that imported it, and its server.

use std::{
    fs::File,
    io::{BufRead, BufReader, BufWriter, Write},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use keydesk_core::{
    Source,
    license::{LicenseAction, Status},
};
use keydesk_desk::{Home, KeyStoreKind, Progress, Selection, Setup, Sort, Workspace};

use crate::{
    desk,
    measure::{Cost, KEYDESK, PASSPHRASE, Samples, cost, keydesk, median, run, scratch},
};

const WORDS: [&str; 20] = [
    "alder", "birch", "cedar", "dune", "ember", "fjord", "granite", "harbor", "indigo", "juniper", "kestrel",
    "lantern", "maple", "nimbus", "orchard", "pebble", "quarry", "rowan", "saffron", "tern",
];
const TIERS: [&str; 8] = ["base", "base", "crm", "crm", "erp", "pos", "shop", "enterprise"];

pub struct Vendor {
    pub size: usize,
    /// The median of the runs.
    pub import: Cost,
    pub server: Option<(Child, String)>,
    desk: Workspace,
    folder: tempfile::TempDir,
}

impl Vendor {
    pub async fn imported(size: usize, runs: usize) -> Self {
        let folder = scratch();
        let (file, home) = (folder.path().join("licenses.csv"), home(folder.path().join("desk")));
        write_licenses(&file, size);
        let mut costs = Vec::new();
        for _ in 0..runs {
            std::fs::remove_dir_all(&home.path).ok();
            home.create(&Setup { issuer: "Bench".into(), keystore: KeyStoreKind::File, create_key: false })
                .await
                .unwrap()
                .close()
                .await;
            run(&mut keydesk(
                &home.path,
                &[
                    "catalog",
                    "apply",
                    concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/catalogs/suite.toml"),
                ],
            ));
            costs.push(cost(keydesk(&home.path, &["import"]).arg(&file)));
        }
        Self { size, import: Cost::median(costs), server: None, desk: home.open().await.unwrap(), folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The same file into a table with a unique key, in seconds.
    pub fn sqlite3_import(&self) -> f64 {
        let table = "CREATE TABLE licenses (key TEXT UNIQUE, email TEXT, name TEXT, tier TEXT, status TEXT, expires TEXT, domains TEXT)";
        let once = |run: usize| {
            let mut shell = Command::new("sqlite3");
            cost(shell.current_dir(self.path("")).args([
                &format!("plain{run}.db"),
                table,
                ".import --csv --skip 1 licenses.csv licenses",
            ]))
            .seconds
        };
        median((0..5).map(once).collect())
    }

    /// Searches, and list pages.
    pub async fn finding(&self) -> [Samples; 2] {
        let rows = desk::sharing(&self.desk, self.size).await;
        // A few minutes in the window would tidy the index and fill the caches.
        self.desk.tidy_search().await.unwrap();
        desk::searches(&self.desk, &rows[..10], &[Sort::Newest]).await;
        [desk::searches(&self.desk, &rows, &[Sort::Newest]).await, desk::pages(&self.desk).await]
    }

    pub async fn go_online(&mut self) {
        self.restart_server();
        self.desk.connect(&self.url(), self.token()).await.unwrap();
        assert_eq!(self.desk.sync(&Progress::default()).await.unwrap().refused, 0);
    }

    pub fn restart_server(&mut self) {
        self.stop_server();
        let mut child = self
            .server_command("run")
            .args(["--listen", "127.0.0.1:0"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        self.server = Some((child, line.replace("Listening on ", "")));
    }

    pub fn url(&self) -> String {
        self.server.as_ref().unwrap().1.clone()
    }

    /// To each license but the revoked, which are about one in a hundred.
    pub async fn change_all(&self, action: LicenseAction) {
        let all = Selection::Filter { filter: Default::default(), except: Vec::new() };
        let report = self.desk.bulk(&all, (&action, None), false, &Progress::default()).await.unwrap();
        assert!(report.changed > self.size * 98 / 100, "{:?}", report.skipped);
    }

    /// The median of the runs, and the bytes of the new desk's database.
    pub async fn first_sync(&self, runs: usize) -> (Cost, f64) {
        let (mut costs, mut sizes) = (Vec::new(), Vec::new());
        for _ in 0..runs {
            let (cost, bytes) = self.sync_new_desk().await;
            costs.push(cost);
            sizes.push(bytes as f64);
        }
        (Cost::median(costs), median(sizes))
    }

    async fn sync_new_desk(&self) -> (Cost, u64) {
        let second = home(self.path("second"));
        second.connect(&self.url(), self.token(), KeyStoreKind::File).await.unwrap().close().await;
        let cost = cost(&mut keydesk(&second.path, &["sync"]));
        assert!(
            run(&mut keydesk(&second.path, &["status", "--json"]))
                .contains(&format!("\"licenses\": {}", self.size))
        );
        let bytes = second.path.join("keydesk.db").metadata().unwrap().len();
        std::fs::remove_dir_all(second.path).unwrap();
        (cost, bytes)
    }

    /// The median of a sync that pushes one edit and pulls it back, in milliseconds.
    pub async fn one_change(&self) -> f64 {
        let mut samples = Samples::default();
        let rows = desk::sharing(&self.desk, self.size).await;
        for row in rows.iter().filter(|row| row.status != Status::Revoked) {
            self.desk.act(&row.id.to_string(), &[LicenseAction::Extend { days: 1 }], None).await.unwrap();
            assert_eq!(samples.time(self.desk.sync(&Progress::default())).await.pushed, 1);
        }
        samples.percentile(50)
    }

    fn server_command(&self, verb: &str) -> Command {
        let mut command = Command::new(KEYDESK);
        command.args(["server", verb, "--data"]).arg(self.path("server"));
        command
    }

    fn token(&self) -> secrecy::SecretString {
        run(self.server_command("token").args(["--role", "admin", "--name", "bench"])).trim().into()
    }

    fn stop_server(&mut self) {
        if let Some((mut child, _)) = self.server.take() {
            child.kill().and_then(|()| child.wait()).unwrap();
        }
    }
}

impl Drop for Vendor {
    fn drop(&mut self) {
        self.stop_server();
    }
}

/// The passphrase's cost is turned down, or it would be most of what a short sync measures.
fn home(path: PathBuf) -> Home {
    Home { passphrase: Some(PASSPHRASE.into()), work_factor: 2, ..Home::locate(Some(path)).unwrap() }
}

/// Random keys, and for each license a customer and a site of its own.
fn write_licenses(path: &std::path::Path, size: usize) {
    let mut file = BufWriter::new(File::create(path).unwrap());
    let today = chrono::Utc::now().date_naive();
    writeln!(file, "key,email,name,tier,status,expires,domains").unwrap();
    for n in 0..size {
        let random = keydesk_store::OsSource.random().unwrap();
        let pick = |index: usize, bound: usize| {
            usize::from(u16::from_le_bytes([random[index], random[index + 1]])) % bound
        };
        let key: String = random[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        let (first, second, tier) = (WORDS[pick(16, 20)], WORDS[pick(18, 20)], TIERS[pick(20, 8)]);
        let status = ["suspended", "suspended", "cancelled", "cancelled", "revoked"]
            .get(pick(22, 100))
            .unwrap_or(&"active");
        let (expires, host) = (
            today + chrono::TimeDelta::days(pick(24, 420) as i64 - 55),
            format!("{first}-{second}{n}.example"),
        );
        writeln!(file, "{key},it@{host},{first} {second} {n},{tier},{status},{expires},{host}").unwrap();
    }
    file.flush().unwrap();
}
