"""Site-wide views: the health check, the 404 page, the list of all pages and search."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.defaults import page_not_found

from cmms.core import navigation, searching
from cmms.core.access import EVERYONE
from cmms.core.views.base import Page

SHOWN_OF_A_KIND = 8


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok"})


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "There is no such route."}, status=404)
    return page_not_found(request, exception)


class AllPagesPage(Page):
    template_name = "core/all_pages.html"
    roles = EVERYONE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, groups=list(navigation.sidebar(self.request.user)))


class SearchPage(Page):
    """Finds any code or name. A code that only one record has leads straight to it."""

    template_name = "core/search.html"
    roles = EVERYONE

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        text = request.GET.get("q", "").replace("\0", "").strip()[:200]
        exact = searching.known_as(request.user, text)
        if len(matches := [kind.url("detail", pk) for kind, ids in exact.items() for pk in ids]) == 1:
            return redirect(matches[0])
        groups = []
        for kind, found in searching.containing(request.user, text, SHOWN_OF_A_KIND + 1).items():
            if ids := list(dict.fromkeys([*exact[kind], *found])):
                groups.append((kind, searching.records_of(kind, ids[:SHOWN_OF_A_KIND]), len(ids) > SHOWN_OF_A_KIND))
        return self.show(text=text, groups=groups)
