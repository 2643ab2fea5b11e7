"""The server's side of the outbox: a change made on a phone, perhaps hours ago, acts exactly once."""

from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.datastructures import MultiValueDict
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.services import idempotency
from cmms.core.views.base import Page

MADE_AT = "X-Made-At"
MADE_BY = "X-Made-By"
OLDEST = timedelta(days=30)


def bounded_time(text: str) -> datetime:
    """The time that a phone gives for a change, kept between `OLDEST` ago and now. Now, if it gives none."""
    now = timezone.now()
    try:
        return min(max(datetime.fromisoformat(text), now - OLDEST), now).astimezone(now.tzinfo)
    except (ValueError, TypeError):
        return now


class ChangeView(Page):
    """Takes a change from the outbox, or from a plain form. With a `template_name` it is a page too."""

    def act(self, data: QueryDict, files: MultiValueDict[str, UploadedFile], made_at: datetime) -> dict[str, Any]:
        """Make the change, in a transaction. The answer's `next`, if any, is the page to go to."""
        raise NotImplementedError

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.template_name is None:
            return HttpResponse(status=HTTPStatus.METHOD_NOT_ALLOWED, headers={"Allow": "POST"})
        return super().get(request, *args, **kwargs)

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if idempotency.HEADER in request.headers:
            return self._answer_outbox()
        try:
            with transaction.atomic():
                answer = self._act()
        except RuleBroken as error:
            return self.refuse_form(error)
        return redirect(answer.get("next") or self._came_from())

    def refuse_form(self, error: RuleBroken) -> HttpResponse:
        """Answer a plain form that was refused."""
        messages.error(self.request, str(error))
        return redirect(self._came_from())

    def _answer_outbox(self) -> HttpResponse:
        request = self.request
        # Someone else may have signed in, in another tab, since the change was made.
        if request.headers.get(MADE_BY, str(request.user.pk)) != str(request.user.pk):
            return HttpResponse(status=HTTPStatus.UNAUTHORIZED)
        content = [dict(request.POST.lists()), dict(request.FILES.lists())]
        try:
            status, answer = idempotency.once(request, content, lambda: (HTTPStatus.OK, self._act()))
        except RuleBroken as error:
            status = HTTPStatus.CONFLICT if isinstance(error, Conflict) else HTTPStatus.BAD_REQUEST
            answer = {"refusal": str(error), "field": error.field}
        except Http404:
            status = HTTPStatus.NOT_FOUND
            answer = {"refusal": _("The record is gone, or you may no longer see it.")}
        except PermissionDenied:
            status, answer = HTTPStatus.FORBIDDEN, {"refusal": _("You may not make this change.")}
        return JsonResponse(answer, status=status)

    def _act(self) -> dict[str, Any]:
        request = self.request
        try:
            return self.act(request.POST, request.FILES, bounded_time(request.headers.get(MADE_AT, "")))
        except ValidationError as error:
            raise RuleBroken(" ".join(error.messages)) from error

    def _came_from(self) -> str:
        url = self.request.headers.get("Referer", "")
        return url if url_has_allowed_host_and_scheme(url, {self.request.get_host()}) else "/"
