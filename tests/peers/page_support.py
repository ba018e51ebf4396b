"""A made-up vendor whose customer's page is on, and a customer without a browser."""

import io
import json
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from html.parser import HTMLParser
from typing import Any

import requests
from conftest import PATIENCE, Desk, Json, Server, StartServer, until
from desk_support import set_up
from mail_support import Inbox, smtp_server, text
from stripe_support import ENV

LINK_MAIL = "Your licenses at"


@dataclass
class Vendor:
    server: Server
    desk: Desk
    inbox: Inbox

    @property
    def page(self) -> str:
        return f"{self.server.url}/license"

    def link_mailed_to(self, email: str) -> str:
        """Waits for the first."""
        mail = until(lambda: self.inbox.to(email, LINK_MAIL))[0]
        return re.search(r"http\S+", text(mail))[0]

    def release(self, version: str, product: str = "crm") -> bytes:
        package = io.BytesIO()
        with zipfile.ZipFile(package, "w") as contents:
            manifest = (
                f'<extension type="file"><version>{version}</version></extension>'
            )
            contents.writestr(f"{product}.xml", manifest)
        admin = {"Authorization": f"Bearer {self.server.token}"}
        path, data = f"/api/v1/releases/{product}", package.getvalue()
        assert self.server.request("POST", path, data=data, headers=admin).ok
        return data

    def sign_queue(self) -> None:
        self.desk.sync()
        self.desk("offline resign --out", self.desk.home.with_name("signed"))
        self.desk.sync()


@contextmanager
def open_vendor(
    start_server: StartServer, keyring: Mapping[str, str], *flags: str
) -> Iterator[Vendor]:
    with smtp_server() as inbox:
        server = start_server(*flags, env=ENV | inbox.env | {"KEYDESK_LOG": "debug"})
        desk = set_up(Desk(server.data.with_name("admin"), server.binary, keyring))
        desk("settings --customer-page on")
        yield Vendor(server, desk.join(server), inbox)


def request_file(key: str, deployment: str) -> bytes:
    request = {"license_key": key, "deployment_id": deployment}
    return json.dumps({"format": "keydesk-request-v1", **request}).encode()


class Page(HTMLParser):
    """A reply's text, links, tags, and each form's hidden fields by its action."""

    def __init__(self, reply: requests.Response) -> None:
        super().__init__()
        self.reply, self.status, self.text = reply, reply.status_code, ""
        self.tags: set[str] = set()
        self.links: list[str] = []
        self.forms: list[tuple[str, dict[str, str]]] = []
        self.feed(reply.text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        given = dict(attrs)
        self.tags.add(tag)
        if tag == "a":
            self.links.append(given["href"])
        elif tag == "form":
            self.forms.append((given["action"], {}))
        elif given.get("type") == "hidden":
            self.forms[-1][1][given["name"]] = given["value"]

    def handle_data(self, data: str) -> None:
        if self.lasttag != "style":
            self.text += data

    def form(self, action: str) -> dict[str, str]:
        return next(fields for to, fields in self.forms if to.endswith(action))

    @property
    def is_signed_in(self) -> bool:
        return "Sign out" in self.text


class Customer:
    """Keeps cookies, and follows redirects."""

    def __init__(self, vendor: Vendor, license: Json | None = None) -> None:
        self.url, self.session = vendor.server.url, requests.Session()
        self.session.headers["Connection"] = "close"
        if license:
            assert self.post(key=license["key"]).is_signed_in

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        url = self.url + path.removeprefix(self.url)
        return self.session.request(method, url, timeout=PATIENCE, **options)

    def get(self, path: str = "/license") -> Page:
        return Page(self.request("GET", path))

    def post(self, path: str = "/license", **fields: str) -> Page:
        return Page(self.request("POST", path, data=fields))

    def upload(self, file: bytes) -> Page:
        form = {"data": self.get().form("/request"), "files": {"request": file}}
        return Page(self.request("POST", "/license/request", **form))
