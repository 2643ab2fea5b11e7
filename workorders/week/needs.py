"""What orders need before they can be done: hours, trades and parts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.batches import in_batches
from inventory.models import Stock
from workorders.models import MaterialLine, Step, WorkOrder
from workorders.models.materials import Approval
from workorders.services.supply import served_locations, serves

# For an order with no estimate, and no hours on its steps.
DEFAULT_HOURS = 2.0


class Parts(models.TextChoices):
    NONE = "none", _("No parts needed")
    IN_STOCK = "in-stock", _("Parts in stock")
    LACKING = "lacking", _("Lacks parts")


@dataclass(frozen=True)
class Work:
    # Labour hours, which the order's people share equally.
    hours: float
    # Whether the hours are only `DEFAULT_HOURS`.
    is_guess: bool
    # By trade id, the standard hours of its steps. Steps that give none count as 0.
    trades: dict[int, float]


def work_of(orders: Sequence[WorkOrder]) -> dict[int, Work]:
    """By order id, its hours and trades: the estimate, else the sum of its steps, else the default."""
    by_trade: dict[int, dict[int | None, float]] = defaultdict(lambda: defaultdict(float))
    for ids in in_batches(order.pk for order in orders):
        steps = Step.objects.filter(order__in=ids).order_by().values_list("order", "trade", "standard_hours")
        for order_id, trade_id, hours in steps:
            by_trade[order_id][trade_id] += float(hours or 0)
    return {order.pk: _work(order, by_trade[order.pk]) for order in orders}


def _work(order: WorkOrder, steps: dict[int | None, float]) -> Work:
    known = float(order.estimated_hours or 0) or sum(steps.values())
    return Work(known or DEFAULT_HOURS, not known, {trade: hours for trade, hours in steps.items() if trade})


@dataclass
class FreeStock:
    quantity: Decimal
    # The locations that its store serves, or None for all.
    served: set[int] | None

    def reaches(self, location_id: int | None) -> bool:
        return serves(self.served, location_id)


@dataclass(frozen=True)
class Supply:
    """What some orders need beyond their reservations, and the free stock that could meet it."""

    # By order id and part id. An order that asks for no parts is absent.
    wanted: dict[int, dict[int, Decimal]]
    # By part id, an entry for each store.
    free: dict[int, list[FreeStock]]

    def stocks_for(self, order: WorkOrder, part_id: int) -> list[FreeStock]:
        return [stock for stock in self.free.get(part_id, ()) if stock.reaches(order.equipment.location_id)]

    def covers(self, order: WorkOrder) -> bool:
        wanted = self.wanted.get(order.pk, {}).items()
        return all(sum(s.quantity for s in self.stocks_for(order, part_id)) >= need for part_id, need in wanted)

    def take(self, order: WorkOrder) -> None:
        """Count the order's parts as no longer free. Nothing is stored."""
        for part_id, need in self.wanted.get(order.pk, {}).items():
            left = need
            for stock in self.stocks_for(order, part_id):
                taken = min(stock.quantity, left)
                stock.quantity, left = stock.quantity - taken, left - taken


def supply_of(orders: Sequence[WorkOrder]) -> Supply:
    wanted: dict[int, dict[int, Decimal]] = defaultdict(dict)
    for ids in in_batches(order.pk for order in orders):
        for line in MaterialLine.objects.filter(order__in=ids).exclude(approval=Approval.REFUSED):
            wanted[line.order_id][line.part_id] = max(line.outstanding - line.reserved, Decimal(0))
    part_ids = {part_id for parts in wanted.values() for part_id, quantity in parts.items() if quantity}
    stocks = [stock for ids in in_batches(part_ids) for stock in Stock.objects.filter(part__in=ids)]
    served, free = served_locations(stocks) if stocks else {}, defaultdict(list)
    for stock in stocks:
        free[stock.part_id].append(FreeStock(stock.available, served[stock.store_id]))
    return Supply(dict(wanted), dict(free))


def parts_of(orders: Sequence[WorkOrder]) -> dict[int, Parts]:
    """By order id, whether its parts are issued, reserved, or free in a store of its site.

    Open orders with a planned day take the free stock in the order of their days, so that no two of them count on the
    same piece. Each of the others is judged by what those leave.
    """
    supply, found = supply_of(orders), dict.fromkeys((order.pk for order in orders), Parts.NONE)
    asking = (order for order in orders if order.pk in supply.wanted)
    for order in sorted(asking, key=lambda order: (order.planned_on or date.max, order.pk)):
        is_covered = supply.covers(order)
        found[order.pk] = Parts.IN_STOCK if is_covered else Parts.LACKING
        if is_covered and order.planned_on and order.is_open:
            supply.take(order)
    return found
