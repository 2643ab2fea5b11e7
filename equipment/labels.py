"""Labels for machines. Scanning one opens the machine's report form."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core.printing import Label
from cmms.core.views.labels import LabelsPage as BaseLabelsPage
from equipment.models import Equipment


def labels_url(request: HttpRequest, machine: Equipment | None) -> str:
    if machine:
        return reverse("equipment-label", args=[machine.pk])
    return f"{reverse('equipment-labels')}?{request.GET.urlencode()}".rstrip("?")


class LabelsPage(BaseLabelsPage):
    model = Equipment

    def label(self, record: Any) -> Label:
        url = self.address(f"{reverse('report-failure')}?{urlencode({'equipment': record.code})}")
        place = record.location.name if record.location else ""
        return Label(record.code, [record.name, place, _("Scan to report a failure")], url)
