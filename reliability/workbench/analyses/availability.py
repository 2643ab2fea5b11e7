"""The availability of one repairable item, from its MTBF and MTTR."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import hours, number, percent
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic


class AvailabilityInput(Input):
    mtbf = inputs.Positive(_("MTBF in hours"))
    mttr = inputs.Positive(_("MTTR in hours"))
    mission = inputs.Positive(_("Length of a mission"), default=168)
    allowed_repair = inputs.Amount(_("Repair time that a mission allows"), default=4)
    period = inputs.Positive(_("Period for the count of repairs"), default=8760)


@dataclass(frozen=True)
class AvailabilityOutlook:
    """`curve` is A(t) at `times`, for an item that works at time 0."""

    availability: float
    mission_availability: float
    expected_repairs: float
    times: list[float]
    curve: list[float]


class Availability(Analysis[AvailabilityOutlook]):
    name = "availability"
    topic = Topic.REPAIRS
    title = _("Availability")
    question = _("How likely is it to be working when needed?")
    input = AvailabilityInput
    example = {"mtbf": 420, "mttr": 9}

    def compute(self) -> AvailabilityOutlook:
        given = self.given
        item = engine.Repairable(given.mtbf, given.mttr)
        times = np.linspace(0, 6 / item.settling_rate, 61)
        mission, repairs = (
            item.mission_availability(given.mission, given.allowed_repair),
            item.expected_repairs(given.period),
        )
        return AvailabilityOutlook(item.steady, mission, repairs, times.tolist(), item.availability(times).tolist())

    def present(self, result: AvailabilityOutlook) -> Report:
        given, ends = self.given, [result.times[0], result.times[-1]]
        mission = _("of %(mission)s, with %(repair)s for a repair") % {
            "mission": hours(given.mission),
            "repair": hours(given.allowed_repair),
        }
        series = [
            Series("A(t)", result.times, result.curve),
            Series(_("In the long run"), ends, [result.availability] * 2, "dashed"),
        ]
        axes = (
            Axis(_("Hours since it was last seen working"), from_zero=True),
            Axis(_("Availability"), tick_format=".1%"),
        )
        return Report(
            gettext("In the long run it is working %s of the time.") % percent(result.availability),
            [
                Figure(_("Availability"), percent(result.availability, 2)),
                Figure(_("Mission availability"), percent(result.mission_availability), mission),
                Figure(_("Expected repairs"), number(result.expected_repairs), _("in %s") % hours(given.period)),
            ],
            charts=[Chart(_("Availability A(t)"), *axes, series, wide=True)],
            method=[_("Failures and repairs come at constant rates. Mission availability is R(T) + F(T) M(t).")],
        )
