from collections.abc import Iterator
from datetime import date, timedelta
from heapq import merge
from itertools import islice, takewhile
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from cmms.core.models import User
from equipment.models import Equipment
from workorders.models import Plan
from workorders.scheduling.queries import load
from workorders.scheduling.schedule import Schedule

MAX_EXPECTED = 5000
HORIZON = timedelta(days=3 * 366)


class Expected(NamedTuple):
    plan: Plan
    equipment: Equipment
    due_on: date


def forecast(user: User, since: date, until: date, machines: Any = None) -> list[Expected]:
    """The occurrences with no order yet, on some or all of the machines that a user sees, between two days inclusive.

    In order of date: the first MAX_EXPECTED, and none beyond the HORIZON from today.
    """
    until = min(until, timezone.localdate() + HORIZON)
    if until < since:
        return []

    def expected(schedule: Schedule) -> Iterator[Expected]:
        for due in takewhile(lambda due: due.on <= until, schedule.without_order(since)):
            yield Expected(schedule.plan, schedule.machine, due.on)

    machines = Equipment.objects.visible_to(user) if machines is None else machines
    covering = Q(equipment__in=machines.values("pk")) | Q(equipment_type__in=machines.values("equipment_type"))
    schedules = load(Plan.objects.visible_to(user).filter(covering, is_active=True), machines)
    return list(islice(merge(*map(expected, schedules), key=lambda item: item.due_on), MAX_EXPECTED))
