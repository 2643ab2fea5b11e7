from collections.abc import Iterator
from datetime import date, timedelta
from heapq import merge
from itertools import islice, takewhile
from typing import NamedTuple

from django.utils import timezone

from cmms.core.models import User
from equipment.models import Equipment
from workorders.models import Plan
from workorders.scheduling.loading import load
from workorders.scheduling.schedule import Schedule

MAX_EXPECTED = 5000
HORIZON = timedelta(days=3 * 366)


class Expected(NamedTuple):
    plan: Plan
    equipment: Equipment
    due_on: date


def forecast(user: User, since: date, until: date) -> list[Expected]:
    """The occurrences with no order yet, on the machines that a user sees, from one day to another inclusive.

    In order of date: the first MAX_EXPECTED, and none beyond the HORIZON from today.
    """
    until = min(until, timezone.localdate() + HORIZON)
    if until < since:
        return []

    def expected(schedule: Schedule) -> Iterator[Expected]:
        for due in takewhile(lambda due: due.on <= until, schedule.without_order(since)):
            yield Expected(schedule.plan, schedule.machine, due.on)

    schedules = load(Plan.objects.visible_to(user).filter(is_active=True), Equipment.objects.visible_to(user))
    return list(islice(merge(*map(expected, schedules), key=lambda item: item.due_on), MAX_EXPECTED))
