"""Keygen's files, heartbeats and machine lists, with the unmodified `keygen-sdk`."""

from datetime import timedelta

import keygen
import pytest
from conftest import Json, Server, until
from keygen import errors
from keygen.files import LicenseFile
from keygen_support import (
    PRODUCT,
    WRONG_PUBLIC_KEY,
    Holder,
    activated,
    new_license,
    refusal,
)
from test_keygen import point_clients_at


@pytest.fixture(autouse=True)
def license(server: Server) -> Json:
    """Runs before every test, because the client defaults to Keygen's own host."""
    tier = {"license_files": True, "heartbeat": "1 minute", "max_activations": 12}
    license = new_license(server, **tier)
    point_clients_at(server, license["key"])
    return license


@pytest.fixture
def holder(server: Server, license: Json) -> Holder:
    return Holder(server, "/v1", license["key"])


def test_the_sdk_checks_out_and_verifies_both_kinds_of_file(license: Json):
    held = keygen.validate()
    file = held.checkout(ttl=timedelta(days=2))
    file.verify()
    data = file.decrypt(license["key"])
    assert (data.license.id, data.ttl) == (license["id"], 2 * 86400)
    assert [each.code for each in data.entitlements] == [PRODUCT, "export"]
    assert held.checkout(encrypt=False).decode().license.key == license["key"]
    with pytest.raises(errors.LicenseFileNotGenuineError):
        file.verify(WRONG_PUBLIC_KEY)

    file = held.activate("first").checkout()
    file.verify()
    data = file.decrypt(license["key"] + "first")
    assert (data.machine.fingerprint, data.license.id) == ("first", license["id"])
    assert [each.code for each in data.entitlements] == [PRODUCT, "export"]
    with pytest.raises(errors.MachineFileError):
        file.decrypt(license["key"] + "second")


def test_the_sdk_keeps_a_heartbeat_while_a_silent_machine_loses_its_seat(
    server: Server, license: Json
):
    held = keygen.validate()
    kept, silent = held.activate("kept"), held.activate("silent")
    monitor = kept.monitor()
    assert (kept.heartbeat_status, kept.heartbeat_duration) == ("ALIVE", 60)

    def seats() -> int:
        asked = {"dlid": license["key"]}
        reply = server.request("POST", "/api/v1/licensing/validate", json=asked)
        return reply.json()["domains_used"]

    until(lambda: seats() == 1, patience=120)
    assert keygen.validate("kept").id == license["id"]
    # It is not found once the server has freed its seat by itself.
    with pytest.raises((errors.HeartbeatDeadError, errors.NotFoundError)):
        silent.ping()
    assert (monitor.error, activated(server, license)) == (None, ["kept"])
    kept.deactivate()


def test_options_of_a_file(server: Server, holder: Holder, license: Json):
    path = f"licenses/{license['id']}/actions/check-out"
    meta = {"ttl": None, "include": ["owner", "policy", "product"]}
    reply = holder.send("POST", f"{path}?ttl=3600", {"meta": meta})
    file = reply.json()["data"]["attributes"]
    assert (file["algorithm"], file["expiry"]) == ("base64+ed25519", None)
    lines = file["certificate"].split("\n")
    assert (lines[0], len(lines[1]), lines[-1]) == (
        "-----BEGIN LICENSE FILE-----",
        60,
        "",
    )

    headers = {"Authorization": f"License {license['key']}"}
    bare = LicenseFile(server.request("GET", f"/v1/{path}", headers=headers).text)
    bare.verify()
    assert bare.decode().ttl == 2_629_746
    for option in ["ttl=3599", "include=secrets", "algorithm=base64%2Brsa-sha256"]:
        code = f"CHECKOUT_{option.split('=')[0].upper()}_INVALID"
        assert refusal(holder.send("POST", f"{path}?{option}")) == (400, code)


def test_files_are_off_unless_the_tier_allows_them(server: Server):
    license = new_license(server)
    holder = Holder(server, "/v1", license["key"])
    holder.activate("first")
    for name in [f"licenses/{license['id']}", "machines/first"]:
        assert refusal(holder.send("POST", f"{name}/actions/check-out")) == (
            403,
            "FORBIDDEN",
        )


def test_a_key_lists_its_own_machines_in_pages(server: Server, holder: Holder):
    Holder(server, "/v1", new_license(server)["key"]).activate("a stranger's")
    names = [f"machine-{n}" for n in range(11)]
    for name in names:
        holder.activate(name)

    def walk(query: str) -> list[str]:
        page = holder.send("GET", f"machines?{query}").json()
        more = page.get("links", {}).get("next")
        found = [each["attributes"]["fingerprint"] for each in page["data"]]
        return found + (walk(more.split("?")[1]) if more else [])

    assert walk("") == names[:0:-1]
    assert walk("page[size]=4&page[number]=1") == names[::-1]
    assert walk("page[size]=4&page[cursor]=&status=ALIVE") == names[::-1]
    assert (walk("fingerprint=machine-3"), walk("license=other")) == (["machine-3"], [])
    assert holder.send("GET", "machines?limit=101").status_code == 400
