"""Schemathesis makes requests from /openapi.json, and holds the replies to it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]

CONNECTING = [
    "post_api_v1_webhooks",
    "put_api_v1_mail",
    "post_api_v1_mail_test",
    "put_api_v1_gitea",
]

# Without real ids and names, nearly every request would end at "not found".
CONFIG = """
[parameters]
"path.id" = "{key}"
"path.dlid" = "{key}"
"path.product" = "app"
"query.dlid" = "{key}"
"query.tier" = "{tier}"
"""

HOOKS = """
import schemathesis

schemathesis.serializer.alias("application/zip", "application/octet-stream")
"""


@pytest.mark.parametrize("known", [False, True], ids=["made-up ids", "real ids"])
def test_no_server_error_and_no_mismatch(start_server, tmp_path, known):
    server = start_server("--failed-lookups", "0")
    quotas = {"calls": {"limit": 5, "per": "day"}}
    tier = server.tier(repos=["acme/app"], quotas=quotas, price=100, currency="USD")
    key = server.issue(tier)["key"]
    site = {"dlid": key, "domain": "a.example"}
    assert server.request("POST", "/api/v1/licensing/activate", json=site).ok
    server.admin("POST", f"/api/v1/licenses/{key}/entitlements", {"code": "app"})
    config = CONFIG.format(key=key, tier=tier) if known else ""
    (tmp_path / "schemathesis.toml").write_text(config)
    (tmp_path / "hooks.py").write_text(HOOKS)

    def run(authorization, *selection):
        done = subprocess.run(
            [
                Path(sys.executable).with_name("schemathesis"),
                "run",
                f"{server.url}/openapi.json",
                f"--header=Authorization: {authorization}",
                f"--checks={','.join(CHECKS)}",
                "--phases=coverage,fuzzing",
                "--max-examples=10",
                "--seed=1",
                "--generation-database=none",
                "--suppress-health-check=all",
                *selection,
            ],
            cwd=tmp_path,
            env={**os.environ, "SCHEMATHESIS_HOOKS": "hooks"},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    run(f"License {key}", "--include-tag=keygen")
    # A made-up address must not become a webhook, the mail server or Gitea, which the
    # server would then connect to.
    left_out = [f"--exclude-operation-id={name}" for name in CONNECTING]
    described = server.request("GET", "/openapi.json").text
    assert all(f'"{name}"' in described for name in CONNECTING)
    run(f"Bearer {server.token}", "--exclude-tag=keygen", *left_out)
    assert server.admin("GET", "/api/v1/webhooks") == []
    assert server.admin("GET", "/api/v1/mail")["server"] is None
    assert '"level":"ERROR"' not in server.log.read_text()
