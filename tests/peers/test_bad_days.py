"""A destroyed folder, a full disk and a leaked secret, each from start to end."""

import shutil
import subprocess
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import boto3
import pytest
from conftest import BINARY, ROOT, Server, free_port, until
from keygen_support import assert_signed, new_license
from mail_support import KEY_MAIL, smtp_server, wait_until_sent
from moto.server import ThreadedMotoServer
from nacl.exceptions import BadSignatureError
from standardwebhooks import Webhook
from webhook_support import webhook

STRONG = "lantern orchard pebble quince mallet"


def verdict(server, key):
    reply = server.request("GET", f"/api/v1/licensing/validate?dlid={key}")
    return reply.json()["reason"] or "valid"


def test_a_destroyed_server_comes_back_whole(start_server, new_desk, tmp_path):
    shelf = tmp_path / "backups"
    with smtp_server() as inbox:
        env = inbox.env | {"KEYDESK_BACKUP_PASSPHRASE": STRONG}
        server = start_server(env=env)
        admin = new_desk("admin").join(server)
        admin("catalog apply", ROOT / "tests/fixtures/catalogs/suite.toml")
        admin.sync()
        support = new_desk("support").join(server, "support")
        leaver = server.admin(
            "POST", "/api/v1/tokens", {"name": "Left", "role": "admin"}
        )
        (tmp_path / "crm.bin").write_bytes(b"made up")
        for version in ("1.0", "1.1"):
            admin("release add crm --version", version, tmp_path / "crm.bin")

        def order(number, event="purchase", **fields):
            sale = {"tier": "crm", "email": f"buyer{number}@example.com"}
            sale = sale if event == "purchase" else {}
            body = {
                "id": f"{event}-{number}",
                "event": event,
                "amount": 9900,
                "currency": "USD",
                "notify": True,
            }
            return server.admin(
                "POST", "/api/v1/licensing/orders", body | sale | fields
            )["key"]

        with webhook(server) as removed:
            keys = [order(number) for number in range(3)]
            wait_until_sent(server)
            until(lambda: len(removed.events) >= 3)
            server.stop()
            server.env["KEYDESK_BACKUP_TO"] = str(shelf)
            server.resume()
            until(lambda: server.admin("GET", "/api/v1/health")["last_backup_at"])

        # The day goes on, with nothing of it in a backup.
        keys += [order(number) for number in range(3, 6)]
        # A key is not mailed once its purchase is refunded.
        wait_until_sent(server)
        order(0, "renewal", dlid=keys[0])
        order(4, "refund", dlid=keys[4], refunds="purchase-4")
        admin.sync()
        admin("license revoke", keys[1])
        admin("token revoke", leaver["id"])
        admin("release withdraw crm 1.1")
        admin.sync()
        support.sync()
        support("license extend", keys[3], "10")
        support.sync()
        keys.append(order(6))
        support.sync()
        wait_until_sent(server)

        def state():
            licenses = server.admin("GET", "/api/v1/licenses")["licenses"]
            facts = ("key", "tier", "status", "expires_at", "email")
            path = "/api/v1/licenses/{}/orders"
            return {
                tuple(one[name] for name in facts): server.admin(
                    "GET", path.format(one["id"])
                )
                for one in licenses
            }

        before, mailed = state(), len(inbox.mails)
        support("license suspend", keys[2])
        server.kill()
        shutil.rmtree(server.data)

        run = ("server", "run", "--data", server.data, "--listen", "127.0.0.1:0")
        assert "keydesk server restore" in server.refusal(*run)
        server.cli("server", "restore", shelf, "--data", server.data)
        server.resume()
        assert verdict(server, keys[3]) == "invalid_dlid"

        admin("sync")
        headers = {"Authorization": f"Bearer {leaver['token']}"}
        assert (
            server.request("GET", "/api/v1/tokens", headers=headers).status_code == 401
        )
        assert server.admin("GET", "/api/v1/webhooks") == []
        assert [one["withdrawn"] for one in admin("release list")["releases"]] == [
            True,
            False,
        ]
        for desk in (admin, support):
            desk("sync")
            desk.run("review retry --lost")
            desk("sync")
        # Only the support desk had seen the last sale, and a sale is not support's to make.
        assert verdict(server, keys[6]) == "invalid_dlid"
        support("connect", server.url, KEYDESK_TOKEN=server.new_token("admin"))
        support("review retry --lost")
        support.sync()
        admin.sync()

        assert verdict(server, keys[2]) == "suspended"
        admin("license resume", keys[2])
        admin.sync()
        assert order(5) == keys[5]
        assert state() == before and len(before) == 7
        assert [verdict(server, keys[n]) for n in (1, 4)] == ["revoked", "cancelled"]
        assert admin("history verify")["valid"]
        download = f"/api/v1/licensing/download/crm/1.0?dlid={keys[0]}"
        assert server.request("GET", download).content == b"made up"
        wait_until_sent(server)
        assert len(inbox.mails) == mailed
        sent = [(recipient, mail["Subject"]) for recipient, mail in inbox.mails]
        assert len(set(sent)) == len(sent), sent
        assert all(inbox.to(f"buyer{n}@example.com", KEY_MAIL) for n in range(7))


def test_backups_go_to_s3_and_come_back(start_server, tmp_path):
    port = free_port()
    s3 = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    s3.start()
    env = {
        "AWS_ENDPOINT": f"http://127.0.0.1:{port}",
        "AWS_ACCESS_KEY_ID": "made-up",
        "AWS_SECRET_ACCESS_KEY": "made-up",
    }
    try:
        credentials = {
            name.lower(): value for name, value in env.items() if "KEY" in name
        }
        client = boto3.client(
            "s3", "us-east-1", endpoint_url=env["AWS_ENDPOINT"], **credentials
        )
        client.create_bucket(Bucket="vault")
        server = start_server(env=env)
        key = server.issue(server.tier())["key"]
        server.env["KEYDESK_BACKUP_TO"] = "s3://vault/keydesk"
        server.restart()
        until(lambda: server.admin("GET", "/api/v1/health")["last_backup_at"])
        server.kill()
        shutil.rmtree(server.data)
        server.cli("server", "restore", "s3://vault/keydesk", "--data", server.data)
        server.resume()
        assert verdict(server, key) == "valid"
        server.stop()
    finally:
        s3.stop()


@pytest.fixture
def small_disk(tmp_path):
    """A 24 MB disk at `tmp_path/disk`, and a program that runs commands which see it."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = f"mount -t tmpfs -o size=24m none {disk} && echo ready && cat"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["unshare", "-rm", "sh", "-c", mount], **pipes) as holder:
        assert holder.stdout.readline() == "ready\n", "This takes user namespaces."
        enter = (
            f"{shutil.which('nsenter')} -t {holder.pid} -U -m --preserve-credentials"
        )
        (tmp_path / "keydesk").write_text(f'#!/bin/sh\nexec {enter} {BINARY} "$@"\n')
        (tmp_path / "keydesk").chmod(0o700)
        yield (
            disk,
            lambda line: subprocess.run(
                f"{enter} sh -c '{line}'", shell=True, check=False
            ),
        )


def on_disk(folder: Path, disk: Path) -> Server:
    (folder / "data").symlink_to(disk)
    return Server(folder, {}, folder / "keydesk")


def test_a_full_disk_stops_sales_and_no_check(small_disk, tmp_path):
    disk, shell = small_disk
    with ExitStack() as cleanup:
        server = on_disk(tmp_path, disk)
        server.start((), cleanup)
        tier = server.tier()
        good, bad = server.issue(tier), server.issue(tier)
        server.change(bad, status="revoked")
        assert server.request("GET", "/readyz").ok
        until(lambda: shell(f"test -s {disk}/reserve").returncode == 0)
        for end in (None, server.stop, server.kill, server.stop):
            if end:
                end()
            shell(f"cat /dev/zero >>{disk}/filler")
            if end:
                server.resume()
            assert [verdict(server, one["key"]) for one in (good, bad)] == [
                "valid",
                "revoked",
            ]
            until(lambda: server.request("GET", "/readyz").status_code == 503)
            until(lambda: shell(f"test -s {disk}/reserve").returncode == 0)
        assert "keydesk_writable 0" in server.request("GET", "/metrics").text
        assert "disk is full" in server.admin("GET", "/api/v1/health")["warnings"][0]
        server.cli("server", "backup", tmp_path / "rescued", "--data", server.data)

        shell(f"rm {disk}/filler")
        until(lambda: server.request("GET", "/readyz").ok)
        assert verdict(server, server.issue(tier)["key"]) == "valid"


def test_a_backup_restores_from_a_read_only_mount(small_disk, tmp_path):
    disk, shell = small_disk
    with ExitStack() as cleanup:
        server = Server(tmp_path, {}, tmp_path / "keydesk")
        server.start((), cleanup)
        key = server.issue(server.tier())["key"]
        server.cli("server", "backup", disk / "monday", "--data", server.data)
        assert shell(f"mount -o remount,ro,bind {disk}").returncode == 0
        server.stop()
        server.cli(
            "server", "restore", disk / "monday", "--force", "--data", server.data
        )
        server.resume()
        assert verdict(server, key) == "valid"
    assert "holds no server" in server.refusal(
        "server", "public-key", "--data", tmp_path / "dta"
    )
    assert not (tmp_path / "dta").exists()


def test_the_server_key_is_replaced_in_stages(start_server, new_desk, tmp_path):
    server = start_server()
    key, old = new_license(server)["key"], server.public_key
    desk = new_desk("admin").join(server)

    def signs(public_key, account="any"):
        path = f"/v1/accounts/{account}/me"
        try:
            assert_signed(
                server.request(
                    "GET", path, headers={"Authorization": f"License {key}"}
                ),
                public_key,
            )
        except BadSignatureError:
            return False
        return True

    def keys(*args):
        return server.cli("server", "key", *args, "--data", server.data)

    new = keys("new")
    until(lambda: signs(new["hex"], new["kid"]))
    assert signs(old) and not signs(new["hex"])
    public = server.request("GET", "/api/v1/licensing/public-key").json()
    assert (public["hex"], public["staged"]) == (old, [new["hex"]])

    keys("use", new["kid"])
    until(lambda: signs(new["hex"]))
    listed = keys("list")["keys"]
    assert not signs(old) and not signs(old, listed[0]["kid"])
    assert [(one["hex"], one["stage"]) for one in listed] == [
        (old, "retired"),
        (new["hex"], "active"),
    ]
    desk.sync()
    assert desk("history verify")["valid"]
    assert server.cli("server", "verify", "--data", server.data)["valid"]
    keys("use", listed[0]["kid"])
    until(lambda: signs(old))


def test_both_webhook_secrets_hold_after_a_roll(start_server, new_desk):
    server, calls = start_server(), []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            calls.append((body, dict(self.headers)))
            self.send_response(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as receiver:
        threading.Thread(target=receiver.serve_forever).start()
        try:
            desk = new_desk("admin").join(server)
            old = desk("webhook add", f"http://127.0.0.1:{receiver.server_port}/")
            new = desk("webhook roll", old["id"])
            server.tier()
            body, headers = until(lambda: calls)[0]
        finally:
            receiver.shutdown()
    assert old["secret"] != new["secret"]
    for secret in (old["secret"], new["secret"]):
        assert Webhook(secret).verify(body, headers)["type"] == "catalog.updated"


def test_a_weak_passphrase_is_warned_of_and_leaves_the_reminder(new_desk, tmp_path):
    desk = new_desk("alone")
    desk("init --issuer Fernhill")
    for passphrase, is_weak in (("a", True), (STRONG, False)):
        command = [BINARY, "key", "backup", "--force", tmp_path / "keys.age"]
        env = desk.env | {"KEYDESK_BACKUP_PASSPHRASE": passphrase}
        done = subprocess.run(
            command, env=env, capture_output=True, text=True, check=True
        )
        assert ("could guess" in done.stderr, desk("status")["backup_needed"]) == (
            is_weak,
            is_weak,
        )

    backup, other = tmp_path / "desk.keydesk", new_desk("other")
    desk("backup --encrypt", backup, KEYDESK_BACKUP_PASSPHRASE=STRONG)
    assert b"Fernhill" not in backup.read_bytes()
    assert other.refusal("restore", backup)["code"] == "passphrase_needed"
    other("restore", backup, KEYDESK_BACKUP_PASSPHRASE=STRONG)
    assert other("status")["issuer"] == "Fernhill"
