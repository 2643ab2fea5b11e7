"""Compares the lives of several groups, such as suppliers."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Chart, Series, steps
from cmms.core.display import NOTHING, exact, number, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.engine.regions import Interval
from reliability.engine.trend import SIGNIFICANCE
from reliability.reports import Figure, Report, Table, between
from reliability.reports.life import age_axis, survival_axis, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import MOST_ROWS, ObservationSerializer, life_data
from reliability.workbench.analyses.table_inputs import Rows

MOST_GROUPS = 30


class GroupedObservationSerializer(ObservationSerializer):
    group = serializers.CharField(max_length=200)


class ComparisonInput(Input):
    observations = Rows(
        GroupedObservationSerializer, _("Lives"), _("As for the life fit, with a column “group”."), MOST_ROWS
    )
    confidence = inputs.confidence()
    unit = inputs.time_unit()


@dataclass(frozen=True)
class ComparedGroup:
    group: str
    failures: int
    suspensions: int
    life: engine.Life | None = None
    median: float | None = None
    median_bounds: Interval | None = None


@dataclass(frozen=True)
class GroupComparison:
    """`differ` is the log-rank verdict at 5 %, or that of the likelihood ratio for interval data."""

    differ: bool | None
    log_rank: engine.Outcome | None
    likelihood_ratio: engine.Outcome | None
    groups: list[ComparedGroup]


class LifeComparison(Analysis[GroupComparison]):
    name = "life-comparison"
    topic = Topic.LIFE
    title = _("Comparison")
    question = _("Do the lives differ between suppliers or sites?")
    input = ComparisonInput
    example = {
        "observations": [
            {"time": time, "failed": time < 9000, "group": group}
            for group, times in {
                "Supplier A": (4100, 5600, 6300, 7000, 7700, 8400, 9000, 9000),
                "Supplier B": (1900, 2700, 3300, 3800, 4400, 5200, 6100),
            }.items()
            for time in times
        ],
        "unit": "h",
    }

    @cached_property
    def groups(self) -> dict[str, engine.LifeData]:
        life_data(self.given.observations)  # So that a bad row is named by its place in the whole table.
        rows = defaultdict(list)
        for row in self.given.observations:
            rows[row["group"]].append(row)
        if not 2 <= len(rows) <= MOST_GROUPS:
            raise engine.BadData(gettext("A comparison takes from 2 to %d groups.") % MOST_GROUPS)
        return {name: life_data(group_rows) for name, group_rows in rows.items()}

    def compute(self) -> GroupComparison:
        every = list(self.groups.values())
        log_rank, ratio = engine.log_rank_test(every), engine.common_weibull_test(every)
        groups = sorted((self._fitted(*pair) for pair in self.groups.items()), key=lambda group: -(group.median or 0))
        verdict = log_rank or ratio
        return GroupComparison(verdict.probability < SIGNIFICANCE if verdict else None, log_rank, ratio, groups)

    def _fitted(self, name: str, data: engine.LifeData) -> ComparedGroup:
        with suppress(engine.NoFit):
            fit = engine.fit_life(data)
            bounds = fit.region(self.given.confidence).quantile_bounds(0.5)
            return ComparedGroup(name, data.failures, data.suspensions, fit.life, float(fit.life.quantile(0.5)), bounds)
        return ComparedGroup(name, data.failures, data.suspensions)

    def present(self, result: GroupComparison) -> Report:
        unit, tests = (
            self.given.unit,
            {_("Log-rank test"): result.log_rank, _("One Weibull for all"): result.likelihood_ratio},
        )
        curves = []
        for colour, group in enumerate(result.groups):
            data = self.groups[group.group]
            curve = engine.survival(data)
            times = [0, *thinned(curve.time.tolist()), float(data.upper.max())]
            curves.append(Series(group.group, *steps(times, [1, *thinned(curve.reliability.tolist())]), colour=colour))
        rows = [
            [
                group.group,
                exact(group.failures),
                exact(group.suspensions),
                number(group.life.law()["shape"]) if group.life else NOTHING,
                amount(group.median, unit),
                between(*map(number, group.median_bounds)) if group.median_bounds else NOTHING,
            ]
            for group in result.groups
        ]
        header = [_("Group"), _("Failures"), _("Suspensions"), _("Shape"), _("Median life"), _("Its bounds")]
        return Report(
            self._headline(result),
            [Figure(name, percent(t.probability), _("chance of so large a gap")) for name, t in tests.items() if t],
            charts=[Chart(_("Survival of each group"), age_axis(unit), survival_axis(), curves, wide=True)],
            tables=[Table(_("The groups"), header, rows, text_columns=1)],
            method=[
                _(
                    "The log-rank test compares each group's failures with its share of the units at risk, and assumes "
                    "no law. A difference may also come from where the groups were used."
                )
            ],
        )

    def _headline(self, result: GroupComparison) -> str:
        fitted = [group for group in result.groups if group.median]
        if result.differ is None:
            return gettext("There are too few failures to compare the groups.")
        if not result.differ:
            return gettext("There is no evidence that the groups differ.")
        if len(fitted) < len(result.groups):
            return gettext("The groups differ by more than chance explains.")
        best, worst = fitted[0], fitted[-1]
        lives = {"long": amount(best.median, self.given.unit), "short": amount(worst.median, self.given.unit)}
        sentence = gettext("They differ: the median life is %(long)s for %(best)s, and %(short)s for %(worst)s.")
        return sentence % (lives | {"best": best.group, "worst": worst.group})
