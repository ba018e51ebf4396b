"""The first release's order book on today's server, and its desks beside new orders."""

from dataclasses import replace
from pathlib import Path

import pytest
import stripe_events as stripe
from conftest import Json, NewDesk, Server, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    issue,
    licenses,
    order,
    set_up,
)
from stripe_events import AGENCY, BASIL, DAY, PRO, Sale
from stripe_support import ENV, days_ago, deliver, end_of_day

# Each order's id starts with its buyer's name.
BOOK: dict[str, Json] = {
    "ada-1": {"event": "purchase"},
    "ada-2": {"event": "renewal"},
    "ada-3": {"event": "upgrade", "tier": "enterprise"},
    "bob-1": {"event": "purchase"},
    "bob-2": {"event": "refund", "refunds": "bob-1"},
    "cy-1": {"event": "purchase"},
    "cy-2": {"event": "payment_failed"},
    "dee-1": {"event": "renewal"},
}


def send(server: Server, id: str, **fields: str) -> Json:
    return order(server, id, f"{id.split('-')[0]}@example.com", **fields)


@pytest.mark.parametrize("engine", ["SQLite", "PostgreSQL"])
def test_the_order_book_becomes_orders(
    engine: str,
    format1: Path,
    new_desk: NewDesk,
    start_server: StartServer,
    request: pytest.FixtureRequest,
) -> None:
    env = {}
    if engine == "PostgreSQL":
        env["KEYDESK_DATABASE"] = request.getfixturevalue("new_database")()
    server = start_server(binary=format1, env=env)
    old = set_up(new_desk("old", format1))
    issued = old("license show", issue(old, "dee"))
    old.join(server)
    then = {id: send(server, id, **fields) for id, fields in BOOK.items()}
    old.sync()
    old("license edit --notes Kept", then["ada-1"]["key"])
    old.sync()
    before = licenses(server)

    server.upgrade()
    # A second start must find nothing left to migrate.
    server.upgrade()
    for id, fields in BOOK.items():
        assert send(server, id, **fields)["key"] == then[id]["key"]
    assert send(server, "ada-1", shop="first")["key"] == then["ada-1"]["key"]
    assert licenses(server) == before
    new = new_desk("new").join(server)
    orders = new("order list")["orders"]
    events = sorted((one["id"], one["event"]) for one in orders)
    assert events == [(id, fields["event"]) for id, fields in BOOK.items()]
    assert [one["id"] for one in orders if one["state"] == "refunded"] == ["bob-1"]

    stranger = {"id": "ada-1", "event": "purchase", "tier": "team"}
    stranger["email"] = "eve@example.com"
    admin = {"Authorization": f"Bearer {server.token}"}
    reply = server.request(
        "POST", "/api/v1/licensing/orders", json=stranger, headers=admin
    )
    assert reply.status_code == 409

    # New orders go on from the old ones.
    ada = send(server, "ada-4", event="refund", order="ada-2")
    assert (ada["tier"], ada["expires_at"]) == (
        "enterprise",
        then["ada-1"]["expires_at"],
    )
    assert send(server, "ada-5", event="refund", order="ada-3")["tier"] == "team"
    bob = send(server, "bob-3", event="renewal")
    assert (bob["status"], bob["expires_at"]) == ("active", then["bob-1"]["expires_at"])
    assert then["cy-2"]["status"] == "suspended"
    assert send(server, "cy-3", event="renewal")["status"] == "active"
    dee = send(server, "dee-2", event="refund", order="dee-1")
    assert (dee["status"], dee["expires_at"]) == ("active", issued["expires_at"])
    assert_in_step(server, old, new)
    assert_verifies(server)
    server.stop()


def test_an_old_desk_syncs_with_a_server_that_takes_orders(
    format1: Path, new_desk: NewDesk, start_server: StartServer
) -> None:
    server, sale = start_server(env=ENV), Sale("ada", PRO, start=days_ago(360))
    old = set_up(new_desk("old", format1)).join(server)
    server.tier(tier_key="team", stripe=[PRO.id])
    server.tier(tier_key="enterprise", stripe=[AGENCY.id])

    def seen_after(*events: Json) -> Json:
        deliver(server, *events)
        old.sync()
        (served,), (seen,) = licenses(server).values(), licenses(old).values()
        for name in ("key", "tier", "status", "expires_at"):
            assert seen[name] == served[name], name
        return seen

    paid = stripe.invoice_paid(sale, BASIL)
    key = seen_after(paid, stripe.invoice_payment_paid(paid, BASIL))["key"]
    dispute = stripe.dispute_created(paid, BASIL, at=days_ago(9))
    assert seen_after(dispute)["status"] == "suspended"
    old("license resume", key)
    old("license extend", key, "10")
    assert seen_after()["status"] == "active"

    # Its edit of a tier keeps the fields that it does not know.
    catalog = old.home.with_suffix(".toml")
    catalog.write_text(catalog.read_text().replace("99900", "89900"))
    old("catalog apply", catalog)
    old.sync()
    bigger = replace(sale, price=AGENCY)
    change = stripe.subscription_items_changed(sale, bigger, BASIL, at=days_ago(2))
    assert seen_after(change)["tier"] == "enterprise"
    renewed = seen_after(stripe.invoice_paid(bigger, BASIL, cycle=1))
    assert renewed["expires_at"] == end_of_day(sale.period(1)[1] + 10 * DAY)
    assert old("history verify")["valid"]

    late = new_desk("late", format1).join(server, "viewer")
    assert licenses(late, "key") == licenses(old, "key")
    for desk in (old, late):
        desk.upgrade()
    assert_in_step(server, old, late)
    orders = server.admin("GET", f"/api/v1/licenses/{key}/orders")["orders"]
    assert len(orders) == 4
    assert old("order list")["orders"] == late("order list")["orders"] == orders
    assert_verifies(server)
