"""What a buyer is told of a sale, and of all that follows it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pytest
import stripe_events as stripe
from conftest import Desk, Json, Server, StartServer
from desk_support import order, set_up
from mail_support import KEY_MAIL, Inbox, smtp_server, text, wait_until_sent
from stripe_events import AGENCY, BASIL, PRO, Sale
from stripe_support import ENV, days_ago, deliver

RENEW = "https://shop.example/renew?license={license_id}"


@dataclass
class Vendor:
    server: Server
    desk: Desk
    inbox: Inbox

    def told(self, email: str) -> list[str]:
        """The kinds of all notices to this address, oldest first."""
        wait_until_sent(self.server)
        sent = (
            one for one in self.server.deliveries("state=sent") if one["to"] == email
        )
        kinds = [one["about"] for one in sent][::-1]
        assert len(kinds) == len(self.inbox.to(email))
        return kinds

    def last(self, email: str, kind: str) -> str:
        assert self.told(email)[-1] == kind
        return text(self.inbox.to(email)[-1])


@pytest.fixture(scope="module")
def vendor(start_server: StartServer, keyring: Any) -> Iterator[Vendor]:
    with smtp_server() as inbox:
        server = start_server(env=ENV | inbox.env)
        desk = Desk(server.data.with_name("admin"), server.binary, keyring)
        set_up(desk).join(server)
        server.tier(tier_key="team", stripe=[PRO.id], renew_url=RENEW)
        server.tier(tier_key="enterprise", stripe=[AGENCY.id])
        yield Vendor(server, desk, inbox)


def renew_url(license: Json) -> str:
    return RENEW.format(license_id=license["id"])


def test_a_subscriber_hears_of_each_step_once(vendor: Vendor) -> None:
    sale = Sale("ada", PRO, start=days_ago(400))
    server, email = vendor.server, sale.email
    deliver(server, stripe.invoice_paid(sale, BASIL))
    (license,) = server.licenses_of(email)
    key_mail = vendor.last(email, "key")
    assert f"\n{license['key']}\n" in key_mail
    assert all(words in key_mail for words in ("Ada Müller", "Fernhill CRM", "3 sites"))

    failure = stripe.invoice_payment_failed(sale, BASIL)
    deliver(server, failure, failure)
    assert renew_url(license) in vendor.last(email, "payment_failed")

    recovery = stripe.invoice_paid(sale, BASIL, cycle=1, attempt=3)
    late = stripe.invoice_payment_failed(sale, BASIL, attempt=2)
    deliver(server, recovery, late, recovery)
    assert server.licenses_of(email)[0]["expires_at"][:10] in vendor.last(
        email, "renewed"
    )

    plans, when = (
        (sale, replace(sale, price=AGENCY), BASIL),
        {"at": days_ago(2), "cycle": 1},
    )
    deliver(server, stripe.subscription_items_changed(*plans, **when))
    deliver(server, stripe.invoice_paid_proration(*plans, **when))
    assert "Enterprise" in vendor.last(email, "tier_changed")

    assert vendor.told(email) == ["key", "payment_failed", "renewed", "tier_changed"]
    for mail in vendor.inbox.to(email)[1:]:
        assert license["key"] not in text(mail)
    for mail in vendor.inbox.to(email):
        assert "{" not in mail["Subject"] + text(mail)


def test_a_reminder_has_the_link_and_skips_a_subscription_that_renews(vendor: Vendor):
    start = stripe.add_months(days_ago(-5), -12)
    stays, leaves = (
        Sale(name, PRO, start=start, email=f"{name}@example.com")
        for name in ("stays", "leaves")
    )
    deliver(
        vendor.server, *(stripe.invoice_paid(one, BASIL) for one in (stays, leaves))
    )
    cancel = stripe.subscription_cancel_scheduled(leaves, BASIL, at=days_ago(2))
    deliver(vendor.server, cancel)
    soon = datetime.datetime.now(datetime.UTC).date() + datetime.timedelta(days=5)
    no_link = "no-link@example.com"
    vendor.server.issue("enterprise", email=no_link, expires_at=soon.isoformat())
    wait_until_sent(vendor.server)

    # Reminders are looked for at the start.
    vendor.server.stop()
    vendor.server.resume()
    (license,) = vendor.server.licenses_of(leaves.email)
    assert renew_url(license) in text(vendor.inbox.one(leaves.email, "expires"))
    assert "here" not in text(vendor.inbox.one(no_link, "expires"))
    assert vendor.told(stays.email) == ["key"]


@pytest.mark.parametrize("notify", [None, False, True])
def test_a_shops_order_mails_only_with_notify(vendor: Vendor, notify: bool | None):
    email = f"notify-{notify}@example.com".lower()
    fields = {} if notify is None else {"notify": notify}
    steps = [("purchase", "team"), ("payment_failed", ""), ("renewal", "")]
    for event, tier in [*steps, ("upgrade", "enterprise")]:
        for _ in range(2):
            order(
                vendor.server,
                f"{event}-{notify}",
                email,
                event=event,
                tier=tier,
                **fields,
            )
        vendor.told(email)
    kinds = ["key", "payment_failed", "renewed", "tier_changed"]
    assert vendor.told(email) == (kinds if notify else [])


def test_staff_send_the_key_again(vendor: Vendor) -> None:
    email, desk = "lost@example.com", vendor.desk
    desk.sync()
    key = desk(f"license issue --tier team --email {email}")["key"]
    # The server has yet to hear of this license.
    desk("license send", key)
    assert key in vendor.last(email, "key")
    new_key = desk("license rekey", key)["key"]
    desk("license send", new_key)
    assert new_key in vendor.last(email, "key")
    desk("license revoke", new_key)
    assert "revoked" in desk.refusal("license send", new_key)["message"]
    assert vendor.told(email) == ["key", "key"]


def test_a_sale_on_an_offline_tier_is_mailed_its_key_once_a_desk_has_signed(
    vendor: Vendor,
) -> None:
    server, desk, email = vendor.server, vendor.desk, "plant@example.com"
    server.tier(
        tier_key="plant", products=["crm"], offline=True, stripe=["plink_Plant"]
    )
    sale = Sale(
        "plant", stripe.LIFETIME, start=days_ago(1), email=email, link="plink_Plant"
    )
    deliver(server, stripe.checkout_completed(sale, BASIL))
    assert vendor.inbox.one(email, KEY_MAIL)
    desk.sync()
    signed = desk.home.with_name("signed")
    desk("offline resign --out", signed)
    desk.sync()

    assert vendor.told(email) == ["key", "offline_key"]
    (attachment,) = vendor.inbox.to(email)[-1].iter_attachments()
    (file,) = signed.iterdir()
    assert attachment.get_filename().endswith(".lic")
    assert attachment.get_content().split() == file.read_bytes().split()
    assert vendor.inbox.to(email)[-1]["MIME-Version"] == "1.0"
