"""Two unmodified Keygen clients, then plain requests, against the real server."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from uuid import UUID, uuid4

import keygen
import keygen_sh
import pytest
from conftest import Json, Server
from keygen import errors
from keygen_sh.config import KeygenConfig, set_config
from keygen_sh.errors import KeygenError
from keygen_sh.license import License
from keygen_support import (
    ACCOUNT,
    PAST,
    PRODUCT,
    UNKNOWN_KEY,
    WRONG_PUBLIC_KEY,
    Holder,
    activated,
    assert_signed,
    new_license,
    refusal,
)
from nacl.exceptions import BadSignatureError

Holding = Callable[[str | None], Holder]


def point_clients_at(server: Server, key: str, public_key: str | None = None) -> None:
    settings = {
        "api_url": server.url,
        "account": ACCOUNT,
        "product": PRODUCT,
        "license_key": key,
        "public_key": public_key or server.public_key,
    }
    for name, value in settings.items():
        assert name in keygen.settings.FIELDS
        setattr(keygen.settings, name, value)
    set_config(
        KeygenConfig(
            api_version="1.7", api_prefix="v1", verify_keygen_signature=True, **settings
        )
    )


@pytest.fixture(autouse=True)
def license(server: Server) -> Json:
    """Runs before every test, because both clients default to Keygen's own host."""
    license = new_license(server)
    point_clients_at(server, license["key"])
    return license


@pytest.fixture(params=["/v1", f"/v1/accounts/{ACCOUNT}"], ids=["plain", "account"])
def holding(request: pytest.FixtureRequest, server: Server) -> Holding:
    return lambda key: Holder(server, request.param, key)


@pytest.fixture
def holder(holding: Holding, license: Json) -> Holder:
    return holding(license["key"])


class TestKeygenSdk:
    def test_activates_lists_and_deactivates(self, server: Server, license: Json):
        with pytest.raises(errors.LicenseNotActivatedError) as refused:
            keygen.validate("first")
        machine = refused.value.license.activate("first")

        valid = keygen.validate("first")
        assert (valid.id, valid.key) == (license["id"], license["key"])
        assert valid.expiry == datetime.fromisoformat(license["expires_at"])
        assert [each.id for each in valid.machines()] == [machine.id]
        assert valid.machine("first").id == machine.id
        assert [each.code for each in valid.entitlements()] == [PRODUCT, "export"]

        machine.deactivate()
        assert activated(server, license) == []

    def test_meets_the_machine_limit(self, server: Server, license: Json):
        held = keygen.validate()
        held.activate("first")
        with pytest.raises(errors.MachineAlreadyActivatedError):
            held.activate("first")
        with pytest.raises(errors.MachineLimitExceededError):
            held.activate("second")

        held.deactivate("first")
        held.activate("second")
        assert activated(server, license) == ["second"]

    def test_meets_a_suspended_key(self, server: Server, license: Json):
        server.change(license, status="suspended")
        with pytest.raises(errors.LicenseSuspendedError):
            keygen.validate()

    def test_meets_an_expired_key(self, server: Server, license: Json):
        server.change(license, expires_at=PAST)
        with pytest.raises(errors.LicenseExpiredError):
            keygen.validate()

    def test_meets_an_unknown_key(self, server: Server):
        point_clients_at(server, UNKNOWN_KEY)
        with pytest.raises(errors.LicenseKeyError):
            keygen.validate()

    def test_rejects_replies_under_a_wrong_public_key(
        self, server: Server, license: Json
    ):
        assert keygen.validate().id == license["id"]
        point_clients_at(server, license["key"], WRONG_PUBLIC_KEY)
        with pytest.raises(errors.ResponseSignatureInvalidError):
            keygen.validate()


def awaited(call: Callable[..., Awaitable[Any]], *args: Any) -> Any:
    """keygen-py needs a running loop already when it is called."""

    async def run() -> Any:
        return await call(*args)

    return asyncio.run(run())


def error_of(call: Callable[..., Awaitable[Any]], *args: Any) -> str:
    with pytest.raises(KeygenError) as refused:
        awaited(call, *args)
    return json.loads(refused.value.args[0])["type"]


class TestKeygenPy:
    def test_activates_lists_and_deactivates(self, server: Server, license: Json):
        assert error_of(keygen_sh.validate, ["first"], []) == "LicenseNotActivated"
        machine = awaited(License.activate_machine, license["id"], "first", [])

        valid = awaited(keygen_sh.validate, ["first"], ["export"])
        assert (valid.id, valid.key) == (license["id"], license["key"])
        assert valid.expiry.replace(tzinfo=UTC) == datetime.fromisoformat(
            license["expires_at"]
        )
        assert [each.id for each in awaited(valid.machines)] == [machine.id]
        assert awaited(valid.machine, "first").id == machine.id
        # Its entitlements show Python none of their fields.
        assert len(awaited(valid.entitlements)) == 2

        awaited(machine.deactivate)
        assert activated(server, license) == []

    def test_meets_the_machine_limit(self, server: Server, license: Json):
        held = awaited(keygen_sh.validate, [], [])
        awaited(held.activate, "first", [])
        assert error_of(held.activate, "first", []) == "MachineAlreadyActivated"
        assert error_of(held.activate, "second", []) == "MachineLimitExceeded"

        awaited(held.deactivate, "first")
        awaited(held.activate, "second", [])
        assert activated(server, license) == ["second"]

    def test_meets_a_suspended_key(self, server: Server, license: Json):
        server.change(license, status="suspended")
        assert error_of(keygen_sh.validate, [], []) == "LicenseSuspended"

    def test_meets_an_expired_key(self, server: Server, license: Json):
        server.change(license, expires_at=PAST)
        assert error_of(keygen_sh.validate, [], []) == "LicenseExpired"

    def test_meets_an_unknown_key(self, server: Server):
        point_clients_at(server, UNKNOWN_KEY)
        assert error_of(keygen_sh.validate, [], []) == "LicenseKeyInvalid"

    def test_rejects_replies_under_a_wrong_public_key(
        self, server: Server, license: Json
    ):
        assert awaited(keygen_sh.validate, [], []).id == license["id"]
        point_clients_at(server, license["key"], WRONG_PUBLIC_KEY)
        # It has no name for a bad signature; the key is all that differs from above.
        with pytest.raises(KeygenError, match="Unknown error"):
            awaited(keygen_sh.validate, [], [])


class TestValidation:
    def test_gives_back_the_nonce_and_scope(self, holder: Holder, license: Json):
        holder.activate("first")
        scope = {"product": PRODUCT, "fingerprint": "first", "entitlements": ["export"]}
        answer = holder.validate_key(nonce=1574265297, scope=scope)
        meta = answer["meta"]
        assert meta.keys() == {"ts", "valid", "detail", "code", "scope", "nonce"}
        assert (meta["valid"], meta["code"]) == (True, "VALID")
        assert (meta["nonce"], meta["scope"]) == (1574265297, scope)
        assert datetime.fromisoformat(meta["ts"]).tzinfo
        assert answer["data"]["id"] == license["id"]

    @pytest.mark.parametrize("name", ["id", "key"])
    def test_by_id_or_key(self, holder: Holder, license: Json, name: str):
        path = f"licenses/{license[name]}/actions/validate"
        assert holder.send("POST", path).json()["meta"]["code"] == "VALID"
        reply = holder.send("POST", path, {"meta": {"scope": {"fingerprint": "first"}}})
        assert (reply.status_code, reply.json()["meta"]["code"]) == (200, "NO_MACHINE")

    def test_not_found(self, holding: Holding):
        assert holding(UNKNOWN_KEY).code() == "NOT_FOUND"
        assert holding(UNKNOWN_KEY).validate_key()["data"] is None

    @pytest.mark.parametrize("status", ["suspended", "cancelled", "revoked"])
    def test_suspended(
        self, server: Server, holder: Holder, license: Json, status: str
    ):
        server.change(license, status=status)
        assert holder.code() == "SUSPENDED"
        assert refusal(holder.send("GET", "me")) == (403, "LICENSE_SUSPENDED")

    def test_expired(self, server: Server, holder: Holder, license: Json):
        server.change(license, expires_at=PAST)
        assert holder.code() == "EXPIRED"
        assert holder.get("me")["attributes"]["status"] == "EXPIRED"

    def test_valid_on_grace_days(self, server: Server, holding: Holding):
        license = new_license(server, grace_days=14)
        server.change(license, expires_at=str(datetime.now(UTC).date() - timedelta(2)))
        assert holding(license["key"]).code() == "VALID"

    def test_product_scope_mismatch(self, server: Server, holder: Holder):
        server.tier(repos=["acme/viewer"])
        assert holder.code(product="viewer") == "PRODUCT_SCOPE_MISMATCH"
        assert holder.code(product=str(uuid4())) == "PRODUCT_SCOPE_MISMATCH"

    def test_a_tier_without_products_ignores_the_scope(
        self, server: Server, holding: Holding
    ):
        license = new_license(server, repos=[])
        assert holding(license["key"]).code(product=str(uuid4())) == "VALID"

    def test_entitlements_missing(self, holder: Holder):
        assert holder.code(entitlements=["EXPORT", PRODUCT]) == "VALID"
        assert holder.code(entitlements=["export", "audit"]) == "ENTITLEMENTS_MISSING"

    def test_no_machine(self, holder: Holder):
        assert holder.code(fingerprint="first") == "NO_MACHINE"

    def test_no_machines(self, server: Server, holding: Holding):
        license = new_license(server, max_activations=2)
        assert holding(license["key"]).code(fingerprint="first") == "NO_MACHINES"

    def test_fingerprint_scope_mismatch(self, holder: Holder):
        holder.activate("first")
        assert holder.code(fingerprint="second") == "FINGERPRINT_SCOPE_MISMATCH"
        assert (
            holder.code(fingerprints=["second", "third"])
            == "FINGERPRINT_SCOPE_MISMATCH"
        )
        assert holder.code(fingerprints=["second", "first"]) == "VALID"

    def test_fingerprint_scope_required(self, server: Server, holding: Holding):
        license = new_license(server, require_binding=True)
        assert holding(license["key"]).code() == "FINGERPRINT_SCOPE_REQUIRED"

    def test_too_many_machines(self, server: Server, holding: Holding):
        license = new_license(server, max_activations=2)
        holder = holding(license["key"])
        holder.activate("first")
        holder.activate("second")
        server.tier(tier_key=license["tier"], max_activations=1)
        assert holder.code(fingerprint="first") == "VALID"
        assert holder.code(fingerprint="second") == "TOO_MANY_MACHINES"


def test_a_keygen_product_id_works_as_an_alias(server: Server, tmp_path: Path):
    license = new_license(server, repos=["acme/moved"])
    former_id = str(uuid4())
    holder = Holder(server, "/v1", license["key"])
    assert holder.code(product=former_id) == "PRODUCT_SCOPE_MISMATCH"

    catalog = tmp_path / "catalog.toml"
    catalog.write_text(
        f'[[products]]\ncode = "moved"\nname = "Moved"\naliases = ["{former_id}"]\n'
    )
    secrets = {
        "KEYDESK_PASSPHRASE": "for this test only",
        "KEYDESK_TOKEN": server.token,
    }
    server.cli("init", "--issuer", "acme", "--keystore", "file", "--no-key", **secrets)
    for command in [
        ("connect", server.url),
        ("sync",),
        ("catalog", "apply", catalog),
        ("sync",),
    ]:
        server.cli(*command, **secrets)

    assert holder.code(product=former_id) == "VALID"
    assert holder.get("me")["relationships"]["product"]["data"]["id"] == former_id


class TestMachines:
    def test_a_repeat_and_one_too_many_are_refused(self, holder: Holder):
        assert holder.activate("first").status_code == 201
        assert refusal(holder.activate("first")) == (422, "FINGERPRINT_TAKEN")
        assert refusal(holder.activate("second")) == (422, "MACHINE_LIMIT_EXCEEDED")

    def test_a_fingerprint_is_needed(self, holder: Holder):
        assert refusal(holder.activate("")) == (400, "INVALID_INPUT")

    @pytest.mark.parametrize("by", ["id", "fingerprint"])
    def test_read_and_delete(self, holder: Holder, by: str):
        machine = holder.activate("4d:Eq:UV").json()["data"]
        path = f"machines/{machine['id'] if by == 'id' else '4d:Eq:UV'}"
        assert holder.get(path) == machine
        deleted = holder.send("DELETE", path)
        assert (deleted.status_code, deleted.content) == (204, b"")
        assert refusal(holder.send("GET", path)) == (404, "NOT_FOUND")

    def test_an_expired_license_frees_a_seat_but_takes_none(
        self, server: Server, holder: Holder, license: Json
    ):
        holder.activate("first")
        server.change(license, expires_at=PAST)
        assert holder.send("DELETE", "machines/first").status_code == 204
        assert refusal(holder.activate("second")) == (403, "LICENSE_EXPIRED")


class TestResources:
    def test_shapes(self, holder: Holder, license: Json):
        machine = holder.activate("first").json()["data"]
        me = holder.get("me")
        entitlement = holder.get(f"licenses/{license['id']}/entitlements")[0]
        for kind, each in [
            ("licenses", me),
            ("machines", machine),
            ("entitlements", entitlement),
        ]:
            assert (each["type"], each["id"]) == (kind, str(UUID(each["id"])))
            assert isinstance(each["relationships"], dict)
            assert each["attributes"]["metadata"] == {}
            assert datetime.fromisoformat(each["attributes"]["created"]).tzinfo
            assert datetime.fromisoformat(each["attributes"]["updated"]).tzinfo

        assert me["attributes"].items() >= {
            ("key", license["key"]),
            ("name", license["tier_name"]),
            ("expiry", license["expires_at"]),
            ("status", "ACTIVE"),
            ("maxMachines", 1),
        }
        for name in ["account", "product", "policy"]:
            assert UUID(me["relationships"][name]["data"]["id"])
        assert machine["attributes"].items() >= {
            ("fingerprint", "first"),
            ("requireHeartbeat", False),
            ("heartbeatStatus", "NOT_STARTED"),
        }
        assert entitlement["attributes"]["code"] == PRODUCT

    @pytest.mark.parametrize("kind", ["machines", "entitlements"])
    def test_lists_take_a_limit(self, server: Server, holding: Holding, kind: str):
        license = new_license(server, max_activations=2)
        holder = holding(license["key"])
        holder.activate("first")
        holder.activate("second")
        both = holder.get(f"licenses/{license['key']}/{kind}")
        assert len(both) == 2
        assert holder.get(f"licenses/{license['id']}/{kind}?limit=1") == both[:1]

    def test_what_is_not_supported_is_not_found(self, holder: Holder, license: Json):
        holder.activate("first")
        for path in [
            f"licenses/{license['id']}/actions/check-in",
            "machines/first/actions/reset",
        ]:
            assert refusal(holder.send("POST", path)) == (404, "NOT_FOUND")


class TestAccess:
    @pytest.mark.parametrize("key", [None, UNKNOWN_KEY])
    def test_needs_a_known_key(self, holding: Holding, key: str | None):
        assert refusal(holding(key).send("GET", "me")) == (401, "LICENSE_INVALID")
        assert refusal(holding(key).activate("first")) == (401, "LICENSE_INVALID")

    def test_a_license_id_is_not_a_credential(self, holding: Holding, license: Json):
        assert refusal(holding(license["id"]).send("GET", "me")) == (
            401,
            "LICENSE_INVALID",
        )
        assert holding(license["id"]).code() == "NOT_FOUND"

    def test_a_key_reaches_only_its_own(
        self, server: Server, holding: Holding, license: Json
    ):
        machine = holding(license["key"]).activate("first").json()["data"]
        other = holding(new_license(server)["key"])
        replies = [other.activate("second", license["id"])]
        for name in [license["id"], license["key"]]:
            replies.append(other.send("POST", f"licenses/{name}/actions/validate"))
            for part in ["", "/machines", "/entitlements"]:
                replies.append(other.send("GET", f"licenses/{name}{part}"))
        for name in [machine["id"], "first"]:
            for method in ["GET", "DELETE"]:
                replies.append(other.send(method, f"machines/{name}"))

        assert {refusal(reply) for reply in replies} == {(404, "NOT_FOUND")}
        assert activated(server, license) == ["first"]


def test_the_signature_covers_host_and_query_as_received(server: Server):
    headers = {"Host": "Licenses.example.com:8443"}
    reply = server.request("GET", "/v1/me?b=a%20b&a=1", headers=headers)
    assert reply.status_code == 401
    assert_signed(reply, server.public_key)
    with pytest.raises(BadSignatureError):
        assert_signed(reply, WRONG_PUBLIC_KEY)


def test_keydesks_own_routes_are_signed_when_asked(server: Server, license: Json):
    path, body = "/api/v1/licensing/validate?nonce=1", {"dlid": license["key"]}
    assert "Keygen-Signature" not in server.request("POST", path, json=body).headers
    headers = {"Keygen-Accept-Signature": 'algorithm="ed25519"'}
    assert_signed(
        server.request("POST", path, json=body, headers=headers), server.public_key
    )
