"""The demand for a part that has no installations, from its issues."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.db.models import Min

from equipment.operation import Floats
from inventory.models import Movement, MovementKind
from inventory.valuation import USE

LOOKING_BACK = timedelta(days=730)
# A first day's issues say little of a month's.
FEWEST_DAYS = 30


@dataclass(frozen=True)
class Consumption:
    # What each job took: one order's issues less its returns, or one issue without an order.
    sizes: Floats
    days: float


def load(part_ids: Collection[int], now: datetime) -> dict[int, Consumption]:
    since, moved = now - LOOKING_BACK, Movement.objects.filter(part__in=part_ids).order_by()
    jobs: dict[int, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
    returned: dict[int, float] = defaultdict(float)
    used = moved.filter(kind__in=USE, reversal=None, moved_at__gte=since)
    for part, pk, kind, order, change in used.values_list("part", "pk", "kind", "order", "change"):
        if order or kind == MovementKind.ISSUE:
            jobs[part][(order, 0) if order else (0, pk)] -= float(change)
        else:
            returned[part] += float(change)
    found = {}
    for part, opened in moved.filter(part__in=list(jobs)).values_list("part").annotate(Min("moved_at")):
        sizes = np.array([size for size in jobs[part].values() if size > 1e-9])
        if sizes.sum() > returned[part] + 1e-9:
            days = max((now - max(opened, since)) / timedelta(days=1), FEWEST_DAYS)
            found[part] = Consumption(sizes * (1 - returned[part] / sizes.sum()), days)
    return found
