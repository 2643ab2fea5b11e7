"""Error responses for unhandled exceptions, such as a database outage."""

import sqlite3
import sys
from typing import Any

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

RETRY_SECONDS = 5
# PostgreSQL's codes for a lost connection, a deadlock, too many connections, and a server that stops or starts.
PASSING_STATES = ("08", "40P01", "53300", "57P")


def server_error(request: HttpRequest) -> HttpResponse:
    """The 500 handler. Django calls it while handling the error, whether a view raised it or a middleware."""
    if not _will_pass(sys.exception()):
        return defaults.server_error(request)
    options: dict[str, Any] = {"status": 503, "headers": {"Retry-After": RETRY_SECONDS}}
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": _("The database is not answering. Try again in a moment.")}, **options)
    # Without the request, whose user is in the database.
    return HttpResponse(render_to_string("503.html"), **options)


def _will_pass(error: BaseException | None) -> bool:
    if not isinstance(error, OperationalError):
        return False
    if isinstance(cause := error.__cause__, sqlite3.Error):
        return cause.sqlite_errorname.startswith("SQLITE_BUSY")
    # There is no code where no server answered.
    state = getattr(cause, "sqlstate", None)
    return state is None or state.startswith(PASSING_STATES)
