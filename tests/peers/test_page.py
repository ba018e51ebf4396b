"""The customer's page over plain HTTP: what it shows to whom, and what it limits."""

import re
from collections.abc import Iterator, Mapping

import pytest
import stripe_events as stripe
from conftest import Json, Server, StartServer
from desk_support import order, site
from mail_support import KEY_MAIL, text, wait_until_sent
from page_support import LINK_MAIL, Customer, Page, Vendor, open_vendor, request_file
from stripe_support import days_ago, deliver

Keyring = Mapping[str, str]


@pytest.fixture(scope="module")
def vendor(start_server: StartServer, keyring: Keyring) -> Iterator[Vendor]:
    with open_vendor(start_server, keyring) as vendor:
        vendor.release("1.0.0")
        yield vendor


def issue(vendor: Vendor, buyer: str, tier: str = "team", **fields: str) -> Json:
    """To BUYER@example.com, with the site BUYER-TIER.example.com."""
    license = vendor.server.issue(tier, email=f"{buyer}@example.com", **fields)
    site(
        vendor.server, "activate", license["key"], domain=f"{buyer}-{tier}.example.com"
    )
    return license


def seats_used(vendor: Vendor, license: Json) -> int:
    return vendor.server.admin("GET", f"/api/v1/licenses/{license['id']}")["seats_used"]


def by_link(vendor: Vendor, email: str) -> Customer:
    customer = Customer(vendor)
    customer.post(email=email)
    assert customer.get(vendor.link_mailed_to(email)).is_signed_in
    return customer


def test_a_checkout_becomes_a_mail_a_site_and_a_freed_seat(vendor: Vendor) -> None:
    server = vendor.server
    server.tier(
        tier_key="solo", products=["crm"], max_activations=1, stripe=["plink_Solo"]
    )
    sale = stripe.Sale("ada", stripe.LIFETIME, start=days_ago(1), link="plink_Solo")
    deliver(server, stripe.checkout_completed(sale, stripe.BASIL))
    (key,) = re.findall(
        r"key:\n\n(\S+)\n", text(vendor.inbox.one(sale.email, KEY_MAIL))
    )

    assert site(server, "activate", key, domain="old.example.com")["valid"]
    moved = {"dlid": key, "domain": "new.example.com"}
    assert (
        server.request("POST", "/api/v1/licensing/activate", json=moved).status_code
        == 409
    )

    buyer = Customer(vendor)
    page = buyer.post(key=f" {key}\n")
    assert "old.example.com" in page.text
    assert (
        "old.example.com" not in buyer.post("/license/free", **page.form("/free")).text
    )
    assert site(server, "activate", key, domain="new.example.com")["valid"]
    assert not site(server, "validate", key, domain="old.example.com")["valid"]


def test_it_is_not_there_until_it_is_turned_on(server: Server, vendor: Vendor) -> None:
    key = server.issue(server.tier())["key"]
    assert server.request("GET", "/license").status_code == 404
    for form in ({"key": key}, {"email": "ada@example.com"}):
        assert server.request("POST", "/license", data=form).status_code == 404

    customer = Customer(vendor, issue(vendor, "early"))
    page = customer.get()
    for switch, status in (("off", 404), ("on", 200)):
        vendor.desk("settings --customer-page", switch)
        vendor.desk.sync()
        assert customer.get().status == status
        assert customer.request("GET", page.links[-1]).status_code == status
        assert customer.post("/license/free", **page.form("/free")).status == status


def test_a_key_alone_shows_no_person_and_reaches_no_other_license(vendor: Vendor):
    mine = issue(vendor, "bob", name="Robert Quill", org="quill-gmbh")
    other = issue(vendor, "bob", "enterprise")
    vendor.desk.sync()
    vendor.desk("license edit --notes Haggles", mine["key"])
    vendor.desk("offline issue", other["key"])
    vendor.desk.sync()
    owner, holder = by_link(vendor, "bob@example.com"), Customer(vendor, mine)
    everything, page = owner.get(), holder.get()
    assert mine["key"] in everything.text and other["key"] in everything.text
    assert "bob-team.example.com" in page.text and "Haggles" not in everything.text
    private = ["Robert", "quill", "bob@", "Haggles", "Enterprise", "bob-enterprise"]
    private += [other["key"], other["id"], mine["customer_id"]]
    assert [word for word in private if word in page.reply.text] == []

    theirs = set(everything.links) - set(page.links)
    assert len(theirs) == 2
    for link in theirs:
        assert owner.request("GET", link).status_code == 200
        assert holder.get(link).status == 404
        assert Customer(vendor).get(link).status == 403
    target = {"license": other["id"], "domain": "bob-enterprise.example.com"}
    assert holder.post("/license/free", **page.form("/free") | target).status == 404
    assert holder.upload(request_file(other["key"], "plant-7")).status in (400, 422)
    assert seats_used(vendor, other) == 1


def test_the_answer_is_the_same_for_any_address(vendor: Vendor) -> None:
    issue(vendor, "known")

    def answer(email: str) -> list[object]:
        last = Customer(vendor).post(email=email).reply
        unique = {"date", "x-request-id"}
        return [
            (
                one.status_code,
                one.text,
                [h for h in one.headers.lower_items() if h[0] not in unique],
            )
            for one in [*last.history, last]
        ]

    assert answer("unknown@example.com") == answer("Known@Example.com")
    assert vendor.link_mailed_to("known@example.com").startswith(vendor.page)
    assert vendor.inbox.to("unknown@example.com") == []


def test_a_link_never_leads_to_a_host_that_the_request_made_up(vendor: Vendor) -> None:
    issue(vendor, "hosted")
    form = {
        "data": {"email": "hosted@example.com"},
        "headers": {"Host": "other.example"},
    }
    vendor.server.request("POST", "/license", **form)
    by_link(vendor, "hosted@example.com")
    wait_until_sent(vendor.server)
    assert all("other.example" not in text(mail) for _, mail in vendor.inbox.mails)


def test_a_changed_link_or_cookie_signs_nobody_in(vendor: Vendor) -> None:
    mine, other = issue(vendor, "cy"), issue(vendor, "dee")
    by_link(vendor, "cy@example.com")
    link = vendor.link_mailed_to("cy@example.com")
    for changed in (link.replace(mine["customer_id"], other["customer_id"]), link[:-4]):
        assert changed != link
        assert not Customer(vendor).get(changed).is_signed_in

    reply = vendor.server.request("POST", "/license", data={"key": mine["key"]})
    assert {"HttpOnly", "SameSite=Lax"} <= set(reply.headers["Set-Cookie"].split("; "))
    assert int(re.search(r"Max-Age=(\d+)", reply.headers["Set-Cookie"])[1]) <= 3600
    ((name, cookie),) = reply.cookies.items()
    for value in (cookie, cookie.replace(mine["id"], other["id"])):
        page = Page(vendor.server.request("GET", "/license", cookies={name: value}))
        assert page.is_signed_in == (value == cookie)
        assert "no-store" in page.reply.headers["Cache-Control"]
    assert not Customer(vendor).get(f"/license?token={cookie}").is_signed_in


def test_a_form_needs_its_own_sign_ins_token_and_origin(vendor: Vendor) -> None:
    license = issue(vendor, "eve")
    customer, other = Customer(vendor, license), Customer(vendor, issue(vendor, "fay"))
    form = customer.get().form("/free")
    for token in ("", other.get().form("/free")["token"]):
        assert customer.post("/license/free", **form | {"token": token}).status == 403
    for origin in ("http://127.0.0.1:1", "null"):
        sent = {"data": form, "headers": {"Origin": origin}}
        assert customer.request("POST", "/license/free", **sent).status_code == 403
    assert seats_used(vendor, license) == 1


def test_a_replaced_key_ends_its_sign_in(vendor: Vendor) -> None:
    license = issue(vendor, "gus")
    customer = Customer(vendor, license)
    page = customer.get()
    vendor.desk.sync()
    new_key = vendor.desk("license rekey", license["key"])["key"]
    vendor.desk.sync()
    assert not customer.get().is_signed_in
    assert customer.get(page.links[-1]).status == 403
    assert customer.post("/license/free", **page.form("/free")).status == 403
    for name in (license["key"], license["id"], license["masked_key"]):
        assert not customer.post(key=name).is_signed_in
    assert customer.post(key=new_key).is_signed_in


def test_a_link_shows_what_its_customer_holds_now(vendor: Vendor) -> None:
    kept, sold = issue(vendor, "lee"), issue(vendor, "lee", "enterprise")
    merged, owner = issue(vendor, "lee-too"), by_link(vendor, "lee@example.com")
    vendor.desk.sync()
    vendor.desk("license transfer --email buyer@example.com", sold["key"])
    vendor.desk("customer merge lee-too@example.com lee@example.com")
    vendor.desk.sync()
    page = owner.get()
    shown = [one["key"] in page.text for one in (kept, merged, sold)]
    assert shown == [True, True, False]
    target = {"license": sold["id"], "domain": "lee-enterprise.example.com"}
    assert owner.post("/license/free", **page.form("/free") | target).status == 404


def test_an_erased_customers_key_still_frees_a_seat(vendor: Vendor) -> None:
    license = issue(vendor, "erased")
    vendor.desk.sync()
    vendor.desk("customer erase erased@example.com --yes")
    customer = Customer(vendor, license)
    page = customer.get()
    assert "erased-team" not in page.reply.text
    assert customer.post("/license/free", **page.form("/free")).status == 200
    assert seats_used(vendor, license) == 0


@pytest.mark.parametrize("action", ["suspend", "cancel", "revoke"])
def test_a_stopped_license_gets_no_files(vendor: Vendor, action: str) -> None:
    license = issue(vendor, action)
    customer = Customer(vendor, license)
    download, form = customer.get().links[-1], customer.get().form("/request")
    vendor.desk.sync()
    vendor.desk(f"license {action} --reason Fraudster", license["key"])
    vendor.desk.sync()
    page = customer.get()
    assert download not in page.links and "Fraudster" not in page.text
    assert customer.get(download).status == 403
    upload = {
        "data": form,
        "files": {"request": request_file(license["key"], "plant-7")},
    }
    assert (
        400 <= customer.request("POST", "/license/request", **upload).status_code < 500
    )


def test_renewal_is_offered_only_where_it_helps(vendor: Vendor) -> None:
    server, link = vendor.server, "https://shop.example/renew"

    def is_offered(license: Json) -> bool:
        return link in Customer(vendor, license).get().links

    def sold(**fields: str) -> Json:
        return server.issue(
            server.tier(renew_url=link, **fields), email="kim@example.com"
        )

    assert not is_offered(sold(term="lifetime"))
    assert is_offered(sold(term="lifetime", updates_term="1 year"))
    yearly = sold()
    order(server, "kim-1", "", event="payment_failed", dlid=yearly["key"])
    assert is_offered(yearly)
    order(server, "kim-2", "", event="renewal", dlid=yearly["key"])
    assert is_offered(yearly)
    order(server, "kim-3", "", event="dispute", order="kim-2")
    assert not is_offered(yearly)


def test_a_file_that_is_no_request_is_refused_in_words(vendor: Vendor) -> None:
    license = issue(vendor, "hal")
    customer, good = Customer(vendor, license), request_file(license["key"], "plant-7")
    damaged = good[:-1] + b', "checksum": "0000000000000000"}'
    for file in (b"", b"\xff\x00", good[:-5], damaged, good + b" " * 100_000):
        page = customer.upload(file)
        assert 400 <= page.status < 500 and "Back to your license" in page.text, file[
            :80
        ]
    assert "plant-7" not in customer.get().text
    for file in (good, good.decode().encode("utf-16")):
        assert customer.upload(file).text.count("plant-7") == 1


def test_customers_text_stays_text(vendor: Vendor) -> None:
    markup = "\"'><script>1</script><img/src=x>"
    tier = vendor.server.tier(
        tier_name=f"Tier{markup}", binding="machine", products=["crm"]
    )
    license = vendor.server.issue(tier, email="ivy@example.com", name=markup)
    site(vendor.server, "activate", license["key"], fingerprint=f"Machine{markup}")
    customer = Customer(vendor, license)
    page = customer.upload(request_file(license["key"], f"Plant{markup}"))
    assert all(what + markup in page.text for what in ("Tier", "Machine", "Plant"))
    assert page.form("/free")["fingerprint"] == f"Machine{markup}"
    echoes = [customer.post(email=markup), customer.post(key=markup)]
    for one in [page, *echoes, customer.get(f"/license?done={markup}")]:
        assert not one.tags & {"script", "img"}
        assert "default-src 'none'" in one.reply.headers["Content-Security-Policy"]


def test_no_key_is_in_a_url_a_cookie_or_the_log(vendor: Vendor) -> None:
    license = issue(vendor, "jo")
    key, holder = license["key"], Customer(vendor)
    pages = [holder.post(key=key + "X"), holder.post(key=key)]
    pages += [holder.upload(request_file(key, "plant-7"))]
    vendor.sign_queue()
    pages += [by_link(vendor, "jo@example.com").get()]
    files = [holder.request("GET", link) for link in pages[-1].links]
    pages += [holder.post("/license/free", **holder.get().form("/free"))]

    link = vendor.link_mailed_to("jo@example.com")
    seen = [link, *(to for page in pages for to in page.links)]
    seen += [str(page.forms) for page in pages]
    for reply in [*files, *(page.reply for page in pages)]:
        seen += [one.url + str(one.headers) for one in [*reply.history, reply]]
    assert [place for place in seen if key in place] == []

    log = vendor.server.log.read_text()
    assert "/license" in log
    assert link.split("token=")[1] not in log
    everyone = vendor.server.admin("GET", "/api/v1/licenses")["licenses"]
    assert [one["id"] for one in everyone if one["key"] in log] == []


def test_guessing_and_links_are_limited(start_server: StartServer, keyring: Keyring):
    flags = "--failed-lookups", "5", "--trusted-proxy", "127.0.0.1"
    with open_vendor(start_server, keyring, *flags) as vendor:
        vendor.desk("license issue --tier team --email ada@example.com --key SHORT-1")
        vendor.desk.sync()

        def visitor(number: int) -> Customer:
            customer = Customer(vendor)
            customer.session.headers["X-Forwarded-For"] = f"192.0.2.{number}"
            return customer

        def until_limited(**form: str) -> Page:
            pages = (visitor(1).post(**form) for _ in range(40))
            return next(page for page in pages if page.status == 429)

        assert int(until_limited(key="SHORT-2").reply.headers["Retry-After"]) > 0
        assert visitor(1).post(key="SHORT-1").status == 429
        assert visitor(2).post(key="SHORT-1").is_signed_in
        assert "Too many" in until_limited(email="unknown@example.com").text

        # From many addresses. The turn of an hour may let three more through.
        for number in range(2, 22):
            assert visitor(number).post(email="ada@example.com").status == 200
        vendor.link_mailed_to("ada@example.com")
        wait_until_sent(vendor.server)
        assert len(vendor.inbox.to("ada@example.com", LINK_MAIL)) <= 6
