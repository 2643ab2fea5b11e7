"""A proxy that is as slow as a poor phone link. Chromium's own throttling leaves out what a service worker fetches."""

import threading
import time
from contextlib import suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

ROUND_TRIP_SECONDS, BYTES_A_SECOND = 0.4, 400_000 / 8


class SlowLink(ThreadingHTTPServer):
    def __init__(self, upstream_port: int) -> None:
        super().__init__(("127.0.0.1", 0), _Relay)
        self.upstream_port, self.is_slow = upstream_port, True
        # Every answer claims this age, so that the browser takes its cached files to be so old.
        self.age_seconds = 0
        self.requests = self.bytes = 0
        self._line = threading.Lock()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def delay(self, seconds: float) -> None:
        time.sleep(seconds if self.is_slow else 0)

    def carry(self, size: int) -> None:
        """All connections share the bandwidth."""
        with self._line:
            self.requests, self.bytes = self.requests + 1, self.bytes + size
            self.delay(size / BYTES_A_SECOND)


class _Relay(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    server: SlowLink

    def setup(self) -> None:
        self.server.delay(ROUND_TRIP_SECONDS)
        super().setup()

    def do_GET(self) -> None:
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        upstream = HTTPConnection("127.0.0.1", self.server.upstream_port)
        upstream.request(self.command, self.path, sent, dict(self.headers))
        answer = upstream.getresponse()
        body = answer.read()
        upstream.close()
        self.server.delay(ROUND_TRIP_SECONDS)
        self.server.carry(len(sent) + len(str(answer.headers)) + len(body))
        self.send_response_only(answer.status)
        for name, value in answer.getheaders():
            if name.lower() not in ("connection", "content-length", "transfer-encoding"):
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Age", str(self.server.age_seconds))
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body)

    def do_POST(self) -> None:
        self.do_GET()

    def log_message(self, format: str, *args: object) -> None:
        """Keeps the requests out of the benchmark's output."""
