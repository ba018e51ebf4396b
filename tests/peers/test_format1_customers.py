"""Transfers, merges and reinstating, beside the first release's desks and server."""

from pathlib import Path

from conftest import Desk, NewDesk, Server, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    contents,
    issue,
    licenses,
    set_up,
    site,
)


def prepare(desk: Desk) -> tuple[dict[str, str], list[str]]:
    """Gives four buyers' keys, and the three changes that format 1 does not have."""
    keys = {name: issue(desk, name) for name in ("ada", "bob", "cy", "dee")}
    desk("license cancel", keys["dee"])
    desk.sync()
    return keys, [
        f"license transfer {keys['ada']} --email eve@example.com --name Eve",
        "customer merge bob@example.com cy@example.com",
        f"license reinstate {keys['dee']}",
    ]


def owners(side: Desk | Server) -> dict[str, tuple[str, str]]:
    held = licenses(side).values()
    return {one["key"]: (one["email"].split("@")[0], one["status"]) for one in held}


def test_an_old_desk_follows_them_and_its_revocations_land(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server()
    new = set_up(new_desk("new")).join(server)
    keys, changes = prepare(new)
    old = new_desk("old", format1).join(server)
    viewer = new_desk("viewer", format1).join(server, "viewer")
    for line in changes:
        new(line)
    new.sync()

    # It has not heard of the three yet.
    old("license revoke", keys["ada"])
    sold = issue(old, "bob")
    assert_in_step(server, old, new, viewer)
    assert owners(old) == {
        keys["ada"]: ("eve", "revoked"),
        keys["bob"]: ("cy", "active"),
        keys["cy"]: ("cy", "active"),
        keys["dee"]: ("dee", "active"),
        sold: ("cy", "active"),
    }

    # Now it has, and one that joins later hears of them too.
    late = new_desk("late", format1).join(server)
    old("license revoke", keys["bob"])
    late("license revoke", keys["dee"])
    assert_in_step(server, old, late, new, viewer)
    for name in ("ada", "bob", "dee"):
        assert site(server, "validate", keys[name])["reason"] == "revoked"
    assert site(server, "validate", keys["cy"])["valid"]

    old.upgrade()
    assert_in_step(server, old)
    merged = old("customer show bob@example.com")
    assert (merged["email"], merged["licenses"]) == ("cy@example.com", 3)
    assert_verifies(server)


def test_they_wait_for_an_old_servers_upgrade(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1)
    desk = set_up(new_desk("new")).join(server)
    keys, changes = prepare(desk)
    before = contents(desk), licenses(server)
    for line in changes:
        error = desk.refusal(line)
        assert error["code"] == "unsupported_protocol", line
        assert "transfers, merges" in error["message"]
        assert "Update Keydesk there" in error["message"]
    assert desk.sync()["pushed"] == 0
    assert (contents(desk), licenses(server)) == before

    server.upgrade()
    desk.sync()
    for line in changes:
        desk(line)
    assert_in_step(server, desk)
    assert [owners(server)[key] for key in keys.values()] == [
        (name, "active") for name in ("eve", "cy", "cy", "dee")
    ]
