from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.charts import Axis, Chart, Series, steps
from cmms.core.display import number, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.reports import Figure, Report, Table, between
from reliability.reports.life import age_axis, band_name, survival_axis, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import EXAMPLE, life_data, observations


class LifeTableInput(Input):
    observations = observations()
    class_width = inputs.Positive(_("Class width"), _("Leave empty for Sturges' rule."), required=False)
    confidence = inputs.confidence()
    unit = inputs.time_unit()


@dataclass(frozen=True)
class LifeClass:
    """`survivors` and `reliability` are those at its end, and `probability` is F at its middle."""

    low: float
    high: float
    failures: float
    frequency: float
    survivors: float
    reliability: float
    probability: float
    failure_rate: float


@dataclass(frozen=True)
class SurvivalPoint:
    """Kaplan-Meier's R with its bounds, and the plotting position of F."""

    time: float
    reliability: float
    low: float
    high: float
    probability: float


@dataclass(frozen=True)
class LifeSummary:
    """The statistics are those of the failures, weighted for the suspensions."""

    mean: float
    median: float
    mode: float
    variance: float
    deviation: float
    variation: float
    classes: list[LifeClass]
    survival: list[SurvivalPoint]


class LifeTable(Analysis[LifeSummary]):
    name = "life-table"
    topic = Topic.LIFE
    title = _("Life table")
    question = _("What do the lives show, without assuming a law?")
    input = LifeTableInput
    example = {"observations": EXAMPLE, "unit": "h"}

    @cached_property
    def data(self) -> engine.LifeData:
        return life_data(self.given.observations)

    def compute(self) -> LifeSummary:
        table, curve = engine.life_table(self.data, self.given.class_width), engine.survival(self.data)
        counted = (table.failures, table.frequency, table.survivors, table.reliability, table.probability)
        classes = np.column_stack([table.edges[:-1], table.edges[1:], *counted, table.failure_rate])
        positions = engine.plotting_positions(self.data).probability
        points = np.column_stack([curve.time, curve.reliability, *curve.band(self.given.confidence), positions])
        return LifeSummary(
            table.mean,
            table.median,
            table.mode,
            table.variance,
            table.deviation,
            table.variation,
            [LifeClass(*row) for row in classes.tolist()],
            [SurvivalPoint(*row) for row in points.tolist()],
        )

    def present(self, result: LifeSummary) -> Report:
        def time(value: float) -> str:
            return amount(value, self.given.unit)

        classes, left = result.classes, result.survival[-1].reliability
        words = {"median": time(result.median), "mode": time(result.mode)}
        outlast = _("%s of the units outlast the last failure, so these statistics understate the life.") % percent(
            left, 0
        )
        figures = [
            Figure(_("Mean"), time(result.mean)),
            Figure(_("Median"), time(result.median)),
            Figure(_("Mode"), time(result.mode)),
            Figure(_("Standard deviation"), time(result.deviation), _("Variance %s") % number(result.variance)),
            Figure(_("Coefficient of variation"), number(result.variation), _("1 for random failures")),
        ]
        histogram = Chart(
            _("Histogram"),
            age_axis(self.given.unit, from_zero=False),
            Axis(_("Share of the units"), from_zero=True, tick_format=".0%"),
            [Series(_("Failures"), [(c.low + c.high) / 2 for c in classes], [c.frequency for c in classes], "bars")],
        )
        rows = [
            [
                between(number(c.low, 4), number(c.high, 4)),
                *(number(c.failures, 6), percent(c.frequency), number(round(c.survivors, 3), 9)),
                *(percent(c.reliability), number(c.failure_rate)),
            ]
            for c in classes
        ]
        header = [_("Age"), _("Failures"), _("Frequency"), _("Survivors"), _("Reliability"), _("Failure rate")]
        return Report(
            gettext("Half of the failures come by %(median)s, and they are most frequent near %(mode)s.") % words,
            figures,
            [outlast] if left > 0.01 else [],
            [histogram, self._curve(result)],
            [Table(_("Life table"), header, rows, text_columns=1)],
            [
                _(
                    "Frequencies and reliability come from the Kaplan-Meier estimate, or Turnbull's where failures "
                    "are known only within intervals. A class's failure rate is the share of its entrants that fail, "
                    "over its width."
                )
            ],
        )

    def _curve(self, result: LifeSummary) -> Chart:
        points, last = thinned(result.survival), float(self.data.upper.max())
        times = [0, *(point.time for point in points), last]
        (x, y), (_x, low), (_x, high) = (
            steps(times, [1, *(getattr(point, name) for point in points)]) for name in ("reliability", "low", "high")
        )
        name = _("Turnbull") if self.data.is_interval.any() else _("Kaplan-Meier")
        series = [Series(band_name(self.given.confidence), x, low, "band", high), Series(name, x, y)]
        return Chart(name, age_axis(self.given.unit), survival_axis(), series)
