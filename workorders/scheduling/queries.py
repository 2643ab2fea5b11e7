"""Reads what a batch of plans depends on, in a number of queries that does not grow with the batch."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from datetime import date, datetime
from itertools import takewhile
from typing import Any

from django.db.models import Count, Max, Min, Q
from django.db.models.functions import Lower, TruncDate
from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.wall_clock import midnight
from equipment import metering, operation
from equipment.models import Equipment, Failure, Meter
from equipment.models.failures import PATCHES
from equipment.work import planned_work
from inventory.models import Installation
from workorders.models.plans import Counter, Occurrence, Plan, PlanStart, Timing
from workorders.models.terms import patching
from workorders.scheduling.coverage import load_locations
from workorders.scheduling.gauges import Gauge, HoursGauge, MeterGauge
from workorders.scheduling.places import places_of
from workorders.scheduling.schedule import Past, Schedule, counted_from
from workorders.scheduling.used_units import UsedUnits

BATCH = 900

Pair = tuple[Plan, Equipment]


def load(
    plans: Iterable[Plan], machines: Any = None, now: datetime | None = None, *, anew: bool = False
) -> Iterator[Schedule]:
    """A schedule for each of `machines`, a queryset, that a plan covers or has an open order on.

    `anew` is for plans that are about to get a new rule: their stored starts are left out, and a floating plan counts
    from the last planned renewal, whichever plan that was done under.
    """
    machines = Equipment.objects.all() if machines is None else machines
    now = now or timezone.now()
    for batch in in_batches(plans, BATCH):
        load_locations(batch)
        opened = Occurrence.objects.filter(plan__in=batch, closed_at=None).select_related("order")
        by_pair = {(row.plan_id, row.equipment_id): row for row in opened}
        for pairs in in_batches(_pairs(batch, machines, opened, by_pair), BATCH):
            pasts, joins, renewals = _pasts(pairs), _joining_times(pairs), _Renewals(pairs, anew)
            gauges, starts = _Gauges(pairs, now), {} if anew else _starts(pairs)
            places, used_units = places_of(pairs), UsedUnits(pairs, now)
            for plan, machine in pairs:
                key = plan.pk, machine.pk
                joined_at, renewed_at = joins.get(key), renewals.latest(plan, machine)
                past, stored = pasts.get(key, Past()), starts.get(key)
                if stored and plan.timing == Timing.FLOATING:
                    renewed_at = stored.renewed_at
                if (place := places.get(key)) and place.counted_from:
                    plan, past, joined_at = *_from_own_day(plan, past, place.counted_from, place.has_moved), None
                start, index = counted_from(plan, joined_at), place.cycle_index if place else None
                gauge = gauges.of(plan, machine, start, min(filter(None, (start, renewed_at, past.closed_at))))
                renewed_at, used = used_units.allow_for(plan, machine, renewed_at, gauge)
                since = joined_at, renewed_at, stored, index, used
                yield Schedule(plan, machine, now, past, by_pair.get(key), gauge, *since)


def _from_own_day(plan: Plan, past: Past, day: date, has_moved: bool) -> tuple[Plan, Past]:
    """The plan and its past for a machine whose cycle counts from the day of its own last repair."""
    shifted_plan, at = copy(plan), midnight(day)
    shifted_plan.starts_on = day
    return shifted_plan, past if has_moved and past.closed_at and past.closed_at > at else Past(at, at, at, day)


def _pairs(plans: list[Plan], machines: Any, opened: Any, with_order: Collection[tuple[int, int]]) -> Iterator[Pair]:
    named = Q(pk__in={plan.equipment_id for plan in plans} - {None}) | Q(pk__in=opened.values("equipment"))
    typed = Q(equipment_type__in={plan.equipment_type_id for plan in plans} - {None})
    found = {machine.pk: machine for machine in machines.filter(named | typed).order_by("key")}
    of_type, ordered = defaultdict(list), defaultdict(list)
    for machine in found.values():
        of_type[machine.equipment_type_id].append(machine.pk)
    for plan_id, machine_id in with_order:
        ordered[plan_id].append(machine_id)
    for plan in plans:
        covered = (pk for pk in of_type[plan.equipment_type_id] if plan.covers(found[pk]))
        ids = dict.fromkeys([plan.equipment_id, *covered, *ordered[plan.pk]])
        yield from ((plan, found[pk]) for pk in ids if pk in found)


def _starts(pairs: list[Pair]) -> dict[tuple[int, int], PlanStart]:
    by_use = [(plan.pk, machine.pk) for plan, machine in pairs if plan.counter and plan.timing != Timing.FIXED]
    rows = PlanStart.objects.filter(plan__in={pk for pk, _ in by_use}, equipment__in={pk for _, pk in by_use})
    return {(row.plan_id, row.equipment_id): row for row in rows}


def _pasts(pairs: list[Pair]) -> dict[tuple[int, int], Past]:
    plans, machines = {plan.pk for plan, _machine in pairs}, {machine.pk for _plan, machine in pairs}
    closed = Occurrence.objects.filter(plan__in=plans, equipment__in=machines).exclude(closed_at=None)
    # A plan's own order that ended as an adjustment or a temporary fix leaves the renewal owed.
    closed = closed.exclude(Q(plan__timing=Timing.RENEWAL, is_done=True) & patching("order__"))
    # Early work that was called off in time leaves the plan as it was.
    closed = closed.filter(Q(is_done=True) | Q(early_for=None) | Q(early_for__lte=TruncDate("closed_at")))
    rows = closed.values_list("plan", "equipment").annotate(
        done=Max("closed_at", filter=Q(is_done=True)),
        closed=Max("closed_at"),
        raised=Max("raised_at"),
        day=Max("due_on"),
        use=Max("due_use"),
        early=Max("early_for"),
    )
    return {(plan_id, machine_id): Past(*latest) for plan_id, machine_id, *latest in rows}


def _joining_times(pairs: list[Pair]) -> dict[tuple[int, int], datetime]:
    """When each machine came under a plan: at its commissioning, or on joining the plan's type or location."""
    versions = Equipment.history.filter(id__in={machine.pk for plan, machine in pairs if plan.equipment_type_id})
    rows = versions.order_by().values_list("id", "equipment_type").annotate(Min("history_date"))
    typed_at = {(pk, type_id): at for pk, type_id, at in rows}
    joins, places = {}, _location_history({machine.pk for plan, machine in pairs if plan.location_id})
    for plan, machine in pairs:
        at = typed_at.get((machine.pk, plan.equipment_type_id))
        if at and plan.location_id:
            at = max(at, _moved_in_at(plan, places[machine.pk]) or at)
        if known := [when for when in (machine.commissioned_at, at if at and at > plan.created_at else None) if when]:
            joins[plan.pk, machine.pk] = max(known)
    return joins


def _location_history(machine_ids: Collection[int]) -> dict[int, list[tuple[int | None, datetime]]]:
    """The location in each version of each machine, with its date, newest first."""
    places, versions = defaultdict(list), Equipment.history.filter(id__in=machine_ids).order_by("-history_date")
    for pk, location_id, at in versions.values_list("id", "location", "history_date"):
        places[pk].append((location_id, at))
    return places


def _moved_in_at(plan: Plan, places: list[tuple[int | None, datetime]]) -> datetime | None:
    present_stay = takewhile(lambda place: place[0] in plan.location_ids, places)
    return min((at for _location_id, at in present_stay), default=None)


class _Renewals:
    def __init__(self, pairs: list[Pair], with_floating: bool) -> None:
        self.timings = (Timing.RENEWAL, Timing.FLOATING) if with_floating else (Timing.RENEWAL,)
        ids = {machine.pk for plan, machine in pairs if plan.timing in self.timings}
        self.work = planned_work(ids) if ids else {}
        self.failed: dict[int, dict[int | None, datetime]] = defaultdict(dict)
        self.fitted: dict[tuple[int, int | None], list[tuple[datetime, int]]] = defaultdict(list)
        if not ids:  # Even queries that cannot match take time to build, and every failure comes this way.
            return
        renewing = Failure.objects.filter(equipment__in=ids).exclude(remedy__in=PATCHES)
        failures = renewing.order_by().values_list("equipment", "component")
        for pk, component_id, stopped, restored in failures.annotate(Max("occurred_at"), Max("restored_at")):
            self.failed[pk][component_id] = max(stopped, restored or stopped)
        fittings = Installation.objects.filter(equipment__in=ids, part__in={p.part_id for p, _m in pairs} - {None})
        places = fittings.order_by().annotate(place=Lower("position")).values_list("equipment", "part", "place")
        counted = places.annotate(at=Max("installed_at"), running=Count("pk", filter=Q(removed_at=None)))
        for pk, part_id, _place, at, running in counted:
            self.fitted[pk, part_id].append((at, running))

    def latest(self, plan: Plan, machine: Equipment) -> datetime | None:
        if plan.timing not in self.timings:
            return None
        work = self.work[machine.pk]
        found = [w.renewed_at for w in work if w.renews_machine or plan.component_id in w.component_ids]
        if plan.timing == Timing.RENEWAL and plan.component_id:
            found.append(self.failed[machine.pk].get(plan.component_id))
        elif plan.timing == Timing.RENEWAL and not plan.part_id:
            found.extend(self.failed[machine.pk].values())
        if fitted := self.fitted[machine.pk, plan.part_id]:
            # Of several positions, the oldest part that still runs is the first to be due.
            found.append(min((at for at, running in fitted if running), default=max(fitted)[0]))
        return max(filter(None, found), default=machine.observed_since or machine.commissioned_at)


class _Gauges:
    def __init__(self, pairs: list[Pair], now: datetime) -> None:
        self.now = now
        metered = {machine.pk for plan, machine in pairs if plan.counter == Counter.METER}
        wanted = Q(is_clock=True) | Q(pk__in={plan.meter_id for plan, _machine in pairs} - {None})
        meters = list(Meter.objects.filter(wanted, equipment__in=metered))
        usages = metering.load(meter.pk for meter in meters)
        self.clocks = {meter.equipment_id: meter.pk for meter in meters if meter.is_clock}
        self.read = {m.pk: MeterGauge(usages[m.pk], m.unit) for m in meters if usages[m.pk].latest is not None}
        self.operations = operation.load({m for plan, m in pairs if plan.counter == Counter.OPERATING_HOURS}, now)

    def of(self, plan: Plan, machine: Equipment, start: datetime, earliest: datetime) -> Gauge | None:
        if plan.counter == Counter.OPERATING_HOURS:
            return HoursGauge(self.operations[machine.pk].in_hours, start, earliest, self.now)
        return self.read.get(plan.meter_id or self.clocks.get(machine.pk, 0)) if plan.counter else None
