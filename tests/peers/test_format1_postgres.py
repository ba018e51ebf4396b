"""Today's server on the first release's PostgreSQL database."""

from pathlib import Path

from conftest import NewDatabase, NewDesk, StartServer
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


def test_only_a_server_that_starts_upgrades_the_database(
    format1: Path,
    new_database: NewDatabase,
    new_desk: NewDesk,
    start_server: StartServer,
) -> None:
    postgres = new_database()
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
