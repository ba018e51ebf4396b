"""Mail at servers that refuse, dawdle, and want TLS and a password."""

import datetime
import ipaddress
import json
import ssl
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from aiosmtpd.smtp import AuthResult
from conftest import Json, NewDesk, Server, StartServer, until
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from mail_support import KEY_MAIL, SENDER, Inbox, smtp_server, text, wait_until_sent

PASSWORD = "made/up+pass?word#1"


def sell(server: Server, *names: str) -> None:
    """Queues a key mail to each NAME@example.com."""
    server.tier(tier_key="team")
    for name in names:
        sale = {"id": name, "event": "purchase", "tier": "team", "notify": True}
        sale["email"] = f"{name}@example.com"
        server.admin("POST", "/api/v1/licensing/orders", sale)


def setup(server: Server) -> Json:
    return server.admin("GET", "/api/v1/mail")


def tried(server: Server, name: str) -> Json:
    """Waits for the outcome of a try at the mail to NAME@example.com."""

    def outcomes() -> list[Json]:
        theirs = (
            one for one in server.deliveries() if one["to"].startswith(f"{name}@")
        )
        return [one for one in theirs if one["last_error"] or one["state"] != "pending"]

    return until(outcomes)[0]


def retry_all(server: Server) -> int:
    return server.admin("POST", "/api/v1/deliveries/retry")["retried"]


@pytest.fixture
def inbox() -> Iterator[Inbox]:
    with smtp_server() as inbox:
        yield inbox


@pytest.fixture(scope="module", autouse=True)
def slow(start_server: StartServer) -> Iterator[tuple[Server, Inbox]]:
    """Begun first and looked at last, so that the other tests run during its wait."""
    with smtp_server() as inbox:
        inbox.seconds_to_accept = 22
        server = start_server(env=inbox.env)
        sell(server, "ada")
        yield server, inbox


OUR_TROUBLE = [
    ("MAIL", "550 5.4.5 Daily user sending limit exceeded"),
    ("MAIL", "553 5.7.1 Sender address rejected: not owned by user"),
    ("DATA", "550 5.4.5 Daily user sending limit exceeded"),
    ("DATA", "554 5.2.0 SendAsDenied"),
]


@pytest.mark.parametrize(("step", "reply"), OUR_TROUBLE)
def test_a_daily_limit_or_a_refused_sender_is_shown_and_tried_again(
    start_server: StartServer, inbox: Inbox, step: str, reply: str
) -> None:
    server, inbox.refusals = start_server(env=inbox.env), {step: reply}
    sell(server, "ada")
    assert tried(server, "ada")["state"] == "pending"
    shown = until(lambda: (shown := setup(server))["problem"] and shown)
    assert (shown["waiting"], shown["failed"]) == (1, 0)
    assert reply[4:] in shown["problem"]

    inbox.refusals = {}
    retry_all(server)
    wait_until_sent(server)
    assert inbox.one("ada@example.com", KEY_MAIL)
    assert setup(server)["problem"] is None


# What a mail server may answer to RCPT, and the state that it leaves the mail in.
AT_THE_RECIPIENT = {
    "550 5.1.1 The email account that you tried to reach does not exist": "failed",
    "550 5.1.1 <x>: Recipient address rejected: User unknown in relay table": "failed",
    "550 No such user here": "failed",
    "553 5.1.3 The recipient address is not valid": "failed",
    "550 5.4.5 Daily user sending limit exceeded": "pending",
    "553 5.7.1 <x>: Sender address rejected: not owned by user": "pending",
    "550 5.1.0 <x>: Sender address rejected: User unknown": "pending",
    "550 Sender verify failed": "pending",
    "554 5.7.1 <x>: Relay access denied": "pending",
    "550 Domain has exceeded the max emails per hour (200/200) allowed": "pending",
    "530 5.7.0 Authentication required": "pending",
    "450 4.2.0 Greylisted": "pending",
}


def test_only_a_refused_recipient_is_final(start_server: StartServer, inbox: Inbox):
    server = start_server(env=inbox.env)
    names = {f"buyer{number}": reply for number, reply in enumerate(AT_THE_RECIPIENT)}
    inbox.refusals = {f"{name}@example.com": reply for name, reply in names.items()}
    sell(server, *names, "ada")
    states = {reply: tried(server, name)["state"] for name, reply in names.items()}
    assert inbox.one("ada@example.com")
    assert states == AT_THE_RECIPIENT
    assert setup(server)["failed"] == list(states.values()).count("failed")


def test_a_mail_that_was_turned_away_goes_again_by_itself(
    start_server: StartServer, inbox: Inbox
) -> None:
    server, inbox.refusals = start_server(env=inbox.env), dict(OUR_TROUBLE[:1])
    sell(server, "ada")
    tried(server, "ada")
    inbox.refusals = {}
    assert inbox.one("ada@example.com", KEY_MAIL)


def test_the_log_has_pages_and_all_go_again_over_three_connections_at_most(
    start_server: StartServer, inbox: Inbox, new_desk: NewDesk
) -> None:
    server, names = start_server(env=inbox.env), [f"buyer{n}" for n in range(210)]
    addresses = sorted(f"{name}@example.com" for name in names)
    inbox.refusals = dict.fromkeys(addresses, "550 5.1.1 No such user")
    sell(server, *names)
    until(lambda: setup(server)["failed"] == len(names))

    first = server.deliveries("state=failed")
    rest = server.deliveries(f"state=failed&before={first[-1]['id']}")
    assert (len(first), sorted(one["to"] for one in first + rest)) == (200, addresses)
    assert server.deliveries(f"before={rest[-1]['id']}") == []

    inbox.refusals = {}
    new_desk("admin").join(server)("notice retry --failed")
    wait_until_sent(server)
    assert sorted(recipient for recipient, _ in inbox.mails) == addresses
    assert (setup(server)["failed"], retry_all(server)) == (0, 0)
    assert 1 <= inbox.most_connections <= 3


def test_a_mail_has_the_headers_that_mail_servers_ask_for(
    start_server: StartServer, inbox: Inbox
) -> None:
    sell(start_server(env=inbox.env), "ada")
    mail = inbox.one("ada@example.com")
    assert (mail.get_all("MIME-Version"), mail["From"]) == (["1.0"], SENDER)
    assert (mail.get_content_type(), mail.get_content_charset()) == (
        "text/plain",
        "utf-8",
    )
    assert mail["Date"].datetime and mail["Message-ID"].endswith("@fernhill.example>")
    assert not mail.defects


def certificate(name: str, key: Any, signer: Any, extension: Any) -> bytes:
    def named(name: str) -> x509.Name:
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])

    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    fields = named("Made-up CA"), named(name), key.public_key()
    draft = x509.CertificateBuilder(*fields, x509.random_serial_number())
    draft = draft.not_valid_before(now - day).not_valid_after(now + day)
    signed = draft.add_extension(extension, False).sign(signer, hashes.SHA256())
    return signed.public_bytes(serialization.Encoding.PEM)


@pytest.fixture
def private_ca(tmp_path: Path) -> tuple[Path, ssl.SSLContext]:
    """A new CA's file, and a server's context with its certificate for 127.0.0.1."""
    ca_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    ca, chain = tmp_path / "ca.pem", tmp_path / "mail.pem"
    is_ca = x509.BasicConstraints(True, None)
    ca.write_bytes(certificate("Made-up CA", ca_key, ca_key, is_ca))
    names = x509.SubjectAlternativeName(
        [x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]
    )
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    private = key.private_bytes(*form, serialization.NoEncryption())
    chain.write_bytes(certificate("mail", key, ca_key, names) + private)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(chain)
    return ca, context


class Logins(list):
    """An authenticator for aiosmtpd, which notes each password that it is given."""

    def __call__(self, _server, _session, _envelope, _mechanism, login) -> AuthResult:
        self.append(login.password.decode())
        is_right = (login.login, self[-1]) == (b"shop@fernhill.example", PASSWORD)
        return AuthResult(success=is_right, handled=False)


# aiosmtpd counts only STARTTLS as TLS, and warns of a login without it.
pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login")


@pytest.mark.parametrize("security", ["smtps", "starttls"])
def test_a_private_ca_and_a_slash_in_the_password(
    start_server: StartServer, private_ca: tuple[Path, ssl.SSLContext], security: str
) -> None:
    (ca, context), logins = private_ca, Logins()
    if security == "smtps":
        url, tls = "smtps://{}", {"ssl_context": context, "auth_require_tls": False}
    else:
        url, tls = "smtp://{}?tls=required", {"tls_context": context}
    with smtp_server(authenticator=logins, auth_required=True, **tls) as inbox:
        url = url.format(f"shop%40fernhill.example:{PASSWORD}@127.0.0.1:{inbox.port}")
        server = start_server(env=inbox.env | {"KEYDESK_SMTP_URL": url})
        sell(server, "ada")
        assert "certificate" in tried(server, "ada")["last_error"]
        assert logins == []

        server.env["SSL_CERT_FILE"] = str(ca)
        server.restart()
        retry_all(server)
        assert inbox.one("ada@example.com", KEY_MAIL)
        assert PASSWORD not in json.dumps(setup(server)) + server.log.read_text()


def test_no_password_goes_to_a_server_without_the_starttls_that_was_asked_for(
    start_server: StartServer,
) -> None:
    logins = Logins()
    with smtp_server(authenticator=logins, auth_require_tls=False) as inbox:
        url = f"smtp://shop:{PASSWORD}@127.0.0.1:{inbox.port}?tls=required"
        server = start_server(env=inbox.env | {"KEYDESK_SMTP_URL": url})
        sell(server, "ada")
        assert tried(server, "ada")["state"] == "pending"
        assert (logins, inbox.mails) == ([], [])


def test_an_admin_sets_mail_up_and_the_environment_wins(
    start_server: StartServer, inbox: Inbox
) -> None:
    server, logins = start_server(env={"KEYDESK_LOG": "debug"}), Logins()
    admin = {"Authorization": f"Bearer {server.token}"}
    sell(server, "ada")
    assert (setup(server)["server"], setup(server)["waiting"]) == (None, 1)

    guard = {"authenticator": logins, "auth_required": True, "auth_require_tls": False}
    with smtp_server(**guard) as chosen:
        place = {"host": "127.0.0.1", "port": chosen.port, "security": "none"}
        place |= {"user": "shop@fernhill.example", "from": "sales@fernhill.example"}
        server.admin("PUT", "/api/v1/mail", place | {"password": "mistyped"})
        test = {"to": "admin@example.com", "kind": "renewed"}
        refused = server.request("POST", "/api/v1/mail/test", json=test, headers=admin)
        assert (refused.status_code, "535" in refused.text) == (409, True), refused.text
        tried(server, "ada")

        # The sale from before mail was set up gets its key.
        shown = [server.admin("PUT", "/api/v1/mail", place | {"password": PASSWORD})]
        assert chosen.one("ada@example.com", KEY_MAIL)["From"] == place["from"]

        # The password stays where it is left out, but not for another host.
        shown += [server.admin("PUT", "/api/v1/mail", place), setup(server)]
        shown += [server.admin("POST", "/api/v1/mail/test", test)]
        assert chosen.one("admin@example.com", "renewed")
        moved = place | {"host": "localhost"}
        assert server.request(
            "PUT", "/api/v1/mail", json=moved, headers=admin
        ).status_code in (400, 422)
        assert all(one["has_password"] and one["server"] == place for one in shown)
        assert PASSWORD not in json.dumps(shown) + server.log.read_text()
        support = {"Authorization": f"Bearer {server.new_token('support')}"}
        for method in ("GET", "PUT", "DELETE"):
            reply = server.request(method, "/api/v1/mail", json=place, headers=support)
            assert reply.status_code == 403

        server.env |= inbox.env
        server.restart()
        sell(server, "bob")
        assert "Hello" in text(inbox.one("bob@example.com"))
        assert chosen.to("bob@example.com") == []
        shown = server.admin("DELETE", "/api/v1/mail")
        assert (shown["from_environment"], shown["server"]["port"]) == (
            True,
            inbox.port,
        )


def test_a_server_that_accepts_after_22_seconds_gets_one_copy(
    slow: tuple[Server, Inbox],
) -> None:
    server, inbox = slow
    wait_until_sent(server)
    assert [(one["state"], one["attempts"]) for one in server.deliveries()] == [
        ("sent", 1)
    ]
    assert len(inbox.mails) == 1
