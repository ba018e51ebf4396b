"""Made-up sales as Stripe reports them, each with the license that it must end in."""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import stripe_events as stripe
from conftest import Json
from stripe_events import AGENCY, BASIL, DAY, LIFETIME, MONTHLY, PRO, Price, Sale, Shape
from stripe_support import days_ago, end_of_day

UNLISTED = Price("unlisted_yearly", 7900, "year")
BUNDLE = Price("bundle", 29900)
TIERS: dict[str, Json] = {
    "pro": {"stripe": [PRO.id], "max_activations": 2},
    "agency": {"stripe": [AGENCY.product], "max_activations": 10},
    "monthly": {"stripe": [MONTHLY.id], "max_activations": 1, "term": "1 month"},
    "lifetime": {
        "stripe": ["plink_Lifetime"],
        "max_activations": 3,
        "term": "lifetime",
    },
    "bundle": {"stripe": [BUNDLE.id], "max_activations": 4, "term": "lifetime"},
    "studio": {"stripe": ["plink_Studio"], "max_activations": 5},
}
NAMED = {"keydesk_tier": "studio"}


class Story:
    """One buyer's events, in the order in which they happened."""

    def __init__(self, tag: str, shape: Shape) -> None:
        self.tag, self.shape, self.email = tag, shape, f"{tag}@example.com"
        self.events: list[Json] = []
        # `None` where there must be no license.
        self.license: Json | None = None
        # The amount, currency and state of each order on which money was paid.
        self.payments: list[tuple[int, str, str]] = []

    def sale(self, price: Price, days: int, **fields: Any) -> Sale:
        fields = {"start": days_ago(days), "email": self.email, **fields}
        self.first = Sale(self.tag, price, **fields)
        return self.first

    def add(self, build: Callable[..., Json], *subjects: Any, **options: Any) -> Json:
        self.events.append(build(*subjects, self.shape, **options))
        return self.events[-1]

    def paid(self, invoice: Json, still_open: bool = False) -> Json:
        """With the events that come along with a paid invoice."""
        twin = {"id": invoice["id"] + "s", "type": "invoice.payment_succeeded"}
        self.events += [invoice, invoice | twin]
        if self.shape == BASIL and invoice["data"]["object"]["amount_paid"]:
            self.add(stripe.invoice_payment_paid, invoice, still_open=still_open)
        return invoice

    def buy(self, price: Price = LIFETIME, **fields: Any) -> Json:
        sale = self.sale(price, 40, **{"link": "plink_Lifetime", **fields})
        return self.add(stripe.checkout_completed, sale)

    def subscribe(self, price: Price, days: int, **fields: Any) -> Sale:
        sale = self.sale(price, days, **fields)
        self.add(stripe.subscription_created, sale)
        self.invoice = self.paid(stripe.invoice_paid(sale, self.shape))
        self.add(stripe.checkout_completed, sale)
        return sale

    def renew(self, sale: Sale, cycle: int = 1, **options: Any) -> Json:
        self.add(stripe.subscription_period_advanced, sale, cycle=cycle)
        return self.paid(stripe.invoice_paid(sale, self.shape, cycle=cycle, **options))

    def fail_renewal(self, sale: Sale) -> None:
        self.add(stripe.subscription_period_advanced, sale)
        self.add(stripe.invoice_payment_failed, sale)
        self.status(sale, "active", "past_due", sale.billed_at(1))

    def status(self, sale: Sale, old: str, new: str, at: int, cycle: int = 1) -> None:
        changed = stripe.subscription_status_changed
        self.events.append(changed(sale, self.shape, old, new, at=at, cycle=cycle))

    def change(self, old: Sale, days: int, invoiced: bool, **fields: Any) -> Sale:
        new, at = replace(old, **fields), days_ago(days)
        self.add(stripe.subscription_items_changed, old, new, at=at)
        if invoiced:
            invoice = stripe.invoice_paid_proration(old, new, self.shape, at=at)
            self.invoice = self.paid(invoice)
        return new

    def close_dispute(self, paid: Json, status: Any) -> None:
        times = {"at": days_ago(2), "opened": days_ago(9)}
        self.events.append(stripe.dispute_closed(paid, self.shape, status, **times))

    def undo(self, change: Json, days: int) -> None:
        self.events.append(stripe.subscription_change_undone(change, at=days_ago(days)))

    def ends(self, tier: str, *payments: Any, times: int = 1, **license: Any) -> None:
        """A payment is its amount in euro cents, alone or with its state."""
        seats = TIERS[tier]["max_activations"] * times
        self.license = {"tier": tier, "status": "active", "max_activations": seats}
        self.license |= license
        pairs = (one if isinstance(one, tuple) else (one, "paid") for one in payments)
        currency = self.first.price.currency.upper()
        self.payments = sorted((amount, currency, state) for amount, state in pairs)

    def runs(self, tier: str, sale: Sale, cycle: int, *payments: Any, **license: Any):
        """It ends as a subscription that is paid through `cycle`."""
        expiry = end_of_day(sale.period(cycle)[1])
        license = {"expires_at": expiry, "renews": True, **license}
        self.ends(tier, *payments, grace_days=3 * license["renews"], **license)


STORIES: dict[str, Callable[[Story], None]] = {}


def story(tell: Callable[[Story], None]) -> Callable[[Story], None]:
    STORIES[tell.__name__] = tell
    return tell


def amount(invoice: Json) -> int:
    return invoice["data"]["object"]["amount_paid"]


# Paid once


@story
def one_off(s: Story) -> None:
    s.buy(livemode=True)
    s.ends("lifetime", 19900, expires_at=None, name="Ada Müller")


@story
def one_off_for_a_year_by_metadata(s: Story) -> None:
    s.buy(link="plink_Unlisted", link_metadata=NAMED)
    s.ends("studio", 19900, expires_at=end_of_day(stripe.add_months(days_ago(40), 12)))


@story
def free_with_a_coupon_and_an_odd_name(s: Story) -> None:
    checkout = s.buy(Price("free", 0), name="Ada\tQuill\n")
    checkout["data"]["object"]["payment_status"] = "no_payment_required"
    s.ends("lifetime", name="Ada Quill")


@story
def bank_debit(s: Story) -> None:
    sale = s.sale(LIFETIME, 40, link="plink_Lifetime")
    s.add(stripe.checkout_completed, sale, delayed=True)
    s.add(stripe.checkout_async_payment_succeeded, sale)
    s.ends("lifetime", 19900)


@story
def bank_debit_that_fails(s: Story) -> None:
    sale = s.sale(LIFETIME, 40, link="plink_Lifetime")
    s.add(stripe.checkout_completed, sale, delayed=True)
    s.add(stripe.checkout_async_payment_failed, sale)


@story
def checkout_with_an_invoice(s: Story) -> None:
    sale = s.sale(LIFETIME, 40, link="plink_Lifetime", quantity=3)
    checkout, invoice = stripe.checkout_with_invoice(sale, s.shape)
    s.events.append(checkout)
    s.paid(invoice)
    s.ends("lifetime", 59700, times=3, expires_at=None)


@story
def checkout_whose_invoice_names_the_price_refunded(s: Story) -> None:
    checkout, invoice = stripe.checkout_with_invoice(s.sale(BUNDLE, 40), s.shape)
    s.events.append(checkout)
    s.add(stripe.charge_refunded, s.paid(invoice), at=days_ago(9))
    s.ends("bundle", (29900, "refunded"), status="cancelled")


@story
def yen(s: Story) -> None:
    s.buy(stripe.LIFETIME_YEN)
    s.ends("lifetime", 30000)


@story
def kronur_partly_refunded(s: Story) -> None:
    """Stripe counts hundredths of a króna, which has no minor unit."""
    paid = s.buy(Price("kronur", 2_990_000, currency="isk"))
    s.add(stripe.charge_refunded, paid, at=days_ago(9), refunded=1_000_000)
    s.ends("lifetime", (29900, "partly_refunded"))


@story
def dinars(s: Story) -> None:
    s.buy(Price("dinars", 61_250, currency="kwd"))
    s.ends("lifetime", 61_250)


# A subscription's start


@story
def start(s: Story) -> None:
    s.runs("pro", s.subscribe(PRO, 40, quantity=2), 0, 9800, times=2)


@story
def start_with_a_setup_fee(s: Story) -> None:
    """The fee's line comes first, and a tier lists its price."""
    sale = s.sale(PRO, 40)
    fee = stripe.checkout_with_invoice(replace(sale, price=BUNDLE), s.shape)[1]
    lines = fee["data"]["object"]["lines"]["data"]
    s.paid(stripe.invoice_paid(sale, s.shape, pending=lines))
    s.runs("pro", sale, 0, 4900 + 29900)


@story
def incomplete_then_paid(s: Story) -> None:
    sale = s.sale(AGENCY, 40)
    s.add(stripe.subscription_created, sale, incomplete=True)
    s.add(stripe.invoice_payment_failed, sale, cycle=0)
    s.paid(stripe.invoice_paid(sale, s.shape))
    s.status(sale, "incomplete", "active", sale.start, cycle=0)
    s.add(stripe.checkout_completed, sale)
    s.runs("agency", sale, 0, 14900)


@story
def incomplete_for_good(s: Story) -> None:
    sale = s.sale(PRO, 40)
    s.add(stripe.subscription_created, sale, incomplete=True)
    s.add(stripe.invoice_payment_failed, sale, cycle=0)
    s.status(sale, "incomplete", "incomplete_expired", sale.start + DAY, cycle=0)


@story
def active_before_a_debit_that_fails(s: Story) -> None:
    sale = s.sale(PRO, 40)
    s.add(stripe.subscription_created, sale)
    s.add(stripe.checkout_completed, sale, delayed=True)
    s.add(stripe.checkout_async_payment_failed, sale)
    s.add(stripe.invoice_payment_failed, sale, cycle=0)


@story
def trial(s: Story) -> None:
    sale = s.subscribe(PRO, 12, trial_days=14)
    s.add(stripe.subscription_trial_will_end, sale)
    s.runs("pro", sale, 0)


@story
def trial_then_paid(s: Story) -> None:
    sale = s.subscribe(PRO, 40, trial_days=14)
    s.renew(sale)
    s.runs("pro", sale, 1, 4900)


@story
def trial_then_paused(s: Story) -> None:
    sale = s.subscribe(PRO, 40, trial_days=14)
    s.add(stripe.subscription_paused, sale)
    s.runs("pro", sale, 0, status="expired", renews=False)


@story
def paused_then_resumed(s: Story) -> None:
    sale = s.subscribe(PRO, 40, trial_days=14)
    s.add(stripe.subscription_paused, sale)
    s.add(stripe.subscription_resumed, sale, at=sale.billed_at(1) + 3 * DAY)
    s.paid(stripe.invoice_paid(sale, s.shape, cycle=1, attempt=2))
    s.runs("pro", sale, 1, 4900)


# Renewals


@story
def two_renewals(s: Story) -> None:
    sale = s.subscribe(MONTHLY, 70)
    s.renew(sale)
    s.renew(sale, 2)
    s.runs("monthly", sale, 2, 590, 590, 590)


@story
def renewal_whose_line_is_beyond_those_sent(s: Story) -> None:
    sale = s.subscribe(PRO, 400)
    paid = stripe.invoice_paid(sale, s.shape, cycle=1)
    first = stripe.proration_lines(sale, sale, s.shape, at=days_ago(200))
    paid["data"]["object"]["lines"] |= {"data": first, "has_more": True}
    s.paid(paid)
    s.runs("pro", sale, 1, 4900, 4900)


@story
def renewed_by_link_alone(s: Story) -> None:
    sale = s.subscribe(UNLISTED, 400, link="plink_Studio")
    s.renew(sale)
    s.runs("studio", sale, 1, 7900, 7900)


@story
def renewed_by_the_links_metadata(s: Story) -> None:
    sale = s.subscribe(UNLISTED, 400, link_metadata=NAMED)
    s.renew(sale)
    s.runs("studio", sale, 1, 7900, 7900)


@story
def by_the_subscriptions_metadata(s: Story) -> None:
    s.runs("studio", s.subscribe(UNLISTED, 40, subscription_metadata=NAMED), 0, 7900)


@story
def failure_is_in_grace(s: Story) -> None:
    sale = s.subscribe(PRO, 0, start=stripe.add_months(days_ago(1), -12))
    s.fail_renewal(sale)
    s.runs("pro", sale, 0, 4900, status="grace", suspensions=[])


@story
def failure_then_recovery(s: Story) -> None:
    sale = s.subscribe(PRO, 400)
    s.fail_renewal(sale)
    s.add(stripe.invoice_payment_failed, sale, attempt=2, last=True)
    s.status(sale, "past_due", "unpaid", sale.billed_at(1) + 3 * DAY)
    paid = s.paid(stripe.invoice_paid(sale, s.shape, cycle=1, attempt=3))
    s.status(sale, "unpaid", "active", paid["created"])
    s.runs("pro", sale, 1, 4900, 4900)


@story
def failure_to_the_end(s: Story) -> None:
    sale = s.subscribe(PRO, 400)
    s.fail_renewal(sale)
    at = s.add(stripe.invoice_payment_failed, sale, attempt=2, last=True)["created"]
    s.add(stripe.subscription_deleted, sale, at=at, cycle=1, reason="payment_failed")
    s.runs("pro", sale, 0, 4900, status="expired", renews=False)


# Another plan or quantity


@story
def upgrade_not_yet_invoiced(s: Story) -> None:
    sale = s.change(s.subscribe(PRO, 40), 9, False, price=AGENCY)
    s.runs("agency", sale, 0, 4900)


@story
def upgrade_invoiced_at_once(s: Story) -> None:
    sale = s.change(s.subscribe(PRO, 40), 9, True, price=AGENCY)
    s.runs("agency", sale, 0, 4900, amount(s.invoice))


@story
def upgrade_prorated_at_the_renewal(s: Story) -> None:
    old = s.subscribe(PRO, 400)
    new = s.change(old, 200, False, price=AGENCY)
    lines = stripe.proration_lines(old, new, s.shape, at=days_ago(200))
    s.runs("agency", new, 1, 4900, amount(s.renew(new, pending=lines)))


@story
def downgrade_invoiced_at_once(s: Story) -> None:
    sale = s.change(s.subscribe(AGENCY, 40), 9, True, price=PRO)
    s.runs("pro", sale, 0, 14900)


@story
def upgrade_and_back(s: Story) -> None:
    sale = s.change(s.subscribe(PRO, 40), 20, True, price=AGENCY)
    s.runs("pro", s.change(sale, 9, False, price=PRO), 0, 4900, amount(s.invoice))


@story
def upgrade_from_a_link_to_a_listed_price(s: Story) -> None:
    old = s.subscribe(UNLISTED, 400, link="plink_Studio")
    new = s.change(old, 200, False, price=AGENCY)
    s.renew(new)
    s.runs("agency", new, 1, 7900, 14900)


@story
def upgrade_that_is_still_pending(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    update = stripe.subscription_items_changed(
        sale, replace(sale, price=AGENCY), s.shape, at=days_ago(9)
    )
    now, previous = copy.deepcopy(update["data"]).values()
    pending = {"subscription_items": now["items"]["data"], "expires_at": days_ago(8)}
    update["data"] = {
        "object": now | previous | {"pending_update": pending},
        "previous_attributes": {"pending_update": None},
    }
    s.events.append(update)
    s.runs("pro", sale, 0, 4900)


@story
def more_invoiced_at_once_by_link_alone(s: Story) -> None:
    sale = s.change(s.subscribe(UNLISTED, 40, link="plink_Studio"), 9, True, quantity=3)
    s.runs("studio", sale, 0, 7900, amount(s.invoice), times=3)


@story
def fewer_prorated_at_the_renewal(s: Story) -> None:
    old = s.subscribe(PRO, 400, quantity=4)
    new = s.change(old, 200, False, quantity=3)
    lines = stripe.proration_lines(old, new, s.shape, at=days_ago(200))
    s.runs("pro", new, 1, 19600, amount(s.renew(new, pending=lines)), times=3)


@story
def monthly_to_yearly(s: Story) -> None:
    old = s.subscribe(MONTHLY, 20)
    new = replace(old, price=PRO, start=days_ago(9))
    update, invoice = stripe.interval_changed(old, new, s.shape)
    s.events.append(update)
    s.runs("pro", new, 0, 590, amount(s.paid(invoice)))


@story
def yearly_to_monthly(s: Story) -> None:
    """Stripe credits the rest of the year, so the paid time gets shorter."""
    old = s.subscribe(PRO, 100)
    new = replace(old, price=MONTHLY, start=days_ago(40))
    update, invoice = stripe.interval_changed(old, new, s.shape)
    s.events.append(update)
    s.paid(invoice)
    s.renew(new)
    s.runs("monthly", new, 1, 4900, 590)


# Stopping


@story
def cancel_at_the_periods_end(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.add(stripe.subscription_cancel_scheduled, sale, at=days_ago(9))
    s.runs("pro", sale, 0, 4900, renews=False)


@story
def cancel_by_date_alone(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.add(stripe.subscription_cancel_scheduled, sale, at=days_ago(9), flag=False)
    s.runs("pro", sale, 0, 4900, renews=False)


@story
def cancel_undone_twice(s: Story) -> None:
    sale, cancel = s.subscribe(PRO, 40), stripe.subscription_cancel_scheduled
    s.undo(s.add(cancel, sale, at=days_ago(20)), 15)
    s.undo(s.add(cancel, sale, at=days_ago(9), flag=False), 2)
    s.runs("pro", sale, 0, 4900)


@story
def ended_at_the_periods_end(s: Story) -> None:
    sale, asked = s.subscribe(PRO, 400), days_ago(100)
    s.add(stripe.subscription_cancel_scheduled, sale, at=asked)
    s.add(stripe.subscription_deleted, sale, at=sale.period(0)[1], scheduled_at=asked)
    s.runs("pro", sale, 0, 4900, status="expired", renews=False)


@story
def ended_early_keeps_what_was_paid(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.add(stripe.subscription_deleted, sale, at=days_ago(9))
    s.runs("pro", sale, 0, 4900, renews=False)


@story
def collection_paused(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.add(stripe.subscription_collection_paused, sale, at=days_ago(9))
    s.runs("pro", sale, 0, 4900, renews=False)


@story
def collection_resumed(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.undo(s.add(stripe.subscription_collection_paused, sale, at=days_ago(9)), 2)
    s.runs("pro", sale, 0, 4900)


# Refunds and disputes


@story
def refund_in_two_parts(s: Story) -> None:
    paid = s.buy()
    s.add(stripe.charge_refunded, paid, at=days_ago(9), refunded=12000)
    s.add(stripe.charge_refunded, paid, at=days_ago(2), earlier=12000)
    s.ends("lifetime", (19900, "refunded"), status="cancelled")


@story
def two_part_refunds_short_of_the_whole(s: Story) -> None:
    """Their running totals add up to more than was paid."""
    paid = s.buy()
    s.add(stripe.charge_refunded, paid, at=days_ago(9), refunded=9000)
    s.add(stripe.charge_refunded, paid, at=days_ago(2), refunded=18000, earlier=9000)
    s.ends("lifetime", (19900, "partly_refunded"))


@story
def refund_that_fails(s: Story) -> None:
    refund = s.add(stripe.charge_refunded, s.buy(), at=days_ago(9))
    s.add(stripe.refund_failed, refund, at=days_ago(2))
    s.ends("lifetime", 19900, expires_at=None)


@story
def refund_that_fails_and_is_made_again(s: Story) -> None:
    paid = s.buy()
    refund = s.add(stripe.charge_refunded, paid, at=days_ago(9))
    s.add(stripe.refund_failed, refund, at=days_ago(5))
    s.add(stripe.charge_refunded, paid, at=days_ago(2))
    s.ends("lifetime", (19900, "refunded"), status="cancelled")


@story
def refunded_subscription(s: Story) -> None:
    s.subscribe(PRO, 40)
    s.add(stripe.charge_refunded, s.invoice, at=days_ago(9))
    s.ends("pro", (4900, "refunded"), status="cancelled")


@story
def refunded_renewal(s: Story) -> None:
    sale = s.subscribe(PRO, 400)
    paid = s.paid(stripe.invoice_paid(sale, s.shape, cycle=1), still_open=True)
    s.add(stripe.charge_refunded, paid, at=days_ago(9))
    s.runs("pro", sale, 0, 4900, (4900, "refunded"), status="expired")


@story
def refunded_start_then_a_renewal(s: Story) -> None:
    sale = s.subscribe(PRO, 400)
    s.add(stripe.charge_refunded, s.invoice, at=days_ago(390))
    s.renew(sale)
    s.runs("pro", sale, 1, (4900, "refunded"), 4900)


@story
def open_dispute(s: Story) -> None:
    s.add(stripe.dispute_created, s.buy(), at=days_ago(9))
    s.ends("lifetime", (19900, "disputed"), status="suspended")


@story
def dispute_won(s: Story) -> None:
    sale = s.subscribe(PRO, 40)
    s.add(stripe.dispute_created, s.invoice, at=days_ago(9))
    s.close_dispute(s.invoice, "won")
    s.runs("pro", sale, 0, 4900, suspensions=[])


@story
def dispute_lost(s: Story) -> None:
    paid = s.buy()
    s.add(stripe.dispute_created, paid, at=days_ago(9))
    s.close_dispute(paid, "lost")
    s.ends("lifetime", (19900, "charged_back"), status="cancelled")


@story
def dispute_prevented(s: Story) -> None:
    paid = s.buy()
    s.add(stripe.dispute_created, paid, at=days_ago(9))
    s.close_dispute(paid, "prevented")
    s.ends("lifetime", 19900, suspensions=[])


@story
def open_inquiry(s: Story) -> None:
    s.add(stripe.dispute_created, s.buy(), at=days_ago(9), inquiry=True)
    s.ends("lifetime", 19900)


@story
def closed_inquiry(s: Story) -> None:
    paid = s.buy()
    s.add(stripe.dispute_created, paid, at=days_ago(9), inquiry=True)
    s.close_dispute(paid, "warning_closed")
    s.ends("lifetime", 19900)


@story
def inquiry_that_becomes_a_dispute(s: Story) -> None:
    paid = s.buy()
    s.add(stripe.dispute_created, paid, at=days_ago(9), inquiry=True)
    s.add(stripe.inquiry_escalated, paid, at=days_ago(2), opened=days_ago(9))
    s.ends("lifetime", (19900, "disputed"), status="suspended")
