"""Labels for machines. Scanning one opens the machine's report form."""

from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.errors import RuleBroken
from cmms.core.printing import MOST_LABELS, Label, file_response, render_labels
from cmms.core.views.base import Page
from equipment.models import Equipment


def labels_url(request: HttpRequest, machine: Equipment | None) -> str:
    if machine:
        return reverse("equipment-label", args=[machine.pk])
    return f"{reverse('equipment-labels')}?{request.GET.urlencode()}".rstrip("?")


def label_of(machine: Equipment, request: HttpRequest) -> Label:
    path = f"{reverse('report-failure')}?{urlencode({'equipment': machine.code})}"
    url = settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)
    place = machine.location.name if machine.location else ""
    return Label(machine.code, [machine.name, place, _("Scan to report a failure")], url)


class LabelsPage(Page):
    """The label of one machine, or those of all that the list's filters leave."""

    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        kind = registry.kind_of(Equipment)
        if "pk" in kwargs:
            machines = [get_object_or_404(kind.queryset(request.user), pk=kwargs["pk"])]
        else:
            machines = list(kind.filtered(request.user, request.GET).rows[: MOST_LABELS + 1])
        try:
            return file_response(render_labels([label_of(machine, request) for machine in machines]), "labels")
        except RuleBroken as error:
            messages.error(request, str(error))
            return redirect(f"{kind.url('list')}?{request.GET.urlencode()}")
