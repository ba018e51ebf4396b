"""A format-1 workspace's upgrade, cut off by `kill -9`.

KEYDESK_UPGRADE_LICENSES and KEYDESK_UPGRADE_KILLS set the size; `-s` shows the figures.
"""

import contextlib
import os
import pty
import shutil
import signal
import sqlite3
import subprocess
import termios
import time
from collections import Counter
from pathlib import Path

from conftest import BINARY, Desk, NewDesk, StartServer
from desk_support import assert_verifies, contents, set_up, trade

LICENSES = int(os.environ.get("KEYDESK_UPGRADE_LICENSES", "2000"))
KILLS = int(os.environ.get("KEYDESK_UPGRADE_KILLS", "6"))
COPY = "keydesk.before-upgrade-from-2.db"


def import_licenses(desk: Desk, numbers: range) -> None:
    file = desk.home.with_suffix(".csv")
    rows = (
        f"KEY-{n:08}-X,c{n}@example.com,Customer {n},site{n}.example\n" for n in numbers
    )
    file.write_text("key,email,name,sites\n" + "".join(rows))
    desk("import --tier team", file)


def sizes(home: Path) -> dict[str, int]:
    return {file.name: file.stat().st_size for file in home.glob("*.db*")}


def dump(file: Path) -> dict[str, int]:
    """A checksum of each table's rows, but for the times at which migrations ran."""
    with contextlib.closing(sqlite3.connect(file)) as db:
        assert db.execute("PRAGMA quick_check").fetchall() == [("ok",)]
        query = "SELECT name FROM sqlite_master WHERE type = 'table'"
        tables = {name for (name,) in db.execute(query)} - {"_sqlx_migrations"}
        return {
            name: sum(map(hash, db.execute(f"SELECT * FROM {name}"))) for name in tables
        }


def stage(home: Path) -> str:
    """How far the upgrade got. It reads a copy, to leave the recovery to Keydesk."""
    scratch = shutil.copytree(home, home.with_name("scratch"), ignore=lambda *_: [COPY])
    with contextlib.closing(sqlite3.connect(scratch / "keydesk.db")) as db:
        tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
    shutil.rmtree(scratch)
    if "log" not in tables:
        return "copying" if (home / COPY).exists() else "not begun"
    return "moving the log" if "format1_commits" in tables else "log moved"


def open_and_kill(desk: Desk, delay: float) -> str:
    """Kills it `delay` seconds after its automatic copy appears, and gives the stage."""
    command = [desk.binary, "status"]
    with subprocess.Popen(command, env=desk.env, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (desk.home / COPY).exists():
            time.sleep(0.001)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(delay)
        process.kill()
    assert process.returncode in (0, -signal.SIGKILL)
    return stage(desk.home) if process.returncode else "finished"


def open_on_a_terminal(desk: Desk) -> str:
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
    env, shown = desk.env | {"TERM": "xterm"}, b""
    with subprocess.Popen([desk.binary, "status"], env=env, **streams) as process:
        os.close(terminal)
        # Linux ends the output with an error.
        with open(screen, "rb", buffering=0) as output, contextlib.suppress(OSError):
            while chunk := output.read(4096):
                shown += chunk
    assert process.returncode == 0, shown
    return shown.decode()


def test_an_upgrade_survives_being_killed(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server, synced = start_server(binary=format1), LICENSES * 9 // 10
    old = set_up(new_desk("old", format1))
    import_licenses(old, range(synced))
    old.join(server)
    import_licenses(old, range(synced, LICENSES))
    trade(old, "ada")
    before = contents(old)
    queued = before["status"]["pending"]
    assert len(before["licenses"]) == LICENSES + 2
    assert queued > LICENSES - synced

    desk = new_desk("new", BINARY)

    def start_again() -> None:
        shutil.rmtree(desk.home, ignore_errors=True)
        shutil.copytree(old.home, desk.home)

    start_again()
    began = time.monotonic()
    shown = open_on_a_terminal(desk)
    seconds = time.monotonic() - began
    print(f"\n{LICENSES} licenses, {queued} queued changes: {seconds:.1f} s")
    print(f"Bytes before: {sizes(old.home)}\nBytes after: {sizes(desk.home)}")
    print(f"Progress was drawn {shown.count('Upgrading the workspace')} times")
    assert "Upgrading the workspace" in shown
    assert contents(desk) == before
    whole = dump(desk.home / "keydesk.db"), dump(old.home / "keydesk.db")

    stages, again = Counter[str](), Counter[str]()
    for kill in range(KILLS):
        start_again()
        # Closer together at first, where the steps are short. The second kill cuts off
        # the next try.
        delay = seconds * (kill / KILLS) ** 2
        stages[open_and_kill(desk, delay)] += 1
        again[open_and_kill(desk, delay)] += 1
        assert desk("status")["pending"] == queued
        assert (dump(desk.home / "keydesk.db"), dump(desk.home / COPY)) == whole, delay
    print(f"First kills: {dict(stages)}\nSecond kills: {dict(again)}")
    assert stages["copying"] and stages["moving the log"], stages

    assert contents(desk) == before
    assert desk("history verify")["valid"]
    server.upgrade()
    assert desk.sync()["pushed"] == queued
    assert_verifies(server)
