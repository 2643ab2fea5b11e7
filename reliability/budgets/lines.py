"""The open orders, the plans and the machines behind a budget's committed and forecast cost."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from cmms.core.batches import in_batches
from cmms.core.models import Location
from equipment.models import Equipment
from reliability.budgets.commitments import commitments
from reliability.budgets.expected_failures import expected_failures
from reliability.budgets.planned_work import planned_work
from reliability.budgets.prices import LabourPrices
from reliability.models import Assessment, Budget
from workorders.models import Plan, WorkOrder

# The model of the lines, by what is shown.
SHOWN: dict[str, Any] = {"orders": WorkOrder, "plans": Plan, "failures": Assessment}


class Line(NamedTuple):
    model: Any
    pk: int
    amount: float
    # How many dates of a plan or failures of a machine are expected.
    times: float | None = None
    # The parts of an order's amount.
    booked: float | None = None
    labour: float | None = None
    parts: float | None = None
    purchases: float | None = None
    record: Any = None


def lines_of(budget: Budget, show: str) -> list[Line]:
    """The dearest first, without their records, which `with_records` reads for those that are shown."""
    places = set(Location.objects.ids_within([budget.location_id])) if budget.location_id else None
    machines = Equipment.objects.order_by() if places is None else Equipment.objects.filter(location__in=places)
    if show == "orders":
        lines = [
            Line(WorkOrder, one.order, one.amount, None, one.booked, one.labour, one.parts, one.purchases)
            for one in commitments(budget.year, LabourPrices())
            if budget.kind in ("", one.kind) and (places is None or one.location in places)
        ]
    elif show == "plans":
        work = planned_work(budget.year, machines, LabourPrices())
        lines = _summed(Plan, [(w.plan.pk, w.amount, w.dates) for w in work if budget.kind in ("", w.kind)])
    else:
        items = (item for item in expected_failures(budget.year, machines) if budget.kind in ("", item.kind))
        lines = _summed(Assessment, [(item.assessment, item.amount, item.failures) for item in items])
    return sorted(lines, key=lambda line: (-line.amount, line.pk))


def _summed(model: Any, items: list[tuple[int, float, float]]) -> list[Line]:
    amounts: Any = Counter()
    times: Any = Counter()
    for pk, amount, count in items:
        amounts[pk] += amount
        times[pk] += count
    return [Line(model, pk, amount, times[pk]) for pk, amount in amounts.items()]


def with_records(lines: Sequence[Line]) -> list[Line]:
    records: dict[int, Any] = {}
    for batch in in_batches(lines):
        rows = batch[0].model.objects.select_related("equipment")
        records |= (rows.defer("lives", "months") if rows.model is Assessment else rows).in_bulk([x.pk for x in batch])
    return [line._replace(record=records[line.pk]) for line in lines if line.pk in records]
