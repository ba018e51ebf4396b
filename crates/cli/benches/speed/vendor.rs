//! A made-up vendor of some size: its file, the desk that imported it, and its server.

use std::{
    fs::File,
    io::{BufRead, BufReader, BufWriter, Write},
    path::PathBuf,
    process::{Child, Command, Stdio},
    time::Duration,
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

pub const CATALOG: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/catalogs/suite.toml");

pub struct Vendor {
    pub size: usize,
    /// The median of the runs.
    pub import: Cost,
    /// The desk's database right after the import.
    pub bytes: f64,
    /// A PostgreSQL address for the server's next start.
    pub database: Option<String>,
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
            run(&mut keydesk(&home.path, &["catalog", "apply", CATALOG]));
            costs.push(cost(keydesk(&home.path, &["import"]).arg(&file)));
        }
        let (import, bytes) =
            (Cost::median(costs), home.path.join("keydesk.db").metadata().unwrap().len() as f64);
        Self { size, import, bytes, database: None, server: None, desk: home.open().await.unwrap(), folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Each license's key and domain.
    pub fn sites(&self) -> Vec<(String, String)> {
        let site = |line: &str| (line[..32].to_owned(), line.rsplit(',').next().unwrap().to_owned());
        std::fs::read_to_string(self.path("licenses.csv")).unwrap().lines().skip(1).map(site).collect()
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

    /// Searches, the same through `keydesk license list`, and list pages.
    pub async fn finding(&self) -> [Samples; 3] {
        let rows = desk::sharing(&self.desk, self.size).await;
        // A few minutes in the window would tidy the index and fill the caches.
        self.desk.tidy_indexes().await.unwrap();
        desk::searches(&self.desk, &rows[..10], &[Sort::Newest]).await;
        let mut commands = Samples::default();
        for (row, (key, domain)) in rows.iter().zip(self.sites().into_iter().step_by(self.size / 100)) {
            for search in [&row.customer, row.email.as_ref().unwrap(), &key, &key[..8], &domain] {
                let mut command = keydesk(&self.path("desk"), &["license", "list", "--search", search]);
                assert!(
                    !commands.time(async { Ok(run(&mut command)) }).await.contains("No license"),
                    "{search}"
                );
            }
        }
        [desk::searches(&self.desk, &rows, &[Sort::Newest]).await, commands, desk::pages(&self.desk).await]
    }

    pub async fn go_online(&mut self) {
        self.restart_server();
        self.desk.connect(&self.url(), self.token()).await.unwrap();
        self.sync().await;
    }

    pub async fn sync(&self) {
        assert_eq!(self.desk.sync(&Progress::default()).await.unwrap().refused, 0);
    }

    pub fn wait_until_cached(&self) {
        let metrics =
            || run(Command::new("curl").args(["-sS", "--noproxy", "*", &format!("{}/metrics", self.url())]));
        let filled = (0..600).any(|_| {
            std::thread::sleep(Duration::from_millis(500));
            metrics().contains(&format!("keydesk_cached_licenses {}\n", self.size))
        });
        assert!(filled, "the server did not read its licenses");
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
        let report = self.desk.bulk(&all, &action.into(), false, &Progress::default()).await.unwrap();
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
        command
            .args(["server", verb, "--data"])
            .arg(self.path("server"))
            .envs(self.database.iter().map(|url| ("KEYDESK_DATABASE", url)));
        command
    }

    pub fn token(&self) -> secrecy::SecretString {
        run(self.server_command("token").args(["--role", "admin", "--name", "bench"])).trim().into()
    }

    pub fn stop_server(&mut self) {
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
