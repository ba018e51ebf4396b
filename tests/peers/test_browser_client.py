"""The browser client in Chromium, as plain ES modules on an origin of its own."""

import json
import subprocess
import threading
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

import pytest
from conftest import PATIENCE, ROOT, Json, Server
from playwright.sync_api import Browser, Page, Route
from test_page_browser import browser  # noqa: F401

VECTORS = json.loads((ROOT / "tests/vectors/offline.json").read_text())
NAMED = {vector["name"]: vector for vector in VECTORS["tokens"]}
SIGNING_KEY = NAMED["every claim"]["keys"][0]

OPEN = """async ({ now, ...options }) => {
    const { License, localStore } = await import("/browser/index.js");
    window.errors = [];
    window.license = await License.open({
        fingerprint: "browser-a",
        store: localStore("license"),
        fallback: { tier: "free", limits: { users: 3 } },
        onError: (error) => errors.push(error.code),
        clock: now === undefined ? undefined : () => now * 1000,
        ...options,
    });
}"""
# The vectors set what the public interface does not: no tolerance, and what was seen.
JUDGE = """async (vector) => {
    const files = ["bytes", "error", "signature", "browser/ed25519", "offline/token",
        "offline/revocations"];
    const loaded = await Promise.all(files.map((file) => import(`/${file}.js`)));
    const client = Object.assign({}, ...loaded);
    const refused = (error) => {
        if (error instanceof client.LicenseError) return null;
        throw error;
    };
    const keys = new client.PublicKeys(vector.keys, client.ed25519);
    const seen = vector.revocations_seen;
    const list = vector.revocations &&
        await client.readRevocations(vector.revocations, keys, seen ?? 0).catch(refused);
    const token = vector.token ?? client.fromHex(vector.token_hex);
    const claims = await client.readClaims(token, keys).catch(refused);
    const { state } = !claims ? { state: "invalid" } : client.judge(claims, {
        now: vector.now,
        tolerance: 0,
        deployment: vector.deployment,
        revocations: list ?? client.NO_REVOCATIONS,
        memory: { latestSeen: vector.latest_seen, revocationsSeen: seen },
    });
    return { state, claims, accepted: Boolean(list) };
}"""


@pytest.fixture(scope="module")
def origin(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    """Serves the compiled package, with no bundler."""
    folder = tmp_path_factory.mktemp("dist")
    build = ["npm", "run", "build", "--", "--outDir", folder]
    subprocess.run(build, cwd=ROOT / "clients/node", check=True)
    (folder / "index.html").write_text("<!doctype html><title>A product</title>")
    files = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as site:
        threading.Thread(target=site.serve_forever).start()
        yield f"http://127.0.0.1:{site.server_port}"
        site.shutdown()


@pytest.fixture
def page(browser: Browser, origin: str) -> Iterator[Page]:  # noqa: F811
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE * 1000)
        page = context.new_page()
        page.goto(origin)
        yield page


def call(page: Page, method: str, *args: object) -> Any:
    """Gives what the open license answers, or the code that it rejects with."""
    script = """async ([method, args]) => {
        try {
            return await license[method](...args);
        } catch (error) {
            if (error.name === "LicenseError") return { rejected: error.code };
            throw error;
        }
    }"""
    return page.evaluate(script, [method, list(args)])


def online(server: Server) -> Json:
    return {"serverUrl": server.url, "publicKey": server.public_key}


def issue(server: Server, **tier: object) -> Json:
    usual = {"binding": "machine", "features": {"sso": True}, "limits": {"users": 50}}
    return server.issue(server.tier(**usual | tier))


def seats(server: Server, license: Json) -> list[str]:
    held = server.admin("GET", f"/api/v1/licenses/{license['id']}")["activations"]
    return [seat.get("fingerprint") or seat["domain"] for seat in held]


def test_every_token_vector(page: Page) -> None:
    assert NAMED
    for vector in VECTORS["tokens"]:
        name, judged = vector["name"], page.evaluate(JUDGE, vector)
        assert judged["state"] == vector["state"], name
        assert judged["accepted"] == vector.get("revocations_accepted", False), name
        claims = judged["claims"]
        if vector["claims"]:
            claims = {claim: claims[claim] for claim in vector["claims"]}
        assert claims == vector["claims"], name


def test_every_request_vector(page: Page) -> None:
    assert VECTORS["requests"]
    for vector in VECTORS["requests"]:
        page.evaluate(OPEN, {"fingerprint": vector["deployment_id"]})
        given = [vector["license_key"], vector.get("version", "")]
        assert call(page, "offlineRequest", *given) == vector["text"]


def test_an_offline_key_outlives_the_page_until_it_is_revoked(page: Page) -> None:
    vector = NAMED["license revoked"]
    offline = {"publicKey": SIGNING_KEY}
    options = {"fingerprint": "plant-7", "now": vector["now"], "offline": offline}
    page.evaluate(OPEN, options)
    forged = NAMED["edited payload"]["token"]
    assert call(page, "activateOffline", forged) == {"rejected": "bad_signature"}
    from_file = """async (text) =>
        license.activateOffline(new Uint8Array(await new Blob([text]).arrayBuffer()))"""
    assert page.evaluate(from_file, vector["token"])["state"] == "valid"

    page.reload()
    page.evaluate(OPEN, options)
    assert (call(page, "has", "sso"), call(page, "limit", "users")) == (True, 50)

    page.reload()
    offline["revocations"] = vector["revocations"]
    page.evaluate(OPEN, options)
    assert call(page, "status")["state"] == "revoked"
    assert not call(page, "has", "sso")


def test_a_license_from_activation_to_removal(
    page: Page, origin: str, server: Server
) -> None:
    assert origin != server.url
    license = issue(server, quotas={"storage": {"limit": 10, "per": "total"}})
    page.evaluate(OPEN, online(server))
    assert call(page, "activate", "no such key") == {"rejected": "invalid_dlid"}
    assert call(page, "activate", license["key"])["state"] == "valid"
    assert seats(server, license) == ["browser-a"]
    assert call(page, "usage", "storage", 8)["remaining"] == 2
    assert call(page, "usage", "storage", 3) == {"rejected": "usage_limit"}
    assert call(page, "usage", "storage", -5)["remaining"] == 7

    page.reload()
    page.evaluate(OPEN, online(server))
    assert (call(page, "has", "sso"), call(page, "limit", "users")) == (True, 50)
    server.change(license, status="suspended")
    assert call(page, "validate")["state"] == "suspended"
    assert (call(page, "has", "sso"), call(page, "limit", "users")) == (False, 3)
    assert call(page, "remove")["state"] == "unlicensed"
    assert (seats(server, license), page.evaluate("errors")) == ([], [])


def test_a_page_checks_its_domain_with_no_activation_and_at_the_tiers_pace(
    page: Page, server: Server
) -> None:
    tier = {"binding": "domain", "auto_activate": True, "revalidate": "5 minutes"}
    license = issue(server, **tier)
    page.clock.install()
    page.evaluate(OPEN, online(server) | {"domain": "shop.example.com"})
    assert call(page, "validate", license["key"])["state"] == "valid"
    assert seats(server, license) == ["shop.example.com"]

    server.change(license, status="revoked")
    page.clock.fast_forward("05:00")
    # It waits for work under way, and asks nothing itself.
    call(page, "close")
    assert call(page, "status")["state"] == "revoked"


def test_only_the_servers_signature_is_believed(page: Page, server: Server) -> None:
    license = issue(server)
    page.evaluate(OPEN, online(server) | {"publicKey": SIGNING_KEY})
    assert call(page, "activate", license["key"]) == {"rejected": "bad_signature"}
    assert seats(server, license) == []

    page.evaluate(OPEN, online(server))
    assert call(page, "activate", license["key"])["state"] == "valid"

    def raise_limit(route: Route) -> None:
        reply = route.fetch()
        assert '"users":50' in reply.text()
        body = reply.text().replace('"users":50', '"users":99')
        route.fulfill(response=reply, body=body)

    page.route("**/licensing/validate?*", raise_limit)
    assert call(page, "validate")["state"] == "outage"
    assert call(page, "limit", "users") == 50
    assert page.evaluate("errors") == ["bad_signature"]


def test_another_origin_reads_a_verdict_but_no_staff_route(
    page: Page, server: Server
) -> None:
    def status(path: str, **headers: str) -> int | str:
        script = """([url, headers]) =>
            fetch(url, { headers }).then((reply) => reply.status, (error) => error.name)"""
        return page.evaluate(script, [server.url + path, headers])

    assert status(f"/api/v1/licensing/validate?dlid={issue(server)['key']}") == 200
    assert server.admin("GET", "/api/v1/licenses")["licenses"]
    assert status("/api/v1/licenses") == "TypeError"
    bearer = f"Bearer {server.token}"
    assert status("/api/v1/licenses", Authorization=bearer) == "TypeError"


def test_full_storage_takes_no_seat(page: Page, server: Server) -> None:
    license = issue(server)
    fill = """() => {
        for (let size = 2 ** 23, name = 0; size >= 1; name++) {
            try {
                localStorage.setItem(name, "x".repeat(size));
            } catch {
                size /= 2;
            }
        }
    }"""
    page.evaluate(fill)
    page.evaluate(OPEN, online(server))
    assert call(page, "activate", license["key"]) == {"rejected": "store_failed"}
    assert seats(server, license) == []


@pytest.mark.parametrize(
    ("lack", "advice"),
    [
        ("delete Crypto.prototype.subtle", "over https"),
        ("crypto.subtle.importKey = () => Promise.reject(new Error())", "Update"),
    ],
)
def test_a_browser_without_ed25519_says_so(page: Page, lack: str, advice: str) -> None:
    page.evaluate(f"() => {{ {lack}; }}")
    error = page.evaluate(f"({OPEN})({{}}).catch((it) => [it.code, it.message])")
    assert error[0] == "unsupported"
    assert advice in error[1]
