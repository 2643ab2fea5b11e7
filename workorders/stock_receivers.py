"""Signal receivers that keep work orders and stock in step."""

from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from cmms.core.batches import in_batches
from cmms.core.models import User
from cmms.core.services import Change
from inventory.models import Movement
from inventory.reordering import demand_sources
from inventory.signals import stock_moved
from workorders.counter import notices
from workorders.models import MaterialLine, WorkOrder
from workorders.services import manufacturing, planned_parts, supply
from workorders.signals import orders_changed, parts_requested


@receiver(stock_moved)
def follow_movements(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    supply.follow_movements(movements, by)
    manufacturing.follow_reversals(movements)


@receiver(orders_changed)
def follow_status(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    """Release a closed order's reservations, and reserve again what a reopened one never got."""
    turned = (c.record.pk for c in changes if c.before and c.before.is_open != c.record.is_open)
    for ids in in_batches(turned):
        supply.allocate(set(MaterialLine.objects.filter(order__in=ids).values_list("part", flat=True)))


@receiver(orders_changed)
def follow_templates(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    planned_parts.request_planned_parts([c.record for c in changes if c.touches("template_id")], by=changes[0].by)


@receiver(parts_requested)
def tell_of_requests(line_ids: Sequence[int], by: User | None, **kwargs: Any) -> None:
    notices.tell_of_requests(line_ids, by)


demand_sources.append(supply.lacking_by_part)
