"""The scheduler: raises the orders that are due, and moves or withdraws those that nobody has touched."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache, reduce
from operator import or_
from typing import Any

from django.db import models, transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from cmms.core.models import Attachment, User
from equipment.models import Equipment
from workorders.models import MaterialLine, Occurrence, Plan, Status, Step, WorkOrder
from workorders.models.materials import Approval
from workorders.scheduling import nesting
from workorders.scheduling.drafting import store_orders
from workorders.scheduling.jobs import Visit
from workorders.scheduling.nests import Nests
from workorders.scheduling.queries import BATCH, load
from workorders.scheduling.schedule import Due, Schedule
from workorders.services.orders import orders
from workorders.services.planned_parts import follow_due_dates
from workorders.signals import plans_scheduled

logger = logging.getLogger(__name__)

COPIED = ("assignees", "renews", "template", "component")

Wanted = Sequence[tuple[Schedule, Due]]


def raise_due(plans: Any = None, machines: Any = None, now: datetime | None = None) -> None:
    """Raise the due orders of the given plans and machines, or of all. Safe to run twice, and twice at once."""
    ids = (Plan.objects.all() if plans is None else plans).order_by("pk").values_list("pk", flat=True)
    nests = Nests()
    for families in in_batches(nests.families(ids), BATCH):
        _raise_batch(families, nests, machines, now)


def raise_after_commit(plan_ids: Sequence[int]) -> None:
    transaction.on_commit(lambda: raise_due(Plan.objects.filter(pk__in=plan_ids)), robust=True)


def _raise_batch(families: list[list[int]], nests: Nests, machines: Any, now: datetime | None) -> None:
    ids = [plan_id for family in families for plan_id in family]
    try:
        with transaction.atomic():
            # Schedulers take turns, and each reads only once it has the plans to itself.
            locked = Plan.objects.filter(pk__in=ids).select_for_update(no_key=True).order_by("pk")
            schedules = list(load(list(locked.prefetch_related(*COPIED)), machines, now))
            dues = _wanted_dues(schedules, nests)
            _move_or_withdraw([schedule for schedule in schedules if schedule.open], dues)
            raise_orders([(s, due) for s in schedules if not s.open and (due := dues[s.pair])], nests=nests)
            plans_scheduled.send(Plan, plan_ids=ids)
    except RuleBroken as error:
        if len(families) == 1:
            logger.warning("Plan %s could not raise its orders: %s", ", ".join(map(str, ids)), error)
            plans_scheduled.send(Plan, plan_ids=ids)
            return
        # One plan that is refused must not hold up the others.
        for half in in_batches(families, (len(families) + 1) // 2):
            _raise_batch(half, nests, machines, now)


def _wanted_dues(schedules: Sequence[Schedule], nests: Nests) -> dict[tuple[int, int], Due | None]:
    """By plan and machine: what its order is to be due for, or None if it is to have no order now."""
    dues = {s.pair: s.next_due if s.wants_order else None for s in schedules}
    for services in _services(schedules, nests):
        hosts = nesting.hosts(services)
        for smaller in (service.schedule for service in services if service.plan.pk in hosts):
            dues[smaller.pair], host = None, hosts[smaller.plan.pk].schedule
            if smaller.wants_order:
                # Its parts and people need their notice, whatever the larger plan's is.
                dues[host.pair] = host.next_due
    return dues


def _services(schedules: Sequence[Schedule], nests: Nests) -> list[list[nesting.Service]]:
    movable = untouched(s.open for s in schedules if s.open and s.plan.pk in nests)
    return nesting.by_machine(schedules, nests, {order.pk for order in movable})


def raise_orders(wanted: Wanted, *, by: User | None = None, reason: str = "", nests: Nests | None = None) -> None:
    """Raise an order for each schedule, with the work of the plans that it includes."""
    if not wanted:
        return
    held = _included_plans(wanted, nests or Nests())
    visits = [Visit(s.plan, s.machine, due.on, held.get(s.pair, ()), s.cycle_index) for s, due in wanted]
    missed = [due.missed for _schedule, due in wanted]
    _store_occurrences(store_orders(visits, missed, by=by, reason=reason or _("Raised by its plan")), wanted)


def _included_plans(wanted: Wanted, nests: Nests) -> dict[tuple[int, int], tuple[Plan, ...]]:
    within = {schedule.pair: nests.within(schedule.plan.pk) for schedule, _due in wanted}
    larger = [(schedule, due) for schedule, due in wanted if within[schedule.pair]]
    if not larger:
        return {}
    plans = Plan.objects.filter(pk__in=set().union(*within.values())).prefetch_related(*COPIED)
    machines = Equipment.objects.filter(pk__in={schedule.machine.pk for schedule, _due in larger})
    schedules = list(load(plans, machines, larger[0][0].now))
    smaller = {services[0].schedule.machine.pk: services for services in _services(schedules, nests)}
    found = {}
    for schedule, due in larger:
        service = nesting.Service(schedule, within[schedule.pair], held=None, due=due, is_settled=False)
        found[schedule.pair] = tuple(s.plan for s in nesting.included(service, smaller.get(schedule.machine.pk, [])))
    return found


def _move_or_withdraw(schedules: Sequence[Schedule], dues: Mapping[tuple[int, int], Due | None]) -> None:
    outdated = {s.open.order_id: s for s in schedules if s.open and _is_outdated(s.open, dues[s.pair])}
    moved, kept = [], []
    for order in untouched([s.open for s in outdated.values() if s.open]):
        schedule = outdated[order.pk]
        if due := dues[schedule.pair]:
            order.due_on, order.missed = due.on, due.missed
            moved.append(order)
            kept.append((schedule, due))
        else:
            withdraw(order)
    orders.save_all(moved, by=None, reason=_("Moved by its plan"))
    follow_due_dates(moved)
    _store_occurrences(moved, kept)


def _is_outdated(occurrence: Occurrence, due: Due | None) -> bool:
    order = occurrence.order
    if due is None or order is None:
        return True
    return (due.on, due.missed, due.use) != (order.due_on, order.missed, occurrence.due_use)


def _store_occurrences(stored: Sequence[WorkOrder], dues: Wanted) -> None:
    """Add what only the scheduler knows to the occurrences, which saving the orders has created."""
    rows = [
        Occurrence(
            plan=schedule.plan,
            equipment=schedule.machine,
            order=order,
            due_on=due.on,
            due_use=due.use,
            raised_at=schedule.open.raised_at if schedule.open else schedule.now,
            order_version=order.version,
            cycle_index=schedule.open.cycle_index if schedule.open else schedule.cycle_index,
        )
        for order, (schedule, due) in zip(stored, dues, strict=True)
    ]
    for batch in in_batches(stored):
        Occurrence.objects.filter(order__in=batch).delete()
    Occurrence.objects.bulk_create(rows)


def open_occurrences(pairs: Collection[tuple[int | None, int]]) -> list[Occurrence]:
    """The open occurrences of a batch of pairs, each the id of a plan and of a machine."""
    plans, machines = zip(*pairs, strict=True)
    opened = Occurrence.objects.filter(plan__in=plans, equipment__in=machines, closed_at=None)
    return [row for row in opened if (row.plan_id, row.equipment_id) in pairs]


def untouched(occurrences: Iterable[Occurrence], *, lock: bool = True) -> list[WorkOrder]:
    """The occurrences' orders that nobody has edited, started or added anything to, locked unless only to be read."""
    versions = {row.order_id: row.order_version for row in occurrences if row.order_version}
    if not versions:
        return []
    waiting = WorkOrder.objects.filter(status=Status.PLANNED).exclude(_has_additions())
    waiting = waiting.select_for_update() if lock else waiting
    found = (order for ids in in_batches(versions) for order in waiting.filter(pk__in=ids).order_by("pk"))
    return [order for order in found if order.version == versions[order.pk]]


def movable_order_ids(schedules: Iterable[Schedule]) -> set[int]:
    """The open orders that the scheduler would move. It locks nothing, so it serves a preview."""
    return {order.pk for order in untouched((s.open for s in schedules if s.open), lock=False)}


@cache
def _has_additions() -> Any:
    lines = {kind.model for kind in registry.lines_of(WorkOrder)} - {Step, MaterialLine}
    by_scheduler = Q(history_user=None, approval=Approval.REQUESTED) & ~Q(history_type="-")
    relations: Any = WorkOrder._meta.related_objects
    additions = [
        Step.history.filter(order=OuterRef("pk")).exclude(history_type="+", history_user=None),
        MaterialLine.objects.filter(order=OuterRef("pk"), is_planned=False),
        MaterialLine.history.filter(order=OuterRef("pk"), is_planned=True).exclude(by_scheduler),
        Attachment.objects.filter(record_type=WorkOrder._meta.label_lower, record_id=OuterRef("pk")),
        *(
            relation.related_model._base_manager.filter(Q((relation.field.name, OuterRef("pk"))))
            for relation in relations
            if relation.related_model in lines or relation.on_delete is models.PROTECT
        ),
    ]
    return reduce(or_, map(Exists, additions))


def withdraw(order: WorkOrder) -> None:
    """Take back an untouched order, as if it had never been raised."""
    Occurrence.objects.filter(order=order).delete()
    orders.delete(order, by=None, reason=_("Withdrawn by its plan"))


def withdraw_untouched(occurrences: Iterable[Occurrence]) -> None:
    for order in untouched(occurrences):
        withdraw(order)
