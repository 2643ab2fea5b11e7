"""The spares needed to reach a service level."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number, percent
from equipment.operation import Floats
from equipment.units import amount
from reliability import engine
from reliability.reports import Figure, Report
from reliability.reports.life import thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.optima import LifeInput


class StockServiceInput(LifeInput):
    horizon = inputs.Positive(_("Time to cover"), _("In the unit of the life."))
    units = inputs.whole(_("Units in service"), 1_000_000)
    service_level = inputs.Share(_("Chance that the spares suffice"), _("Such as 0.95."), max_value=0.999_999_9)
    units_per_machine = inputs.whole(_("Units on one machine"), 1_000_000, default=1)
    repair_time = inputs.Positive(
        _("Repair time"), _("Only to size a pool of spares that are repaired."), required=False
    )
    unit = inputs.time_unit()


@dataclass(frozen=True)
class Cover:
    level: int
    achieved: float


@dataclass(frozen=True)
class SparesForService:
    """`level` is for one central store. `separate_total` gives each machine a store with the same service level."""

    level: int
    achieved: float
    mean_demand: float
    per_machine: Cover
    separate_total: int
    repair_pool: Cover | None
    curve: list[Cover]


def cover(demand: Floats, service_level: float) -> Cover:
    covered = np.minimum(np.cumsum(demand), 1)
    level = min(int(np.searchsorted(covered, service_level - 1e-12)), len(covered) - 1)
    return Cover(level, float(covered[level]))


class StockService(Analysis[SparesForService]):
    name = "stock-service"
    topic = Topic.STOCK
    title = _("Stock level by service")
    question = _("How many spares last through a period, and is one store enough?")
    input = StockServiceInput
    example = {
        "life": {"family": "weibull", "shape": 1.505, "scale": 360.95},
        **{"horizon": 400, "units": 10, "service_level": 0.9, "repair_time": 72, "unit": "h"},
    }

    def compute(self) -> SparesForService:
        given, pool = self.given, None

        def demand(units: int) -> Floats:
            return engine.renewal_demand(given.life, [0], given.horizon, [units])

        each = min(given.units_per_machine, given.units)
        whole, per_machine = demand(given.units), cover(demand(each), given.service_level)
        machines, rest = divmod(given.units, each)
        separate = machines * per_machine.level + (cover(demand(rest), given.service_level).level if rest else 0)
        if given.repair_time:
            # By Palm's theorem the units away for repair are Poisson, whatever the law of the repair time.
            pool = cover(engine.poisson_demand(given.units * given.repair_time / given.life.mean), given.service_level)
        best, covered = cover(whole, given.service_level), np.minimum(np.cumsum(whole), 1)
        levels = range(min(cover(whole, 0.001).level, best.level), max(cover(whole, 0.999).level, best.level) + 1)
        curve = [Cover(level, float(covered[level])) for level in thinned(levels, 60)]
        return SparesForService(
            best.level, best.achieved, float(whole @ np.arange(len(whole))), per_machine, separate, pool, curve
        )

    def present(self, result: SparesForService) -> Report:
        words = {
            "level": exact(result.level),
            "chance": percent(result.achieved),
            "horizon": amount(self.given.horizon, self.given.unit),
        }
        figures = [
            Figure(_("One central store"), words["level"], _("Mean demand %s") % number(result.mean_demand)),
            Figure(
                _("A store at each machine"), exact(result.separate_total), _("%s at each") % result.per_machine.level
            ),
        ]
        if pool := result.repair_pool:
            figures.append(
                Figure(
                    _("Pool of repaired spares"), exact(pool.level), _("enough %s of the time") % percent(pool.achieved)
                )
            )
        series = [
            Series(_("Chance that they suffice"), [c.level for c in result.curve], [c.achieved for c in result.curve]),
            Series(_("Level"), [result.level], [result.achieved], "optimum"),
        ]
        axes = Axis(_("Spares"), tick_format=",d"), Axis(_("Chance"), limits=(0, 1.04), tick_format=".0%")
        return Report(
            gettext("Keep %(level)s in one store: they last %(horizon)s with a chance of %(chance)s.") % words,
            figures,
            charts=[Chart(_("Service of each stock level"), *axes, series, wide=True)],
            method=[_("All units start new, and each that fails is replaced at once. Their failures are convolved.")],
        )
