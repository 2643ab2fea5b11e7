"""Maintenance costs for the dashboard, summed by machine, kind of work, purpose and location."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q, Sum
from django.utils import timezone

from cmms.core.models import Location
from cmms.core.models.locations import path_up
from inventory.models import Movement, Stock
from reliability.assessments.months import start_of
from reliability.booked_costs import Booked, booked, booked_by_place
from reliability.dashboard.selection import Selection

SHOWN = 8
BOOKED_PURPOSES = ("labour", "parts", "contractors", "other")
PURPOSES = (*BOOKED_PURPOSES, "storage", "lost-production")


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
    """Rank the positive amounts, largest first. `names` gives the code and the name for a key."""
    top = [Share(*names(key), amount) for key, amount in Counter(amounts).most_common(SHOWN) if amount > 0]
    return Ranking(top, sum(amount for amount in amounts.values() if amount > 0))


class Spending:
    """The costs of the selected period, or of all history with `ever`, by machine, kind of work and purpose."""

    def __init__(self, view: Selection, *, ever: bool = False) -> None:
        import pandas as pd

        rows = list((booked_by_place if view.spans else booked)(view.at if ever else view.happened))
        # By location, the costs of the machines that have moved.
        self.moved_by_place: dict[int | None, float] = defaultdict(float)
        for row in rows:
            if row.place is not None:
                self.moved_by_place[row.place or None] += row.amount
        costs = pd.DataFrame(rows, columns=list(Booked._fields)).drop(columns=["source", "place"])
        costs = costs.set_index(["machine", "kind"]).astype(float)
        totals = costs.sum(axis="columns")
        self.by_machine: dict[Any, float] = defaultdict(float, totals.groupby("machine", sort=False).sum().items())
        self.by_kind: dict[Any, float] = defaultdict(float, totals.groupby("kind", sort=False).sum().items())
        self.by_purpose: dict[Any, float] = costs.sum().reindex(PURPOSES, fill_value=0.0).to_dict()


def storage_cost(view: Selection) -> float:
    """The cost of holding the period's closing stock for its days. Zero for one type: stock belongs to none."""
    days = (min(view.until, timezone.localdate()) - view.since).days + 1
    if view.equipment_type or days <= 0:
        return 0.0
    in_view = Q() if view.location_ids is None else Q(store__location__in=view.location_ids)
    later = Movement.objects.filter(in_view, moved_at__gte=start_of(view.last + 1))
    held, moved_since = (
        rows.aggregate(yearly=Sum(F("value") * F("part__holding_rate"), default=0))["yearly"]
        for rows in (Stock.objects.filter(in_view), later)
    )
    return max(float(held - moved_since), 0.0) * days / 365


def by_place(amounts: Mapping[Any, float], places: Mapping[Any, int | None]) -> tuple[Ranking, Ranking]:
    """Rank machines' amounts by section and by line: the second and third levels of location, or the lowest."""
    import pandas as pd

    tree = list(Location.objects.order_by().values_list("pk", "parent", "code", "name"))
    parents = {pk: parent for pk, parent, _code, _name in tree}
    names = {pk: (code, name) for pk, _parent, code, name in tree}

    def ranked(depth: int) -> Ranking:
        sums = by_location.groupby(lambda place: path_up(place, parents)[::-1][:depth][-1], sort=False).sum()
        return ranking(sums.to_dict(), names.__getitem__)

    by_location = pd.Series(amounts, dtype=float).groupby(places.get, sort=False).sum()
    return ranked(depth=2), ranked(depth=3)
