"""The orders that plans will raise, supposing that each is done when it is due."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from heapq import merge
from itertools import islice, takewhile
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from cmms.core.models import User
from cmms.core.wall_clock import midnight
from equipment.models import Equipment
from workorders.models import Plan
from workorders.scheduling import nesting
from workorders.scheduling.jobs import Visit
from workorders.scheduling.nesting import Service
from workorders.scheduling.nests import Nests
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

    In order of date: the first MAX_EXPECTED, and none beyond the HORIZON from today. A service that a larger one
    stands for is left out.
    """
    return [Expected(*visit[:3]) for visit in islice(visits(user, since, until, machines), MAX_EXPECTED)]


def visits(user: User, since: date, until: date, machines: Any = None, plans: Any = None) -> Iterator[Visit]:
    """All that `forecast` would list, with what each includes and its repair class. `plans` is a queryset."""
    until = min(until, timezone.localdate() + HORIZON)
    if until < since:
        return iter(())
    machines = Equipment.objects.visible_to(user) if machines is None else machines
    nests, chosen = Nests(), Plan.objects.visible_to(user).filter(may_visit(machines))
    if plans is None:
        return coming_visits(load(chosen, machines), nests, since, until)
    wanted = set(plans.values_list("pk", flat=True))
    found = coming_visits(load(chosen.filter(pk__in=nests.with_relatives(wanted)), machines), nests, since, until)
    return (visit for visit in found if visit.plan.pk in wanted)


def may_visit(machines: Any) -> Q:
    """Selects the plans that may have visits to come on a queryset of machines."""
    covering = Q(equipment__in=machines.values("pk")) | Q(equipment_type__in=machines.values("equipment_type"))
    # A paused plan may still have an order that stands for smaller ones.
    return covering & (Q(is_active=True) | Q(pk__in=Plan.includes.through.objects.values("from_plan")))


def coming_visits(schedules: Iterable[Schedule], nests: Nests, since: date, until: date) -> Iterator[Visit]:
    """In order of date. The schedules must hold all the relatives of their plans."""
    schedules = list(schedules)
    alone = (_visits_alone(schedule, since) for schedule in schedules if schedule.plan.pk not in nests)
    nested = (_visits_together(services, until) for services in nesting.by_machine(schedules, nests))
    series = (takewhile(lambda visit: visit.due_on <= until, each) for each in (*alone, *nested))
    return (visit for visit in merge(*series, key=lambda visit: visit.due_on) if visit.due_on >= since)


def _visits_alone(schedule: Schedule, since: date) -> Iterator[Visit]:
    indexes = schedule.cycle_indexes()
    # A place in a cycle follows from all the visits before it.
    for due in schedule.without_order(None if schedule.plan.repair_cycle else since):
        yield Visit(schedule.plan, schedule.machine, due.on, (), next(indexes))


def _visits_together(services: list[Service], until: date) -> Iterator[Visit]:
    """Play the nested plans of one machine forwards. Each visit moves on the plans that it includes."""
    dues = {s.plan.pk: s.schedule.without_order() for s in services}
    indexes = {s.plan.pk: s.schedule.cycle_indexes() for s in services}
    # Orders that are done in the play still keep their work out of a larger service that falls with them.
    in_hand = [replace(service) for service in services if service.is_settled]

    def move_on(service: Service) -> None:
        service.due, service.held, service.is_settled = next(dues[service.plan.pk], None), None, False

    for service in services:
        if not service.is_settled:
            move_on(service)
    while True:
        hosted = nesting.hosts(services)
        first = min((s for s in services if s.plan.pk not in hosted), key=lambda s: s.due.on if s.due else date.max)
        if first.due is None or first.due.on > until:
            return
        held = {service.plan.pk for service in nesting.included(first, [*services, *in_hand])}
        smaller = [service for service in services if service.plan.pk in held]
        if not first.is_settled:
            plans = tuple(service.plan for service in smaller)
            yield Visit(first.plan, first.schedule.machine, first.due.on, plans, next(indexes[first.plan.pk]))
        due_at = nesting.instant_of(first.schedule, first.due)
        at = max(due_at if timezone.localdate(due_at) == first.day else midnight(first.day), first.schedule.now)
        for service in (service for service in smaller if not service.is_settled):
            past = nesting.done_within(service.schedule, due_at, at)
            service.schedule = replace(service.schedule, open=None, past=past)
            dues[service.plan.pk] = service.schedule.without_order()
            move_on(service)
        move_on(first)
