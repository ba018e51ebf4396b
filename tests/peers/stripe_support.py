"""Sending made-up events as Stripe does."""

import time
from datetime import UTC, datetime

import requests
from conftest import Json, Server
from stripe_events import DAY, HOUR, encode, sign

PATH = "/api/v1/licensing/stripe"
SECRET = "whsec_made_up_for_tests"
ENV = {"KEYDESK_STRIPE_SECRET": SECRET}
NOW = int(time.time())


def days_ago(days: int) -> int:
    """At 09:00 UTC."""
    return (NOW // DAY - days) * DAY + 9 * HOUR


def end_of_day(time: int) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d}T23:59:59Z"


def post(server: Server, body: bytes, signature: str | None) -> requests.Response:
    headers = {"Content-Type": "application/json", "Stripe-Signature": signature}
    return server.request("POST", PATH, data=body, headers=headers)


def post_signed(server: Server, body: bytes, secret: str = SECRET) -> requests.Response:
    return post(server, body, sign(body, secret, int(time.time())))


def deliver(server: Server, *events: Json) -> None:
    for event in events:
        reply = post_signed(server, encode(event))
        assert reply.status_code == 200, f"{event['type']}: {reply.text}"


def unmatched(server: Server) -> dict[str, Json]:
    """The sales that need attention, by id."""
    sales = server.admin("GET", "/api/v1/stripe")["unmatched"]
    return {sale["id"]: sale for sale in sales}
