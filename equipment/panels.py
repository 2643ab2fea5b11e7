"""Panels for the pages of machines and failures."""

from datetime import date
from typing import Any

from django.db.models import Count, Max
from django.utils import timezone

from cmms.core import registry
from cmms.core.http import SignedInRequest
from equipment import chart as operation_chart
from equipment import operation
from equipment.models import Equipment, Failure

MONTHS = [date(2001, month, 1) for month in range(1, 13)]
LATEST_FIELDS = ("equipment", "occurred_at", "restored_at", "ongoing", "description", "component__name")


def failures_stamp(machine: Equipment) -> object:
    return machine.failures.aggregate(Count("pk"), Max("updated_at"))


def state(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    is_down = getattr(machine, "is_down", True)  # The kind's queryset says.
    return {"down": machine.failures.visible_to(request.user).filter(ongoing=True) if is_down else []}


def latest_failures(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    history = operation.load_stops(machine, timezone.now())
    return {
        "may_report": registry.kind_of(Failure).allows(request.user, "add") and not machine.is_retired,
        "latest": machine.failures.visible_to(request.user).select_related("component").only(*LATEST_FIELDS)[:5],
        "timeline": operation_chart.timeline(history, years=2),
        "months": MONTHS,
    }
