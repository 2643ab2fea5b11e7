from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from cmms.core import site


class SiteMiddleware(MiddlewareMixin):
    """Takes up the site's settings, if they were changed since the last request."""

    def process_request(self, request: Any) -> None:
        site.follow()


class LanguageMiddleware:
    """Activates the user's language for the request, and resets it for the thread's next request."""

    # Programs read these paths, so their responses do not follow the user's choice of language.
    FOR_PROGRAMS = ("/api/", "/export/", "/healthz")

    def __init__(self, get_response: Callable[[Any], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        if request.path_info.startswith(self.FOR_PROGRAMS):
            return self._answer(request, settings.LANGUAGE_CODE)
        if request.user.is_authenticated:
            return self._answer(request, request.user.reading_language)
        response = self._answer(request, translation.get_language_from_request(request))
        patch_vary_headers(response, ["Accept-Language"])
        return response

    def _answer(self, request: Any, language: str) -> HttpResponseBase:
        with translation.override(language):
            response = self.get_response(request)
        response.headers.setdefault("Content-Language", language)
        return response


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: Any, view_func: Callable[..., HttpResponseBase]) -> Any:
        # A live page whose session has ended reloads, instead of showing the sign-in form inside itself.
        return HttpResponseClientRefresh() if request.htmx else super().handle_no_permission(request, view_func)
