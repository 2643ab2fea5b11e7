"""Panels for the pages of machines and failures."""

from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Max, Sum
from django.utils import timezone

from cmms.core import registry
from cmms.core.http import SignedInRequest
from cmms.core.models import User
from equipment import chart as operation_chart
from equipment import operation
from equipment.models import Equipment, Failure

CHART_LINES = 500
MONTHS = [date(2001, month, 1) for month in range(1, 13)]


def failures_stamp(machine: Equipment) -> object:
    return machine.failures.aggregate(Count("pk"), Max("updated_at"))


def state(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    return {"down": _failures(machine, request.user).filter(ongoing=True)}


def latest_failures(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    history = operation.load([machine], timezone.now())[machine.pk]
    return {
        "may_report": registry.kind_of(Failure).allows(request.user, "add") and not machine.is_retired,
        "latest": _failures(machine, request.user)[:5],
        "timeline": operation_chart.timeline(history, years=2),
        "months": MONTHS,
    }


def chart(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    history = operation.load([machine], timezone.now())[machine.pk]
    failures = _failures(machine, request.user).order_by("occurred_at", "pk")
    pages = Paginator(failures, CHART_LINES)
    page = pages.get_page(request.GET.get("page", pages.num_pages))
    return {
        "page": page,
        "lines": operation_chart.lines(history, list(page)),
        "timeline": operation_chart.timeline(history),
        "months": MONTHS,
        "since": operation.to_instant(history.start),
        "until": operation.to_instant(history.end),
        "unit": history.unit,
        "operating_time": float(history.clock(history.end)),
        "running_time": operation_chart.running_since_restart(history),
        "stoppages": len(history.stoppages.start),
        "cost": failures.aggregate(total=Sum("cost"))["total"],
    }


def _failures(machine: Equipment, user: User) -> Any:
    return registry.kind_of(Failure).queryset(user).filter(equipment=machine)
