"""Stripe's webhook: what it refuses, and sales that match nothing yet."""

import itertools
import json
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pytest
import stripe as sdk
import stripe_events as stripe
from conftest import NewDesk, Server, StartServer
from desk_support import CATALOG, set_up
from mail_support import KEY_MAIL, smtp_server, text, wait_until_sent
from stripe_events import AGENCY, BASIL, LIFETIME, OLD, PRO, Sale, encode, sign
from stripe_support import (
    ENV,
    SECRET,
    days_ago,
    deliver,
    end_of_day,
    post,
    post_signed,
    unmatched,
)

LIVE_SECRET = "whsec_made_up_for_live_mode"
OTHER = "whsec_made_up_for_another_endpoint"


def sale_to(name: str, price: stripe.Price = LIFETIME, link: str = "Sold") -> Sale:
    buyer = {"email": f"{name}@example.com", "link": f"plink_{link}"}
    return Sale(name, price, start=days_ago(40), **buyer)


@pytest.fixture(scope="module")
def shop(start_server: StartServer) -> Server:
    server = start_server(env={"KEYDESK_STRIPE_SECRET": f"{LIVE_SECRET},{SECRET}"})
    server.tier(stripe=["plink_Sold"])
    return server


def mac(body: bytes, now: int | str) -> str:
    return sign(body, SECRET, now).split("v1=")[1]


# Each gives the header for a body at a time.
Header = Callable[[bytes, int], str | None]
GOOD: dict[str, Header] = {
    "plain": lambda body, now: sign(body, SECRET, now),
    "four minutes old": lambda body, now: sign(body, SECRET, now - 240),
    "from the future": lambda body, now: sign(body, SECRET, now + 86400),
    "rolled, old secret first": lambda body, now: sign(body, [OTHER, SECRET], now),
    "rolled, old secret last": lambda body, now: sign(body, [SECRET, OTHER], now),
    "the server's other secret": lambda body, now: sign(body, LIVE_SECRET, now),
    "with v0": lambda body, now: f"{sign(body, SECRET, now)},v0={'0' * 64}",
    "after a v1 that is no hex": lambda body, now: f"t={now},v1=z,v1={mac(body, now)}",
    "time last": lambda body, now: f"v1={mac(body, now)},t={now}",
}
BAD: dict[str, Header] = {
    "none": lambda body, now: None,
    "empty": lambda body, now: "",
    "nonsense": lambda body, now: "nonsense",
    "old": lambda body, now: sign(body, SECRET, now - 310),
    "another secret": lambda body, now: sign(body, OTHER, now),
    "two other secrets": lambda body, now: sign(body, [OTHER, OTHER + "2"], now),
    "secret without its prefix": lambda body, now: sign(body, SECRET[6:], now),
    "another body": lambda body, now: sign(body + b"\n", SECRET, now),
    "another time": lambda body, now: f"t={now + 1},v1={mac(body, now)}",
    "v0 only": lambda body, now: f"t={now},v0={mac(body, now)}",
    "no signature": lambda body, now: f"t={now}",
    "empty signature": lambda body, now: f"t={now},v1=",
    "half a signature": lambda body, now: f"t={now},v1={mac(body, now)[:32]}",
    "upper case": lambda body, now: f"t={now},v1={mac(body, now).upper()}",
    "after a space": lambda body, now: f"t={now}, v1={mac(body, now)}",
    "no time": lambda body, now: f"v1={mac(body, now)}",
    "time in words": lambda body, now: f"t=now,v1={mac(body, 'now')}",
    "old, with a fresh time too": lambda body, now: f"{sign(body, SECRET, 1)},t={now}",
    "earliest time": lambda body, now: sign(body, SECRET, -(2**63)),
}


def sdk_accepts(body: bytes, header: str | None, secret: str) -> bool:
    try:
        sdk.Webhook.construct_event(body, header, secret)
    except sdk.SignatureVerificationError:
        return False
    return True


@pytest.mark.parametrize("case", GOOD | BAD)
def test_the_stripe_package_agrees_on_a_signature(shop: Server, case: str) -> None:
    sale, is_good = sale_to(f"signed-{list(GOOD | BAD).index(case)}"), case in GOOD
    body = encode(stripe.checkout_completed(sale, BASIL))
    header = (GOOD | BAD)[case](body, int(time.time()))
    assert (
        any(sdk_accepts(body, header, one) for one in (SECRET, LIVE_SECRET)) == is_good
    )

    before = shop.admin("GET", "/api/v1/stripe")
    reply = post(shop, body, header)
    assert reply.status_code == (200 if is_good else 400), reply.text
    assert len(shop.licenses_of(sale.email)) == is_good
    if not is_good:
        assert "signature" in reply.json()["error"]["message"].lower()
        assert shop.admin("GET", "/api/v1/stripe") == before


CHECKOUT = stripe.checkout_completed(sale_to("malformed"), OLD)
THIN = {"id": "evt_1", "type": "invoice.paid", "related_object": {"id": "in_1"}}
BAD_BODIES = {
    "empty": b"",
    "cut off": encode(CHECKOUT)[:-20],
    "not UTF-8": json.dumps(CHECKOUT, ensure_ascii=False).encode("latin-1"),
    "a list": b"[]",
    "null": b"null",
    "nested too deep": b"[" * 5000,
    "no type": encode(CHECKOUT | {"type": None}),
    "no time": encode(CHECKOUT | {"created": "today"}),
    "a time out of range": encode(CHECKOUT | {"created": 2**62}),
    "no object": encode(CHECKOUT | {"data": {"object": "cs_1"}}),
    "thin": encode(THIN),
}


@pytest.mark.parametrize("case", BAD_BODIES)
def test_a_signed_body_that_is_no_event_changes_nothing(
    shop: Server, case: str
) -> None:
    before = shop.admin("GET", "/api/v1/stripe")
    reply = post_signed(shop, BAD_BODIES[case])
    assert reply.status_code == 400, reply.text
    assert reply.json()["error"]["message"]
    assert shop.admin("GET", "/api/v1/stripe") == before
    assert shop.licenses_of("malformed@example.com") == []


@pytest.mark.parametrize("kind", ["invoice.created", "customer.updated", "made.up"])
def test_an_unknown_type_is_acknowledged(shop: Server, kind: str) -> None:
    deliver(shop, CHECKOUT | {"type": kind})
    setup = shop.admin("GET", "/api/v1/stripe")
    assert (setup["last_event"]["type"], setup["unmatched"]) == (kind, [])
    assert shop.licenses_of("malformed@example.com") == []


ODD_FIELDS = {
    "no name": {"customer_details": {"name": None}},
    "a long name": {"customer_details": {"name": "Ada " * 500}},
    "a name with a NUL": {"customer_details": {"name": "Ada\0Quill"}},
    "no amount": {"amount_total": None, "currency": None},
    "an unknown currency": {"currency": "usdc"},
    "another use of metadata": {"metadata": {"keydesk_tier": "gone", "tier": 3}},
}


@pytest.mark.parametrize("case", ODD_FIELDS)
def test_no_sale_is_lost_over_an_optional_field(shop: Server, case: str) -> None:
    sale = sale_to(f"odd-{list(ODD_FIELDS).index(case)}")
    event = stripe.checkout_completed(sale, OLD)
    checkout = event["data"]["object"]
    checkout |= ODD_FIELDS[case]
    checkout["customer_details"] = checkout["customer_details"] | {"email": sale.email}
    deliver(shop, event)
    assert [one["status"] for one in shop.licenses_of(sale.email)] == ["active"]


def test_a_second_purchase_is_a_second_license(shop: Server) -> None:
    first = sale_to("twice")
    paid = stripe.checkout_completed(first, OLD)
    deliver(shop, paid, stripe.checkout_completed(replace(first, tag="again"), OLD))
    deliver(shop, stripe.charge_refunded(paid, OLD, at=days_ago(2)))
    statuses = sorted(one["status"] for one in shop.licenses_of(first.email))
    assert statuses == ["active", "cancelled"]


def test_the_secret_is_set_by_an_admin_unless_the_environment_has_one(
    server: Server, shop: Server
) -> None:
    body = encode(CHECKOUT | {"type": "made.up"})
    assert post_signed(server, body, "").status_code == 400
    for side, is_overruled in ((server, False), (shop, True)):
        setup = side.admin("PUT", "/api/v1/stripe", {"secret": OTHER})
        assert (setup["has_secret"], setup["from_environment"]) == (True, is_overruled)
        assert post_signed(side, body, OTHER).ok != is_overruled
        assert "made_up" not in json.dumps(setup) + side.log.read_text()
    server.admin("PUT", "/api/v1/stripe", {"secret": None})
    assert post_signed(server, body, OTHER).status_code == 400


def test_unmatched_sales_outlast_a_kill_and_are_applied_once_they_can_be(
    start_server: StartServer, new_desk: NewDesk
) -> None:
    ada, bob = sale_to("ada", PRO, "A"), sale_to("bob", link="B")
    cy = sale_to("cy", AGENCY, "C")
    paid = stripe.invoice_paid(ada, BASIL)
    with smtp_server() as inbox:
        server = start_server(env=ENV | inbox.env)
        desk = set_up(new_desk("admin")).join(server)
        deliver(
            server,
            stripe.charge_refunded(paid, BASIL, at=days_ago(9), refunded=900),
            stripe.invoice_payment_paid(paid, BASIL),
            stripe.subscription_cancel_scheduled(ada, BASIL, at=days_ago(2)),
            paid,
            stripe.checkout_completed(bob, OLD),
            stripe.invoice_paid(cy, OLD),
        )
        waiting = unmatched(server)
        shown = waiting[ada.id("sub")]
        assert (shown["email"], shown["amount"]) == (ada.email, 4900)
        assert shown["item"] == PRO.id
        server.kill()
        server.resume()
        assert unmatched(server) == waiting
        assert server.admin("GET", "/api/v1/licenses")["licenses"] == []

        # The catalog gains the id on a desk.
        catalog = desk.home.with_suffix(".toml")
        catalog.write_text(f'{CATALOG}stripe = ["{PRO.id}"]\n')
        desk("catalog apply", catalog)
        desk.sync()
        (license,) = server.licenses_of(ada.email)
        assert (license["tier"], license["renews"]) == ("enterprise", False)
        assert license["expires_at"] == end_of_day(ada.period(0)[1])
        desk.sync()
        orders = desk("order list", license["key"])["orders"]
        assert [one["state"] for one in orders if one["state"]] == ["partly_refunded"]

        # And over HTTP.
        server.tier(tier_key="agency", stripe=[AGENCY.product])
        assert [one["tier"] for one in server.licenses_of(cy.email)] == ["agency"]

        # A sale that is given its tier teaches the catalog.
        (left,) = desk("stripe show")["unmatched"]
        assert desk.refusal("stripe assign --tier gone", left["id"])
        desk("stripe assign --tier team", left["id"])
        dee = sale_to("dee", link="B")
        deliver(server, stripe.checkout_completed(dee, OLD), paid)
        assert unmatched(server) == {}
        wait_until_sent(server)
        for buyer in (ada, bob, cy, dee):
            (license,) = server.licenses_of(buyer.email)
            assert license["key"] in text(inbox.one(buyer.email, KEY_MAIL))


def test_a_subscription_from_before_keydesk_is_given_its_license(
    start_server: StartServer,
) -> None:
    server, sale = (
        start_server(env=ENV),
        replace(sale_to("ada", PRO), start=days_ago(400)),
    )
    held = server.issue(
        server.tier(stripe=[PRO.id]), expires_at=end_of_day(days_ago(35))
    )
    deliver(server, stripe.invoice_paid(sale, OLD, cycle=1))
    (waiting,) = unmatched(server)
    server.admin(
        "POST", f"/api/v1/stripe/unmatched/{waiting}", {"license": held["key"]}
    )
    deliver(server, stripe.subscription_deleted(sale, OLD, at=days_ago(2), cycle=1))
    (license,) = server.licenses_of(sale.email)
    assert (license["key"], license["renews"]) == (held["key"], False)
    assert license["expires_at"] == end_of_day(sale.period(1)[1])

    # A refund of a payment that Keydesk never saw can only be dismissed.
    first = stripe.invoice_paid(sale, OLD)
    deliver(server, stripe.charge_refunded(first, OLD, at=days_ago(1)))
    (waiting,) = unmatched(server)
    server.admin("DELETE", f"/api/v1/stripe/unmatched/{waiting}")
    assert (unmatched(server), server.licenses_of(sale.email)) == ({}, [license])


def test_an_imported_subscription_is_found_by_its_next_renewal(
    start_server: StartServer, new_desk: NewDesk, tmp_path: Path
) -> None:
    server, sale = (
        start_server(env=ENV),
        replace(sale_to("ada", PRO), start=days_ago(400)),
    )
    tier, file = server.tier(), tmp_path / "licenses.csv"
    row = f"imported-key,other@example.com,{tier},{end_of_day(days_ago(35))},{sale.id('sub')}"
    file.write_text(f"key,email,tier,expires,Stripe subscription\n{row}")
    desk = new_desk("admin").join(server)
    desk("import", file)
    desk.sync()
    deliver(server, stripe.invoice_paid(sale, BASIL, cycle=1))
    (license,) = server.licenses_of("other@example.com")
    assert (license["key"], license["status"]) == ("imported-key", "active")
    assert license["expires_at"] == end_of_day(sale.period(1)[1])
    assert (unmatched(server), server.licenses_of(sale.email)) == ({}, [])


def test_what_staff_did_outlasts_stripes_later_events(
    start_server: StartServer, new_desk: NewDesk
) -> None:
    server = start_server(env=ENV)
    sale = replace(sale_to("ada", PRO), start=days_ago(360))
    desk = set_up(new_desk("admin")).join(server)
    server.tier(tier_key="team", stripe=[PRO.id])
    paid = stripe.invoice_paid(sale, OLD)
    deliver(server, paid, stripe.dispute_created(paid, OLD, at=days_ago(9)))
    desk.sync()
    key = server.licenses_of(sale.email)[0]["key"]
    desk("license extend", key, "10")
    desk("license suspend --reason Abuse", key)
    desk.sync()
    won = stripe.dispute_closed(paid, OLD, "won", at=days_ago(2), opened=days_ago(9))
    deliver(server, won, stripe.invoice_paid(sale, OLD, cycle=1), paid)
    (license,) = server.licenses_of(sale.email)
    assert [one["reason"] for one in license["suspensions"]] == ["Abuse"]
    assert license["expires_at"] == end_of_day(sale.period(1)[1] + 10 * stripe.DAY)


def test_every_order_of_a_subscriptions_first_events_finds_its_link_and_payment(
    shop: Server,
) -> None:
    for number, turns in enumerate(itertools.permutations(range(3))):
        sale = sale_to(f"linked-{number}", PRO)
        paid = stripe.invoice_paid(sale, BASIL)
        tie = stripe.invoice_payment_paid(paid, BASIL)
        events = [paid, tie, stripe.checkout_completed(sale, BASIL)]
        deliver(shop, *(events[turn] for turn in turns))
        deliver(shop, stripe.charge_refunded(paid, BASIL, at=days_ago(2)))
        statuses = [one["status"] for one in shop.licenses_of(sale.email)]
        assert statuses == ["cancelled"], [events[turn]["type"] for turn in turns]


@pytest.mark.parametrize("price", [PRO, LIFETIME], ids=["subscription", "one payment"])
def test_two_events_that_name_two_tiers_give_one_in_either_order(
    shop: Server, price: stripe.Price
) -> None:
    """The event that makes the license counts, since the other may come after it."""
    named = shop.tier()
    if price == LIFETIME:
        price = stripe.Price("listed_elsewhere", 19900)
        shop.tier(stripe=[price.id])
    for step in (1, -1):
        sale, metadata = sale_to(f"{price.key}{step}", price), {"keydesk_tier": named}
        if price.interval:
            sale = replace(sale, subscription_metadata=metadata)
            events = (
                stripe.checkout_completed(sale, OLD),
                stripe.invoice_paid(sale, OLD),
            )
        else:
            sale = replace(sale, link="plink_Unlisted", link_metadata=metadata)
            events = stripe.checkout_with_invoice(sale, OLD)
        deliver(shop, *events[::step])
        assert [one["tier"] for one in shop.licenses_of(sale.email)] == [named], step
