"""Mail at a real SMTP server, and webhooks checked by the specification's own package."""

import datetime
import queue
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from conftest import PATIENCE
from mail_support import smtp_server
from standardwebhooks import Webhook, WebhookVerificationError


@pytest.fixture
def inbox():
    with smtp_server() as inbox:
        yield inbox


def test_a_reminder_and_a_usage_notice_arrive(start_server, inbox):
    env = {"KEYDESK_SMTP_URL": f"smtp://127.0.0.1:{inbox.port}"}
    flags = ("--mail-from", "Acme <licenses@acme.example>")
    first = start_server(*flags, env=env)
    tier = first.tier(tier_name="Pró", quotas={"calls": {"limit": 10, "per": "day"}})
    soon = datetime.datetime.now(datetime.UTC).date() + datetime.timedelta(days=5)
    name = 'Mühle, "Söhne" <x@evil.example>'
    license = first.issue(tier, name=name, expires_at=soon.isoformat())

    usage = {"dlid": license["key"], "meter": "calls", "amount": 9}
    assert first.request("POST", "/api/v1/licensing/usage", json=usage).ok
    message = inbox.one("ada@example.com")
    assert len(inbox.mails) == 1
    assert [to.display_name for to in message["To"].addresses] == [name]
    assert message["Subject"] == "You have used 90% of your calls quota"

    # Reminders are looked for at the start, and every ten minutes from then.
    first.restart()
    message = inbox.one("ada@example.com", "expires")
    assert message["Subject"].startswith("Your Pró license expires in ")
    assert f"Hello {name}," in message.get_content()
    assert soon.isoformat() in message.get_content()
    assert license["key"] not in message.get_content() + first.log.read_text()


def test_the_standardwebhooks_package_verifies_a_delivery(server):
    calls = queue.Queue()

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            calls.put((dict(self.headers), body))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        threading.Thread(target=receiver.handle_request, daemon=True).start()
        tier = server.tier()
        url = f"http://127.0.0.1:{receiver.server_port}/hooks"
        secret = server.admin("POST", "/api/v1/webhooks", {"url": url})["secret"]
        license = server.issue(tier, name="Mühle")
        headers, body = calls.get(timeout=PATIENCE)

    event = Webhook(secret).verify(body, headers)
    assert (event["type"], event["data"]["license"]) == ("license.issued", license)
    with pytest.raises(WebhookVerificationError):
        Webhook(secret).verify(body.replace(b"active", b"broken"), headers)
    assert secret not in server.log.read_text()
