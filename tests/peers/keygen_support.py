"""Licenses, requests and an independent signature check for the Keygen tests."""

import base64
import hashlib
import re
from typing import Any
from urllib.parse import urlsplit

import requests
from conftest import Json, Server
from nacl.signing import SigningKey, VerifyKey

JSON_API = "application/vnd.api+json"
ACCOUNT = "7d3f0c1e-52b4-4c6a-9a47-0e5d1b8f2c90"
PRODUCT = "editor"
PAST = "2020-01-01"
UNKNOWN_KEY = "0" * 32
WRONG_PUBLIC_KEY = SigningKey(bytes(range(32))).verify_key.encode().hex()


def new_license(server: Server, **tier: Any) -> Json:
    """A license for one machine, unless `tier` says otherwise."""
    usual = {
        "repos": [f"acme/{PRODUCT}"],
        "binding": "machine",
        "features": {"export": True, "audit": False},
    }
    return server.issue(server.tier(**usual | tier))


def activated(server: Server, license: Json) -> list[str]:
    """The license's machines, as its vendor sees them."""
    held = server.admin("GET", f"/api/v1/licenses/{license['id']}")
    return [activation["fingerprint"] for activation in held["activations"]]


def assert_signed(reply: requests.Response, public_key: str) -> None:
    digest = (
        "sha-256=" + base64.b64encode(hashlib.sha256(reply.content).digest()).decode()
    )
    assert reply.headers["Digest"] == reply.headers["Keygen-Digest"] == digest
    assert reply.headers["Date"] == reply.headers["Keygen-Date"]
    header = re.fullmatch(
        r'keyid="[^"]+", algorithm="ed25519", signature="([^"]+)", '
        r'headers="\(request-target\) host date digest"',
        reply.headers["Keygen-Signature"],
    )
    assert header
    request = reply.request
    lines = [
        f"(request-target): {request.method.lower()} {request.path_url}",
        f"host: {request.headers.get('Host', urlsplit(request.url).netloc)}",
        f"date: {reply.headers['Date']}",
        f"digest: {digest}",
    ]
    VerifyKey(bytes.fromhex(public_key)).verify(
        "\n".join(lines).encode(), base64.b64decode(header[1], validate=True)
    )


class Holder:
    """Plain requests with one key. Every reply's signature and media type are checked."""

    def __init__(self, server: Server, prefix: str, key: str | None) -> None:
        self.server = server
        self.prefix = prefix
        self.key = key

    def send(
        self, method: str, path: str, body: Json | None = None
    ) -> requests.Response:
        headers = {"Accept": JSON_API, "Content-Type": JSON_API}
        if self.key:
            headers["Authorization"] = f"License {self.key}"
        reply = self.server.request(
            method, f"{self.prefix}/{path}", json=body, headers=headers
        )
        assert_signed(reply, self.server.public_key)
        if reply.status_code != 204:
            assert reply.headers["Content-Type"] == JSON_API
        return reply

    def get(self, path: str) -> Any:
        reply = self.send("GET", path)
        assert reply.status_code == 200, reply.text
        return reply.json()["data"]

    def activate(
        self, fingerprint: str, license_id: str | None = None
    ) -> requests.Response:
        machine: Json = {"type": "machines", "attributes": {"fingerprint": fingerprint}}
        if license_id:
            license = {"data": {"type": "licenses", "id": license_id}}
            machine["relationships"] = {"license": license}
        return self.send("POST", "machines", {"data": machine})

    def validate_key(self, **meta: Any) -> Json:
        nobody = Holder(self.server, self.prefix, None)
        body = {"meta": {"key": self.key, **meta}}
        reply = nobody.send("POST", "licenses/actions/validate-key", body)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def code(self, **scope: Any) -> str:
        meta = self.validate_key(scope=scope)["meta"]
        assert meta["valid"] is (meta["code"] == "VALID")
        assert meta["detail"]
        return meta["code"]


def refusal(reply: requests.Response) -> tuple[int, str]:
    [error] = reply.json()["errors"]
    assert error.keys() == {"title", "detail", "code", "source"}
    assert all(error.values())
    return reply.status_code, error["code"]
