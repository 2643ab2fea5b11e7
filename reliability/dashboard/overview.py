from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Count
from django.utils import timezone

from equipment.models import Failure
from reliability.assessments.months import MONTH_FIGURES, first_day
from reliability.dashboard.outlook import YearAhead, year_ahead
from reliability.dashboard.selection import Selection
from reliability.dashboard.spending import Ranking, Spending, by_place, ranking, storage_cost
from reliability.dashboard.work import Work, work

# A short period is charted with the months before it.
FEWEST_CHARTED = 12


@dataclass(frozen=True)
class Indicators:
    """From the first day of a month. Times are in hours."""

    month: str
    hours_run: float
    stoppages: int
    mtbf: float | None
    mttr: float | None
    availability: float | None

    @classmethod
    def of(cls, month: int, sums: Any) -> "Indicators":
        run, stoppages, downtime, repairs = sums.tolist()
        mtbf, mttr = run / stoppages if stoppages and run else None, downtime / repairs if repairs else None
        available = 1.0 if run and not stoppages else None if mtbf is None or mttr is None else mtbf / (mtbf + mttr)
        return cls(first_day(month).isoformat(), run, round(stoppages), mtbf, mttr, available)


@dataclass(frozen=True)
class Costs:
    """Rankings by machine and place include lost production. The life-cycle cost covers all history."""

    maintenance: float
    by_purpose: dict[str, float]
    by_kind: dict[str, float]
    by_machine: Ranking
    by_line: Ranking
    by_section: Ranking
    life_cycle: Ranking


@dataclass(frozen=True)
class Overview:
    computed_at: str
    period: Indicators
    months: list[Indicators]
    causes: Ranking
    without_cause: int
    downtime_by_machine: Ranking
    stoppages_by_machine: Ranking
    work: Work
    costs: Costs
    ahead: YearAhead


class _Machines:
    """The machines' stored months, added up by month and by machine."""

    def __init__(self, view: Selection) -> None:
        self.first = min(view.first, view.last - FEWEST_CHARTED + 1)
        self.months = np.zeros((view.last - self.first + 1, len(MONTH_FIGURES)))
        self.stoppages, self.downtime, self.lost, self.owned = (defaultdict[int, float](float) for _ in range(4))
        self.names: dict[int, tuple[str, str]] = {}
        self.places: dict[int, int | None] = {}
        own = (f"equipment__{name}" for name in ("code", "name", "location", "downtime_cost", "purchase_cost"))
        stored = view.assessments.exclude(first_month=None).values_list("equipment", "first_month", "months", *own)
        for pk, first, blob, code, name, place, rate, price in stored.iterator(2000):
            rows = np.frombuffer(blob, "<f4").reshape(-1, len(MONTH_FIGURES))
            self.names[pk], self.places[pk] = (code, name), place
            self.owned[pk] = float(price or 0) + float(rate or 0) * float(rows[:, 2].sum())
            charted = rows[max(self.first - first, 0) : max(view.last + 1 - first, 0)]
            self.months[max(first - self.first, 0) :][: len(charted)] += charted
            _run, stoppages, downtime, _repairs = (
                rows[max(view.first - first, 0) : max(view.last + 1 - first, 0)].sum(axis=0).tolist()
            )
            self.stoppages[pk], self.downtime[pk], self.lost[pk] = stoppages, downtime, downtime * float(rate or 0)

    def ranking(self, *amounts: dict[int, float]) -> Ranking:
        return ranking({pk: sum(own.get(pk, 0) for own in amounts) for pk in self.names}, self.names.__getitem__)


def overview(view: Selection) -> Overview:
    machines = _Machines(view)
    failures = Failure.objects.filter(view.of(), view.during("occurred_at")).order_by()
    counts = {
        (code, name): n for code, name, n in failures.values_list("cause__code", "cause__name").annotate(Count("pk"))
    }
    without_cause = counts.pop((None, None), 0)
    return Overview(
        timezone.now().isoformat(),
        Indicators.of(view.first, machines.months[view.first - machines.first :].sum(axis=0)),
        [Indicators.of(month, sums) for month, sums in enumerate(machines.months, machines.first)],
        ranking(dict(sorted(counts.items())), lambda names: names),
        without_cause,
        machines.ranking(machines.downtime),
        machines.ranking(machines.stoppages),
        work(view),
        _costs(view, machines),
        year_ahead(view),
    )


def _costs(view: Selection, machines: _Machines) -> Costs:
    spent = Spending(view)
    whole = {pk: spent.by_machine.get(pk, 0) + lost for pk, lost in machines.lost.items()}
    sections, lines = by_place(whole, machines.places)
    return Costs(
        sum(spent.by_kind.values()),
        spent.by_purpose | {"storage": storage_cost(view), "lost-production": sum(machines.lost.values())},
        dict(spent.by_kind),
        machines.ranking(whole),
        lines,
        sections,
        machines.ranking(machines.owned, Spending(view, ever=True).by_machine),
    )
