"""Error responses for requests that are refused before they reach a view."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from cmms.core.middleware import LanguageMiddleware


def is_from_program(request: HttpRequest) -> bool:
    return request.path_info.startswith(LanguageMiddleware.FOR_PROGRAMS)


def refusal(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    """An error response: an HTML page for a browser, and JSON with `detail` for a program."""
    if is_from_program(request):
        return JsonResponse({"detail": f"{title}. {advice}"}, status=status)
    return render(request, "core/accounts/refused.html", {"title": title, "advice": advice}, status=status)
