"""Request helpers for pages."""

from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

from cmms.core.models import User


class SignedInRequest(HttpRequest):
    user: User


def next_url(request: HttpRequest) -> str:
    """The URL on this site to return to after a form, if the form's link named one."""
    url = request.GET.get("next", "")
    return url if url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None) else ""
