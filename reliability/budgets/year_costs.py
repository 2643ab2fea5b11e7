"""A year's costs by location and kind of work. A large plant's take seconds to add up, so a worker stores them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from celery import shared_task
from django.db.models import Q, Sum
from django.utils import timezone

from cmms.core.dispatch import wake_after_commit
from cmms.core.models.tallies import FRESH_FOR
from cmms.core.services.tallies import LIVE_MACHINES
from equipment.models import Equipment
from reliability.assessments.months import start_of
from reliability.booked_costs import booked_by_place
from reliability.budgets.commitments import commitments
from reliability.budgets.expected_failures import expected_failures
from reliability.budgets.planned_work import planned_work
from reliability.budgets.prices import LabourPrices
from reliability.models import Assessment, Budget, CostSnapshot, Scope

# Up to this many failures, and LIVE_MACHINES, the figures are added up for each request.
LIVE_FAILURES = 50_000
# After this long, a request for new figures is taken to be lost.
PATIENCE = timedelta(minutes=2)


@dataclass
class Sums:
    """Every part of a year's cost. Each can be added up over locations and kinds."""

    # Actual.
    orders: float = 0
    failures: float = 0
    issues: float = 0
    # Committed.
    booked: float = 0
    labour: float = 0
    parts: float = 0
    purchases: float = 0
    # Forecast.
    plans: float = 0
    repairs: float = 0
    repairs_variance: float = 0
    plan_dates: int = 0
    expected_failures: float = 0
    # What counts as nothing, because nothing tells its cost.
    unpriced_orders: int = 0
    unpriced_dates: int = 0
    unpriced_failures: float = 0

    @classmethod
    def of(cls, many: Iterable["Sums"]) -> "Sums":
        return cls(*map(sum, zip(*(vars(sums).values() for sums in many), strict=True)))

    def add(self, **amounts: float) -> None:
        for name, amount in amounts.items():
            setattr(self, name, getattr(self, name) + amount)


# By location, and then by kind of work.
Cells = dict[int | None, dict[str, Sums]]


class YearCosts(NamedTuple):
    cells: Cells
    computed_at: datetime
    is_stale: bool = False
    # The year, if these are its stored figures. With `computed_at` it names them.
    stored_for: int | None = None


def add_up(year: int) -> YearCosts:
    cells: Cells = defaultdict(lambda: defaultdict(Sums))
    began, machines, prices = timezone.now(), Equipment.objects.order_by(), LabourPrices()
    start, end = start_of(12 * year), start_of(12 * year + 12)
    spent = list(booked_by_place(lambda at: Q((f"{at}__gte", start), (f"{at}__lt", end))))
    places = dict(machines.values_list("pk", "location"))
    for row in spent:
        place = places.get(row.machine) if row.place is None else row.place or None
        cells[place][row.kind].add(**{row.source: row.amount})
    for order in commitments(year, prices):
        cells[order.location][order.kind].add(
            booked=order.booked,
            labour=order.labour,
            parts=order.parts,
            purchases=order.purchases,
            unpriced_orders=not order.amount,
        )
    for work in planned_work(year, machines, prices):
        cells[work.location][work.kind].add(
            plans=work.amount, plan_dates=work.dates, unpriced_dates=0 if work.amount else work.dates
        )
    for item in expected_failures(year, machines):
        cells[item.location][item.kind].add(
            repairs=item.amount,
            repairs_variance=item.variance,
            expected_failures=item.failures,
            unpriced_failures=0 if item.amount else item.failures,
        )
    return YearCosts({place: dict(by_kind) for place, by_kind in cells.items()}, began)


def is_live() -> bool:
    if Equipment.objects.order_by()[LIVE_MACHINES:].exists():
        return False
    assessed = Assessment.objects.filter(scope=Scope.EQUIPMENT)
    return assessed.aggregate(count=Sum("failures", default=0))["count"] <= LIVE_FAILURES


def latest(year: int, *, fresh_for: timedelta = FRESH_FOR) -> YearCosts | None:
    """The last figures, without waiting. If they are old or missing, a worker is asked for new ones."""
    if is_live():
        return add_up(year)
    snapshot, now = CostSnapshot.objects.defer("figures").get_or_create(year=year)[0], timezone.now()
    is_stale = snapshot.computed_at is None or now - snapshot.computed_at > fresh_for
    free = CostSnapshot.objects.filter(Q(asked_at=None) | Q(asked_at__lt=now - PATIENCE), year=year)
    if is_stale and free.update(asked_at=now, is_wanted=True):
        wake_after_commit(store_wanted)
    if snapshot.computed_at is None:
        return None
    return YearCosts(stored_cells(year, snapshot.computed_at), snapshot.computed_at, is_stale, year)


@lru_cache(maxsize=4)
def stored_cells(year: int, _computed_at: datetime) -> Cells:
    """Kept until the worker stores the next, because every dashboard reads them. Nobody may change them."""
    cells: Cells = {}
    for place, kind, *sums in CostSnapshot.objects.get(year=year).figures or ():
        cells.setdefault(place, {})[kind] = Sums(*sums)
    return cells


def available(year: int) -> YearCosts:
    """Like `latest`, but added up now if there are none yet."""
    return latest(year) or _store(year)


@shared_task
def store_wanted() -> None:
    for year in CostSnapshot.objects.filter(is_wanted=True).values_list("year", flat=True):
        if CostSnapshot.objects.filter(year=year, is_wanted=True).update(is_wanted=False):
            _store(year)


@shared_task
def keep_fresh() -> None:
    """So that the morning's first dashboard does not warn from the figures of days ago."""
    year = timezone.localdate().year
    if Budget.objects.filter(year=year).exists() and not is_live():
        _store(year)


def _store(year: int) -> YearCosts:
    costs = add_up(year)
    rows = [[place, kind, *astuple(sums)] for place, by_kind in costs.cells.items() for kind, sums in by_kind.items()]
    stored = {"figures": rows, "computed_at": timezone.now(), "asked_at": None, "is_wanted": False}
    CostSnapshot.objects.update_or_create(year=year, defaults=stored)
    return costs
