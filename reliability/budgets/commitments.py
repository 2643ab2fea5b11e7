"""What the open orders will have cost when they are done."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import F
from django.utils import timezone

from inventory.models import PurchaseLine
from inventory.models.purchasing import AWAITED
from reliability.budgets.prices import LabourPrices, TimedStep
from workorders.models import MaterialLine, Step, WorkOrder
from workorders.models.materials import Approval
from workorders.models.terms import OPEN


@dataclass
class Commitment:
    order: int
    location: int | None
    kind: str
    booked: float
    labour: float
    # A part that is still to be issued is under `purchases` if a purchase order will bring it, else under `parts`.
    parts: float = 0
    purchases: float = 0

    @property
    def amount(self) -> float:
        return self.booked + self.labour + self.parts + self.purchases


def open_orders(year: int) -> Any:
    """The open orders that a year must pay for. Overdue and undated ones fall to the present year."""
    orders, present = WorkOrder.objects.filter(status__in=OPEN).order_by(), timezone.localdate().year
    if year == present:
        return orders.exclude(due_on__year__gt=year)
    return orders.filter(due_on__year=year) if year > present else orders.none()


def commitments(year: int, prices: LabourPrices) -> list[Commitment]:
    orders, steps = open_orders(year), defaultdict[int, list[TimedStep]](list)
    timed = Step.objects.filter(order__in=orders, standard_hours__gt=0).order_by()
    for order, trade, hours in timed.values_list("order", "trade", "standard_hours"):
        steps[order].append((trade, float(hours or 0)))
    found = {}
    for pk, location, kind, cost, estimate, worked in orders.values_list(
        "pk", "equipment__location", "kind", "cost", "estimated_hours", "labour_hours"
    ):
        labour = prices.of(None if estimate is None else float(estimate), steps[pk], float(worked))
        found[pk] = Commitment(pk, location, kind, float(cost), labour)
    if found:
        _add_parts(found)
    return list(found.values())


def _add_parts(by_order: dict[int, Commitment]) -> None:
    """Price the parts still to be issued. What is on order goes to the requests that lack it, earliest need first.

    The rest of a purchase is stock, which costs nothing until it is issued.
    """
    lines = MaterialLine.objects.filter(order__status__in=OPEN, quantity__gt=F("issued"))
    lines = lines.exclude(approval=Approval.REFUSED).order_by(F("needed_on").asc(nulls_last=True), "pk")
    awaited = PurchaseLine.objects.filter(purchase__status__in=AWAITED, quantity__gt=F("received"))
    deliveries = defaultdict[int, list[list[Decimal]]](list)
    for part, quantity, received, price in awaited.values_list("part", "quantity", "received", "price"):
        deliveries[part].append([quantity - received, price])
    for order, part, quantity, issued, reserved, unit_cost in lines.values_list(
        "order", "part", "quantity", "issued", "reserved", "part__unit_cost"
    ):
        left, bought = quantity - issued, Decimal(0)
        for delivery in deliveries[part]:
            taken = max(min(delivery[0], left - reserved), Decimal(0))
            delivery[0], left, bought = delivery[0] - taken, left - taken, bought + taken * delivery[1]
        if commitment := by_order.get(order):
            commitment.purchases += float(bought)
            commitment.parts += float(left * (unit_cost or 0))
