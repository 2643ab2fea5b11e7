from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.engine.regions import Interval
from reliability.reports import Figure, Report, between
from reliability.reports.life import band_name, thinned, titled
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Numbers

MOST_READINGS = 100_000


class WearInput(Input):
    times = Numbers(_("Times"), _("Since the last renewal, in any unit."), MOST_READINGS)
    values = Numbers(_("Readings"), _("One for each time."), MOST_READINGS)
    limit = inputs.Number(_("Limit"))
    side = serializers.ChoiceField(
        [("high", _("A high limit")), ("low", _("A low limit"))],
        label=_("It is"),
        help_text=_("By default, the first reading is taken to be on its good side."),
        required=False,
    )
    model = serializers.ChoiceField(
        [("linear", _("Line")), ("exponential", _("Exponential"))], label=_("Trend"), default="linear"
    )
    confidence = inputs.confidence()
    unit = inputs.time_unit()


@dataclass(frozen=True)
class WearOutlook:
    """`wear_rate` is the slope at the last reading. A flat or improving trend has no `limit_reached_at`."""

    wear_rate: float
    limit_reached_at: float | None
    bounds: Interval | None
    remaining: float | None


class WearForecast(Analysis[WearOutlook]):
    name = "wear-forecast"
    topic = Topic.CONDITION
    title = _("Wear forecast")
    question = _("When will the readings reach their limit?")
    input = WearInput
    example = {"times": [0, 500, 1000, 1500, 2000], "values": [20, 18.6, 17.3, 15.7, 14.5], "limit": 8, "unit": "h"}

    @cached_property
    def trend(self) -> engine.WearTrend:
        given = self.given
        return engine.fit_wear(
            given.times, given.values, is_exponential=given.model == "exponential", confidence=given.confidence
        )

    def compute(self) -> WearOutlook:
        given, trend, last = self.given, self.trend, max(self.given.times)
        is_high = given.side == "high" if given.side else given.limit >= given.values[int(np.argmin(given.times))]
        rate = trend.slope * (float(trend.value(last)) if trend.is_exponential else 1)
        if not (times := trend.reaches(given.limit, 1 if is_high else -1)):
            return WearOutlook(rate, None, None, None)
        earliest, reached, latest = times
        return WearOutlook(rate, reached, (earliest, latest) if np.isfinite(earliest) else None, max(reached - last, 0))

    def present(self, result: WearOutlook) -> Report:
        given, trend, unit = self.given, self.trend, self.given.unit
        first, last = min(given.times), max(given.times)
        end = min(max(result.limit_reached_at or last, last), last + 20 * (last - first))
        times = np.linspace(first, end + 0.15 * (end - first), 80)
        seen = np.array(thinned(sorted(zip(given.times, given.values, strict=True)))).T
        series = [
            Series(band_name(given.confidence), times, trend.value(times, -1), "band", trend.value(times, 1)),
            Series(_("Trend"), times, trend.value(times)),
            Series(_("Readings"), seen[0], seen[1], "points"),
            Series(_("Limit"), [first, times[-1]], [given.limit] * 2, "dashed", colour=5),
        ]
        figures = [
            Figure(_("Rate"), number(result.wear_rate), _("per %s") % (unit or _("unit of time"))),
            Figure(_("Readings"), exact(len(given.times))),
        ]
        headline = gettext("The readings are flat or improving, so there is no date for the limit.")
        if result.limit_reached_at is not None:
            words = {"time": amount(result.limit_reached_at, unit), "left": amount(result.remaining, unit)}
            headline = (
                gettext("The limit is reached at %(time)s, which leaves %(left)s after the last reading.") % words
            )
            figures.insert(
                0,
                Figure(
                    _("Limit reached at"), words["time"], between(*map(number, result.bounds)) if result.bounds else ""
                ),
            )
        return Report(
            headline,
            figures,
            charts=[
                Chart(_("Trend and forecast"), Axis(titled(_("Time"), unit)), Axis(_("Reading")), series, wide=True)
            ],
            method=[
                _(
                    "The trend is a least-squares fit, and the band is where a single further reading should fall. A "
                    "slope that does not stand out from the scatter counts as flat. Wear often speeds up near the end."
                )
            ],
        )
