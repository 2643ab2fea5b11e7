"""Signal receivers for changes that move a due date. Orders follow after commit, or in the sweep after a crash."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.commits import after_commit
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.services import Change
from equipment.models import Equipment, Meter
from equipment.signals import history_changed, meters_changed
from workorders.models import Occurrence, Plan, WorkOrder
from workorders.scheduling.due_orders import open_occurrences, raise_due, untouched, withdraw
from workorders.scheduling.included_work import count_included_work
from workorders.scheduling.nests import Nests
from workorders.signals import order_deleted, orders_changed


@receiver(history_changed)
def follow_machines(equipment_ids: Collection[int], **kwargs: Any) -> None:
    after_commit(_raise_for, equipment_ids)


def _raise_for(equipment_ids: Collection[int]) -> None:
    for ids in in_batches(equipment_ids):
        machines = Equipment.objects.filter(pk__in=ids)
        with_order = Occurrence.objects.filter(equipment__in=ids, closed_at=None).values("plan")
        covering = Q(equipment__in=ids) | Q(equipment_type__in=machines.values("equipment_type"))
        raise_due(Plan.objects.filter(covering | Q(pk__in=with_order)), machines)


@receiver(meters_changed)
def follow_meters(meter_ids: Collection[int], **kwargs: Any) -> None:
    machines = Meter.objects.values_list("equipment", flat=True)
    follow_machines({pk for ids in in_batches(meter_ids) for pk in machines.filter(pk__in=ids)})


@receiver(orders_changed)
def follow_orders(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    planned = [change for change in changes if change.record.plan_id]
    edits = [change for change in planned if change.before]
    if any(change.touches("equipment_id") for change in edits):
        raise RuleBroken(_("An order of a plan stays with its machine."), field="equipment")
    new = [change.record for change in planned if not change.before]
    closings = [c.record for c in edits if c.touches("is_open", "completed_at")]
    _withdraw_successors([order for order in (*new, *closings) if order.is_open])
    Occurrence.objects.bulk_create(map(_occurrence_of, new))
    for order in closings:
        Occurrence.objects.filter(order=order).update(**_closing(order))
    count_included_work(closings)
    # An order that is raised, moved or started may begin or cease to stand for smaller services.
    shifting = [order for order in new if not order.is_open or order.included_plan_ids]
    moved = [c.record for c in edits if c.touches("due_on", "started_at") and c.record.is_open]
    if moved:
        nests = Nests()
        shifting += [order for order in moved if order.plan_id in nests]
    follow_machines({order.equipment_id for order in (*closings, *shifting)})


@receiver(order_deleted)
def skip_deleted(order: WorkOrder, **kwargs: Any) -> None:
    orphan = Occurrence.objects.filter(plan=order.plan_id, equipment=order.equipment_id, order=None, closed_at=None)
    if order.plan_id and orphan.update(closed_at=timezone.now()):
        follow_machines([order.equipment_id])


def _closing(order: WorkOrder) -> dict[str, Any]:
    closed_at = None if order.is_open else order.completed_at or timezone.now()
    return {"closed_at": closed_at, "is_done": order.completed_at is not None}


def _occurrence_of(order: WorkOrder) -> Occurrence:
    raised_at = order.started_at or order.completed_at or order.created_at
    due_on = order.due_on or timezone.localdate(raised_at)
    pair = {"plan_id": order.plan_id, "equipment_id": order.equipment_id}
    return Occurrence(**pair, order=order, due_on=due_on, raised_at=raised_at, **_closing(order))


def _withdraw_successors(opening: Sequence[WorkOrder]) -> None:
    """Withdraw a reopened order's successor, since a plan has only one open order on a machine."""
    for batch in in_batches(opening):
        others = open_occurrences({(order.plan_id, order.equipment_id) for order in batch})
        free = {order.pk: order for order in untouched(others)}
        if begun := next((row for row in others if row.order_id not in free), None):
            raise Conflict(_("The plan's next order, %s, is in hand. Complete or cancel it first.") % begun.order)
        for order in free.values():
            withdraw(order)
