"""Maintainability: the law of repair times, and the MTTR that the components forecast."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, hours, percent
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.reports.life import law_words, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import MOST_ROWS, ObservationSerializer, life_data
from reliability.workbench.analyses.table_inputs import Rows


class RepairedComponentSerializer(Input):
    name = serializers.CharField(max_length=200, default="")
    count = inputs.whole(None, 10**9, default=1)
    failure_rate = inputs.Positive()
    repair_time = inputs.Amount()


class MaintainabilityInput(Input):
    observations = Rows(
        ObservationSerializer,
        _("Repair times in hours"),
        _("One a line, in a column “time”. A repair that is not over has failed = 0."),
        MOST_ROWS,
        required=False,
    )
    family = serializers.ChoiceField(
        inputs.family_choices(["lognormal", "weibull", "exponential", "normal"]), default="lognormal", label=_("Law")
    )
    within = inputs.Positive(_("Hours allowed"), default=8)
    components = Rows(
        RepairedComponentSerializer,
        _("Components, for a forecast"),
        _("Columns: name, count, failure_rate, repair_time."),
        1000,
        required=False,
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.keys() & {"observations", "components"}:
            raise serializers.ValidationError({"observations": gettext("Give repair times, components, or both.")})
        return attrs


@dataclass(frozen=True)
class RepairTimes:
    """The law of repair times and its figures. With no times given, it is exponential with the forecast MTTR."""

    law: engine.Life
    mttr: float
    median: float
    nine_in_ten: float
    maintainability: float
    forecast_mttr: float | None


class Maintainability(Analysis[RepairTimes]):
    name = "maintainability"
    topic = Topic.REPAIRS
    title = _("Maintainability")
    question = _("How soon is it repaired?")
    input = MaintainabilityInput
    example = {
        "observations": [{"time": time} for time in (0.5, 1, 1.5, 2, 2, 3, 3.5, 5, 7, 9, 14)],
        "components": [
            {"name": "Seal", "count": 2, "failure_rate": 0.0004, "repair_time": 2},
            {"name": "Motor", "count": 1, "failure_rate": 0.0001, "repair_time": 16},
        ],
    }

    @cached_property
    def rates(self) -> list[float]:
        return [row["count"] * row["failure_rate"] for row in self.given.components or ()]

    def compute(self) -> RepairTimes:
        given, forecast = self.given, None
        if given.components:
            forecast = float(np.average([row["repair_time"] for row in given.components], weights=self.rates))
        if given.observations:
            law = engine.fit_life(life_data(given.observations), given.family).life
        else:
            law = engine.Exponential(forecast or 0)
        median, nine_in_ten = law.quantile([0.5, 0.9]).tolist()
        return RepairTimes(law, law.mean, median, nine_in_ten, float(law.unreliability(given.within)), forecast)

    def present(self, result: RepairTimes) -> Report:
        times = np.linspace(0, float(result.law.quantile(0.98)), 80)
        series = [Series(_("Fitted model"), times, result.law.unreliability(times))]
        if self.given.observations:
            seen = engine.plotting_positions(life_data(self.given.observations))
            near = seen.time <= times[-1]
            series.append(Series(_("Repairs"), thinned(seen.time[near]), thinned(seen.probability[near]), "points"))
        figures = [
            Figure(_("Mean repair time"), hours(result.mttr), law_words(result.law)),
            Figure(_("Half are done in"), hours(result.median)),
            Figure(_("Nine in ten are done in"), hours(result.nine_in_ten)),
        ]
        tables = []
        if components := self.given.components:
            figures.append(Figure(_("Forecast MTTR"), hours(result.forecast_mttr), _("from the components")))
            rows = [
                [row["name"], exact(row["count"]), percent(rate / sum(self.rates)), hours(row["repair_time"])]
                for row, rate in zip(components, self.rates, strict=True)
            ]
            header = [_("Component"), pgettext_lazy("how many", "Count"), _("Share of failures"), _("Repair time")]
            tables.append(Table(_("Components"), header, rows, text_columns=1))
        words = {"share": percent(result.maintainability, 0), "time": hours(self.given.within)}
        axes = Axis(_("Hours"), from_zero=True), Axis(_("Share repaired"), limits=(0, 1.02), tick_format=".0%")
        return Report(
            gettext("%(share)s of repairs are over within %(time)s.") % words,
            figures,
            charts=[Chart(_("Maintainability M(t)"), *axes, series, wide=True)],
            tables=tables,
            method=[_("The forecast MTTR is the components' repair time, weighted by count times failure rate.")],
        )
