"""A webhook's other end, on loopback."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from conftest import Json, Server


class Receiver(ThreadingHTTPServer):
    """It answers only while `answering` is set."""

    request_queue_size = 64

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.events: list[Json] = []
        self.answering = threading.Event()
        self.answering.set()


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.events.append(json.loads(body))
        self.server.answering.wait()
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def webhook(server: Server) -> Iterator[Receiver]:
    with Receiver() as receiver:
        threading.Thread(
            target=receiver.serve_forever, args=[0.05], daemon=True
        ).start()
        url = f"http://127.0.0.1:{receiver.server_port}/hooks"
        added = server.admin("POST", "/api/v1/webhooks", {"url": url})
        try:
            yield receiver
        finally:
            server.admin("DELETE", f"/api/v1/webhooks/{added['id']}")
            receiver.answering.set()
            receiver.shutdown()
