"""A real `keydesk server` on loopback, for tests against other people's clients."""

import json
import os
import subprocess
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest
import requests

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("KEYDESK_BIN", ROOT / "target/debug/keydesk")).resolve()
PATIENCE = 60


class Server:
    """One server process and its data folder. `token` is an admin's."""

    def __init__(self, folder: Path, env: Mapping[str, str]) -> None:
        self.data = folder / "data"
        self.log = folder / "server.log"
        # Built from nothing, so that no test reaches the developer's own data.
        self.env = {"HOME": str(folder), "KEYDESK_HOME": str(folder / "desk"), **env}
        self.token: str = self.new_token("admin")
        self.public_key: str = self.cli("server", "public-key", "--data", self.data)[
            "hex"
        ]
        self.url = ""

    def cli(self, *args: str | Path, **env: str) -> Any:
        """Runs a command that must succeed, and gives its JSON."""
        done = subprocess.run(
            [BINARY, "--json", *args],
            env=self.env | env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    def new_token(self, role: str) -> str:
        flags = ["--data", self.data, "--role", role, "--name", uuid.uuid4().hex]
        return self.cli("server", "token", *flags)["token"]

    def start(self, flags: tuple[str, ...], cleanup: ExitStack) -> None:
        run = [BINARY, "server", "run", "--data", self.data, "--listen", "127.0.0.1:0"]
        process = subprocess.Popen(
            [*run, *flags],
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=cleanup.enter_context(self.log.open("w")),
            text=True,
        )
        cleanup.enter_context(process)
        cleanup.callback(process.kill)
        self._running = (process, flags, cleanup)
        line = process.stdout.readline()
        assert line.startswith("Listening on "), line + self.log.read_text()
        self.url = line.split()[2].rstrip("/")

    def restart(self) -> None:
        """Stops it as a service manager does, and starts it on a new port."""
        process, flags, cleanup = self._running
        process.terminate()
        assert process.wait(PATIENCE) == 0
        self.start(flags, cleanup)

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        """Sends no credential of its own. `options` are those of `requests`."""
        return requests.request(
            method, self.url + path, timeout=PATIENCE, allow_redirects=False, **options
        )

    def admin(self, method: str, path: str, body: Json | None = None) -> Any:
        """Makes an admin's request that must succeed, and gives its JSON, if any."""
        headers = {"Authorization": f"Bearer {self.token}"}
        reply = self.request(method, path, json=body, headers=headers)
        assert reply.ok, reply.text
        return reply.json() if reply.content else None

    def tier(self, **fields: Any) -> str:
        """Adds a tier that no other test uses, and gives its key."""
        fields = {"tier_key": f"tier-{uuid.uuid4().hex[:8]}", **fields}
        return self.admin("POST", "/api/v1/product-tiers", fields)["tier_key"]

    def issue(self, tier: str, **fields: Any) -> Json:
        fields = {"tier": tier, "email": "ada@example.com", **fields}
        return self.admin("POST", "/api/v1/licenses", fields)

    def change(self, license: Json, **fields: Any) -> Json:
        return self.admin("PATCH", f"/api/v1/licenses/{license['id']}", fields)


@pytest.fixture(scope="session", autouse=True)
def _no_proxy() -> Iterator[None]:
    """A proxy named in the developer's environment must not get these requests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NO_PROXY", "127.0.0.1,localhost")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield


@pytest.fixture(scope="module")
def start_server(
    tmp_path_factory: pytest.TempPathFactory,
) -> Iterator[Callable[..., Server]]:
    """`start_server(*flags, env={...})` gives a new server until the module ends."""
    with ExitStack() as cleanup:

        def start(*flags: str, env: Mapping[str, str] | None = None) -> Server:
            server = Server(tmp_path_factory.mktemp("server"), env or {})
            server.start(flags, cleanup)
            return server

        yield start


@pytest.fixture(scope="module")
def server(start_server: Callable[..., Server]) -> Server:
    """A server with the default settings, shared by a module's tests."""
    return start_server()
