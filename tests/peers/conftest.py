"""A real `keydesk server` on loopback, and real desks, for tests from outside."""

import copy
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

import pytest
import requests

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("KEYDESK_BIN", ROOT / "target/debug/keydesk")).resolve()
FORMAT1 = Path(
    os.environ.get("KEYDESK_FORMAT1_BIN", ROOT / ".dev/format1/keydesk")
).resolve()
PATIENCE = 60
T = TypeVar("T")


def until(probe: Callable[[], T], patience: float = PATIENCE) -> T:
    """Asks again and again, and gives the first answer that is not empty."""
    deadline = time.monotonic() + patience
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"No answer within {patience} s"
        time.sleep(0.1)
    return answer


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    """One server process and its data folder. `token` is an admin's."""

    def __init__(
        self, folder: Path, env: Mapping[str, str], binary: Path = BINARY
    ) -> None:
        self.binary = binary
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
        return self._run(0, args, env)

    def _run(self, code: int, args: tuple[str | Path, ...], env: dict[str, str]) -> Any:
        done = subprocess.run(
            [self.binary, "--json", *args],
            env=self.env | env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert done.returncode == code, done.stdout + done.stderr
        return json.loads(done.stdout)

    def new_token(self, role: str, name: str = "") -> str:
        name = name or uuid.uuid4().hex
        flags = ["--data", self.data, "--role", role, "--name", name]
        return self.cli("server", "token", *flags)["token"]

    def start(
        self, flags: tuple[str, ...], cleanup: ExitStack, listen: str = "127.0.0.1:0"
    ) -> None:
        run = [self.binary, "server", "run", "--data", self.data, "--listen", listen]
        process = subprocess.Popen(
            [*run, *flags],
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=cleanup.enter_context(self.log.open("a")),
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
        self.stop()
        self.start(*self._running[1:])

    def stop(self) -> None:
        process = self._running[0]
        process.terminate()
        assert process.wait(PATIENCE) == 0

    def signal(self, number: int) -> None:
        self._running[0].send_signal(number)

    def refusal(self, *args: str | Path, **env: str) -> str:
        """Runs a command that must fail, and gives its message."""
        return self._run(1, args, env)["error"]["message"]

    def kill(self) -> None:
        process = self._running[0]
        process.kill()
        process.wait(PATIENCE)

    def replica(self) -> "Server":
        """Starts another process on the same folder and database."""
        other = copy.copy(self)
        other.log = self.log.with_name("replica.log")
        other.start(*self._running[1:])
        return other

    def resume(self) -> None:
        """Starts it after `stop` or `kill`, at the address that its desks know."""
        self.start(*self._running[1:], listen=self.url.removeprefix("http://"))

    def upgrade(self) -> None:
        self.stop()
        self.binary = BINARY
        self.resume()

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

    def licenses_of(self, email: str) -> list[Json]:
        return self.admin("GET", f"/api/v1/licenses?email={email}")["licenses"]

    def deliveries(self, query: str = "limit=1000") -> list[Json]:
        return self.admin("GET", f"/api/v1/deliveries?{query}")

    def change(self, license: Json, **fields: Any) -> Json:
        return self.admin("PATCH", f"/api/v1/licenses/{license['id']}", fields)


class Desk:
    """One workspace, and the release that its user has installed."""

    def __init__(self, home: Path, binary: Path, keyring: Mapping[str, str]) -> None:
        self.home = home
        self.binary = binary
        self.env = {**keyring, "KEYDESK_HOME": str(home)}

    def run(self, line: str, *args: str | Path, **env: str) -> tuple[int, Any]:
        """Gives the exit status and the JSON. `line` is split at its spaces."""
        done = subprocess.run(
            [self.binary, "--json", *line.split(), *args],
            env=self.env | env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=10 * PATIENCE,
            check=False,
        )
        assert done.stdout, done.stderr
        return done.returncode, json.loads(done.stdout)

    def __call__(self, line: str, *args: str | Path, **env: str) -> Any:
        """Runs a command that must succeed, and gives its JSON."""
        status, output = self.run(line, *args, **env)
        assert status == 0, f"{self.home.name}: {line}: {output}"
        return output

    def refusal(self, line: str, *args: str | Path) -> Json:
        status, output = self.run(line, *args)
        assert status == 1, f"{self.home.name}: {line}: {output}"
        return output["error"]

    def join(self, server: Server, role: str = "admin") -> "Desk":
        """Connects with a token that is named as its folder is, and syncs."""
        token = server.new_token(role, self.home.name)
        self("connect", server.url, KEYDESK_TOKEN=token)
        self.sync()
        return self

    def sync(self) -> Json:
        """A sync in which nothing is refused, lost or left."""
        report = self("sync")
        assert (report["refused"], report["lost"], report["pending"]) == (0, 0, 0)
        return report

    def upgrade(self) -> None:
        self.binary = BINARY


NewDatabase = Callable[[], str]
NewDesk = Callable[..., Desk]
StartServer = Callable[..., Server]


@pytest.fixture(scope="session")
def keyring() -> Iterator[Mapping[str, str]]:
    """The environment of a private, unlocked GNOME Keyring.

    A key file would do too, but opening one takes every sync a second of scrypt.
    """
    with ExitStack() as cleanup:
        # Short, since it holds sockets.
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        env = {"HOME": folder, "XDG_RUNTIME_DIR": folder, "PATH": os.environ["PATH"]}

        def daemon(*command: str) -> subprocess.Popen[str]:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            process = subprocess.Popen(command, env=env, text=True, **pipes)
            cleanup.enter_context(process)
            cleanup.callback(process.kill)
            return process

        config = f"--config-file={ROOT / 'tests/window/support/session-bus.conf'}"
        bus = daemon("dbus-daemon", config, "--nofork", "--print-address")
        env["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        flags = ["--foreground", "--unlock", "--components=secrets"]
        with daemon("gnome-keyring-daemon", *flags).stdin as password:
            password.write("test password")

        # The reply names the collection once it needs no prompt.
        login = "/org/freedesktop/secrets/collection/login"
        ask = ["dbus-send", "--session", "--print-reply"]
        ask += ["--dest=org.freedesktop.secrets", "/org/freedesktop/secrets"]
        ask += ["org.freedesktop.Secret.Service.Unlock", f"array:objpath:{login}"]
        deadline = time.monotonic() + PATIENCE
        while True:
            reply = subprocess.run(ask, env=env, capture_output=True, check=False)
            if login.encode() in reply.stdout:
                break
            assert time.monotonic() < deadline, reply.stderr
            time.sleep(0.05)
        yield env


@pytest.fixture
def new_desk(tmp_path: Path, keyring: Mapping[str, str]) -> NewDesk:
    """`new_desk(name, binary)` gives a desk that has no workspace yet."""
    return lambda name, binary=BINARY: Desk(tmp_path / name, binary, keyring)


@pytest.fixture(scope="session")
def new_database() -> Iterator[Callable[[], str]]:
    """`new_database()` gives the address of an empty one in a private PostgreSQL."""
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    # Debian keeps these programs off the PATH.
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    path = os.pathsep.join([*debian, os.environ["PATH"]])
    pg_ctl, createdb = (
        shutil.which(name, path=path) for name in ("pg_ctl", "createdb")
    )
    assert pg_ctl and createdb, "PostgreSQL is not installed. ./dev compat installs it."
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def control(*args: str) -> None:
            command = [pg_ctl, "-s", "-D", "data", *args]
            subprocess.run(command, cwd=folder, user=user, check=True)

        def new() -> str:
            name = f"test_{uuid.uuid4().hex}"
            place = ["-h", "127.0.0.1", "-p", str(port), "-U", "keydesk"]
            subprocess.run([createdb, *place, name], check=True)
            return f"postgres://keydesk@127.0.0.1:{port}/{name}"

        control("init", "-o", "-U keydesk -A trust -E UTF8 --no-locale --no-sync")
        control("start", "-l", "log", "-o", f"-F -p {port} -h 127.0.0.1 -k ''")
        yield new
        control("stop", "-m", "immediate")


@pytest.fixture(scope="session")
def format1() -> Path:
    """The first release's binary."""
    assert FORMAT1.is_file(), f"There is no {FORMAT1}. ./dev compat builds it."
    return FORMAT1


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

        def start(
            *flags: str, env: Mapping[str, str] | None = None, binary: Path = BINARY
        ) -> Server:
            server = Server(tmp_path_factory.mktemp("server"), env or {}, binary)
            server.start(flags, cleanup)
            return server

        yield start


@pytest.fixture(scope="module")
def server(start_server: Callable[..., Server]) -> Server:
    """A server with the default settings, shared by a module's tests."""
    return start_server()
