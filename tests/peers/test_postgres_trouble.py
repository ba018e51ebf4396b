"""Failovers, frozen replicas and mistakes in the set-up, on a real PostgreSQL."""

import json
import shutil
import signal
import subprocess
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests
from conftest import Server, free_port, until
from operations_support import UNPRIVILEGED, Line, certify, daemon, program

# What a failover or a frozen replica may cost the others.
PROMISED_SECONDS = 30


def psql(url, statement):
    command = [program("psql"), url, "-XAtqc", statement]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def sell(server, tier):
    headers = {"Authorization": f"Bearer {server.token}"}
    sale = {"tier": tier, "email": "ada@example.com"}
    return server.request("POST", "/api/v1/licenses", json=sale, headers=headers)


def status(server, path):
    return server.request("GET", path).status_code


@pytest.fixture
def line(new_database):
    url = new_database()
    with closing(Line(urlsplit(url).port)) as line:
        line.direct, line.url = url, url.replace(str(line.target), str(line.port))
        yield line


@pytest.fixture
def public_folder():
    """One that a program may use which does not run as root."""
    with tempfile.TemporaryDirectory() as folder:
        if UNPRIVILEGED:
            shutil.chown(folder, UNPRIVILEGED)
        yield Path(folder)


def test_the_server_heals_after_its_connections_go_silent(start_server, line):
    server = start_server(env={"KEYDESK_DATABASE": line.url})
    tier = server.tier()
    validate = f"/api/v1/licensing/validate?dlid={server.issue(tier)['key']}"
    with ThreadPoolExecutor(16) as pool:
        assert all(pool.map(lambda _: sell(server, tier).ok, range(16)))

    # The worst moment: a sale holds the write lock, at both ends.
    def fail_in_mid_write(data):
        if b"mid-write" in data and not line.silent:
            line.fail_over()

    def sell_unanswered():
        with suppress(requests.RequestException, AssertionError):
            server.issue(tier, notes="mid-write")

    line.overhear = fail_in_mid_write
    threading.Thread(target=sell_unanswered).start()
    until(lambda: line.silent)
    answers = []

    def is_healed():
        reply = server.request("GET", validate)
        assert reply.status_code == 503 or reply.json()["valid"], reply.text
        answers.append(status(server, "/readyz"))
        return 503 in answers and answers[-1] == 200 and reply.ok

    until(is_healed, PROMISED_SECONDS)
    assert sell(server, tier).ok
    assert len(server.licenses_of("ada@example.com")) == 18
    server.stop()


def test_a_frozen_replica_does_not_stop_the_others(start_server, line):
    frozen = start_server(env={"KEYDESK_DATABASE": line.url})
    tier, through_line = frozen.tier(), frozen.env
    frozen.env = through_line | {"KEYDESK_DATABASE": line.direct}
    other, stopped = frozen.replica(), threading.Event()

    def freeze_in_mid_write(data):
        if b"mid-write" in data and not stopped.is_set():
            frozen.signal(signal.SIGSTOP)
            stopped.set()

    line.overhear = freeze_in_mid_write
    with ThreadPoolExecutor() as pool:
        cut_off = pool.submit(frozen.issue, tier, notes="mid-write")
        try:
            until(stopped.is_set)
            assert status(other, "/readyz") == 503
            until(lambda: sell(other, tier).ok, PROMISED_SECONDS)
        finally:
            frozen.signal(signal.SIGCONT)
        assert "unavailable" in str(cut_off.exception())
    until(lambda: sell(frozen, tier).ok)
    assert [one["notes"] for one in other.licenses_of("ada@example.com")] == ["", ""]
    frozen.stop()
    other.stop()


def test_a_mistake_in_the_address_or_the_grants_is_named(new_database, tmp_path):
    url = new_database()
    server = Server(tmp_path, {"KEYDESK_DATABASE": url})
    psql(
        url,
        "CREATE ROLE intern LOGIN; GRANT ALL ON ALL TABLES IN SCHEMA public TO intern; REVOKE DELETE ON licenses FROM intern",
    )
    intern, standby = url.replace("keydesk@", "intern@"), new_database()
    psql(
        standby,
        f"ALTER DATABASE {urlsplit(standby).path[1:]} SET default_transaction_read_only = on",
    )
    for address, words in [
        (intern, "may not read and write licenses"),
        (new_database().replace("keydesk@", "intern@"), "GRANT"),
        (url.replace("keydesk@", "nobody:HUSH@"), "Check the user and the password"),
        (url + "x", "Create that database"),
        (standby, "standby"),
        (url + "?sslmode=require", "Check sslmode"),
        (url + "?sslmode=verify-full&sslrootcert=/absent.pem", "/absent.pem"),
        (f"postgres://a:HUSH@127.0.0.1:{free_port()}/b", "cannot be reached"),
    ]:
        message = server.refusal(
            "server",
            "run",
            "--data",
            server.data,
            "--listen",
            "127.0.0.1:0",
            KEYDESK_DATABASE=address,
        )
        assert words in message and "again" not in message and "HUSH" not in message


def test_pgbouncer_works_in_session_mode_and_is_named_otherwise(
    new_database, start_server, public_folder
):
    url, port = new_database(), free_port()
    server = start_server(env={"KEYDESK_DATABASE": url})
    server.stop()
    pooled = url.replace(str(urlsplit(url).port), str(port))
    server.env["KEYDESK_DATABASE"] = pooled

    def bouncer(*settings):
        lines = [
            f"[databases]\n* = host=127.0.0.1 port={urlsplit(url).port} user=keydesk",
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}",
            "auth_type = any\nunix_socket_dir =",
            *settings,
        ]
        (public_folder / "bouncer.ini").write_text("\n".join(lines))
        return daemon(
            port, "pgbouncer", "-q", public_folder / "bouncer.ini", user=UNPRIVILEGED
        )

    ignoring = "ignore_startup_parameters = extra_float_digits"
    with bouncer():
        assert ignoring in server.refusal("server", "verify", "--data", server.data)
    with bouncer(ignoring, "pool_mode = transaction"):
        message = server.refusal("server", "verify", "--data", server.data)
        assert "pool_mode = session" in message
    with bouncer(ignoring, "pool_mode = session"):
        server.resume()
        assert sell(server, server.tier()).ok
        server.stop()


def test_the_databases_certificate_is_checked_as_libpq_does(public_folder, tmp_path):
    authority, certificate, key = certify(public_folder, "ours")
    stranger, port, data = (
        certify(public_folder, "theirs")[0],
        free_port(),
        public_folder / "data",
    )
    if UNPRIVILEGED:
        shutil.chown(key, UNPRIVILEGED)
    quiet = {"user": UNPRIVILEGED, "cwd": public_folder, "stdout": subprocess.DEVNULL}
    subprocess.run(
        [program("initdb"), "-U", "keydesk", "-A", "trust", "--no-sync", data],
        check=True,
        **quiet,
    )
    settings = f"-F -p {port} -h 127.0.0.1 -k '' -l -c ssl_cert_file={certificate} -c ssl_key_file={key}"
    control = [program("pg_ctl"), "-D", data, "-l", "log"]
    subprocess.run([*control, "start", "-o", settings], check=True, **quiet)
    try:
        by_name = f"postgres://keydesk@localhost:{port}/postgres?sslmode="
        by_number = by_name.replace("localhost", "127.0.0.1")
        server = Server(tmp_path, {"KEYDESK_DATABASE": by_name + "require"})
        verify = ("server", "verify", "--data", server.data)
        for address, system, connects in [
            (f"{by_name}require&sslrootcert={authority}", stranger, True),
            (f"{by_name}require&sslrootcert={stranger}", authority, False),
            (f"{by_number}require&sslrootcert={authority}", stranger, True),
            (f"{by_number}verify-full&sslrootcert={authority}", stranger, False),
            (f"{by_name}verify-full", authority, True),
            (f"{by_name}verify-full&sslrootcert=system", authority, True),
            (f"{by_name}verify-full", stranger, False),
        ]:
            env = {"KEYDESK_DATABASE": address, "SSL_CERT_FILE": str(system)}
            if connects:
                assert server.cli(*verify, **env)["valid"]
            else:
                assert "certificate is not trusted" in server.refusal(*verify, **env)
    finally:
        subprocess.run([*control, "stop", "-m", "immediate"], check=True, **quiet)


def test_a_sync_does_not_wait_for_the_validation_log(
    start_server, new_database, new_desk
):
    url = new_database()
    server = start_server(env={"KEYDESK_DATABASE": url})
    server.issue(server.tier())
    # A log that cannot be read at all stands in for one that takes minutes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([program("psql"), url, "-XAtq"], **pipes) as holder:
        print("BEGIN; LOCK attempts; SELECT 'held';", file=holder.stdin, flush=True)
        assert holder.stdout.readline() == "held\n"
        assert len(new_desk("admin").join(server)("license list")["licenses"]) == 1
    lines = map(json.loads, server.log.read_text().splitlines())
    assert {
        "route": "/api/v1/product-tiers",
        "actor": server.admin("GET", "/api/v1/tokens")[0]["name"],
    } in [{name: one.get(name) for name in ("route", "actor")} for one in lines]
