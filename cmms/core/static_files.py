"""Static files under addresses that change with each release, so that a browser fetches each once and never asks again.

Django's ManifestStaticFilesStorage needs `collectstatic`, and our files are served from the wheels that carry them.
"""

import hashlib
import re
from functools import cache
from http import HTTPStatus

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

FOR_A_YEAR = f"max-age={365 * 24 * 3600}, public, immutable"
# A folder and not a query, so that a script's relative imports stay in its release.
IN_A_RELEASE = re.compile(r"/static/(?P<release>[0-9a-f]{12})/(?P<name>.+)")


@cache
def release() -> str:
    """A mark that changes with any template or static file of ours, and with the size of any library's file."""
    digest = hashlib.sha256()
    for folder in ("static", "templates"):
        for file in sorted((settings.ASSET_DIR / folder).rglob("*.*")):
            digest.update(file.read_bytes())
    sizes = [(name, storage.size(name)) for finder in finders.get_finders() for name, storage in finder.list(None)]
    digest.update(repr(sorted(sizes)).encode())
    return digest.hexdigest()[:12]


class ReleaseStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        return super().url(name if settings.DEBUG else f"{release()}/{name}")


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not (asked := IN_A_RELEASE.fullmatch(request.path_info)):
            return super().__call__(request)
        request.path_info = settings.STATIC_URL + asked["name"]
        response = super().__call__(request)
        # A page that was open during an upgrade gets today's file, which must not be kept under the old address.
        if asked["release"] == release() and response.status_code == HTTPStatus.OK:
            response["Cache-Control"] = FOR_A_YEAR
        return response
