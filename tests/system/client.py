"""An HTTP client for a server on loopback."""

import json
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.system.processes import PATIENCE_SECONDS, wait_until


def fetch(url, data=None, headers=None):
    """The status and the text of an answer."""
    try:
        answer = build_opener(ProxyHandler({})).open(Request(url, data, headers or {}), timeout=PATIENCE_SECONDS)
    except HTTPError as refusal:
        answer = refusal
    with answer:
        return answer.status, answer.read().decode(errors="replace")


class Client:
    """An API client. Any error response fails the test."""

    def __init__(self, root, token):
        self.root = root
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def list(self, route, **filters):
        return self._call(f"{route}/?{urlencode(filters)}")["results"]

    def get(self, route):
        return self._call(f"{route}/")

    def post(self, route, **fields):
        return self._call(f"{route}/", json.dumps(fields, default=str).encode())

    def upload(self, route, name, text):
        body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile(name, text.encode())})
        return self._call(f"{route}/", body, {"Content-Type": MULTIPART_CONTENT})

    def fresh(self, route, **filters):
        """The one result that the filters select, once a worker has brought it up to date."""

        def look():
            return [result for result in self.list(route, **filters) if not result["stale"]]

        (result,) = wait_until(look, f"fresh {route} of {filters}")
        return result

    def _call(self, path, data=None, headers=None):
        status, text = fetch(self.root + path, data, self.headers | (headers or {}))
        assert status in (200, 201, 202), f"{path}: {status} {text}"
        return json.loads(text)
