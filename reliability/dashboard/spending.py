"""Where the money went."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import F, FloatField, Q, Sum
from django.db.models.functions import Cast
from django.utils import timezone

from cmms.core.models import Location
from equipment.models import Failure
from inventory.models import Movement, Stock
from reliability.dashboard.selection import Selection
from workorders.models import WorkKind, WorkOrder

SHOWN = 8
PURPOSES = ("labour", "parts", "contractors", "other", "storage", "lost-production")


@dataclass(frozen=True)
class Share:
    code: str
    name: str
    amount: float


@dataclass(frozen=True)
class Ranking:
    """The largest few, and the total of all."""

    top: list[Share]
    total: float


def ranking(amounts: Mapping[Any, float], names: Callable[[Any], tuple[str, str]]) -> Ranking:
    """`names` gives the code and the name for a key."""
    top = [Share(*names(key), amount) for key, amount in Counter(amounts).most_common(SHOWN) if amount > 0]
    return Ranking(top, sum(amount for amount in amounts.values() if amount > 0))


def total(*fields: str) -> Any:
    """As floats, which are quicker to add up and close enough for a chart."""
    first, *others = (Sum(Cast(field, FloatField()), default=0.0) for field in fields)
    return sum(others, first)


class Spending:
    """Each cost counts once: a failure's own only where it has no order, and an issue's only where it has none."""

    def __init__(self, view: Selection, *, ever: bool = False) -> None:
        self.by_machine: dict[int, float] = defaultdict(float)
        self.by_kind: dict[str, float] = defaultdict(float)
        self.by_purpose = dict.fromkeys(PURPOSES, 0.0)

        def rows(model: Any, at: str, **filters: Any) -> Any:
            return model.objects.filter(view.of(), Q() if ever else view.during(at), **filters).order_by()

        orders = rows(WorkOrder, "completed_at", completed_at__isnull=False).values_list("equipment", "kind")
        sums = (
            total("labour_cost"),
            total("parts_cost", "material_cost"),
            total("contractor_cost"),
            total("other_cost"),
        )
        for machine, kind, *amounts in orders.annotate(**{f"sum_{n}": own for n, own in enumerate(sums)}):
            self._add(machine, kind, *amounts)
        failures = rows(Failure, "occurred_at", order=None, cost__isnull=False).values_list("equipment")
        for machine, labour, parts, whole in failures.annotate(
            a=total("labour_cost"), b=total("material_cost"), c=total("cost")
        ):
            self._add(machine, WorkKind.CORRECTIVE, labour, parts, 0, whole - labour - parts)
        issues = rows(Movement, "moved_at", order=None, equipment__isnull=False).values_list("equipment")
        for machine, value in issues.annotate(a=total("value")):
            self._add(machine, "", 0, -value, 0, 0)

    def _add(self, machine: int, kind: str, *amounts: float) -> None:
        self.by_machine[machine] += sum(amounts)
        self.by_kind[kind] += sum(amounts)
        for purpose, amount in zip(PURPOSES, amounts, strict=False):
            self.by_purpose[purpose] += amount


def storage_cost(view: Selection) -> float:
    """Today's stock at its holding rates, for the days of the period. Stock belongs to no type."""
    days = (min(view.until, timezone.localdate()) - view.since).days + 1
    if view.equipment_type or days <= 0:
        return 0.0
    held = (
        Stock.objects.all()
        if view.location_ids is None
        else Stock.objects.filter(store__location__in=view.location_ids)
    )
    return float(held.aggregate(yearly=Sum(F("value") * F("part__holding_rate"), default=0))["yearly"]) * days / 365


def by_place(amounts: Mapping[int, float], places: Mapping[int, int | None]) -> tuple[Ranking, Ranking]:
    """By section and by line: the second and third levels of the tree, or the lowest that a machine has."""
    nodes = {
        pk: (parent, code, name)
        for pk, parent, code, name in Location.objects.values_list("pk", "parent", "code", "name")
    }
    sections, lines, at = Counter[int](), Counter[int](), defaultdict[int, float](float)
    for machine, amount in amounts.items():
        if place := places.get(machine):
            at[place] += amount
    for place, amount in at.items():
        path = [place]
        while parent := nodes[path[0]][0]:
            path.insert(0, parent)
        sections[path[:2][-1]] += amount  # type: ignore[assignment]
        lines[path[:3][-1]] += amount  # type: ignore[assignment]
    return ranking(sections, lambda pk: nodes[pk][1:]), ranking(lines, lambda pk: nodes[pk][1:])
