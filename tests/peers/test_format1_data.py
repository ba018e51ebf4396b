"""Today's program on the first release's files, and the first release on today's."""

from pathlib import Path

import pytest
from conftest import BINARY, NewDesk, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    contents,
    files,
    history,
    issue,
    licenses,
    order,
    set_up,
    site,
    trade,
)


def test_a_workspace_with_queued_changes_opens_whole_and_syncs(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1)
    desk = set_up(new_desk("ann", format1)).join(server)
    key = trade(desk, "ada")
    desk.sync()
    server.change(desk("license show", key), expires_at="2041-01-01T00:00:00Z")
    desk("license edit --expires 2042-02-02", key)
    assert desk("sync")["refused"] == 1
    desk("license renew", key)
    trade(desk, "bob")
    before = contents(desk)
    queued = [entry["id"] for entry in before["history"] if entry["pending"]]
    assert len(queued) == before["status"]["pending"] == 9
    assert before["review"]["total"] == 1

    desk.upgrade()
    assert contents(desk) == before
    assert desk("history verify")["valid"]
    assert desk("license list --search bob.example")["total"] == 1

    server.upgrade()
    mine = licenses(desk)
    assert desk.sync()["pushed"] == len(queued)
    assert licenses(server) == mine
    ids = [entry["id"] for entry in history(desk)]
    assert [id for id in ids if id in queued] == queued
    desk("review retry", before["review"]["items"][0]["id"])
    assert_in_step(server, desk)
    assert licenses(server)[desk("license show", key)["id"]]["expires_at"].startswith(
        "2042-02-02"
    )
    assert_verifies(server)


def test_a_standalone_workspace_opens_whole_and_connects_later(
    format1: Path, new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    desk = set_up(new_desk("ann", format1))
    key = trade(desk, "ada")
    lic = tmp_path / "ada.lic"
    desk("offline issue --deployment plant-1", key, "--out", lic)
    change = desk("license extend", key, "30")["change_id"]
    trusted = desk("key public")["hex"]
    verify = f"offline verify --deployment plant-1 --public-key {trusted} --"
    before = contents(desk), desk(verify, lic), desk("offline inspect", lic)

    desk.upgrade()
    assert (contents(desk), desk(verify, lic), desk("offline inspect", lic)) == before
    assert desk("history verify")["valid"]

    # The automatic copy is a way back.
    (copy,) = desk.home.glob("*.before-upgrade-from-*.db")
    back = new_desk("back", format1)
    back("restore", copy)
    assert contents(back) == before[0]

    # Its changes can still be undone, and its key signs what format 1 accepts.
    desk("undo", change)
    desk("offline issue --deployment plant-1", key, "--out", lic)
    assert back(verify, lic)["state"] == "valid"

    server, mine = start_server(), licenses(desk)
    assert_in_step(server, desk.join(server))
    assert licenses(server) == mine


def test_a_backup_restores_with_its_queue(
    format1: Path, new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    server = start_server(binary=format1)
    old = set_up(new_desk("old", format1)).join(server)
    trade(old, "ada")
    old.sync()
    key = issue(old, "bob")
    backup = tmp_path / "backup.db"
    old("backup", backup)
    saved = backup.read_bytes()

    desk = new_desk("new")
    desk("restore", backup)
    assert contents(desk) == contents(old)
    assert desk("history verify")["valid"]
    assert backup.read_bytes() == saved

    server.upgrade()
    assert_in_step(server, desk.join(server))
    assert site(server, "validate", key)["valid"]


@pytest.mark.parametrize("source", ["database", "backup"])
def test_a_server_opens_whole(
    source: str,
    format1: Path,
    new_desk: NewDesk,
    start_server: StartServer,
    tmp_path: Path,
) -> None:
    server = start_server(binary=format1)
    old = set_up(new_desk("old", format1)).join(server)
    old("offline issue --yes", trade(old, "ada"))
    old.sync()
    sold = order(server, "order-1", "bob@example.com")
    site(server, "activate", sold["key"], domain="bob.example")
    old.sync()
    before, entries = licenses(server), history(old)

    if source == "database":
        server.upgrade()
    else:
        backup = tmp_path / "backup"
        server.cli("server", "backup", backup, "--data", server.data)
        saved = files(backup)
        server.stop()
        server.binary, server.data = BINARY, tmp_path / "restored"
        server.cli("server", "restore", backup, "--data", server.data)
        assert files(backup) == saved
        server.resume()

    assert_verifies(server)
    assert list(licenses(server).items()) == list(before.items())
    key = server.cli("server", "public-key", "--data", server.data)
    assert key["hex"] == server.public_key
    assert site(server, "validate", sold["key"], domain="bob.example")["valid"]
    assert order(server, "order-1", "bob@example.com")["key"] == sold["key"]

    new = new_desk("new").join(server)
    assert history(new)[-len(entries) :] == entries
    assert contents(new)["offline"] == contents(old)["offline"]
    assert_in_step(server, old, new)


def test_a_server_that_is_running_is_not_upgraded_under_it(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1)
    error = new_desk("shell").refusal("server verify --data", server.data)
    assert "Stop it first" in error["message"]
    assert site(server, "validate", server.issue(server.tier())["key"])["valid"]


def test_format_1_refuses_a_newer_workspace_and_changes_nothing(
    format1: Path, new_desk: NewDesk, tmp_path: Path
) -> None:
    desk = set_up(new_desk("ann"))
    issue(desk, "ada")
    desk("backup", tmp_path / "newer.db")
    before = files(desk.home)
    desk.binary = format1
    for line in ("status", "sync", "license issue --tier team --email b@example.com"):
        assert desk.refusal(line)["code"] == "newer_version"
    assert files(desk.home) == before

    old = set_up(new_desk("old", format1))
    held = contents(old)
    assert old.refusal("restore", tmp_path / "newer.db")["code"] == "newer_version"
    assert contents(old) == held


def test_format_1_refuses_a_newer_server_and_changes_nothing(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server()
    server.issue(server.tier())
    server.stop()
    before, shell = files(server.data), new_desk("shell", format1)
    for line in ("run --listen 127.0.0.1:0", "token --role admin --name ann"):
        error = shell.refusal(f"server {line} --data", server.data)
        assert error["code"] == "newer_version"
    assert files(server.data) == before
