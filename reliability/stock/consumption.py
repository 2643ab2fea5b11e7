"""What jobs took of each part, from its issues and returns."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.db.models import OuterRef, Subquery

from cmms.core.batches import raw_rows
from equipment.instants import InHours
from equipment.operation import Floats, to_hours
from inventory.models import Movement, MovementKind, Part
from inventory.valuation import USE
from reliability import engine

LOOKING_BACK = timedelta(days=730)
# A first day's issues say little of a month's.
FEWEST_DAYS = 30


@dataclass(frozen=True)
class Consumption:
    # What each job took: one order's issues less its returns, or one issue without an order.
    sizes: Floats
    days: float
    # When each job first took any. Without them, the jobs are taken to be evenly spread.
    days_ago: Floats | None = None
    # The share that returns without an order left. `sizes` are reduced by it.
    kept_share: float = 1.0

    @property
    def set_size(self) -> int:
        return engine.set_size(self.sizes / self.kept_share)

    def usage(self) -> engine.Usage:
        """The jobs at the sizes in which they were issued. Its demand is to be multiplied by `kept_share`."""
        evenly = (np.arange(len(self.sizes)) + 0.5) * self.days / len(self.sizes)
        days_ago = evenly if self.days_ago is None else self.days_ago
        return engine.weigh_usage(days_ago, self.sizes / self.kept_share, self.days)


def load(part_ids: Collection[int], now: datetime) -> dict[int, Consumption]:
    since, moved = now - LOOKING_BACK, Movement.objects.filter(part__in=part_ids).order_by()
    jobs: dict[int, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
    returned: dict[int, float] = defaultdict(float)
    reversed_ids = moved.exclude(reverses=None).values("reverses")
    used = moved.filter(kind__in=USE, moved_at__gte=since).exclude(pk__in=reversed_ids)
    begun: dict[tuple[int, tuple[int, int]], float] = {}
    rows = raw_rows(used.values_list("part", "pk", "kind", "order", "change", InHours("moved_at"))) if part_ids else []
    for part, pk, kind, order, change, at in rows:
        if order or kind == MovementKind.ISSUE:
            job = (order, 0) if order else (0, pk)
            jobs[part][job] -= float(change)
            begun[part, job] = min(at, begun.get((part, job), at))
        else:
            returned[part] += float(change)
    found = {}
    first_move = Movement.objects.filter(part=OuterRef("pk")).order_by("moved_at").values("moved_at")[:1]
    for part, opened in Part.objects.filter(pk__in=list(jobs)).order_by().values_list("pk", Subquery(first_move)):
        taken = {job: size for job, size in jobs[part].items() if size > 1e-9}
        sizes = np.array(list(taken.values()))
        if sizes.sum() > returned[part] + 1e-9:
            days = max((now - max(opened, since)) / timedelta(days=1), FEWEST_DAYS)
            days_ago = np.maximum(to_hours(now) - np.array([begun[part, job] for job in taken]), 0) / 24
            kept_share = 1 - returned[part] / float(sizes.sum())
            found[part] = Consumption(sizes * kept_share, days, days_ago, kept_share)
    return found
