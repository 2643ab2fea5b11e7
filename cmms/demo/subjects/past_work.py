"""Accepted orders with their labour. They repeat what the history says, so no failure and no law changes."""

import heapq
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count, takewhile
from random import Random
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from cmms.core.access import Role
from cmms.core.batches import in_batches
from cmms.demo.catalogue.jobs import CREW
from cmms.demo.catalogue.plans import PLANS, PlanSpec
from cmms.demo.catalogue.specs import MachineSpec
from cmms.demo.history import PLANNED_SPREAD, PREVENTIVE, scatter
from cmms.demo.quarry import BATCH_SIZE, Quarry
from equipment.models import Equipment, Failure, Remedy
from workorders.models import Labour, Priority, Status, WorkKind, WorkOrder
from workorders.services.labour import Rates, labour
from workorders.services.orders import orders

LOOKING_BACK = timedelta(days=365)
ON_TIME = 0.86
SHIFT_ENDS = time(14)


class Done(NamedTuple):
    order: WorkOrder
    trade: str
    hours: Decimal


def add_past_work(quarry: Quarry) -> None:
    random, technician = quarry.simulation.random("work"), quarry.authors.get(Role.TECHNICIAN)
    rates = Rates(trade.pk for trade in quarry.trades.values())
    planned = [
        done
        for plan in PLANS
        if plan.has_past_orders
        for machine in filter(plan.covers, quarry.simulation.machines)
        for done in (_replacements if plan.source else _rounds)(quarry, plan, machine, random)
    ]
    in_turn = heapq.merge(sorted(planned, key=_began), _repairs(quarry), key=_began)
    for batch in in_batches(in_turn, BATCH_SIZE):
        for order, trade, hours in batch:
            order.status, order.accepted_at = Status.ACCEPTED, min(order.completed_at + timedelta(hours=20), quarry.now)
            order.pending_links["assignees"] = [technician] if technician else []
            # With its totals from the start, an order never tells its failure a cost that lacks the labour.
            rate = rates.on(quarry.trades[trade].pk, timezone.localdate(order.started_at)) or 0
            order.labour_hours, order.labour_cost = hours, round(hours * rate, 2)
        quarry.store(orders, (done.order for done in batch), by=Role.PLANNER)
        entries = (
            Labour(
                order=order,
                trade=quarry.trades[trade],
                hours=hours,
                worker=technician,
                worked_on=timezone.localdate(order.started_at),
            )
            for order, trade, hours in batch
        )
        quarry.store(labour, entries, by=Role.TECHNICIAN)


def _began(done: Done) -> datetime:
    return done.order.started_at


def _repairs(quarry: Quarry) -> Iterator[Done]:
    machines = {machine.pk: machine for machine in quarry.machines.values()}
    recent = Failure.objects.filter(equipment__in=machines, occurred_at__gte=quarry.now - LOOKING_BACK)
    costed: Any = recent.filter(repair_hours__gt=0, material_cost__gt=0).order_by("occurred_at", "pk")
    for ids in in_batches(list(costed.values_list("pk", flat=True))):
        for failure in costed.filter(pk__in=ids).prefetch_related("component"):
            failure.equipment = machines[failure.equipment_id]
            order = WorkOrder(
                title=failure.description,
                equipment=failure.equipment,
                component=failure.component,
                failure=failure,
                kind=WorkKind.PALLIATIVE if failure.remedy == Remedy.TEMPORARY_FIX else WorkKind.CORRECTIVE,
                priority=Priority.URGENT if failure.equipment.criticality == "high" else Priority.HIGH,
                due_on=timezone.localdate(failure.restored_at),
                started_at=failure.restored_at - timedelta(hours=float(failure.repair_hours)),
                completed_at=failure.restored_at,
                report=failure.get_remedy_display(),
                material_cost=failure.material_cost,
            )
            yield Done(order, CREW, failure.repair_hours)


def _replacements(quarry: Quarry, plan: PlanSpec, machine: MachineSpec, random: Random) -> Iterator[Done]:
    """A plan's past orders, over the whole history: a component's lives are right only if all renewals are known."""
    for renewal in quarry.simulation.history(machine):
        if renewal.reason == PREVENTIVE and renewal.source is plan.source:
            stopped, restarted = quarry.instant(renewal.at), quarry.instant(renewal.restarted)
            done = _done(quarry, plan, quarry.machines[machine.code], timezone.localdate(restarted), stopped, restarted)
            done.order.stops_machine, done.order.stopped_at, done.order.restarted_at = True, stopped, restarted
            yield done


def _rounds(quarry: Quarry, plan: PlanSpec, machine: MachineSpec, random: Random) -> Iterator[Done]:
    equipment, since = quarry.machines[machine.code], quarry.today - LOOKING_BACK
    next_due, gap = quarry.today + timedelta(days=plan.due_in), interval(plan)
    for due_on in takewhile(lambda day: day >= since, (next_due - gap * n for n in count(1))):
        delay = random.randint(-1, 0) if random.random() < ON_TIME else random.randint(1, 5)
        day = min(due_on + timedelta(days=delay), quarry.today - timedelta(days=1))
        at = timezone.make_aware(datetime.combine(day, SHIFT_ENDS))
        if (equipment.commissioned_at or at) < at < (equipment.retired_at or quarry.now):
            began = at - timedelta(hours=_to_quarter_hours(scatter(random, plan.hours, PLANNED_SPREAD)))
            yield _done(quarry, plan, equipment, due_on, began, at)


def interval(plan: PlanSpec) -> Any:
    """The calendar time between a plan's orders, at its machines' usual use."""
    if plan.hours_of_use:
        return timedelta(days=round(7 * plan.hours_of_use / plan.of.hours_per_week))
    return relativedelta(**{f"{plan.unit}s": plan.every})  # type: ignore[arg-type]


def _to_quarter_hours(hours: float) -> float:
    return max(round(4 * hours), 1) / 4


def _done(quarry: Quarry, plan: PlanSpec, machine: Equipment, due_on: date, began: datetime, ended: datetime) -> Done:
    order = WorkOrder(
        title=plan.name,
        equipment=machine,
        plan=quarry.plans.get(plan.code),
        kind=plan.kind,
        repair_class=plan.repair_class,
        estimated_hours=Decimal(plan.hours),
        due_on=due_on,
        started_at=began,
        completed_at=ended,
        material_cost=Decimal(plan.material_cost) or None,
    )
    order.pending_links["renews"] = [quarry.components[plan.renews]] if plan.renews else []
    return Done(order, plan.trade, Decimal(_to_quarter_hours((ended - began) / timedelta(hours=1))))
