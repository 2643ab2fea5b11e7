from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpResponseBase
from django_htmx.http import HttpResponseClientRefresh


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: Any, view_func: Callable[..., HttpResponseBase]) -> Any:
        # A live page whose session has ended reloads, instead of showing the sign-in form inside itself.
        return HttpResponseClientRefresh() if request.htmx else super().handle_no_permission(request, view_func)
