"""Labels for bins. Scanning one opens what the bin holds."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from cmms.core.printing import Label
from cmms.core.views.labels import LabelsPage
from inventory.models import Stock


def labels_url(request: HttpRequest, stock: Stock | None) -> str:
    return reverse("bin-label", args=[stock.pk]) if stock else f"{reverse('bin-labels')}?{request.GET.urlencode()}"


class BinLabelsPage(LabelsPage):
    model = Stock

    def label(self, record: Any) -> Label:
        place = " · ".join(filter(None, [record.store.name, record.bin]))
        return Label(record.part.code, [record.part.name, place], self.address(record.get_absolute_url()))
