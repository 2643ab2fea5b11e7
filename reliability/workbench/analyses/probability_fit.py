from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.display import number, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.assessments.figures import POOR_FIT_BELOW
from reliability.reports import Figure, Report, Table
from reliability.reports.life import probability_plot, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import life_data, observations
from reliability.workbench.analyses.table_inputs import Rows

MOST_POINTS = 10_000


class PointSerializer(Input):
    time = inputs.Positive()
    probability = inputs.Share()


class ClassSerializer(Input):
    low = inputs.Amount()
    high = inputs.Positive()
    count = inputs.whole(None, 10**9, min_value=0)


class ProbabilityFitInput(Input):
    classes = Rows(ClassSerializer, _("Classes"), _("Columns: low, high, count."), MOST_POINTS, required=False)
    points = Rows(PointSerializer, _("Or points"), _("Columns: time, probability."), MOST_POINTS, required=False)
    sample_size = inputs.whole(_("Lives behind the points"), 10**12, required=False)
    observations = observations(required=False)
    unit = inputs.time_unit()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        inputs.one_of(attrs, "classes", "points", "observations")
        if "sample_size" in attrs and "points" not in attrs:
            raise serializers.ValidationError({"sample_size": gettext("Only points need it. Leave it empty.")})
        return attrs


@dataclass(frozen=True)
class PlottedPoint:
    time: float
    probability: float
    fitted: float


@dataclass(frozen=True)
class ProbabilityLine:
    """The classic Kolmogorov-Smirnov test accepts above 0.05. It flatters a law that was fitted to the same points."""

    life: engine.Life
    mean_life: float
    correlation: float
    sample_size: int
    ks_distance: float
    ks_probability: float
    accepted: bool
    points: list[PlottedPoint]


class ProbabilityFit(Analysis[ProbabilityLine]):
    name = "probability-fit"
    topic = Topic.LIFE
    title = _("Probability paper")
    question = _("Which Weibull line runs through points, classes or lives?")
    input = ProbabilityFitInput
    example = {
        "classes": [{"low": 100 * i, "high": 100 * i + 100, "count": n} for i, n in enumerate([3, 6, 6, 3, 5, 5, 2])],
        "unit": "h",
    }

    def _positions(self) -> tuple[engine.Positions, int]:
        given = self.given
        if given.classes:
            low, high, count = ([row[name] for row in given.classes] for name in ("low", "high", "count"))
            return engine.class_positions(low, high, count), sum(count)
        if given.points:
            time, probability = (np.array([row[name] for row in given.points]) for name in ("time", "probability"))
            return engine.Positions(time, probability), given.sample_size or len(time)
        data = life_data(given.observations)
        return engine.plotting_positions(data), data.failures

    def compute(self) -> ProbabilityLine:
        positions, size = self._positions()
        line = engine.rank_regression(positions, size)
        points = np.column_stack([positions.time, positions.probability, line.life.unreliability(positions.time)])
        return ProbabilityLine(
            line.life,
            line.life.mean,
            line.correlation,
            size,
            line.ks_distance,
            line.ks_probability,
            line.ks_probability > POOR_FIT_BELOW,
            [PlottedPoint(*row) for row in sorted(points.tolist())],
        )

    def present(self, result: ProbabilityLine) -> Report:
        law, unit = result.life.law(), self.given.unit
        words = {"shape": number(law["shape"]), "scale": amount(law["scale"], unit)}
        if result.accepted:
            headline = gettext("A Weibull line with shape %(shape)s and scale %(scale)s follows the points.") % words
        else:
            headline = gettext("The best line, with shape %(shape)s and scale %(scale)s, misses the points.") % words
        positions = engine.Positions(*np.array([(point.time, point.probability) for point in result.points]).T)
        rows = [
            [number(p.time, 5), percent(p.probability), percent(p.fitted), number(abs(p.probability - p.fitted), 2)]
            for p in thinned(result.points, 60)
        ]
        return Report(
            headline,
            [
                Figure(_("Shape"), words["shape"]),
                Figure(_("Scale"), words["scale"]),
                Figure(_("Mean life"), amount(result.mean_life, unit)),
                Figure(_("Correlation"), number(result.correlation)),
                Figure(
                    _("Largest gap"), number(result.ks_distance), _("Probability %s") % percent(result.ks_probability)
                ),
            ],
            charts=[probability_plot(positions, result.life, engine.FAMILIES["weibull"], unit)],
            tables=[Table(_("The points"), [_("Age"), _("Share failed"), _("On the line"), _("Gap")], rows)],
            method=[
                _(
                    "The line is the least-squares fit of ln ln (1 / R) on ln t. The classic Kolmogorov-Smirnov test "
                    "accepts it above 5 per cent. That test flatters a fitted line, so for lives prefer the life fit."
                )
            ],
        )
