"""The first orders under a new rule, with the machines that it makes overdue spread over the coming working days."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

from equipment.models import Equipment
from workorders.models import Plan, PlanStart, WorkOrder
from workorders.models.plans import Timing
from workorders.scheduling.due_orders import movable_order_ids
from workorders.scheduling.queries import load
from workorders.scheduling.schedule import Schedule

SATURDAY = 5


class Pace(NamedTuple):
    days_of_notice: int
    # From one machine to the next, while there is room.
    working_days_apart: int
    # The spread lasts at most so many days, and at most this share of the plan's interval.
    most_days: int
    share_of_interval: float


USUAL, PRESSING = Pace(1, 2, 56, 1 / 2), Pace(0, 1, 7, 1 / 8)


class FirstOrder(NamedTuple):
    plan: Plan
    machine: Equipment
    # The use since the last renewal, where that is known.
    age: float | None
    unit: str
    # None while nothing gives a date, as on a meter that has not been read.
    due_on: date | None
    is_overdue: bool
    # An open order that somebody has touched. It stays as it is.
    in_hand: WorkOrder | None
    start: PlanStart


def spread_days(count: int, today: date, interval_days: float, pace: Pace) -> list[date]:
    """A day from Monday to Friday for each of `count` machines, earliest first."""
    first = today + timedelta(pace.days_of_notice)
    while first.weekday() >= SATURDAY:
        first += timedelta(1)
    length = max(int(min(pace.most_days, pace.share_of_interval * interval_days)), 1)
    days = [day for offset in range(length) if (day := first + timedelta(offset)).weekday() < SATURDAY]
    return [days[min(place * len(days) // count, place * pace.working_days_apart)] for place in range(count)]


def first_orders(plans: Sequence[Plan], pace: Pace = USUAL) -> list[FirstOrder]:
    """The next order on each machine, by date, once the plans are saved as they are given. Stores nothing."""
    stand_ins = [copy(plan) for plan in plans]
    for number, stand_in in enumerate(stand_ins, 1):
        stand_in.pk = stand_in.pk or -number  # Schedules are loaded by id, which a new plan lacks.
    originals = {stand_in.pk: plan for stand_in, plan in zip(stand_ins, plans, strict=True)}
    loaded = [s for s in load(stand_ins, anew=True) if s.plan.covers(s.machine) and not s.machine.is_retired]
    movable = movable_order_ids(loaded)
    schedules = [_under_new_rule(schedule, movable) for schedule in loaded]
    days = _spread([s for s in schedules if not s.open and s.next_due and s.next_due.on <= s.today], pace)
    found = [_first_order(originals[s.plan.pk], s, days.get(s.pair)) for s in schedules]
    return sorted(found, key=lambda first: (first.due_on or date.max, -(first.age or 0), first.machine.key))


def keep_starts(plans: Sequence[Plan], firsts: Sequence[FirstOrder]) -> None:
    """Store what the scheduler needs to raise these first orders, in the transaction that has saved the plans."""
    PlanStart.objects.filter(plan__in=plans).delete()
    needed = (first.start for first in firsts if first.is_overdue or first.plan.timing == Timing.FLOATING)
    PlanStart.objects.bulk_create(needed, batch_size=500)


def _under_new_rule(schedule: Schedule, movable: set[int]) -> Schedule:
    """Saving a new rule forgets the marks of the old one, and the scheduler then moves an untouched order."""
    in_hand = schedule.open if schedule.open and schedule.open.order_id not in movable else None
    return replace(schedule, open=in_hand, past=replace(schedule.past, due_use=None))


def _spread(overdue: Sequence[Schedule], pace: Pace) -> dict[tuple[int, int], date]:
    """The day of each, by plan and machine. Each site has its own queue, with the oldest first."""
    queues = defaultdict(list)
    for schedule in sorted(overdue, key=lambda schedule: -(schedule.age or 0)):
        queues[schedule.plan.location_id].append(schedule)
    days: dict[tuple[int, int], date] = {}
    for queue in queues.values():
        spread = spread_days(len(queue), queue[0].today, median(s.days_between_marks for s in queue), pace)
        days |= {s.pair: day for s, day in zip(queue, spread, strict=True)}
    return days


def _first_order(plan: Plan, schedule: Schedule, spread_day: date | None) -> FirstOrder:
    in_hand = schedule.open.order if schedule.open else None
    due_on = in_hand.due_on if in_hand else spread_day or (schedule.next_due.on if schedule.next_due else None)
    start = PlanStart(
        plan=plan,
        equipment=schedule.machine,
        renewed_at=schedule.renewed_at,
        closed_at=schedule.past.closed_at,
        due_on=spread_day,
    )
    unit = schedule.gauge.unit if schedule.gauge else ""
    return FirstOrder(plan, schedule.machine, schedule.age, unit, due_on, bool(spread_day), in_hand, start)
