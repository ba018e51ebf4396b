"""The customer's page in Chromium, with scripts off.

KEYDESK_PAGE_SHOTS names a folder for screenshots of it.
"""

import os
import shutil
import threading
from collections.abc import Iterator, Mapping
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import stripe_events as stripe
from conftest import PATIENCE, Json, StartServer
from desk_support import site
from page_support import Customer, Vendor, open_vendor, request_file
from playwright.sync_api import Browser, Page, expect, sync_playwright
from stripe_support import days_ago, deliver, end_of_day

SHOTS = os.environ.get("KEYDESK_PAGE_SHOTS")
# These keep it off the network.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SPILLING = (
    "all => all.filter(it => it.scrollWidth > it.clientWidth).map(it => it.innerText)"
)


@pytest.fixture(scope="module")
def vendor(start_server: StartServer, keyring: Mapping[str, str]) -> Iterator[Vendor]:
    with open_vendor(start_server, keyring) as vendor:
        yield vendor


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    program = next(filter(None, found), None)
    assert program, "Chromium is not on the PATH. ./dev test installs it."
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """A phone's."""
    size = {"width": 360, "height": 740}
    with browser.new_context(java_script_enabled=False, viewport=size) as context:
        context.set_default_timeout(PATIENCE * 1000)
        yield context.new_page()


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).click()


def sign_in(page: Page, vendor: Vendor, key: str) -> None:
    page.goto(vendor.page)
    page.get_by_label("License key").fill(key)
    press(page, "Show my license")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def sign_in_by_mail(page: Page, vendor: Vendor, email: str) -> None:
    page.goto(vendor.page)
    page.get_by_label("Lost your key?").fill(email)
    press(page, "Send me a link")
    expect(page.get_by_role("status")).to_contain_text("a link is on its way")
    page.goto(vendor.link_mailed_to(email))
    assert page.url == vendor.page


def download(page: Page, name: str) -> Path:
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path()


def test_a_key_holder_frees_a_seat_downloads_and_signs_out(page: Page, vendor: Vendor):
    key = vendor.server.issue("team")["key"]
    for domain in ("old.example.com", "bücher.example.com"):
        site(vendor.server, "activate", key, domain=domain)
    older, newest = vendor.release("1.0.0"), vendor.release("1.1.0")
    sign_in(page, vendor, key)

    press(page, "Free seat of bücher.example.com")
    expect(page.get_by_role("status")).to_contain_text("The seat is free")
    (license,) = vendor.server.licenses_of("ada@example.com")
    assert [one["domain"] for one in license["activations"]] == ["old.example.com"]

    assert download(page, "Download Fernhill CRM 1.1.0").read_bytes() == newest
    page.get_by_text("Other versions").click()
    assert download(page, "1.0.0").read_bytes() == older

    press(page, "Sign out")
    expect(page.get_by_label("License key")).to_be_visible()
    assert page.context.cookies() == []
    page.go_back()
    expect(page.get_by_text("old.example.com")).to_have_count(0)


def test_a_lost_key_and_a_machine_without_a_network(page: Page, vendor: Vendor) -> None:
    email, desk = "plant@example.com", vendor.desk
    key = vendor.server.issue("team", email=email)["key"]
    sign_in_by_mail(page, vendor, email)
    expect(page.get_by_text(key)).to_be_visible()

    page.get_by_text("Need an offline key?").click()
    file = {"name": "plant-7.req", "mimeType": "application/octet-stream"}
    file["buffer"] = request_file(key, "plant-7")
    page.get_by_label("upload the request file").set_input_files(file)
    press(page, "Ask for a key")
    expect(page.get_by_text("Waiting to be signed")).to_be_visible()

    vendor.sign_queue()
    page.reload()
    expect(page.get_by_text("Waiting to be signed")).to_have_count(0)
    signed = download(page, "Download the offline key for plant-7")
    verify = f"offline verify --public-key {desk('key public')['hex']} --deployment"
    assert desk(verify, "plant-7", "--", signed)["state"] == "valid"
    assert desk.run(verify, "plant-8", "--", signed)[1]["state"] == "wrong_deployment"
    (attachment,) = vendor.inbox.one(email, "offline key").iter_attachments()
    assert attachment.get_content() == signed.read_bytes()


def test_a_form_on_another_origin_is_refused(page: Page, vendor: Vendor) -> None:
    """Another port is the same site, so the cookie goes along. It even has the token."""
    key = vendor.server.issue("team", email="cy@example.com")["key"]
    site(vendor.server, "activate", key, domain="kept.example.com")
    sign_in(page, vendor, key)
    fields = page.locator("form[action$='/free'] input").all()
    inputs = "".join(one.evaluate("input => input.outerHTML") for one in fields)
    forms = {"/free": inputs, "/sign-out": "", "": f"<input name=key value={key}>"}

    class Elsewhere(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            for path, inputs in forms.items():
                form = (
                    f"<form method=post action={vendor.page}{path}>{inputs}<button>Go"
                )
                self.wfile.write(f"{form}</button></form>".encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Elsewhere) as elsewhere:
        threading.Thread(target=elsewhere.serve_forever, daemon=True).start()
        for number in range(len(forms)):
            page.goto(f"http://127.0.0.1:{elsewhere.server_port}/")
            page.get_by_role("button").nth(number).click()
            expect(page.get_by_role("alert")).to_contain_text("did not come from")
        elsewhere.shutdown()
    page.goto(vendor.page)
    expect(page.get_by_text("kept.example.com")).to_be_visible()


def stock_up(vendor: Vendor, email: str) -> Json:
    """Gives a made-up customer all that the page can show, and gives one license."""
    server, renew = vendor.server, {"renew_url": "https://shop.example/{license_id}"}
    quotas = {"api_calls": {"limit": 50000, "per": "month"}}
    quotas["exports"] = {"limit": 20, "per": "day"}
    agency = {"repos": ["crm", "fernhill/invoices"], "quotas": quotas, **renew}
    agency |= {"features": {"white_label": True}, "limits": {"users": 250}}
    server.tier(
        tier_name="Agency", max_activations=10, stripe=[stripe.PRO.id], **agency
    )
    sale = stripe.Sale("rich", stripe.PRO, start=days_ago(40), email=email)
    deliver(server, stripe.invoice_paid(sale, stripe.BASIL))
    (license,) = server.licenses_of(email)
    long = (
        "kundenportal.donaudampfschifffahrtsgesellschaft-niederoesterreich.example.com"
    )
    for domain in ("shop.example.com", long, "مثال.example.com", "localhost"):
        site(server, "activate", license["key"], domain=domain)
    for meter, amount in (("api_calls", 31250), ("exports", 19)):
        site(server, "usage", license["key"], meter=meter, amount=amount)
    for version in ("2.0.0", "2.1.0", "2.1.1", "3.0.0-beta1"):
        vendor.release(version)
    vendor.release("1.4.2", "invoices")

    name = "Werkslizenz für Produktionsanlagen ohne Netzwerkverbindung"
    tier = server.tier(tier_name=name, products=["crm"], binding="machine", **renew)
    plant = server.issue(tier, email=email, expires_at=end_of_day(days_ago(-20)))
    site(server, "activate", plant["key"], fingerprint="9f86d081884c7d65" * 4)
    customer = Customer(vendor, plant)
    customer.upload(request_file(plant["key"], "plant-7"))
    vendor.sign_queue()
    customer.upload(request_file(plant["key"], "مصنع-القاهرة-2"))

    tier = server.tier(
        tier_name="רישיון צוות (2)", products=["crm"], grace_days=7, **renew
    )
    for days in (2, 90):
        server.issue(tier, email=email, expires_at=end_of_day(days_ago(days)))
    return license


def look(page: Page, name: str) -> None:
    """Nothing sticks out at a phone's width or a desktop's."""
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        buttons = page.locator("button, .button")
        assert buttons.evaluate_all(SPILLING) == [], name
        for scheme in ("dark", "light") if SHOTS else ():
            page.emulate_media(color_scheme=scheme)
            page.screenshot(path=f"{SHOTS}/{name}-{width}-{scheme}.png", full_page=True)


def test_it_fits_a_phone_with_long_and_right_to_left_names(page: Page, vendor: Vendor):
    email = "einkauf.softwarelizenzen@donaudampfschifffahrtsgesellschaft.example.com"
    license = stock_up(vendor, email)
    page.goto(vendor.page)
    # The page's own policy would refuse a style sheet with the wrong digest.
    expect(page.locator("body")).not_to_have_css("max-width", "none")
    look(page, "sign-in")
    page.get_by_label("License key").fill("NOT-A-KEY")
    press(page, "Show my license")
    expect(page.get_by_role("alert")).to_be_visible()
    look(page, "unknown-key")

    sign_in(page, vendor, license["key"])
    look(page, "by-key")
    press(page, "Sign out")
    expect(page.get_by_label("License key")).to_be_visible()
    sign_in_by_mail(page, vendor, email)
    expect(page.get_by_role("article")).to_have_count(4)
    for summary in page.get_by_role("article").first.locator("summary").all():
        summary.click()
    look(page, "by-link")
