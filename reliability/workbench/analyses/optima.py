"""The inputs and cost charts shared by the analyses that seek a best interval."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports.life import titled
from reliability.workbench.analyses import inputs

WEAR = {"family": "weibull", "shape": 2.5, "scale": 10_000}
EXAMPLE = {"life": WEAR, "preventive_cost": 400, "corrective_cost": 3000, "unit": "h"}
POINTS = 100


class LifeInput(Input):
    life = inputs.LawSerializer()


class ReplacementInput(LifeInput):
    preventive_cost = inputs.Positive(_("Cost of planned work"))
    corrective_cost = inputs.Positive(_("Cost of a failure"), _("With its downtime."))
    unit = inputs.time_unit()


@dataclass(frozen=True)
class CostPoint:
    interval: float
    cost_rate: float


@np.errstate(all="ignore")
def cost_curve(best: engine.Optimum, life: engine.Life) -> list[CostPoint]:
    reach = 3 * best.interval if best.interval else max(float(life.quantile(0.95)), 2 * life.mean)
    ages = np.linspace(reach / POINTS, reach, POINTS)
    ages = np.unique(np.append(ages, best.interval)) if best.interval else ages
    return [CostPoint(*point) for point in np.column_stack([ages, best.cost(ages)]).tolist()]


def rate(cost_rate: float, unit: str) -> str:
    return _("%(money)s per %(unit)s") % {"money": rough_money(cost_rate), "unit": unit or _("unit of time")}


def cost_chart(
    curve: list[CostPoint], best: CostPoint | None, unit: str, baseline: tuple[StrOrPromise, float] | None = None
) -> Chart:
    """Chart the cost against the interval. Short intervals cost without limit, so the top of the chart is cut."""
    ages, costs = [point.interval for point in curve], [point.cost_rate for point in curve]
    series, top = [Series(_("Cost"), ages, costs)], 2.5 * float(np.nanmin(costs))
    if baseline and np.isfinite(baseline[1]):
        series.append(Series(baseline[0], [0, ages[-1]], [baseline[1]] * 2, "dashed"))
        top = max(top, min(1.25 * baseline[1], 4 * top))
    if best:
        series.append(Series(_("Best interval"), [best.interval], [best.cost_rate], "optimum"))
    across = Axis(titled(_("Interval"), unit), from_zero=True)
    up = Axis(_("Cost per %s") % (unit or _("unit of time")), limits=(0, top))
    return Chart(_("Cost of each interval"), across, up, series, wide=True)
