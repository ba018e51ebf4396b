"""A real SMTP server on loopback, which keeps what it gets and refuses on request."""

import asyncio
import email
import email.policy
from collections.abc import Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from typing import Any

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP
from conftest import PATIENCE, Server, free_port, until

SENDER = "Fernhill <licenses@fernhill.example>"
KEY_MAIL = "license key"


class Inbox:
    """`refusals` maps MAIL, DATA or a recipient to the reply that it gets."""

    def __init__(self) -> None:
        self.port = free_port()
        self.mails: list[tuple[str, EmailMessage]] = []
        self.refusals: dict[str, str] = {}
        self.seconds_to_accept = 0.0
        self.connections = 0
        self.most_connections = 0

    @property
    def env(self) -> dict[str, str]:
        """What makes a server send its mail here."""
        url = f"smtp://127.0.0.1:{self.port}"
        return {"KEYDESK_SMTP_URL": url, "KEYDESK_MAIL_FROM": SENDER}

    def to(self, address: str, subject: str = "") -> list[EmailMessage]:
        """Those so far whose subject holds `subject`."""
        mails = (mail for recipient, mail in self.mails if recipient == address)
        return [mail for mail in mails if subject in mail["Subject"]]

    def one(self, address: str, subject: str = "") -> EmailMessage:
        """Waits for it."""
        (mail,) = until(lambda: self.to(address, subject))
        return mail

    async def handle_MAIL(self, _server, _session, envelope, address, _options):
        if "MAIL" in self.refusals:
            return self.refusals["MAIL"]
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        if "DATA" in self.refusals:
            return self.refusals["DATA"]
        # As at a real server, the mail counts even if the sender gives up waiting.
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.mails += [(recipient, mail) for recipient in envelope.rcpt_tos]
        await asyncio.sleep(self.seconds_to_accept)
        return "250 OK"


class _CountedSession(SMTP):
    def connection_made(self, transport) -> None:
        # STARTTLS comes through here again.
        if self.transport is None:
            inbox = self.event_handler
            inbox.connections += 1
            inbox.most_connections = max(inbox.most_connections, inbox.connections)
        super().connection_made(transport)

    def connection_lost(self, error) -> None:
        self.event_handler.connections -= 1
        super().connection_lost(error)


class _Controller(Controller):
    def factory(self) -> SMTP:
        return _CountedSession(self.handler, **self.SMTP_kwargs)


@contextmanager
def smtp_server(**options: Any) -> Iterator[Inbox]:
    """`options` are those of aiosmtpd's `Controller`."""
    inbox = Inbox()
    place = {
        "hostname": "127.0.0.1",
        "port": inbox.port,
        "server_hostname": "localhost",
    }
    controller = _Controller(inbox, ready_timeout=PATIENCE, **place, **options)
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()


def text(mail: EmailMessage) -> str:
    return mail.get_body(("plain",)).get_content().replace("\r\n", "\n")


def wait_until_sent(server: Server) -> None:
    """Afterwards, a mail that has not arrived was not queued."""
    until(lambda: server.admin("GET", "/api/v1/mail")["waiting"] == 0)
