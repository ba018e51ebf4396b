"""Desks and servers of the first release and of today, side by side."""

import subprocess
from collections import Counter
from pathlib import Path

import pytest
from conftest import BINARY, Desk, NewDesk, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    history,
    issue,
    licenses,
    listed,
    lost_in_a_restore,
    order,
    set_up,
    site,
    trade,
)


def version(binary: Path) -> str:
    return subprocess.check_output([binary, "--version"], text=True).split()[-1]


def assert_paused(desk: Desk) -> None:
    assert desk.refusal("sync")["code"] == "unsupported_protocol"
    assert desk("review list")["total"] == 0


def test_old_desks_go_on_when_the_server_is_upgraded(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1)
    admin = set_up(new_desk("admin", format1)).join(server)
    key = trade(admin, "ada")
    admin.sync()
    viewer = new_desk("viewer", format1).join(server, "viewer")
    # One desk is behind and one has a queue when the server is upgraded.
    order(server, "order-1", "bob@example.com")
    admin("license renew", key)
    server.upgrade()
    assert admin.sync()["pushed"] == 1
    assert_in_step(server, admin, viewer)

    # Format 1's log has no words for tokens and webhooks.
    new = new_desk("new").join(server)
    new("token revoke", new("token create --role shop --name Shop")["id"])
    new("webhook remove", new("webhook add", f"{server.url}/nowhere")["id"])
    assert admin.sync()["pulled"] == 0
    trade(new, "cy")
    new.sync()
    site(server, "activate", key, domain="second.example")
    admin("license suspend", key)
    late = new_desk("late", format1).join(server)
    late_viewer = new_desk("late-viewer", format1).join(server, "viewer")
    issue(late, "dee")
    old = [admin, viewer, late, late_viewer]
    assert_in_step(server, new, *old)
    assert len(licenses(server)) == 6
    assert not site(server, "validate", key)["valid"]
    assert history(late) == history(admin)
    assert listed(new) == {
        "new": (version(BINARY), "current"),
        **{desk.home.name: (version(format1), "older") for desk in old},
    }

    for desk in old:
        desk.upgrade()
    assert_in_step(server, new, *old)
    assert history(admin) == history(late) == history(new)
    assert set(listed(new).values()) == {(version(BINARY), "current")}
    assert_verifies(server)


def test_an_old_desk_that_has_caught_up_syncs_through_an_erasure(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server()
    new = set_up(new_desk("new")).join(server)
    issue(new, "ada", "--name", "Ada Quill", "--notes", "Prefers calls")
    new.sync()
    old = new_desk("old-laptop", format1).join(server)
    viewer = new_desk("old-viewer", format1).join(server, "viewer")

    preview = new("customer erase ada@example.com --dry-run")
    for name in ("old-laptop", "old-viewer"):
        (line,) = [line for line in preview["out_of_reach"] if name in line]
        assert version(format1) in line
    new("customer erase ada@example.com --yes")
    issue(old, "bob")
    for desk in (old, viewer):
        desk.sync()
        assert licenses(desk, "key") == licenses(server, "key", "erased")
        assert desk("license list --search quill")["total"] == 0
        assert desk("history verify")["valid"]


@pytest.mark.parametrize("role", ["admin", "viewer"])
def test_an_old_desk_that_needs_erased_entries_pauses_until_it_is_upgraded(
    role: str, format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1)
    admin = set_up(new_desk("admin", format1))
    kept = issue(admin, "bob")
    admin.join(server)
    old = new_desk("old", format1).join(server, role)
    server.upgrade()
    admin.upgrade()
    trade(admin, "ada")
    admin("customer erase ada@example.com --yes")

    assert_paused(old)
    if role == "admin":
        old("license revoke", kept)
        sold = issue(old, "cy")
        old("license renew", sold)
        expiry = old("license show", sold)["expires_at"]
        assert_paused(old)
        assert site(server, "validate", kept)["reason"] == "revoked"
        assert site(server, "validate", sold)["expires_at"] == expiry
    served = licenses(server)
    assert_paused(old)
    assert listed(admin)["old"] == (version(format1), "paused")

    old.upgrade()
    assert_in_step(server, old, admin)
    assert licenses(server) == served
    assert old("review list")["total"] == 0
    assert listed(admin)["old"] == (version(BINARY), "current")
    assert_verifies(server)


@pytest.mark.parametrize("role", ["admin", "viewer"])
def test_an_old_desk_joins_after_an_erasure(
    role: str, format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server()
    new = set_up(new_desk("new")).join(server)
    trade(new, "ada")
    key = trade(new, "bob")
    new("customer erase ada@example.com --yes")

    old = new_desk("old", format1).join(server, role)
    assert licenses(old, "key") == licenses(server, "key", "erased")
    issue(new, "cy")
    new.sync()
    if role == "admin":
        old("license renew", key)
    old.sync()
    assert licenses(old, "key") == licenses(server, "key", "erased")
    assert old("history verify")["valid"]

    if role == "admin":
        old("license suspend", key)
    old.upgrade()
    assert_in_step(server, old, new)
    assert site(server, "validate", key)["valid"] == (role == "viewer")


@pytest.mark.parametrize("backed_up_by", ["format 1", "today"])
def test_an_old_desk_puts_back_what_a_restored_server_lost(
    backed_up_by: str,
    format1: Path,
    new_desk: NewDesk,
    start_server: StartServer,
    tmp_path: Path,
) -> None:
    server = start_server(binary=format1)
    old = set_up(new_desk("old", format1))
    key = issue(old, "ada")
    old.join(server)
    viewer = new_desk("viewer", format1).join(server, "viewer")
    if backed_up_by == "today":
        server.upgrade()
    with lost_in_a_restore(server, tmp_path / "backup"):
        old("license revoke", key)
        issue(old, "bob")
        old.sync()
        viewer.sync()
        before = licenses(server)
    assert site(server, "validate", key)["valid"]
    since = order(server, "order-1", "cy@example.com")["id"]

    assert old("sync")["lost"] == 2
    old("review retry --lost")
    old.sync()
    viewer("sync")
    assert_in_step(server, old, viewer)
    after = licenses(server)
    assert after.pop(since)
    assert after == before
    assert_verifies(server)


def test_an_old_desk_loses_nothing_to_a_restore_from_before_its_last_pull(
    format1: Path, new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    """The backup has the entries, but no note that this desk has pulled them."""
    server = start_server()
    new = set_up(new_desk("new")).join(server)
    old = new_desk("old", format1).join(server)
    issue(new, "ada")
    new.sync()
    with lost_in_a_restore(server, tmp_path / "backup"):
        old.sync()
    before = licenses(server)
    old.sync()
    assert old("review list")["total"] == 0
    assert_in_step(server, old, new)
    assert licenses(server) == before


def test_an_old_desk_that_joined_after_an_erasure_survives_a_restore(
    format1: Path, new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    server = start_server()
    new = set_up(new_desk("new")).join(server)
    issue(new, "ada")
    key = issue(new, "bob")
    new("customer erase ada@example.com --yes")
    old = new_desk("old", format1)
    old("connect", server.url, KEYDESK_TOKEN=server.token)
    with lost_in_a_restore(server, tmp_path / "backup"):
        old.sync()
        old("license revoke", key)
        old.sync()

    old("sync")
    old("review retry --lost")
    old.sync()
    assert site(server, "validate", key)["reason"] == "revoked"
    assert licenses(old) == licenses(server, "erased")
    assert old("review list")["total"] == 0


def test_a_new_desk_works_with_an_old_server_and_through_its_upgrade(
    format1: Path, new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    server = start_server(binary=format1)
    new = set_up(new_desk("new"))
    key = trade(new, "ada")
    new("offline issue", key)
    new.join(server)
    old = new_desk("old", format1).join(server)
    viewer = new_desk("viewer").join(server, "viewer")
    trade(old, "bob")
    site(server, "activate", key, domain="second.example")
    assert_in_step(server, old, new, viewer)
    assert history(new) == history(old)

    # Edits of two fields both hold; of one field, the second goes to review.
    old("license edit --notes Theirs --grace-days 9", key)
    new("license edit --notes Mine", key)
    new("license edit --max-activations 7", key)
    old.sync()
    assert new("sync")["refused"] == 1
    (item,) = new("review list")["items"]
    assert "Mine" in item["error"]["conflict"]["mine"]
    assert "Theirs" in item["error"]["conflict"]["theirs"]
    new("review retry", item["id"])
    assert_in_step(server, new, old)
    shown = old("license show", key)
    assert (shown["notes"], shown["grace_days"], shown["max_activations"]) == (
        "Mine",
        9,
        7,
    )

    status = new("status")
    assert status["server_version"] is None
    assert any("erasing" in words for words in status["needs_newer_server"])
    for line in (
        ["customer erase ada@example.com --yes"],
        ["customer export ada@example.com", tmp_path / "ada.json"],
        ["desk list"],
        [
            "token revoke --remove-copy",
            new("token create --role shop --name Shop")["id"],
        ],
    ):
        error = new.refusal(*line)
        assert error["code"] == "unsupported_protocol"
        assert "Update Keydesk there" in error["message"]

    # It is behind and has a queue when the server is upgraded.
    sold = order(server, "order-1", "cy@example.com")["id"]
    new("license renew", key)
    mine, entries = licenses(new), history(new)
    server.upgrade()
    assert new.sync()["pushed"] == 1
    assert_in_step(server, new, old, viewer)
    after = licenses(server)
    assert after.pop(sold)
    assert after == mine
    times = Counter(entry["id"] for entry in history(new))
    assert set(times.values()) == {1}
    # The sale, and the entry that makes a record of its order.
    assert len(times) == len(entries) + 2
    assert [one["id"] for one in new("order list")["orders"]] == ["order-1"]
    assert all(entry["id"] in times for entry in entries)

    status = new("status")
    assert status["server_version"] == version(BINARY)
    assert status["needs_newer_server"] == []
    assert new("customer erase ada@example.com --yes")["erased"]
    assert_in_step(server, new, viewer)
    assert_verifies(server)
