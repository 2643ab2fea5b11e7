from abc import ABC, abstractmethod
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.errors import RuleBroken
from cmms.core.models import Listed
from cmms.core.printing import MOST_LABELS, Label, file_response, render_labels
from cmms.core.views.base import Page


class LabelsPage(Page, ABC):
    """The label of one record, or the labels of all records that match a list's filters."""

    roles = READERS
    model: type[Listed]

    @abstractmethod
    def label(self, record: Any) -> Label: ...

    def address(self, path: str) -> str:
        return settings.SITE_URL + path if settings.SITE_URL else self.request.build_absolute_uri(path)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        kind = registry.kind_of(self.model)
        if "pk" in kwargs:
            records = [get_object_or_404(kind.queryset(request.user), pk=kwargs["pk"])]
        else:
            records = list(kind.filtered(request.user, request.GET).rows[: MOST_LABELS + 1])
        try:
            return file_response(render_labels([self.label(record) for record in records]), "labels")
        except RuleBroken as error:
            messages.error(request, str(error))
            return redirect(f"{kind.url('list')}?{request.GET.urlencode()}")
