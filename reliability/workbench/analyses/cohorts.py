"""Failures by year of commissioning and by age: the Lexis matrix."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number, rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Report, Table, between
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import MOST_ROWS
from reliability.workbench.analyses.table_inputs import Rows

if TYPE_CHECKING:
    import pandas as pd


class CohortYearSerializer(Input):
    commissioned = inputs.whole(None, 9999, help_text="The year.")
    age = inputs.whole(None, 200, min_value=0, help_text="In whole years.")
    failures = inputs.whole(None, 10**9, min_value=0)
    hours = inputs.Amount()
    cost = inputs.Number(default=0)


class CohortsInput(Input):
    years = Rows(
        CohortYearSerializer,
        _("Years of service"),
        _("One line for each machine and year of age. Columns: commissioned (a year), age, failures, hours, cost."),
        MOST_ROWS,
    )
    span = inputs.whole(_("Years in a cohort"), 50, default=1)


@dataclass(frozen=True)
class CohortCell:
    """`commissioned` and `age` are the first years of their spans. `failure_rate` is per hour."""

    commissioned: int
    age: int
    failures: int
    hours: float
    cost: float
    failure_rate: float | None


@dataclass(frozen=True)
class CohortMatrix:
    cells: list[CohortCell]


class Cohorts(Analysis[CohortMatrix]):
    name = "cohorts"
    topic = Topic.REPAIRS
    title = _("Cohorts")
    question = _("Is it age, or the year of purchase, that makes the difference?")
    input = CohortsInput
    example = {
        "years": [
            {"commissioned": year, "age": age, "failures": n, "hours": 12_000, "cost": 900 * n}
            for year, counts in {2020: (4, 3, 5, 8, 11), 2022: (9, 8, 12), 2024: (3,)}.items()
            for age, n in enumerate(counts)
        ]
    }
    MOST_CELLS = 2500

    def compute(self) -> CohortMatrix:
        import pandas as pd

        span, years = self.given.span, pd.DataFrame(self.given.years).astype({"hours": float, "cost": float})
        years[["commissioned", "age"]] = years[["commissioned", "age"]] // span * span
        if years["commissioned"].nunique() * years["age"].nunique() > self.MOST_CELLS:
            raise engine.BadData(gettext("The matrix has over %d cells. Widen the cohorts.") % self.MOST_CELLS)
        sums = years.groupby(["commissioned", "age"], as_index=False)[["failures", "hours", "cost"]].sum()
        return CohortMatrix(
            [
                CohortCell(year, age, failures, run_hours, cost, failures / run_hours if run_hours else None)
                for year, age, failures, run_hours, cost in sums.itertuples(index=False)
            ]
        )

    def _label(self, first: Any) -> str:
        return str(first) if self.given.span == 1 else between(str(first), str(first + self.given.span - 1))

    def _matrix(self, cells: "pd.DataFrame", title: Any, name: str, show: Any) -> Table:
        """The Lexis matrix of one figure: a row for each cohort and a column for each age."""
        grid = cells.pivot(index="commissioned", columns="age", values=name).astype(float)
        shown = grid.map(show, na_action="ignore").astype(object).where(grid.notna(), "")
        heights = grid.fillna(0).clip(lower=0)
        return Table(
            title,
            [_("Commissioned"), *(_("Age %s") % self._label(age) for age in grid.columns.tolist())],
            [[self._label(year), *row] for year, *row in shown.itertuples()],
            text_columns=1,
            shades=[[0, *row] for row in (heights / (heights.to_numpy().max() or 1)).to_numpy().tolist()],
        )

    def present(self, result: CohortMatrix) -> Report:
        import pandas as pd

        def rate(per_hour: float | None) -> str:
            return number(1000 * (per_hour or 0))

        # A cell with a few hours has a wild rate, so the highest lower bound counts.
        with_failures = [cell for cell in result.cells if cell.hours and cell.failures]
        worst = min(with_failures, key=lambda cell: engine.mtbf_bounds(cell.hours, cell.failures)[1], default=None)
        headline = gettext("There is no failure in any cohort.")
        if worst:
            words = {
                "year": self._label(worst.commissioned),
                "age": self._label(worst.age),
                "rate": rate(worst.failure_rate),
            }
            headline = (
                gettext("The cohort of %(year)s fails most at age %(age)s: %(rate)s times in 1,000 hours.") % words
            )
        cells, series = pd.DataFrame(map(vars, result.cells)), list[Series]()
        for year, cohort in cells.dropna(subset="failure_rate").groupby("commissioned"):
            ages, rates = cohort["age"].tolist(), (1000 * cohort["failure_rate"]).tolist()
            series.append(Series(self._label(year), ages, rates, "line" if ages[1:] else "points", colour=len(series)))
        title = _("Failures in 1,000 hours")
        axes = Axis(_("Age in years"), tick_format="d"), Axis(title, from_zero=True)
        return Report(
            headline,
            charts=[Chart(_("Each cohort by its age"), *axes, series, wide=True)],
            tables=[
                self._matrix(cells, title, "failure_rate", rate),
                self._matrix(cells, _("Failures"), "failures", exact),
                self._matrix(cells, _("Operating hours"), "hours", number),
                self._matrix(cells, _("Cost"), "cost", rough_money),
            ],
            method=[
                _("A row that stands out points to a batch, a column to an age, and a diagonal to a calendar year.")
            ],
        )
