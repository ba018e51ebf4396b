"""Every story, shuffled and repeated, across two replicas of which one is killed.

KEYDESK_STRIPE_ROUNDS says in how many orders each story is told, in each API shape.
"""

import os
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest
import requests
from conftest import Json, NewDatabase, Server, StartServer
from desk_support import assert_verifies
from mail_support import KEY_MAIL, Inbox, smtp_server, text, wait_until_sent
from stripe_events import BASIL, SHAPES
from stripe_stories import STORIES, TIERS, Story
from stripe_support import ENV, deliver, unmatched

ROUNDS = int(os.environ.get("KEYDESK_STRIPE_ROUNDS", "1"))
SENDERS = 4


@dataclass
class Outcome:
    server: Server
    inbox: Inbox
    stories: dict[str, list[Story]]


def told(name: str) -> Iterator[Story]:
    for shape in SHAPES:
        for turn in range(ROUNDS):
            story = Story(
                f"{name}-{'basil' if shape == BASIL else 'old'}-{turn}", shape
            )
            STORIES[name](story)
            chance = random.Random(story.tag)
            again, renamed = chance.choices(story.events, k=2)
            story.events += [again, renamed | {"id": renamed["id"] + "x"}]
            chance.shuffle(story.events)
            yield story


def send_with_a_kill(events: list[Json], steady: Server, doomed: Server) -> int:
    """Gives how many were not acknowledged, and so were sent again."""

    def send(numbered: tuple[int, Json]) -> Json | None:
        number, event = numbered
        # Early, so that a lease on a mail runs out while the rest is sent.
        if number == len(events) // 8:
            doomed.kill()
            doomed.resume()
        try:
            deliver([steady, doomed][number % 2], event)
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            return event
        return None

    with ThreadPoolExecutor(SENDERS) as pool:
        lost = [event for event in pool.map(send, enumerate(events)) if event]
    deliver(doomed, *lost)
    return len(lost)


@pytest.fixture(scope="module")
def outcome(start_server: StartServer, new_database: NewDatabase) -> Iterator[Outcome]:
    stories = {name: list(told(name)) for name in STORIES}
    # A story's events stay together, so that they race each other on the two replicas.
    mixed = [story for same in stories.values() for story in same]
    random.Random(1).shuffle(mixed)
    events = [event for story in mixed for event in story.events]
    with smtp_server() as inbox:
        server = start_server(
            env=ENV | inbox.env | {"KEYDESK_DATABASE": new_database()}
        )
        for key, fields in TIERS.items():
            server.tier(tier_key=key, **fields)
        replica, began = server.replica(), time.monotonic()
        resent = send_with_a_kill(events, server, replica)
        seconds = time.monotonic() - began
        print(f"\n{len(mixed)} sales, {len(events)} events in {seconds:.0f} s")
        print(f"{resent} were not acknowledged, and sent again")
        assert resent, "No event met the replica while it was down"
        wait_until_sent(server)
        replica.stop()
        yield Outcome(server, inbox, stories)
        server.stop()


@pytest.mark.parametrize("name", STORIES)
def test_one_right_license_and_one_key_mail(outcome: Outcome, name: str) -> None:
    for story in outcome.stories[name]:
        arrival = f"{story.tag}: {[event['type'] for event in story.events]}"
        licenses = outcome.server.licenses_of(story.email)
        if story.license is None:
            assert (licenses, outcome.inbox.to(story.email)) == ([], []), arrival
            continue
        (license,) = licenses
        assert {name: license[name] for name in story.license} == story.license, arrival

        path = f"/api/v1/licenses/{license['id']}/orders"
        orders = outcome.server.admin("GET", path)["orders"]
        payments = [one for one in orders if one["state"] and one["amount"]]
        paid = sorted(
            (one["amount"], one["currency"], one["state"]) for one in payments
        )
        assert paid == story.payments, arrival
        marks = {(one["shop"], one["test"]) for one in orders}
        assert marks == {("stripe", not story.first.livemode)}

        # A mail that was in flight at the kill comes again, under the same id.
        mails = outcome.inbox.to(story.email, KEY_MAIL)
        assert len({mail["Message-ID"] for mail in mails}) == 1, arrival
        assert license["key"] in text(mails[0])


def test_every_event_that_a_vendor_ticks_is_in_a_story(outcome: Outcome) -> None:
    stories = (story for same in outcome.stories.values() for story in same)
    types = {event["type"] for story in stories for event in story.events}
    assert types >= set(outcome.server.admin("GET", "/api/v1/stripe")["events"])


def test_only_a_mail_in_flight_at_the_kill_comes_twice(outcome: Outcome) -> None:
    ids = [mail["Message-ID"] for _, mail in outcome.inbox.mails]
    print(f"\n{len(ids)} mails under {len(set(ids))} ids")
    assert len(ids) - len(set(ids)) <= 1


def test_nothing_needs_attention_and_the_history_verifies(outcome: Outcome) -> None:
    assert unmatched(outcome.server) == {}
    assert_verifies(outcome.server)
    for log in outcome.server.log.parent.glob("*.log"):
        assert '"level":"ERROR"' not in log.read_text()
