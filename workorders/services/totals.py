"""Keeps the labour and the cost that are stored on an order equal to the sums of its lines."""

from collections.abc import Callable, Iterable
from copy import copy
from decimal import Decimal

from cmms.core.batches import in_batches
from cmms.core.models import User
from cmms.core.services import Change
from equipment.signals import history_changed
from workorders.models import WorkOrder
from workorders.models.orders import TOTALS
from workorders.services import breakdowns

Sums = Callable[[list[int]], dict[int, dict[str, Decimal]]]


def set_totals(order_ids: Iterable[int], sums: Sums, *, by: User | None) -> None:
    """Store new sums of some orders' lines. This is no edit of an order, so it conflicts with nobody's open form."""
    for ids in in_batches(sorted(order_ids)):
        # Locked before they are summed, so that two lines added at once are both counted.
        orders = list(WorkOrder.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk"))
        changes, totals = [Change(order, copy(order), by) for order in orders], sums(ids)
        for order in orders:
            for name, value in totals[order.pk].items():
                setattr(order, name, value)
            order.add_up()
        changes = [change for change in changes if change.touches(*TOTALS)]
        for order in (change.record for change in changes):
            WorkOrder.objects.filter(pk=order.pk).update(**{name: getattr(order, name) for name in TOTALS})
        if changes:
            breakdowns.update_failures(changes)
        history_changed.send(WorkOrder, equipment_ids={order.equipment_id for order in orders if order.completed_at})
