"""Made-up records for stories with desks, and ways to compare what each side holds."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from conftest import BINARY, Desk, Json, Server

CATALOG = """
[[products]]
code = "crm"
name = "Fernhill CRM"

[[tiers]]
key = "team"
name = "Team"
products = ["crm"]
limits = { users = 25 }
price = 14900
currency = "USD"
max_activations = 3

[[tiers]]
key = "enterprise"
name = "Enterprise"
products = ["*"]
price = 99900
currency = "USD"
max_activations = -1
"""
# What today's JSON has and format 1's lacks, each with a test for the values that say
# nothing more than format 1 does. Its `status` tells of one suspension.
NEWER_FIELDS: dict[str, Callable[[Any], bool]] = {
    "erased": lambda erased: not erased,
    "reapplied_by": lambda name: not name,
    "customer_page": lambda is_on: not is_on,
    "dev_sites": lambda patterns: not patterns,
    "quantity": lambda quantity: quantity == 1,
    "renews": lambda renews: renews is None,
    "stripe_subscription": lambda id: id is None,
    "suspensions": lambda suspensions: len(suspensions) <= 1,
}


def set_up(desk: Desk) -> Desk:
    """Makes a workspace with a signing key and a catalog."""
    catalog = desk.home.with_suffix(".toml")
    catalog.write_text(CATALOG)
    desk("init --issuer Fernhill")
    desk("catalog apply", catalog)
    return desk


def issue(desk: Desk, name: str, *flags: str) -> str:
    """Sells to NAME@example.com, and gives the key."""
    return desk(f"license issue --tier team --email {name}@example.com", *flags)["key"]


def trade(desk: Desk, name: str) -> str:
    """Makes changes of many kinds to two new licenses, and gives the live one's key."""
    key = issue(desk, name, "--name", f"Zoë {name}", "--notes", 'Said "hi"\nand left')
    desk("activation add", key, f"{name}.example")
    desk("license change-tier", key, "enterprise")
    desk("undo", desk("license suspend --reason Unpaid", key)["change_id"])
    desk(f"customer edit {name}@example.com --org org-{name}")
    desk("license revoke --reason Fraud", issue(desk, f"{name}-gone"))
    return key


def site(server: Server, action: str, key: str, **fields: Any) -> Json:
    """What a customer's product asks: `validate`, `activate` or `deactivate`."""
    body = {"dlid": key, **fields}
    reply = server.request("POST", f"/api/v1/licensing/{action}", json=body)
    assert reply.ok, reply.text
    return reply.json()


def order(server: Server, id: str, email: str, **fields: Any) -> Json:
    body = {"id": id, "event": "purchase", "email": email, "tier": "team", **fields}
    return server.admin("POST", "/api/v1/licensing/orders", body)


@contextmanager
def lost_in_a_restore(server: Server, backup: Path) -> Iterator[None]:
    """Afterwards today's server runs on a backup from before."""
    server.cli("server", "backup", backup, "--data", server.data)
    yield
    server.stop()
    server.binary = BINARY
    server.cli("server", "restore", backup, "--force", "--data", server.data)
    server.resume()


def without(value: Any, *names: str) -> Any:
    """Drops these fields at any depth, and those of `NEWER_FIELDS` that say nothing."""
    if isinstance(value, list):
        return [without(item, *names) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        name: without(item, *names)
        for name, item in value.items()
        if name not in names and not (name in NEWER_FIELDS and NEWER_FIELDS[name](item))
    }


def exported(desk: Desk, *flags: str) -> Json:
    file = desk.home.with_suffix(".json")
    desk("export", file, *flags)
    return without(json.loads(file.read_text()))


def history(desk: Desk) -> list[Json]:
    """Newest first, queued changes included."""
    return exported(desk, "--history")["history"]


def contents(desk: Desk) -> Json:
    """All that a user can see of a workspace."""
    status = desk("status")
    return {
        "licenses": exported(desk)["licenses"],
        "history": history(desk),
        "offline": without(desk("offline list")),
        "review": without(desk("review list")),
        "catalog": without(desk("catalog export")),
        "settings": without(desk("settings")),
        "status": {name: status[name] for name in ("pending", "public_key", "server")},
    }


def licenses(side: Desk | Server, *but: str) -> dict[str, Json]:
    """By id. Last-seen times are left out, since the server writes them down late."""
    if isinstance(side, Desk):
        page = side("license list --limit 200")
    else:
        page = side.admin("GET", "/api/v1/licenses?limit=200")
    assert page["next"] is None
    return {one["id"]: without(one, "last_seen_at", *but) for one in page["licenses"]}


def assert_in_step(server: Server, *desks: Desk) -> None:
    """After a sync, each desk has the server's licenses and a history that verifies."""
    for desk in [*desks, *desks[:-1]]:
        desk.sync()
    for desk in desks:
        is_viewer = desk("status")["actor"]["role"] == "viewer"
        hidden = ["key"] if is_viewer else []
        assert licenses(desk, *hidden) == licenses(server, *hidden), desk.home.name
        if is_viewer:
            held = b"".join(files(desk.home).values())
            assert not [
                one for one in licenses(server).values() if one["key"].encode() in held
            ]
        assert desk("history verify")["valid"]


def assert_verifies(server: Server) -> None:
    assert server.cli("server", "verify", "--data", server.data)["valid"]


def listed(admin: Desk) -> dict[str, tuple[str, str]]:
    """Each desk's version and state, by its name."""
    desks = admin("desk list")["desks"]
    found = {desk["name"]: (desk["version"], desk["state"]) for desk in desks}
    assert len(found) == len(desks), desks
    return found


def files(folder: Path) -> dict[str, bytes]:
    """All but SQLite's log index and an empty log, which hold no data.

    Format 1 sometimes leaves those behind when it refuses a database.
    """
    paths = (path for path in folder.rglob("*") if path.is_file())
    found = {str(path.relative_to(folder)): path.read_bytes() for path in paths}
    return {
        name: data
        for name, data in found.items()
        if not name.endswith("-shm") and (data or not name.endswith("-wal"))
    }
