"""Writes offline.json with PyNaCl, independently of Keydesk's own signer.

The output is the same on every run. docs/offline-format.md describes its fields.
"""

import base64
import hashlib
import json
import textwrap
from pathlib import Path
from typing import Any

from nacl.signing import SigningKey

Json = dict[str, Any]

DAY = 86_400
IAT = 1_767_225_600
NOW = IAT + 30 * DAY
EXP = IAT + 365 * DAY
CONTEXT = b"keydesk-revocations-v1\n"
GROUP_ORDER = 2**252 + 27742317777372353535851937790883648493

KEY = SigningKey(bytes(range(32)))
OTHER_KEY = SigningKey(bytes(range(32, 64)))
PUBLIC, OTHER_PUBLIC = (bytes(key.verify_key).hex() for key in (KEY, OTHER_KEY))

MINIMAL: Json = {
    "iss": "acme",
    "sub": "org-1",
    "iat": IAT,
    "exp": EXP,
    "tier": "team",
    "features": {"sso": True},
    "limits": {"users": 50},
}
FULL: Json = MINIMAL | {
    "features": {"audit_log": False, "sso": True},
    "limits": {"repos": -1, "users": 50},
    "deployment_ids": ["plant-7", "plant-8"],
    "grace_days": 7,
    "products": ["base", "crm"],
    "license_id": "license-1",
    # The runs of ? and ~ encode to the characters in which the alphabets differ.
    "org_name": "Müller ???~~~",
    "jti": "token-1",
    "kid": hashlib.sha256(bytes(KEY.verify_key)).hexdigest()[:16],
    "updates_until": EXP,
}


def dump(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode()


def join(*parts: bytes) -> str:
    return ".".join(base64.urlsafe_b64encode(p).decode().rstrip("=") for p in parts)


def sign(value: object, key: SigningKey = KEY, context: bytes = b"") -> str:
    return join(dump(value), key.sign(context + dump(value)).signature)


PAYLOAD = dump(FULL)
SIGNATURE = KEY.sign(PAYLOAD).signature
TOKEN = join(PAYLOAD, SIGNATURE)


def case(name: str, state: str, claims: Json | None = FULL, **fields: object) -> Json:
    """By default the token is `claims` signed by the one trusted key."""
    vector: Json = {"name": name, "keys": [PUBLIC], "now": NOW, "deployment": "plant-7"}
    if "token_hex" not in fields:
        vector["token"] = sign(claims)
    expected = claims and {"grace_days": 14} | claims
    return vector | fields | {"state": state, "claims": expected}


def invalid(name: str, token: str) -> Json:
    return case(name, "invalid", None, token=token)


def state_cases() -> list[Json]:
    nulls = MINIMAL | {"deployment_ids": None, "grace_days": None, "org_name": None}
    unlimited = MINIMAL | {"limits": {"users": -1}}
    null_limit = sign(MINIMAL | {"limits": {"users": None}})
    return [
        case("only the required claims", "valid", MINIMAL),
        case("every claim", "valid"),
        case("unknown claim", "valid", MINIMAL, token=sign(MINIMAL | {"x": [1]})),
        case("null optional claims", "valid", MINIMAL, token=sign(nulls)),
        case("null limit", "valid", unlimited, token=null_limit),
        case("empty maps", "valid", MINIMAL | {"features": {}, "limits": {}}),
        case("lifetime", "valid", FULL | {"exp": 32_472_144_000}, now=2**34),
        case("at exp", "valid", now=EXP),
        case("just after exp", "grace", now=EXP + 1),
        case("at the end of grace", "grace", now=EXP + 7 * DAY),
        case("just after grace", "expired", now=EXP + 7 * DAY + 1),
        case("at the end of default grace", "grace", MINIMAL, now=EXP + 14 * DAY),
        case("just after default grace", "expired", MINIMAL, now=EXP + 14 * DAY + 1),
        case("no grace", "expired", FULL | {"grace_days": 0}, now=EXP + 1),
        case("second deployment", "valid", deployment="plant-8"),
        case("other deployment", "wrong_deployment", deployment="plant-9"),
        case("unnamed deployment", "wrong_deployment", deployment=None),
        case("empty deployment list", "valid", FULL | {"deployment_ids": []}),
        case("deployment before clock", "wrong_deployment", deployment="x", now=0),
        case("a day before iat", "valid", now=IAT - DAY),
        case("over a day before iat", "clock_error", now=IAT - DAY - 1),
        case("at the latest time seen", "valid", latest_seen=NOW),
        case("behind the latest time seen", "clock_error", latest_seen=NOW + 1),
        case("second trusted key", "valid", keys=[OTHER_PUBLIC, PUBLIC]),
    ]


def transport_cases() -> list[Json]:
    standard = ".".join(base64.b64encode(p).decode() for p in (PAYLOAD, SIGNATURE))
    lines = textwrap.wrap(TOKEN, 61, break_on_hyphens=False)
    texts = {
        "standard base64": standard,
        "standard base64, unpadded": standard.replace("=", ""),
        "base64url, padded": standard.replace("+", "-").replace("/", "_"),
        "wrapped with CRLF": "\r\n".join(lines) + "\r\n",
        "quoted in a reply": "> " + "\n> ".join(lines),
        "spaces": " \t\u00a0".join(lines),
        "invisible characters": "\u200b\u200d\u2060\u00ad".join(lines),
        "straight quotes": f'"{TOKEN}"',
        "curly quotes": f"\u201c{TOKEN}\u201d",
        "byte-order mark": "\ufeff" + TOKEN,
    }
    return [case(name, "valid", token=text) for name, text in texts.items()] + [
        case(codec + label, "valid", token_hex=(mark + TOKEN).encode(codec).hex())
        for codec in ("utf-16-le", "utf-16-be")
        for label, mark in (("", ""), (" with byte-order mark", "\ufeff"))
    ]


def invalid_cases() -> list[Json]:
    scalar = int.from_bytes(SIGNATURE[32:], "little") + GROUP_ORDER
    unreduced = SIGNATURE[:32] + scalar.to_bytes(32, "little")
    encoded = TOKEN.split(".")[0].encode()
    return [
        invalid("empty", ""),
        invalid("no signature", join(PAYLOAD)),
        invalid("three parts", TOKEN + ".AAAA"),
        invalid("stray character", TOKEN[:8] + "*" + TOKEN[8:]),
        invalid("short signature", join(PAYLOAD, SIGNATURE[:63])),
        invalid("edited payload", join(dump(FULL | {"tier": "gold"}), SIGNATURE)),
        invalid("untrusted key", sign(FULL, OTHER_KEY)),
        invalid("unreduced signature scalar", join(PAYLOAD, unreduced)),
        invalid("signed after encoding", join(PAYLOAD, KEY.sign(encoded).signature)),
        invalid("signed as a revocation list", sign(FULL, context=CONTEXT)),
        invalid("payload is an array", sign(list(FULL.values()))),
        invalid("no exp", sign({k: v for k, v in FULL.items() if k != "exp"})),
        invalid("exp is a string", sign(FULL | {"exp": str(EXP)})),
        invalid("feature is a string", sign(FULL | {"features": {"sso": "no"}})),
        invalid("negative grace", sign(FULL | {"grace_days": -1})),
    ]


def revocation_cases() -> list[Json]:
    def listing(
        key: SigningKey = KEY, context: bytes = CONTEXT, **ids: list[str]
    ) -> Json:
        body = {"iss": "acme", "sequence": 5, "issued_at": NOW}
        signed = sign(body | {"licenses": [], "tokens": []} | ids, key, context)
        accepted = key is KEY and context == CONTEXT
        return {"revocations": signed, "revocations_accepted": accepted}

    revoked = listing(licenses=["license-1"])
    older = listing() | {"revocations_accepted": False}
    return [
        case("license revoked", "revoked", **revoked),
        case("token revoked", "revoked", **listing(tokens=["token-1"])),
        case("others revoked", "valid", **listing(licenses=["token-1"], tokens=["x"])),
        case("revoked before deployment", "revoked", deployment="x", **revoked),
        case("untrusted list", "valid", **listing(OTHER_KEY, tokens=["token-1"])),
        case("list without context", "valid", **listing(KEY, b"", tokens=["token-1"])),
        case("same list again", "valid", revocations_seen=5, **listing()),
        case("older list", "invalid", revocations_seen=6, **older),
        case("list removed", "invalid", revocations_seen=5),
    ]


def request(**values: str) -> Json:
    names = ("license_key", "deployment_id", "version")
    covered = "\n".join(values.get(name, "") for name in names)
    checksum = hashlib.sha256(covered.encode()).hexdigest()[:16]
    file = {"format": "keydesk-request-v1"} | values | {"checksum": checksum}
    return values | {"text": json.dumps(file, indent=2, ensure_ascii=False) + "\n"}


def main() -> None:
    groups = {
        "tokens": state_cases()
        + transport_cases()
        + invalid_cases()
        + revocation_cases(),
        "requests": [
            request(license_key="KD-7Q2M", deployment_id="plant-7", version="2.4.1"),
            request(license_key="KD-7Q2M", deployment_id="Werk Köln"),
        ],
    }
    # One case to a line keeps diffs readable.
    body = ",\n".join(
        f'"{name}": [\n' + ",\n".join(map(json.dumps, cases)) + "\n]"
        for name, cases in groups.items()
    )
    Path(__file__).with_name("offline.json").write_text(f"{{\n{body}\n}}\n")


if __name__ == "__main__":
    main()
