"""HTTPS: the server's own, from Pebble, and behind the manual's Caddy block."""

import json
import re
import ssl
from contextlib import ExitStack

import pytest
import requests
from conftest import PATIENCE, ROOT, Server, free_port, until
from keygen_support import assert_signed
from operations_support import certify, daemon

CADDY = re.search(
    r"```caddy\n(.*?)```", (ROOT / "docs/server.md").read_text(), re.DOTALL
)[1]
SIGNED = {"Keygen-Accept-Signature": 'algorithm="ed25519"'}


def served_certificate(port):
    try:
        return ssl.get_server_certificate(("localhost", port), timeout=PATIENCE)
    except OSError:
        return None


def start_pebble(folder, port, cleanup):
    """It checks `port`, for certificates that last 30 seconds. Gives its directory, and
    the file of the authorities to trust."""
    own, certificate, key = certify(folder, "pebble")
    acme, management, dns = free_port(), free_port(), free_port()
    config = {
        "listenAddress": f"127.0.0.1:{acme}",
        "managementListenAddress": f"127.0.0.1:{management}",
        "certificate": str(certificate),
        "privateKey": str(key),
        "httpPort": free_port(),
        "tlsPort": port,
        "certificateValidityPeriod": 30,
    }
    (folder / "pebble.json").write_text(json.dumps({"pebble": config}))
    # It answers every name with 127.0.0.1.
    names = ["-dns01", f"127.0.0.1:{dns}", "-management", f"127.0.0.1:{free_port()}"]
    off = [f"-{flag}=" for flag in ("http01", "https01", "tlsalpn01", "defaultIPv6")]
    cleanup.enter_context(daemon(dns, "pebble-challtestsrv", *names, *off))
    flags = ["-config", folder / "pebble.json", "-dnsserver", f"127.0.0.1:{dns}"]
    env = {"PEBBLE_VA_NOSLEEP": "1", "PEBBLE_WFE_NONCEREJECT": "0"}
    cleanup.enter_context(daemon(acme, "pebble", *flags, env=env))
    root = requests.get(
        f"https://localhost:{management}/roots/0", verify=own, timeout=PATIENCE
    )
    trusted = folder / "trusted.pem"
    trusted.write_text(own.read_text() + root.text)
    return f"https://localhost:{acme}/dir", trusted


def test_a_certificate_is_obtained_renewed_and_kept(tmp_path, new_desk):
    port, server = free_port(), Server(tmp_path, {})
    with ExitStack() as running, ExitStack() as authority:
        directory, trusted = start_pebble(tmp_path, port, authority)
        server.env["SSL_CERT_FILE"] = str(trusted)
        flags = ("--tls-domain", "localhost", "--acme-url", directory)
        server.start(flags, running, f"127.0.0.1:{port}")
        assert server.url == f"https://127.0.0.1:{port}"
        first = until(lambda: served_certificate(port))
        renewed = until(lambda: (now := served_certificate(port)) != first and now)

        desk = new_desk("admin")
        desk.env["SSL_CERT_FILE"] = str(trusted)
        desk("connect", f"https://localhost:{port}", KEYDESK_TOKEN=server.token)
        desk("catalog apply", ROOT / "tests/fixtures/catalogs/suite.toml")
        key = desk("license issue --tier crm --email ada@example.com")["key"]
        desk.sync()
        url = f"https://localhost:{port}/api/v1/licensing/"
        options = {"headers": SIGNED, "verify": trusted, "timeout": PATIENCE}
        reply = requests.get(f"{url}validate?dlid={key}", **options)
        assert reply.json()["valid"]
        assert_signed(reply, server.public_key)
        public = requests.get(url + "public-key", **options).json()["public_url"]
        assert public == "https://localhost"

        authority.close()
        server.stop()
        server.start(flags, running, f"127.0.0.1:{port}")
        assert until(lambda: served_certificate(port)) != first and renewed
        until(lambda: "No new certificate for localhost" in server.log.read_text())


@pytest.mark.parametrize("name", ["https://a.example", "*.a.example", "127.0.0.1"])
def test_a_name_that_no_certificate_can_have_is_refused(tmp_path, name):
    server = Server(tmp_path, {})
    run = ["server", "run", "--data", server.data, "--listen", "127.0.0.1:0"]
    closed = f"https://127.0.0.1:{free_port()}/dir"
    message = server.refusal(*run, "--tls-domain", name, "--acme-url", closed)
    assert "licenses.example.com" in message


def test_caddy_passes_on_what_the_server_needs(start_server, new_desk, tmp_path):
    server, port = start_server("--trusted-proxy", "127.0.0.1"), free_port()
    trusted, certificate, key = certify(tmp_path, "caddy")
    own = f"localhost:{port} {{\nbind 127.0.0.1\ntls {certificate} {key}"
    config = CADDY.replace("licenses.example.com {", own)
    config = config.replace("127.0.0.1:8787", server.url.removeprefix("http://"))
    alone = f"admin off\nauto_https off\nocsp_stapling off\nlog {{\noutput file {tmp_path}/caddy.log\n"
    config = re.sub(r"log (default )?\{", lambda _: alone, config, count=1)
    (tmp_path / "Caddyfile").write_text(config)
    url = f"https://localhost:{port}"
    options = {"verify": trusted, "timeout": PATIENCE}
    with daemon(
        port,
        "caddy",
        "run",
        "--config",
        tmp_path / "Caddyfile",
        env={"HOME": str(tmp_path)},
    ):
        license_key = server.issue(server.tier(repos=["acme/app"]))["key"]
        desk = new_desk("admin")
        desk.env["SSL_CERT_FILE"] = str(trusted)
        desk("connect", url, KEYDESK_TOKEN=server.token)
        desk.sync()
        (tmp_path / "app.bin").write_bytes(bytes(3 << 20))
        desk("release add app --version 1.0", tmp_path / "app.bin")
        latest = f"{url}/api/v1/licensing/latest/app?dlid={license_key}"
        reply = requests.get(latest, headers=SIGNED, **options)
        assert_signed(reply, server.public_key)
        link = reply.json()["download_url"]
        assert (
            link.startswith(url)
            and len(requests.get(link, **options).content) == 3 << 20
        )
        assert requests.get(url + "/metrics", **options).status_code == 401

        server.stop()
        assert requests.get(latest, **options).status_code == 502
    assert license_key not in (tmp_path / "caddy.log").read_text()
