"""A proxy like one in front of a real daemon: it ends TLS, takes a path off, and is far away."""

import http.client
import random
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import trustme

PATH = "/fair/2030"
LATENCY_SECONDS = (0.15, 0.4)


class Proxy(ThreadingHTTPServer):
    # The daemon's host and port. It starts second, since it must be told this proxy's address.
    upstream = ""

    @property
    def url(self) -> str:
        return f"https://127.0.0.1:{self.server_port}{PATH}"


class Forwarder(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    server: Proxy

    def forward(self) -> None:
        if not self.path.startswith(PATH + "/"):
            return self.send_error(404)
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        headers = {name: value for name, value in self.headers.items() if name.lower() != "host"}
        connection = http.client.HTTPConnection(self.server.upstream)
        connection.request(self.command, self.path.removeprefix(PATH), body, {**headers, "X-Forwarded-Proto": "https"})
        answer = connection.getresponse()
        content = answer.read()
        connection.close()
        time.sleep(random.uniform(*LATENCY_SECONDS))
        self.send_response(answer.status)
        for name, value in answer.getheaders():
            if name.lower() not in ("connection", "content-length", "date"):
                self.send_header(name, value)
        self.send_header("content-length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_PUT = do_DELETE = forward

    def handle(self) -> None:
        # A browser hangs up whenever it leaves a page.
        with suppress(OSError):
            super().handle()

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def proxying() -> Iterator[Proxy]:
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(tls)
    with Proxy(("127.0.0.1", 0), Forwarder) as proxy:
        proxy.socket = tls.wrap_socket(proxy.socket, server_side=True, do_handshake_on_connect=False)
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
