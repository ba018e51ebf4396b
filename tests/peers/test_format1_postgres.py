"""Today's server on the first release's PostgreSQL database."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from socket import create_server

import pytest
from conftest import NewDesk, StartServer
from desk_support import (
    assert_in_step,
    assert_verifies,
    history,
    licenses,
    order,
    set_up,
    site,
    trade,
)


@pytest.fixture
def postgres() -> Iterator[str]:
    """The address of a private PostgreSQL, which refuses to run as root."""
    user = "nobody" if os.geteuid() == 0 else None
    # Debian keeps these programs off the PATH.
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    pg_ctl = shutil.which("pg_ctl", path=os.pathsep.join([*debian, os.environ["PATH"]]))
    assert pg_ctl, "PostgreSQL is not installed. ./dev compat installs it."
    with create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def control(*args: str) -> None:
            command = [pg_ctl, "-s", "-D", "data", *args]
            subprocess.run(command, cwd=folder, user=user, check=True)

        control("init", "-o", "-U keydesk -A trust -E UTF8 --no-locale --no-sync")
        control("start", "-l", "log", "-o", f"-p {port} -h 127.0.0.1 -k ''")
        yield f"postgres://keydesk@127.0.0.1:{port}/postgres"
        control("stop", "-m", "immediate")


def test_only_a_server_that_starts_upgrades_the_database(
    format1: Path, postgres: str, new_desk: NewDesk, start_server: StartServer
) -> None:
    server = start_server(binary=format1, env={"KEYDESK_DATABASE": postgres})
    old = set_up(new_desk("old", format1)).join(server)
    trade(old, "ada")
    sold = order(server, "order-1", "bob@example.com")

    # A nightly job, once the package is updated and before the server is restarted.
    shell = new_desk("shell")
    flags = ["--data", server.data, "--database", postgres]
    refusal = shell.refusal("server backup", server.data.parent / "backup", *flags)
    assert "may still be serving it" in refusal["message"]
    assert site(server, "activate", sold["key"], domain="bob.example")["valid"]
    old.sync()
    before, entries = licenses(server), history(old)

    server.upgrade()
    assert_verifies(server)
    assert list(licenses(server).items()) == list(before.items())
    assert order(server, "order-1", "bob@example.com")["key"] == sold["key"]
    new = new_desk("new").join(server)
    assert history(new)[-len(entries) :] == entries
    trade(old, "cy")
    assert_in_step(server, old, new)
    server.stop()
