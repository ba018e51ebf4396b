"""Webhooks beside a slow one, and for a license with many sites.

KEYDESK_WEBHOOK_SITES sets how many; `-s` shows the figures.
"""

import contextlib
import os
import sqlite3

from conftest import Server, StartServer, until
from desk_support import site
from webhook_support import webhook

SITES = int(os.environ.get("KEYDESK_WEBHOOK_SITES", "200"))


def test_a_slow_webhook_holds_up_no_other(server: Server) -> None:
    tier, count = server.tier(), 40
    with webhook(server) as slow, webhook(server) as quick:
        slow.answering.clear()
        for _ in range(count):
            server.issue(tier)
        until(lambda: len(quick.events) == count and slow.events)
        # The slow one's first calls are still open: none has been given up.
        port = f":{slow.server_port}/"
        assert {
            one["attempts"] for one in server.deliveries() if port in one["to"]
        } == {0}
        slow.answering.set()
        until(lambda: len(slow.events) == count)


def stored_bytes(server: Server) -> int:
    (file,) = server.data.glob("*.db")
    with contextlib.closing(sqlite3.connect(f"file:{file}?mode=ro", uri=True)) as db:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return db.execute(query).fetchone()[0]


def test_many_sites_on_one_license_stay_small(start_server: StartServer) -> None:
    server = start_server()
    key = server.issue(server.tier(max_activations=-1))["key"]
    before = stored_bytes(server)
    with webhook(server) as receiver:
        for number in range(SITES):
            site(server, "activate", key, domain=f"site{number}.example.com")
        until(lambda: len(receiver.events) == SITES)
    each = (stored_bytes(server) - before) // SITES
    print(f"\n{SITES} sites: {stored_bytes(server)} bytes, {each} for each")
    # Storing every site with every event takes 12,000 bytes each at 200 sites.
    assert each < 6000

    for event in receiver.events:
        sites = [one["domain"] for one in event["data"]["license"]["activations"]]
        assert event["type"] == "license.activated"
        assert any(domain in event["data"]["summary"] for domain in sites)
    assert (
        max(len(one["data"]["license"]["activations"]) for one in receiver.events)
        == SITES
    )
