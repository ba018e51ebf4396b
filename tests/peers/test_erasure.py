"""Erasing a customer, and removing a desk's copy, judged by the bytes left on disk."""

import json
import queue
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from conftest import PATIENCE, Desk, Json, NewDesk, Server, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    files,
    issue,
    licenses,
    listed,
    lost_in_a_restore,
    order,
    set_up,
    site,
    trade,
)

# The search index holds runs of three letters, which in ASCII would also turn up by
# chance. A Georgian letter takes three bytes, so even two of them are telling.
GEORGIAN = "ჟღენტაძე"
NAME = f"Wyxandra {GEORGIAN}"
EMAIL, FORMER_EMAIL = "qozwyk@vuxmyrk.example", "jyxquol@zwopryx.example"
DOMAIN, FORMER_DOMAIN = "kwyzzlox.example", "plyxgorv.example"
ORG, NOTES, REASON = "Gryzmuth", "Owns a Snorquix", "Moved to Thwyxmoor"
FINGERPRINT, DEPLOYMENT = "mxyqvorp-17", "vlorqzyn-2"
ALLOWED, STRANGER, REFUSED = "hyzqwolm.example", "druxwyzq.example", "Wants Blyxnorq"
WORDS = [
    *("wyxandra", "qozwyk", "vuxmyrk", "jyxquol", "zwopryx", "kwyzzlox", "plyxgorv"),
    *("gryzmuth", "snorquix", "thwyxmoor", "mxyqvorp", "vlorqzyn", "hyzqwolm"),
    *("druxwyzq", "blyxnorq", GEORGIAN),
]
SERVER_ONLY, IN_REVIEW_ONLY = {"druxwyzq"}, {"blyxnorq"}

Hook = tuple[str, queue.Queue[Json]]


def traces(folder: Path) -> dict[str, list[str]]:
    """The files that hold a part of each word, in any letter case."""
    held = {name: data.lower() for name, data in files(folder).items()}
    found = {}
    for word in WORDS:
        size = 6 if word.isascii() else 2
        parts = [word[at : at + size].encode() for at in range(len(word) - size + 1)]
        if names := [
            name for name in held if any(part in held[name] for part in parts)
        ]:
            found[word] = names
    return found


def first_sale(desk: Desk, lic: Path) -> str:
    """What a desk can record on the customer by itself. Gives the key."""
    flags = ["--name", NAME, "--org", ORG, "--notes", NOTES, "--email", FORMER_EMAIL]
    key = desk("license issue --tier team", *flags)["key"]
    desk(f"license edit --allow-domain {ALLOWED}", key)
    desk("license edit", key, "--allow-domain", "")
    desk("activation add", key, DOMAIN)
    desk("activation add", key, FORMER_DOMAIN)
    desk("activation remove", key, FORMER_DOMAIN)
    desk("activation add --machine", FINGERPRINT, key)
    desk("license extend", key, "30", "--reason", REASON)
    desk(f"customer edit {FORMER_EMAIL} --email {EMAIL}")
    desk(f"offline issue --deployment {DEPLOYMENT}", key, "--out", lic)
    return key


def unexported(desk: Desk) -> set[str]:
    file = desk.home.with_suffix(".json")
    desk("customer export", EMAIL, file)
    text = json.dumps(json.loads(file.read_text()), ensure_ascii=False).lower()
    assert "bystander" not in text
    return {word for word in WORDS if word not in text}


def assert_still_works(server: Server, key: str) -> None:
    assert site(server, "validate", key, domain=DOMAIN)["valid"]
    assert site(server, "validate", key, domain=STRANGER)["reason"] == "not_activated"


@pytest.fixture
def hook() -> Iterator[Hook]:
    """A webhook's URL, and the calls that it gets."""
    calls: queue.Queue[Json] = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            calls.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as receiver:
        threading.Thread(target=receiver.serve_forever, args=[0.05]).start()
        yield f"http://127.0.0.1:{receiver.server_port}/", calls
        receiver.shutdown()


def test_an_erased_customer_leaves_no_trace(
    format1: Path,
    new_desk: NewDesk,
    start_server: StartServer,
    hook: Hook,
    tmp_path: Path,
) -> None:
    # All three begin in format 1, so each has a copy from before its upgrade.
    server, lic = start_server(binary=format1), tmp_path / "customer.lic"
    admin = set_up(new_desk("admin", format1))
    key = first_sale(admin, lic)
    admin.join(server)
    support = new_desk("support", format1).join(server, "support")
    for side in (server, admin, support):
        side.upgrade()
    url, calls = hook
    admin("webhook add", url)
    bystander = admin("license show", trade(admin, "bystander"))["id"]

    sold = order(server, "order-1", EMAIL, name=NAME)
    headers = {"Authorization": f"Bearer {server.token}", "Idempotency-Key": "once"}
    sale = {"json": {"tier": "team", "email": EMAIL, "name": NAME}, "headers": headers}
    repeatable = server.request("POST", "/api/v1/licenses", **sale).json()
    site(server, "activate", sold["key"], domain=DOMAIN)
    assert_still_works(server, key)
    admin("license edit", key, "--notes", f"{NOTES}, or two")
    admin.sync()
    support("license edit", key, "--notes", REFUSED)
    assert support("sync")["refused"] == 1
    viewer = new_desk("viewer").join(server, "viewer")
    while EMAIL not in json.dumps(calls.get(timeout=PATIENCE)):
        pass

    assert unexported(admin) == IN_REVIEW_ONLY
    file = json.loads(admin.home.with_suffix(".json").read_text())
    assert [one["id"] for one in file["orders"]] == ["order-1"]
    assert (len(file["licenses"]), len(file["offline_keys"])) == (3, 1)
    assert set(traces(server.data)) >= set(WORDS) - IN_REVIEW_ONLY
    assert set(traces(admin.home)) == set(WORDS) - SERVER_ONLY - IN_REVIEW_ONLY
    assert set(traces(support.home)) == set(WORDS) - SERVER_ONLY
    assert "qozwyk" in traces(viewer.home)
    for folder in (server.data, admin.home, support.home):
        assert any("before-upgrade" in name for name in traces(folder)["qozwyk"])

    before = licenses(server)
    assert support.refusal(f"customer erase {EMAIL} --yes")["code"] == "forbidden"
    headers = {"Authorization": f"Bearer {server.new_token('support')}"}
    reply = server.request(
        "POST", f"/api/v1/customers/{EMAIL}/erasure", headers=headers
    )
    assert reply.status_code == 403
    assert admin.refusal(f"customer erase {EMAIL}")["code"] == "confirmation_needed"
    preview = admin(f"customer erase {EMAIL} --dry-run")
    assert (preview["erased"], preview["licenses"], preview["offline_keys"]) == (
        False,
        3,
        1,
    )
    for words in ("Backups", "desk of support", "desk of viewer", "webhooks"):
        assert any(words in line for line in preview["out_of_reach"])
    assert licenses(server) == before

    assert admin(f"customer erase {EMAIL} --yes")["erased"]
    support.sync()
    viewer.sync()
    new = new_desk("new").join(server)
    desks = [admin, support, viewer, new]
    folders = [server.data, *(desk.home for desk in desks)]
    assert {str(folder): left for folder in folders if (left := traces(folder))} == {}
    # An offline key's text holds the name too, in base64.
    claims = lic.read_bytes().split(b".")[0][-200:]
    assert not any(claims in data for one in folders for data in files(one).values())
    assert not [word for word in WORDS if word in server.log.read_text().lower()]

    assert licenses(server).keys() == before.keys()
    assert licenses(server)[bystander] == before[bystander]
    assert_in_step(server, *desks)
    assert_verifies(server)
    while (call := calls.get(timeout=PATIENCE))["type"] != "customer.erased":
        pass
    assert not [word for word in WORDS if word in str(call).lower()]

    # Neither the shop's resends nor the customer's sites bring anything back. Nothing
    # is left that tells a resent order from another buyer's with that id.
    resent = {"id": "order-1", "event": "purchase", **sale["json"]}
    headers = {"Authorization": f"Bearer {server.token}"}
    reply = server.request(
        "POST", "/api/v1/licensing/orders", json=resent, headers=headers
    )
    assert (reply.status_code, licenses(server).keys()) == (409, before.keys())
    again = server.request("POST", "/api/v1/licenses", **sale).json()
    assert (again["key"], again["email"]) == (repeatable["key"], None)
    assert_still_works(server, key)
    site(server, "activate", key, domain=FORMER_DOMAIN)
    trusted = admin("key public")["hex"]
    verify = f"offline verify --deployment {DEPLOYMENT} --public-key {trusted} --"
    assert admin(verify, lic)["state"] == "valid"
    admin.sync()
    server.stop()
    assert (traces(server.data), traces(admin.home)) == ({}, {})


def test_a_change_queued_before_an_erasure_does_not_bring_the_customer_back(
    new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    server, admin = start_server(), set_up(new_desk("admin"))
    key = first_sale(admin, tmp_path / "customer.lic")
    admin.join(server)
    away = new_desk("away").join(server, "support")
    away("license edit", key, "--notes", REFUSED)
    away("activation add", key, STRANGER)
    away("license renew", key, "--reason", REASON)
    renewed = away("license show", key)["expires_at"]
    admin(f"customer erase {EMAIL} --yes")

    assert away("sync")["pending"] == 0
    assert_in_step(server, away, admin)
    assert site(server, "validate", key)["expires_at"] == renewed
    assert [traces(one) for one in (server.data, away.home, admin.home)] == [{}] * 3


def test_a_standalone_desk_erases_and_connects_later(
    new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    desk = set_up(new_desk("alone"))
    key = first_sale(desk, tmp_path / "customer.lic")
    trade(desk, "bystander")
    desk("bulk --all extend 5")
    unknown = SERVER_ONLY | IN_REVIEW_ONLY
    assert unexported(desk) == unknown
    assert set(traces(desk.home)) == set(WORDS) - unknown

    assert desk(f"customer erase {EMAIL} --yes")["erased"]
    assert traces(desk.home) == {}
    assert desk("history verify")["valid"]
    assert desk(f"check --domain {DOMAIN}", key)["valid"]
    desk("license renew", key)

    server, mine = start_server(), licenses(desk)
    desk.join(server)
    new = new_desk("new").join(server)
    assert licenses(server) == mine
    assert_in_step(server, desk, new)
    assert_verifies(server)
    assert [traces(one) for one in (server.data, desk.home, new.home)] == [{}] * 3
    assert_still_works(server, key)


@pytest.mark.parametrize(
    ("asked", "has_unsent"), [(True, False), (True, True), (False, False)]
)
def test_a_desk_whose_token_is_revoked_removes_its_copy(
    asked: bool,
    has_unsent: bool,
    new_desk: NewDesk,
    start_server: StartServer,
    tmp_path: Path,
) -> None:
    server, admin = start_server(), set_up(new_desk("admin"))
    key = first_sale(admin, tmp_path / "customer.lic")
    admin.join(server)
    leaver = new_desk("leaver").join(server, "support")
    assert leaver.refusal("desk remove-copy --yes")["code"] == "not_allowed"
    if has_unsent:
        issue(leaver, "unsent")

    (token,) = [one for one in admin("token list")["tokens"] if one["name"] == "leaver"]
    admin("token revoke --remove-copy" if asked else "token revoke", token["id"])
    assert listed(admin)["leaver"][1] == (
        "asked_to_remove_copy" if asked else "revoked"
    )
    assert leaver.refusal("sync")["code"] == "unauthorized"
    if has_unsent or not asked:
        # Its user decides.
        assert leaver.refusal("desk remove-copy")["code"] == "confirmation_needed"
        assert leaver("status")["licenses"] == 1 + has_unsent
        assert traces(leaver.home)
        leaver("desk remove-copy --yes")

    status = leaver("status")
    assert (status["licenses"], status["pending"]) == (0, 0)
    assert status["revocation"]["removed_copy"]
    assert traces(leaver.home) == {}
    assert not any(key.encode() in data for data in files(leaver.home).values())
    assert listed(admin)["leaver"][1] == "removed_copy"

    leaver("connect", server.url, KEYDESK_TOKEN=server.new_token("support"))
    assert_in_step(server, leaver)
    assert len(licenses(server)) == 1


@pytest.mark.parametrize("state", ["caught up", "paused", "not synced"])
def test_an_old_desk_forgets_once_it_is_upgraded(
    state: str,
    format1: Path,
    new_desk: NewDesk,
    start_server: StartServer,
    tmp_path: Path,
) -> None:
    server, old = start_server(binary=format1), set_up(new_desk("old", format1))
    key = first_sale(old, tmp_path / "customer.lic")
    old.join(server)
    server.upgrade()
    admin = new_desk("admin").join(server)
    if state == "paused":
        admin("license renew", key)
    admin(f"customer erase {EMAIL} --yes")
    if state == "paused":
        assert old.refusal("sync")["code"] == "unsupported_protocol"
    elif state == "caught up":
        old.sync()
    late = new_desk("late", format1).join(server)
    assert traces(old.home)

    old.upgrade()
    assert_in_step(server, old)
    assert [traces(one) for one in (server.data, old.home, late.home)] == [{}] * 3
    assert old(f"check --domain {DOMAIN}", key)["valid"]


def test_an_erasure_that_a_restore_lost_is_put_back(
    new_desk: NewDesk, start_server: StartServer, tmp_path: Path
) -> None:
    server, admin = start_server(), set_up(new_desk("admin"))
    key = first_sale(admin, tmp_path / "customer.lic")
    admin.join(server)
    with lost_in_a_restore(server, tmp_path / "backup"):
        admin(f"customer erase {EMAIL} --yes")
    assert traces(server.data)

    assert admin("sync")["lost"]
    admin("review retry --lost")
    assert_in_step(server, admin)
    assert_verifies(server)
    assert (traces(server.data), traces(admin.home)) == ({}, {})
    assert_still_works(server, key)
