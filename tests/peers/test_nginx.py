"""The server behind a real nginx that has the manual's block."""

import base64
import hashlib
import io
import os
import re
import shutil
import socket
import subprocess
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import requests
from conftest import PATIENCE, ROOT, Server, free_port, until
from nacl.exceptions import BadSignatureError
from nacl.signing import VerifyKey

MANUAL = (ROOT / "docs/server.md").read_text()
BLOCK = re.search(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
VALIDATE = "/api/v1/licensing/validate"
MIB = 1024 * 1024
# Half a second stands in for nginx's 60, which the block must lift.
CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    access_log off;
    proxy_read_timeout 500ms;
    server { listen 127.0.0.1:PORT; BLOCK }
}
"""

StartNginx = Callable[..., str]


@pytest.fixture
def nginx(tmp_path: Path) -> Iterator[StartNginx]:
    """`nginx(upstream)` starts one in front of that address, and gives its own."""
    program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    assert program, "nginx is not installed. ./dev test installs it."
    with ExitStack() as cleanup:

        def start(upstream: str, block: str = BLOCK) -> str:
            port, log = free_port(), tmp_path / "error.log"
            assert block.count("http://127.0.0.1:8787") == 1
            block = block.replace("http://127.0.0.1:8787", upstream)
            block = block.replace("/var/log/nginx/error.log", str(log))
            config = tmp_path / "nginx.conf"
            config.write_text(CONFIG.replace("PORT", str(port)).replace("BLOCK", block))
            command = [program, "-p", tmp_path, "-c", config, "-e", log]
            process = cleanup.enter_context(subprocess.Popen(command))
            cleanup.callback(process.kill)

            def listening() -> bool:
                assert process.poll() is None, log.read_text()
                with socket.socket() as probe:
                    return probe.connect_ex(("127.0.0.1", port)) == 0

            until(listening)
            return f"http://127.0.0.1:{port}"

        yield start


@pytest.fixture(scope="module")
def late(server: Server) -> Iterator[str]:
    """The server's stand-in, which hands on each reply two seconds after its `Date`."""

    class Relay(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            onward = HTTPConnection(server.url.removeprefix("http://"))
            onward.request("POST", self.path, body, dict(self.headers))
            reply = onward.getresponse()
            dated = parsedate_to_datetime(reply.headers["Date"]).timestamp()
            until(lambda: time.time() > dated + 2)
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.read())
            onward.close()

    with ThreadingHTTPServer(("127.0.0.1", 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever).start()
        yield f"http://127.0.0.1:{relay.server_port}"
        relay.shutdown()


def validate(server: Server, url: str) -> requests.Response:
    reply = requests.post(
        url + VALIDATE,
        json={"dlid": server.issue(server.tier())["key"]},
        headers={"Keygen-Accept-Signature": 'algorithm="ed25519"'},
        timeout=PATIENCE,
    )
    assert reply.json()["valid"], reply.text
    return reply


def verify(server: Server, url: str, reply: requests.Response) -> None:
    """As Keygen's Go client does, which reads `Date` and not its copy."""
    digest = base64.b64encode(hashlib.sha256(reply.content).digest()).decode()
    lines = [
        f"(request-target): post {VALIDATE}",
        f"host: {url.removeprefix('http://')}",
        f"date: {reply.headers['Date']}",
        f"digest: sha-256={digest}",
    ]
    signature = re.search(r'signature="(.*?)"', reply.headers["Keygen-Signature"])[1]
    key = VerifyKey(bytes.fromhex(server.public_key))
    key.verify("\n".join(lines).encode(), base64.b64decode(signature))


def test_the_date_that_arrives_is_the_one_that_was_signed(
    server: Server, late: str, nginx: StartNginx
) -> None:
    url = nginx(late)
    reply = validate(server, url)
    assert reply.headers["Date"] == reply.headers["Keygen-Date"]
    verify(server, url, reply)


def test_without_that_line_nginx_breaks_the_signature(
    server: Server, late: str, nginx: StartNginx
) -> None:
    url = nginx(late, BLOCK.replace("proxy_pass_header Date;", ""))
    reply = validate(server, url)
    with pytest.raises(BadSignatureError):
        verify(server, url, reply)


def package(product: str, size: int) -> bytes:
    def filled(filling: int) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as contents:
            manifest = '<extension type="file"><version>1.0.0</version></extension>'
            contents.writestr(f"{product}.xml", manifest)
            contents.writestr("filling", bytes(filling))
        return file.getvalue()

    return filled(size - len(filled(0)))


def upload(server: Server, url: str, product: str, body: object) -> str:
    """Gives the SHA-256 of what the server stored."""
    server.tier(repos=[f"acme/{product}"])
    reply = requests.post(
        f"{url}/api/v1/releases/{product}",
        data=body,
        headers={"Authorization": f"Bearer {server.token}"},
        timeout=10 * PATIENCE,
    )
    assert reply.status_code == 201, reply.text
    return reply.json()["sha256"]


def test_the_largest_package_gets_through(server: Server, nginx: StartNginx) -> None:
    data = package("large", 100 * MIB)
    stored = upload(server, nginx(server.url), "large", data)
    assert stored == hashlib.sha256(data).hexdigest()


def test_a_package_that_comes_and_is_stored_slowly_gets_through(
    server: Server, late: str, nginx: StartNginx
) -> None:
    data = package("slow", 2 * MIB)

    def trickle() -> Iterator[bytes]:
        for start in range(0, len(data), MIB // 4):
            yield data[start : start + MIB // 4]
            time.sleep(0.25)

    stored = upload(server, nginx(late), "slow", trickle())
    assert stored == hashlib.sha256(data).hexdigest()
