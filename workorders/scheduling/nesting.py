"""Nested plans: when the order of a larger service stands for a smaller one on the same machine."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from math import inf

from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.wall_clock import midnight
from workorders.models import Inclusion, Plan, WorkOrder
from workorders.models.plans import Counter, Timing
from workorders.recurrence import Dates
from workorders.scheduling.nests import Nests
from workorders.scheduling.schedule import Due, Past, Schedule, shortest_gap

# A smaller service waits for a larger one by this share of its own interval, and by so many days at most.
WAITING_SHARE = 0.1
MOST_DAYS_WAITED = 7


@dataclass
class Service:
    """One plan of a nest on one machine, and the next time that it is to be done."""

    schedule: Schedule
    # The ids of the plans that it includes.
    within: set[int]
    # With an open order: the ids of the plans whose work that order was given.
    held: set[int] | None
    due: Due | None
    # Whether `due` is the day of an order that stays, whatever else falls due.
    is_settled: bool

    @property
    def plan(self) -> Plan:
        return self.schedule.plan

    @property
    def day(self) -> date:
        return max(self.due.on, self.schedule.today) if self.due else date.max

    def would_hold(self, smaller: "Service") -> bool:
        """Whether its next order has, or will get, the smaller one's work."""
        plan = smaller.plan
        if self.held is not None:
            return plan.pk in self.held
        is_wanted = plan.is_active and plan.covers(self.schedule.machine) and self.day in plan.season
        return plan.pk in self.within and is_wanted

    def falls_with(self, smaller: "Service") -> bool:
        """Whether it comes soon enough for the smaller one to wait for it."""
        if self.due is None or smaller.due is None:
            return False
        interval = min(_period_days(smaller.plan), smaller.schedule.days_between_marks)
        if self.day > smaller.day + timedelta(int(min(interval * WAITING_SHARE, MOST_DAYS_WAITED))):
            return False
        return not self._is_neglected_for(interval) and not self._is_far_on_the_meter(smaller.schedule, smaller.due)

    def _is_neglected_for(self, days: float) -> bool:
        """An overhaul that nobody starts must not hold up the weekly greasing for months."""
        occurrence = self.schedule.open
        if self.held is None or not (self.due and occurrence and occurrence.order) or occurrence.order.started_at:
            return False
        return (self.schedule.today - max(self.due.on, timezone.localdate(occurrence.raised_at))).days >= days

    def _is_far_on_the_meter(self, smaller: Schedule, due: Due) -> bool:
        """An unread meter puts every estimate at tomorrow, so the marks decide."""
        plan, larger_due, gauge = self.plan, self.due, smaller.gauge
        is_shared = plan.counter == smaller.plan.counter == Counter.METER and plan.meter_id == smaller.plan.meter_id
        if (
            not (is_shared and gauge and larger_due and larger_due.is_estimate)
            or larger_due.use is None
            or due.use is None
        ):
            return False
        return larger_due.use > max(due.use, gauge.known) + shortest_gap(smaller.plan) * WAITING_SHARE


def by_machine(schedules: Iterable[Schedule], nests: Nests, movable: Collection[int] = ()) -> list[list[Service]]:
    """The nested plans of each machine, the largest first. `movable` are the ids of orders that may be withdrawn."""
    nested = [schedule for schedule in schedules if schedule.plan.pk in nests]
    held, machines = defaultdict(set), defaultdict(list)
    for ids in in_batches(s.open.order_id for s in nested if s.open and s.open.order_id):
        for order_id, plan_id in Inclusion.objects.filter(order__in=ids).values_list("order", "plan"):
            held[order_id].add(plan_id)
    for schedule in nested:
        order = schedule.open.order if schedule.open else None
        is_settled = order is not None and order.pk not in movable
        due = _due_of(order, schedule) if order and is_settled else schedule.next_due
        service = Service(schedule, nests.within(schedule.plan.pk), held[order.pk] if order else None, due, is_settled)
        machines[schedule.machine.pk].append(service)
    return [sorted(services, key=lambda s: (-len(s.within), s.plan.key)) for services in machines.values()]


def _due_of(order: WorkOrder, schedule: Schedule) -> Due:
    occurrence = schedule.open
    return Due(order.due_on or schedule.today, use=occurrence.due_use if occurrence else None)


def hosts(services: Sequence[Service]) -> dict[int, Service]:
    """By the id of each plan that needs no order of its own next time: the larger service that stands for it."""
    host_of: dict[int, Service] = {}
    for smaller in (service for service in services if not service.is_settled):
        free = (larger for larger in services if larger.plan.pk not in host_of)
        if host := next((s for s in free if s.would_hold(smaller) and s.falls_with(smaller)), None):
            host_of[smaller.plan.pk] = host
    return host_of


def included(larger: Service, services: Sequence[Service]) -> list[Service]:
    """The smaller services whose work goes into the larger one's order: all but those in hand on their own."""
    smaller = [service for service in services if larger.would_hold(service)]
    if larger.held is not None:
        return smaller
    in_hand = [service for service in smaller if service.is_settled and larger.falls_with(service)]
    left_out = {plan_id for service in in_hand for plan_id in (service.plan.pk, *(service.held or ()))}
    return [service for service in smaller if service.plan.pk not in left_out]


def instant_of(schedule: Schedule, due: Due) -> datetime:
    """When the date comes, or the use is reached."""
    reached_at = schedule.gauge.when(due.use) if schedule.gauge and due.use is not None else None
    return reached_at or midnight(due.on)


def done_within(smaller: Schedule, larger_due_at: datetime, at: datetime) -> Past:
    """The smaller plan's past, once a larger service that was due at one instant is done at another.

    That counts as doing the smaller one. In a fixed series it also stands for the next date, if that is the nearest to
    the larger one's date or to early work.
    """
    plan, gauge, done_on = smaller.plan, smaller.gauge, timezone.localdate(at)
    past = replace(smaller.past, done_at=at, closed_at=at, raised_at=at)
    past = replace(past, due_on=max(past.due_on or done_on, done_on))
    following = replace(smaller, open=None, past=past).next_due
    is_series = plan.timing == Timing.FIXED or plan.ages
    if following is None:
        return past
    if gauge and following.use is not None:
        if not is_series:
            return past
        gap, wanted = shortest_gap(plan), gauge.expected(larger_due_at)
        if _is_nearest(following.use, wanted, gauge.expected(at), gap):
            return replace(past, due_use=following.use)
        # The mark stays done if the reading that reached it is corrected later.
        return past if plan.ages else replace(past, due_use=min(round(wanted / gap) * gap, following.use - gap))
    term, due, done = (day.toordinal() for day in (following.on, timezone.localdate(larger_due_at), done_on))
    is_covered = (is_series or done_on < plan.starts_on) and _is_nearest(term, due, done, _period_days(plan))
    return replace(past, due_on=following.on) if is_covered else past


def _is_nearest(term: float, due: float, done: float, gap: float) -> bool:
    return term < due + gap / 2 and (term > due - gap / 2 or term < done + gap / 2)


def _period_days(plan: Plan) -> float:
    return (Dates(plan.starts_on, plan.every, plan.unit).nth(1) - plan.starts_on).days if plan.every else inf
