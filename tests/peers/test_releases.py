"""Releases from the command line, and packages in a stand-in for S3."""

import io
import random
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import requests
from conftest import PATIENCE, until


class Bucket(BaseHTTPRequestHandler):
    """Drops each download after `most` bytes, as S3 drops a reader that is slow."""

    def do_PUT(self):
        size = int(self.headers["Content-Length"])
        self.server.objects[self.path] = self.rfile.read(size)
        self.reply(200, {"Content-Length": 0})

    def do_GET(self):
        whole = self.server.objects[self.path]
        start = int(self.headers.get("Range", "bytes=0-")[6:].split("-")[0])
        headers = {"Content-Length": len(whole) - start}
        if "Range" in self.headers:
            headers["Content-Range"] = f"bytes {start}-{len(whole) - 1}/{len(whole)}"
        self.reply(206 if "Range" in self.headers else 200, headers)
        self.wfile.write(whole[: self.server.end][start : start + self.server.most])

    def reply(self, status, headers):
        self.send_response(status)
        usual = {"ETag": '"1"', "Last-Modified": "Fri, 01 Jan 2027 00:00:00 GMT"}
        for name, value in (usual | headers).items():
            self.send_header(name, str(value))
        self.end_headers()


@pytest.fixture
def bucket():
    with ThreadingHTTPServer(("127.0.0.1", 0), Bucket) as bucket:
        bucket.objects, bucket.most, bucket.end = {}, 20_000, None
        threading.Thread(target=bucket.serve_forever).start()
        yield bucket
        bucket.shutdown()


def test_a_download_from_s3_goes_on_where_it_broke(start_server, bucket):
    env = {
        "AWS_ENDPOINT": f"http://127.0.0.1:{bucket.server_port}",
        "AWS_ACCESS_KEY_ID": "made-up",
        "AWS_SECRET_ACCESS_KEY": "made-up",
    }
    server = start_server("--packages", "s3://packages/keydesk", env=env)
    key = server.issue(server.tier(repos=["acme/app"]))["key"]
    installer = random.Random(1).randbytes(290_000)
    headers = {"Authorization": f"Bearer {server.token}"}
    path = "/api/v1/releases/app?version=1.0"
    assert server.request("POST", path, data=installer, headers=headers).ok

    url = f"{server.url}/api/v1/licensing/download/app/1.0?dlid={key}"
    assert requests.get(url, timeout=PATIENCE).content == installer

    bucket.end = 30_000
    with pytest.raises(requests.RequestException):
        requests.get(url, timeout=PATIENCE)
    until(lambda: "a download was cut off" in server.log.read_text())


def test_a_release_says_what_it_is(start_server, new_desk, tmp_path):
    server = start_server()
    key = server.issue(server.tier(repos=["acme/app", "acme/till"]))["key"]
    desk = new_desk("admin").join(server)
    notes, tarball = tmp_path / "notes.txt", tmp_path / "app 2.0.tar.gz"
    notes.write_bytes("- Größer\r\n- Quicker\r\n".encode("utf-16"))
    tarball.write_bytes(b"made up")
    assert "its version" in desk.refusal("release add app", tarball)["message"]
    desk("release add app", tarball, "--version", "2.0", "--notes", notes)
    latest = server.request("GET", f"/api/v1/licensing/latest/app?dlid={key}").json()
    assert latest["notes"] == "- Größer\n- Quicker"
    assert latest["file_name"] == "app_2.0.tar.gz"

    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        manifest = "<packagename>till</packagename><version>1.0-j4</version>"
        archive.writestr("a.xml", f'<extension type="package">{manifest}</extension>')
    (tmp_path / "till.zip").write_bytes(package.getvalue())
    added = desk("release add till --stability rc --joomla 4", tmp_path / "till.zip")
    assert (added["stability"], added["joomla"]) == ("rc", "4")
    edited = desk("release edit till 1.0-j4 --stability stable --joomla", "")
    assert (edited["stability"], edited.get("joomla")) == ("stable", None)

    turn_on = "release webhook --gitea http://127.0.0.1:1"
    assert len(desk(turn_on, KEYDESK_GITEA_TOKEN="made-up")["secret"]) == 64
    shown = desk("release webhook")
    assert (shown["has_token"], shown["secret"]) == (True, None)
    assert desk("release webhook --off")["url"] is None


def test_an_older_server_takes_a_package_and_drops_no_detail(
    start_server, new_desk, format1, tmp_path
):
    server = start_server(binary=format1)
    server.tier(repos=["acme/till"])
    desk = new_desk("admin").join(server)
    with zipfile.ZipFile(tmp_path / "till.zip", "w") as archive:
        manifest = "<packagename>till</packagename><version>1.0</version>"
        archive.writestr("a.xml", f'<extension type="package">{manifest}</extension>')
    refusal = desk.refusal("release add till --joomla 5", tmp_path / "till.zip")
    assert refusal["code"] == "unsupported_protocol"
    assert desk("release add till", tmp_path / "till.zip")["version"] == "1.0"


def test_an_older_desk_lists_todays_releases(start_server, new_desk, format1, tmp_path):
    server = start_server()
    server.tier(repos=["acme/app"], auto_activate=True, revalidate="1 hour")
    new, old = new_desk("new").join(server), new_desk("old", format1).join(server)
    (tmp_path / "app.exe").write_bytes(b"made up")
    new("release add app --version 1.0 --stability beta", tmp_path / "app.exe")
    new("release edit app 1.0 --stability stable")
    old.sync()
    assert old("release list")["releases"][0]["stability"] == "stable"
