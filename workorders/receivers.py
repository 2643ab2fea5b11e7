"""Signal receivers that keep work orders and the equipment app in step."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from django.db.models import OuterRef, Q, Subquery
from django.dispatch import receiver

from cmms.core.batches import in_batches
from cmms.core.services import Change
from equipment.models import Failure
from equipment.signals import failures_changed
from equipment.work import PlannedWork, add_work_source
from workorders.lubrication.services import add_steps
from workorders.models import WorkOrder
from workorders.models.terms import CORRECTIVE, patching
from workorders.services import breakdowns
from workorders.services.orders import orders
from workorders.signals import orders_changed


@receiver(failures_changed)
def follow_failures(changes: Sequence[Change[Failure]], **kwargs: Any) -> None:
    by_id: dict[Any, Change[Failure]] = {
        change.record.pk: change for change in changes if change.before or change.is_deletion
    }
    for ids in in_batches(by_id):
        for order in WorkOrder.objects.filter(failure__in=ids):
            change = by_id[order.failure_id]
            if change.is_deletion:
                breakdowns.release(order)
            if change.is_deletion or breakdowns.follow(order, change.record):
                orders.save(order, by=change.by)


def planned_work(equipment_ids: Collection[int]) -> Iterator[PlannedWork]:
    """The planned stops and the renewals of some machines, from their work orders."""
    is_planned_stop = Q(stopped_at__isnull=False) & ~Q(kind__in=CORRECTIVE)
    renews = Q(completed_at__isnull=False) & (Q(renews_machine=True) | Q(renews__isnull=False))
    rows = WorkOrder.objects.filter(is_planned_stop | renews | Q(standby_from__isnull=False)).order_by()
    # With a join or EXISTS, PostgreSQL reads the failure of every order, though few orders pass the filter.
    patch = WorkOrder.objects.filter(patching(), pk=OuterRef("pk")).order_by().values("pk")
    rows = rows.annotate(patch=Subquery(patch))
    columns = ("pk", "equipment_id", "stopped_at", "restarted_at", "completed_at", "renews_machine", "renews")
    more = ("failure", "component", "patch", "standby_from")
    for ids in in_batches(equipment_ids):
        found: dict[int, PlannedWork] = {}
        for row in rows.filter(equipment__in=ids).values_list(*columns, *more, named=True):
            stopped, restarted = (None, None) if row.failure else (row.stopped_at, row.restarted_at)
            # The clock stands during the stop, so its end is the same age as any moment of the work.
            renewed_at = row.completed_at and (row.restarted_at or row.completed_at)
            # A failure has already ended the life of what failed.
            renewed = {row.renews} - {None, row.failure and row.component} if renewed_at else set()
            if row.patch:
                # An adjustment or a temporary fix renews neither the machine nor the component that it mends.
                renewed -= {row.component or row.renews}
            earlier = found[row.pk].component_ids if row.pk in found else frozenset()
            whole = bool(renewed_at) and row.renews_machine and not row.patch
            relief = (row.standby_from, row.restarted_at or row.completed_at) if row.standby_from else (None, None)
            found[row.pk] = PlannedWork(
                row.equipment_id, stopped, restarted, renewed_at, earlier | renewed, whole, *relief
            )
        yield from found.values()


add_work_source(planned_work)
orders_changed.connect(add_steps)
