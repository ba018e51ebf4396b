"""Packages in an S3 store, and workbooks as another spreadsheet library reads them."""

import io
import os
import zipfile

import openpyxl
import pytest
import requests
from conftest import PATIENCE
from moto.server import ThreadedMotoServer


@pytest.fixture
def s3():
    """The variables that point at a bucket of moto's on loopback."""
    moto = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    moto.start()
    endpoint = f"http://127.0.0.1:{moto.get_host_and_port()[1]}"
    assert requests.put(f"{endpoint}/packages", timeout=PATIENCE).ok
    # With a key given, the S3 client looks for no other credentials.
    yield {
        "AWS_ENDPOINT": endpoint,
        "AWS_ALLOW_HTTP": "true",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_REGION": "us-east-1",
    }
    moto.stop()


def test_a_large_package_goes_through_s3(start_server, s3):
    server = start_server("--packages", "s3://packages/keydesk", env=s3)
    key = server.issue(server.tier(repos=["acme/app"]))["key"]
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as contents:
        manifest = '<extension type="file"><version>1.0</version></extension>'
        contents.writestr("app.xml", manifest)
        # Over the size from which an upload goes in parts.
        contents.writestr("data.bin", os.urandom(12 << 20))

    admin = {"Authorization": f"Bearer {server.token}"}
    path = "/api/v1/releases/app"
    release = server.request("POST", path, data=package.getvalue(), headers=admin)
    stored = requests.get(f"{s3['AWS_ENDPOINT']}/packages", timeout=PATIENCE).text
    assert f"keydesk/{release.json()['sha256']}.zip" in stored
    path = f"/api/v1/licensing/download/app/1.0.zip?dlid={key}"
    assert server.request("GET", path).content == package.getvalue()


def test_an_exported_workbook_holds_only_text_and_survives_being_saved_again(
    server, tmp_path
):
    server.cli("demo", "--licenses", "0")
    customer = ("--email=a@b.example", "--name==1+1", "--key=007")
    license = server.cli("license", "issue", "--tier=crm", *customer)
    server.cli("export", tmp_path / "out.xlsx")

    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    cells = [cell for cell in book.active[2] if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"007", "=1+1"} <= {cell.value for cell in cells}

    book.active["B2"] = "pos"
    book.save(tmp_path / "edited.xlsx")
    assert server.cli("import", tmp_path / "edited.xlsx")["updated"] == 1
    changed = server.cli("license", "show", "007")
    assert (changed["tier"], changed["name"]) == ("pos", license["name"])
