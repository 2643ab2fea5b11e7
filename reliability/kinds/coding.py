"""Adds the way to the coding page to a type's page, and who coded it to a failure's and an order's."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import PLANNERS
from cmms.core.declarations import Panel, Tool
from cmms.core.http import SignedInRequest
from equipment.models import EquipmentType, Failure
from reliability.coding.entries import failures_of
from workorders.models import WorkOrder


def _coding_url(request: SignedInRequest, record: EquipmentType | None) -> str:
    return reverse("coding", args=[record.pk]) if record else ""


def _uncoded(request: SignedInRequest, record: EquipmentType) -> dict[str, Any]:
    uncoded = failures_of(record.pk, request.user).filter(component=None, coded_by="").count()
    return {"uncoded": uncoded, "url": _coding_url(request, record)}


registry.kind_of(EquipmentType).tools.append(Tool(_("Components from text"), "tags", _coding_url, PLANNERS))
registry.kind_of(EquipmentType).cards.append(
    Panel("uncoded", "", "reliability/coding/uncoded.html", _uncoded, PLANNERS, order=5)
)
for model in (Failure, WorkOrder):
    registry.kind_of(model).cards.append(
        Panel("coded-by", "", "reliability/coding/coded_by.html", lambda request, record: {"coded": record}, order=15)
    )
