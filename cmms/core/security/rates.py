"""Rate limits. The figures are the setting RATE_LIMITS."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.security import counters
from cmms.core.security.addresses import client_address
from cmms.core.security.refusals import refusal


@dataclass(frozen=True)
class Limit:
    name: str
    seconds: int = 60

    def wait(self, who: object) -> int:
        """The seconds until `who` may ask again, or 0."""
        return self._wait(who, counters.shared().total(f"{self.name} {who}") + 1)

    def spend(self, who: object) -> int:
        """Count a request. If it was one too many, the seconds to wait, or else 0."""
        return self._wait(who, counters.shared().count(f"{self.name} {who}", self.seconds))

    def _wait(self, who: object, total: int) -> int:
        if not 0 < settings.RATE_LIMITS[self.name] < total:
            return 0
        tally = counters.shared().read(f"{self.name} {who}", self.seconds)
        return max(math.ceil(tally.ends_at - time.time()), 1) if tally.total else 0


USER = Limit("user")
TOKEN = Limit("token")
BAD_TOKENS = Limit("bad tokens")
BAD_PASSWORDS = Limit("bad passwords")
BAD_LINKS = Limit("bad links")
SCHEMAS = Limit("schemas")
SINGLE_SIGN_ONS = Limit("single sign-ons")
RESETS_FROM_ADDRESS = Limit("resets from an address", 3600)
RESETS_TO_MAILBOX = Limit("resets to a mailbox", 3600)
BAD_LABELS = Limit("bad labels")
REPORTS_FROM_ADDRESS = Limit("reports from an address", 3600)
REPORTS_ON_LABEL = Limit("reports on a label", 3600)


def too_many(request: HttpRequest, wait: int) -> HttpResponse:
    minutes = math.ceil(wait / 60)
    advice = ngettext("Try again in %(count)d minute.", "Try again in %(count)d minutes.", minutes) % {"count": minutes}
    response = refusal(request, HTTPStatus.TOO_MANY_REQUESTS, _("Too many requests"), advice)
    response["Retry-After"] = wait
    return response


class RateLimitMiddleware:
    """Rate-limits each user and each token separately, so that clients who share an address do not block each other."""

    def __init__(self, get_response: Callable[[Any], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        if request.path_info == "/healthz":  # It must answer without the database, which holds the sessions.
            return self.get_response(request)
        if request.user.is_authenticated and (wait := USER.spend(request.user.pk)):
            return too_many(request, wait)
        # Anyone may ask for the schema, and it is megabytes long.
        if request.path_info == "/api/v1/schema/" and (wait := SCHEMAS.spend(client_address(request))):
            return too_many(request, wait)
        credentials = request.headers.get("Authorization", "").encode(errors="replace").split()
        if credentials and credentials[0].lower() == b"bearer":
            return self._answer_token(request, credentials[-1])
        return self.get_response(request)

    def _answer_token(self, request: Any, secret: bytes) -> HttpResponseBase:
        if wait := TOKEN.wait(secret):
            return too_many(request, wait)
        response = self.get_response(request)
        if getattr(request, "auth", None):  # The API leaves here the token that it accepted.
            TOKEN.spend(secret)
        elif response.status_code == HTTPStatus.UNAUTHORIZED and (wait := BAD_TOKENS.spend(client_address(request))):
            return too_many(request, wait)
        return response
