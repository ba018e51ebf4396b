"""Programs, certificates and a network, for the tests of running a server."""

import datetime
import os
import shutil
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from conftest import until
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

# PostgreSQL and PgBouncer refuse to run as root.
UNPRIVILEGED = "nobody" if os.geteuid() == 0 else None


def program(name: str) -> str:
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    found = shutil.which(
        name, path=":".join([*debian, os.environ["PATH"], "/usr/sbin"])
    )
    assert found, f"{name} is not installed. ./dev test installs it."
    return found


@contextmanager
def daemon(port: int, name: str, *args: str | Path, **options) -> Iterator[None]:
    """Runs a program, from when it listens on `port`."""
    with subprocess.Popen([program(name), *args], **options) as process:

        def listening() -> bool:
            assert process.poll() is None, f"{name} has ended"
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        try:
            until(listening)
            yield
        finally:
            process.kill()


def certify(folder: Path, name: str) -> tuple[Path, Path, Path]:
    """The files of a new authority, and of its certificate and key for localhost."""
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    keys = [ec.generate_private_key(ec.SECP256R1()) for _ in range(2)]
    names = [x509.Name.from_rfc4514_string(f"CN={one}") for one in (name, "localhost")]
    extensions = [
        x509.BasicConstraints(ca=True, path_length=None),
        x509.SubjectAlternativeName([x509.DNSName("localhost")]),
    ]
    files = [folder / f"{name}.{ending}" for ending in ("ca", "crt", "key")]
    pem = serialization.Encoding.PEM
    for n in range(2):
        builder = x509.CertificateBuilder(
            names[0], names[n], keys[n].public_key(), n + 1, now - day, now + day
        )
        builder = builder.add_extension(extensions[n], critical=n == 0)
        files[n].write_bytes(builder.sign(keys[0], hashes.SHA256()).public_bytes(pem))
    plain = (serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    files[2].write_bytes(keys[1].private_bytes(pem, *plain))
    files[2].chmod(0o600)
    return files[0], files[1], files[2]


class Line:
    """A way to a loopback port, on which a test can do what a network does."""

    def __init__(self, target: int) -> None:
        self.target = target
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.sockets: list[socket.socket] = []
        self.silent: set[socket.socket] = set()
        # Called with all that goes to the target, before it does.
        self.overhear = lambda _: None
        threading.Thread(target=self._accept, daemon=True).start()

    def fail_over(self) -> None:
        """The open connections lead nowhere, and never close. New ones work."""
        self.silent.update(self.sockets)

    def close(self) -> None:
        for one in [self.listener, *self.sockets]:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near = self.listener.accept()[0]
                far = socket.create_connection(("127.0.0.1", self.target))
                self.sockets += [near, far]
                for ends in ((near, far, True), (far, near, False)):
                    ends[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source: socket.socket, sink: socket.socket, outward: bool) -> None:
        with suppress(OSError):
            while (data := source.recv(65536)) and source not in self.silent:
                if outward:
                    self.overhear(data)
                sink.sendall(data)
            if source not in self.silent:
                sink.shutdown(socket.SHUT_WR)
