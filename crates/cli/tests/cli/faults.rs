//! `kill -9` in the middle of things, a full disk and a read-only folder.

use std::{
    fs,
    os::unix::{
        fs::MetadataExt,
        process::{CommandExt, ExitStatusExt},
    },
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use serde_json::json;

use crate::support::*;

/// More than an import decides in one round, and more than two stretches of a pull.
const ROWS: usize = 6500;
const SIGKILL: i32 = 9;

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
    let (first, started) = (line(0), Instant::now());
    let (printed, whole) = (desk.run(&first).stdout, started.elapsed());
    check(0, printed);
    for run in 1..RUNS {
        let mut process = spawn(desk, &line(run));
        std::thread::sleep(whole * run / (RUNS - 4));
        process.0.kill().unwrap();
        check(run, std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap());
    }
}

/// Kills `line` as soon as `moment` holds. Says whether it was still running.
fn killed_when(desk: &Computer, line: &str, mut moment: impl FnMut() -> bool) -> bool {
    let (mut process, deadline) = (spawn(desk, line), Instant::now() + Duration::from_secs(120));
    while !moment() && process.0.try_wait().unwrap().is_none() {
        assert!(Instant::now() < deadline, "{line} hangs");
        // A commit is over in milliseconds, which `wait_until` would sleep through.
        std::thread::sleep(Duration::from_micros(50));
    }
    process.0.kill().unwrap();
    process.0.wait().unwrap().signal() == Some(SIGKILL)
}

/// A kill can come too late, so `attempt` says whether what it left behind shows that it hit.
fn until_a_kill_lands(place: &str, attempt: impl FnMut(u32) -> bool) {
    assert!((100..140).any(attempt), "no kill landed {place}");
}

fn size(file: &Path) -> u64 {
    fs::metadata(file).map_or(0, |file| file.len())
}

/// Whether SQLite's write-ahead log ends in pages of a transaction that was never committed.
fn ends_uncommitted(log: &Path) -> bool {
    let log = fs::read(log).unwrap_or_default();
    let Some((header, frames)) = log.split_at_checked(32) else { return false };
    let page = u32::from_be_bytes(header[8..12].try_into().unwrap()) as usize;
    // Frames with another salt are left from an earlier use of the file. Only a commit's frame has the database's size.
    let current = frames.chunks_exact(24 + page).take_while(|frame| frame[8..16] == header[16..24]);
    current.last().is_some_and(|frame| frame[4..8] == [0; 4])
}

/// Gives the number of licenses.
fn assert_whole(desk: &Computer) -> usize {
    assert_eq!(desk.json("history verify")["valid"], true);
    let counts = "PRAGMA integrity_check; SELECT count(*) FROM licenses; SELECT count(*) FROM listing; \
                  SELECT count(DISTINCT license_id) FROM (SELECT license_id FROM queue UNION SELECT license_id FROM log)";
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
    // Closing removes the log, so one with pages in it shows a kill between the first write and the end.
    let log = desk.path("workspace/keydesk.db-wal");
    until_a_kill_lands("while a license was being written", |run| {
        let before = assert_whole(&desk);
        assert_eq!(size(&log), 0);
        let landed = killed_when(&desk, &issue(run), || size(&log) > 50_000) && size(&log) > 50_000;
        assert!([before, before + 1].contains(&assert_whole(&desk)));
        landed
    });
    assert!(!acknowledged.is_empty() && assert_whole(&desk) >= acknowledged.len());
    acknowledged.iter().for_each(|run| drop(desk.json(&format!("license show key-{run}"))));
}

#[test]
fn a_desk_killed_while_importing_has_all_or_nothing() {
    let desk = desk_with_file();
    let [database, log] = ["db", "db-wal"].map(|ending| desk.path(&format!("workspace/keydesk.{ending}")));
    let empty = fs::read(&database).unwrap();
    desk.json("import many.csv");
    let written = size(&database) - empty.len() as u64;
    let killed_at = |moment: &dyn Fn() -> bool| {
        assert_eq!(size(&log), 0);
        fs::write(&database, &empty).unwrap();
        let killed = killed_when(&desk, "import many.csv", moment);
        let (torn, licenses) = (ends_uncommitted(&log), assert_whole(&desk));
        assert!(licenses == 0 || (licenses == ROWS && !torn), "{licenses} of {ROWS} rows are there");
        (killed && licenses == 0, torn)
    };

    // The import holds the write lock from its first row to its last.
    let is_locked = || {
        let probe = Command::new("sqlite3").arg(&database).arg("BEGIN IMMEDIATE").output().unwrap();
        String::from_utf8_lossy(&probe.stderr).contains("locked")
    };
    until_a_kill_lands("while rows were being decided", |_| killed_at(&is_locked).0);
    // By the later point, an import that committed round by round would have committed one.
    for bytes in [100_000, written * 3 / 4] {
        until_a_kill_lands("among the import's writes", |_| {
            killed_at(&|| size(&log) > bytes) == (true, true)
        });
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
    let commits = |file: &Path| sql(file, "SELECT count(*) FROM log").parse::<usize>().unwrap();
    for (file, kill_server) in [(&central, true), (&central, false), (&mirror, false), (&mirror, true)] {
        let (before, mut sync) = (commits(file), spawn(&desk, "sync"));
        wait_until("a page has gone through", || commits(file) > before);
        if kill_server {
            server.stop();
        } else {
            sync.0.kill().unwrap();
        }
        let ending = sync.0.wait().unwrap();
        if kill_server {
            assert_eq!(ending.code(), Some(1), "the sync was over before the server was killed");
            server.restart();
        } else {
            assert_eq!(ending.signal(), Some(SIGKILL), "the sync was over before it was killed");
        }
        // A desk fetches ahead, so it may have the rest of the log by the time that the server dies.
        assert!(commits(file) < ROWS || (file == &mirror && kill_server), "the last page had gone through");
        assert_eq!(assert_whole(&desk), ROWS);
    }
    assert_eq!(desk.json("sync")["pending"], 0);
    assert_eq!(
        (assert_whole(&desk), commits(&central), &desk.json("review list")["total"]),
        (ROWS, ROWS + 4, &json!(0))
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
        let answered = early
            .into_iter()
            .chain(replies)
            .filter(|reply| reply.ends_with('}') && reply.contains("\"valid\":true"))
            .count();
        assert!(answered < 300, "the server had answered everything before it was killed");
        acknowledged += answered;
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
    let old = computer.path("old.db");
    fs::copy(repository("tests/fixtures/formats/1/server/server.db"), &old).unwrap();
    let kept =
        "SELECT value FROM meta WHERE name NOT IN ('features', 'signed-head'); SELECT body FROM licenses";
    let public = sql(&old, kept);
    let file = |run, name| computer.path(&format!("data{run}/server.{name}"));
    // Gives the command that migrates it.
    let old_server = |run| {
        fs::create_dir(computer.path(&format!("data{run}"))).unwrap();
        fs::copy(&old, file(run, "db")).unwrap();
        token(run)
    };
    let version = |file: &Path| sql(file, "SELECT max(version) FROM _sqlx_migrations");
    let assert_upgrades = |run| {
        computer.json(&token(run));
        let [upgraded, backup] = ["db", "before-upgrade-from-3.db"].map(|name| file(run, name));
        assert_eq!([sql(&upgraded, kept), sql(&backup, kept)], [public.as_str(); 2]);
        assert_eq!(version(&backup), "3");
        computer.json(&format!("server verify --data data{run}"));
    };
    killed_throughout(&computer, old_server, |run, _| assert_upgrades(run));
    until_a_kill_lands("between the start of the backup and the end of the migration", |run| {
        let killed =
            killed_when(&computer, &old_server(run), || file(run, "before-upgrade-from-3.db").exists());
        let landed = killed && version(&file(run, "db")) == "3";
        assert_upgrades(run);
        landed
    });

    let init = |run| format!("init --issuer Acme --no-key --home new{run}");
    let assert_starts_over = |run| {
        computer.run(&init(run));
        assert_eq!(computer.json(&format!("status --home new{run}"))["issuer"], "Acme");
    };
    killed_throughout(&computer, init, |run, _| assert_starts_over(run));
    until_a_kill_lands("in a half-made workspace", |run| {
        let killed =
            killed_when(&computer, &init(run), || size(&computer.path(&format!("new{run}/keydesk.db"))) > 0);
        let landed = killed && computer.run(&init(run)).status == 0;
        assert_starts_over(run);
        landed
    });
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
