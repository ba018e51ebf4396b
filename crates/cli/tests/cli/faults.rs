//! `kill -9` in the middle of things, a full disk and a read-only folder.

use std::{
    fs,
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use serde_json::json;

use crate::support::*;

const ROWS: usize = 2500;

fn desk_with_file() -> Computer {
    let desk = Computer::vendor("suite");
    let rows: String =
        (0..ROWS).map(|n| format!("key-{n},c{n}@shop.example,crm,site{n}.example\n")).collect();
    fs::write(desk.path("many.csv"), format!("key,email,tier,domain\n{rows}")).unwrap();
    desk
}

fn sql(file: &Path, query: &str) -> String {
    tool(Command::new("sqlite3").args(["-cmd", ".timeout 30000"]).arg(file).arg(query))
}

fn spawn(desk: &Computer, line: &str) -> Daemon {
    Daemon(
        desk.command(KEYDESK)
            .args(line.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    )
}

/// Runs `line` to its end once, and then again and again, killed ever later in that time. Gives what each run printed.
fn killed_throughout(desk: &Computer, line: impl Fn(u32) -> String, mut check: impl FnMut(u32, String)) {
    const RUNS: u32 = 24;
    let started = Instant::now();
    check(0, desk.run(&line(0)).stdout);
    let whole: Duration = started.elapsed();
    for run in 1..RUNS {
        let mut process = spawn(desk, &line(run));
        std::thread::sleep(whole * run / (RUNS - 4));
        process.0.kill().unwrap();
        check(run, std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap());
    }
}

/// Gives the number of licenses.
fn assert_whole(desk: &Computer) -> usize {
    assert_eq!(desk.json("history verify")["valid"], true);
    let counts = "PRAGMA integrity_check; SELECT count(*) FROM licenses; SELECT count(*) FROM listing; \
                  SELECT count(DISTINCT license_id) FROM (SELECT license_id FROM outbox UNION SELECT license_id FROM commits)";
    let counts = sql(&desk.path("workspace/keydesk.db"), counts);
    let licenses = desk.json("license list --limit 1")["total"].as_u64().unwrap();
    assert_eq!(counts, format!("ok\n{licenses}\n{licenses}\n{licenses}"));
    licenses as usize
}

#[test]
fn a_desk_killed_while_writing_keeps_what_it_acknowledged() {
    let (desk, mut acknowledged) = (Computer::vendor("suite"), Vec::new());
    let issue = |run| format!("license issue --tier crm --email c{run}@shop.example --key key-{run}");
    killed_throughout(&desk, issue, |run, printed| {
        acknowledged.extend(printed.contains("Issued").then_some(run))
    });
    assert!(assert_whole(&desk) >= acknowledged.len());
    acknowledged.iter().for_each(|run| drop(desk.json(&format!("license show key-{run}"))));
}

#[test]
fn a_desk_killed_while_importing_has_all_or_nothing() {
    let desk = desk_with_file();
    // The import holds the write lock from its first row to its last.
    let is_writing = || {
        !Command::new("sqlite3")
            .arg(desk.path("workspace/keydesk.db"))
            .arg("BEGIN IMMEDIATE")
            .output()
            .unwrap()
            .status
            .success()
    };
    let has_written =
        || fs::metadata(desk.path("workspace/keydesk.db-wal")).is_ok_and(|log| log.len() > 100_000);
    for moment in [&is_writing as &dyn Fn() -> bool, &has_written] {
        let mut import = spawn(&desk, "import many.csv");
        wait_until("the import is under way", || moment() || import.0.try_wait().unwrap().is_some());
        drop(import);
        assert!([0, ROWS].contains(&assert_whole(&desk)));
    }
    desk.json("import many.csv");
    assert_eq!(assert_whole(&desk), ROWS);
}

#[test]
fn either_side_killed_while_syncing_loses_and_doubles_nothing() {
    let (mut server, mut desk) = (Server::start(), desk_with_file());
    desk.json("import many.csv");
    desk.connect(&server, "admin");
    let (central, mirror) = (server.folder.path().join("data/server.db"), desk.path("workspace/keydesk.db"));
    let commits = |file: &Path| sql(file, "SELECT count(*) FROM commits").parse::<usize>().unwrap();
    for (file, kill_server) in [(&central, true), (&central, false), (&mirror, false), (&mirror, true)] {
        let (before, mut sync) = (commits(file), spawn(&desk, "sync"));
        wait_until("a page has gone through", || {
            commits(file) > before || sync.0.try_wait().unwrap().is_some()
        });
        if kill_server {
            server.restart();
        }
        drop(sync);
        assert_eq!(assert_whole(&desk), ROWS);
    }
    assert_eq!(desk.json("sync")["pending"], 0);
    assert_eq!(
        (assert_whole(&desk), commits(&central), &desk.json("review list")["total"]),
        (ROWS, ROWS + 3, &json!(0))
    );
}

#[test]
fn a_server_killed_while_writing_keeps_what_it_acknowledged() {
    let (mut server, mut desk) = (Server::start(), Computer::vendor("suite"));
    let key = desk.sell("enterprise");
    desk.connect(&server, "admin");
    desk.json("sync");
    let mut acknowledged = 0;
    for round in 0..3 {
        let mut curl = Command::new("curl");
        for n in 0..300 {
            let site = json!({ "dlid": key, "domain": format!("r{round}-{n}.example") }).to_string();
            curl.args([
                "-sfN",
                "--noproxy",
                "*",
                "-w",
                "\n",
                "-d",
                &site,
                &format!("{}/api/v1/licensing/activate", server.url),
                "--next",
            ]);
        }
        let mut curl = Daemon::start(curl.args(["-s", "--noproxy", "*", &server.url]), "");
        let mut replies = std::io::BufRead::lines(std::io::BufReader::new(curl.0.stdout.take().unwrap()))
            .map(Result::unwrap);
        let early: Vec<String> = replies.by_ref().take(10).collect();
        server.stop();
        acknowledged += early
            .into_iter()
            .chain(replies)
            .filter(|reply| reply.ends_with('}') && reply.contains("\"valid\":true"))
            .count();
        server.restart();
    }
    desk.json("sync");
    let kept = desk.json(&format!("license show {key}"))["seats_used"].as_u64().unwrap() as usize;
    assert!(
        acknowledged >= 30 && (acknowledged..=acknowledged + 3).contains(&kept),
        "{acknowledged} acknowledged, {kept} kept"
    );
    assert_eq!(assert_whole(&desk), 1);
}

#[test]
fn a_migration_is_backed_up_first_and_survives_being_killed() {
    let computer = Computer::without_keyring();
    let token = |run| format!("server token --data data{run} --role admin --name a");
    computer.json("server token --data old --role admin --name a");
    // A database as it was before the server's own tables, and with something in it.
    let later = "SELECT 'DROP TABLE ' || name || ';' FROM sqlite_master WHERE name IN \
                 ('api_tokens', 'receipts', 'replies', 'orders', 'releases', 'meters', 'attempts', 'webhooks', 'deliveries')";
    let old = computer.path("old/server.db");
    sql(
        &old,
        &format!(
            "{} DROP INDEX licenses_by_expiry; DELETE FROM _sqlx_migrations WHERE version > 1",
            sql(&old, later)
        ),
    );
    let public = sql(&old, "SELECT value FROM meta");
    for run in 0..24 {
        fs::create_dir(computer.path(&format!("data{run}"))).unwrap();
        fs::copy(&old, computer.path(&format!("data{run}/server.db"))).unwrap();
    }
    killed_throughout(&computer, token, |run, _| {
        computer.json(&token(run));
        let [upgraded, backup] = ["server.db", "server.before-upgrade-from-1.db"]
            .map(|name| computer.path(&format!("data{run}/{name}")));
        assert_eq!(
            [sql(&upgraded, "SELECT value FROM meta"), sql(&backup, "SELECT value FROM meta")],
            [public.as_str(); 2]
        );
        assert_eq!(sql(&backup, "SELECT max(version) FROM _sqlx_migrations"), "1");
    });
    killed_throughout(
        &computer,
        |run| format!("init --issuer Acme --no-key --home new{run}"),
        |run, _| {
            computer.run(&format!("init --issuer Acme --no-key --home new{run}"));
            assert_eq!(computer.json(&format!("status --home new{run}"))["issuer"], "Acme");
        },
    );
}

#[test]
fn a_disk_that_fills_up_gets_a_clear_message_and_changes_nothing() {
    let desk = desk_with_file();
    desk.sell("crm");
    // A limit on file size fails writes as a full disk does, and needs no rights to set up.
    let within = |blocks: u32, line: &str| {
        let output = desk
            .command("sh")
            .args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {line}"), KEYDESK])
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains("space"), "{line}: {message}");
    };
    within(1000, "import many.csv");
    assert_eq!(assert_whole(&desk), 1);
    desk.json("import many.csv");
    fs::write(desk.path("out.csv"), "an earlier export").unwrap();
    within(200, "export out.csv");
    within(200, "export out.json");
    within(200, "export out.xlsx");
    within(200, "backup out.csv");
    assert_eq!(fs::read_to_string(desk.path("out.csv")).unwrap(), "an earlier export");
    assert!(files_under(&desk.path("")).iter().all(|file| !file.to_string_lossy().contains(".keydesk-")));
}

#[test]
fn a_read_only_folder_gets_a_clear_message_and_is_left_alone() {
    let desk = Computer::vendor("suite");
    let (database, copy) = (desk.path("workspace/keydesk.db"), desk.path("keydesk"));
    let before = fs::read(&database).unwrap();
    tool(desk.command("cp").args([KEYDESK, "keydesk"]));
    tool(desk.command("chmod").args(["-R", "a+rX,a-w", "workspace", "keydesk"]));
    tool(desk.command("chmod").args(["a+rx", "."]));
    for line in
        ["license issue --tier crm --email a@b.example", "init --issuer Acme --no-key --home workspace/inner"]
    {
        let mut command = desk.command(copy.to_str().unwrap());
        if database.metadata().unwrap().uid() == 0 {
            // Root may write anywhere.
            command.uid(65534).gid(65534);
        }
        let output = command.args(line.split(' ')).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains("permission"), "{line}: {message}");
    }
    assert_eq!(fs::read(&database).unwrap(), before);
    tool(desk.command("chmod").args(["-R", "u+w", "workspace"]));
}
