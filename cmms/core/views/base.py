import hashlib
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.generic import TemplateView

from cmms.core.access import NOBODY, Roles
from cmms.core.http import SignedInRequest
from cmms.core.views.once import act_once


class Page(TemplateView):
    """A page that is closed to every role that it does not name."""

    request: SignedInRequest
    roles: Roles = NOBODY

    def permitted_roles(self) -> Roles:
        return self.roles

    def stamp(self) -> object:
        """A cheap value that changes whenever the page would. The open page polls it to refresh itself."""
        return None

    def visible_record(self, model: Any) -> Any:
        """The record whose id is in the URL, or 404 if the user may not see it."""
        return get_object_or_404(model.objects.visible_to(self.request.user), pk=self.kwargs["pk"])

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.user.role not in self.permitted_roles():
            raise PermissionDenied
        return act_once(request, partial(super().dispatch, request, *args, **kwargs))

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        stamp = self.stamp()
        digest = "" if stamp is None else hashlib.sha256(repr(stamp).encode()).hexdigest()[:16]
        if digest and request.headers.get("X-Page-Stamp") == digest:
            return HttpResponse(status=204)
        return self.show(page_stamp=digest)

    def show(self, **context: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(**context))
