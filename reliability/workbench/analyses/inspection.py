"""Inspection interval analyses: by least cost, by most profit, and for hidden failures."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, percent
from equipment.units import amount
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.reports.life import age_axis, survival_axis, titled
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.optima import (
    EXAMPLE,
    WEAR,
    CostPoint,
    LifeInput,
    ReplacementInput,
    cost_chart,
    cost_curve,
    rate,
)


def inspection_cost() -> inputs.Positive:
    return inputs.Positive(_("Cost of an inspection"))


class InspectionScheduleInput(ReplacementInput):
    inspection_cost = inspection_cost()
    count = inputs.whole(_("Inspections to list"), 1000, default=10)


@dataclass(frozen=True)
class InspectionAges:
    """`probability` is the chance of failing between two inspections. `times` count from the last renewal."""

    probability: float
    times: list[float]
    cost_rate: float
    run_to_failure_cost_rate: float


class InspectionSchedule(Analysis[InspectionAges]):
    name = "inspection-schedule"
    topic = Topic.INTERVALS
    title = _("Inspection schedule")
    question = _("At what ages should it be inspected?")
    input = InspectionScheduleInput
    example = EXAMPLE | {"inspection_cost": 80}

    def cost_rate(self, probability: float | np.ndarray) -> np.ndarray:
        given = self.given
        costs = engine.RepairCosts(given.preventive_cost, given.corrective_cost)
        return engine.inspected_cost_rate(given.life, probability, given.inspection_cost, costs)

    def compute(self) -> InspectionAges:
        given = self.given
        costs = engine.RepairCosts(given.preventive_cost, given.corrective_cost)
        chance = engine.inspection_probability(given.inspection_cost, costs)
        times = engine.inspection_times(given.life, chance, given.count).tolist()
        return InspectionAges(chance, times, float(self.cost_rate(chance)), costs.corrective / given.life.mean)

    def present(self, result: InspectionAges) -> Report:
        life, unit, times = self.given.life, self.given.unit, result.times
        ages, chances = np.linspace(0, 1.15 * times[-1], 100), np.linspace(0.2, 4, 77) * result.probability
        chances = chances[chances < 1]
        marks = [
            Series("R(t)", ages, life.reliability(ages)),
            Series(_("Inspections"), times, life.reliability(times), "points"),
        ]
        costs = [
            Series(_("Cost"), chances, self.cost_rate(chances)),
            Series(_("Best"), [result.probability], [result.cost_rate], "optimum"),
        ]
        between = Axis(_("Chance of failing between inspections"), from_zero=True, tick_format=".0%")
        rows = [
            [exact(number), amount(time, unit), amount(gap, unit)]
            for number, (time, gap) in enumerate(zip(times, np.diff(times, prepend=0), strict=True), 1)
        ]
        words = {"first": amount(times[0], unit), "chance": percent(result.probability)}
        pays = result.cost_rate < result.run_to_failure_cost_rate
        return Report(
            gettext("Inspect first at %(first)s, and then whenever the risk since has grown to %(chance)s.") % words,
            [
                Figure(_("Cost"), rate(result.cost_rate, unit)),
                Figure(_("Run to failure"), rate(result.run_to_failure_cost_rate, unit)),
            ],
            [] if pays else [_("Even this schedule costs more than running to failure.")],
            [
                Chart(_("The inspections"), age_axis(unit), survival_axis(), marks),
                Chart(
                    _("Cost of each schedule"),
                    between,
                    Axis(_("Cost per %s") % (unit or _("unit of time")), from_zero=True),
                    costs,
                ),
            ],
            [Table(_("Schedule"), [_("Inspection"), _("Age"), _("Since the last")], rows)],
            [
                _(
                    "With p = sqrt(Ci / (Cc - Cp)), inspection i falls where R = (1 - p)^i. The schedule restarts at "
                    "each renewal. It assumes that an inspection finds a failure that is on its way."
                )
            ],
        )


class InspectionProfitInput(LifeInput):
    profit_rate = inputs.Positive(_("Profit in a unit of time"), _("While it works."))
    inspection_cost = inspection_cost()
    repair_cost = inputs.Amount(_("Cost of a repair"))
    unit = inputs.time_unit()


@dataclass(frozen=True)
class ProfitPoint:
    interval: float
    net_profit_rate: float


@dataclass(frozen=True)
class MostProfit:
    """`interval` is null where no interval makes a profit."""

    interval: float | None
    net_profit_rate: float
    curve: list[ProfitPoint]


class InspectionProfit(Analysis[MostProfit]):
    name = "inspection-profit"
    topic = Topic.INTERVALS
    title = _("Inspection for profit")
    question = _("Which inspection interval earns most?")
    input = InspectionProfitInput
    example = {"life": WEAR, "profit_rate": 12, "inspection_cost": 1600, "repair_cost": 20_000, "unit": "h"}

    def compute(self) -> MostProfit:
        given = self.given
        best = engine.inspection_profit(given.life, given.profit_rate, given.inspection_cost, given.repair_cost)
        curve = [ProfitPoint(point.interval, -point.cost_rate) for point in cost_curve(best, given.life)]
        return MostProfit(best.interval, 0 - best.cost_rate, curve)

    def present(self, result: MostProfit) -> Report:
        unit, profits = self.given.unit, [point.net_profit_rate for point in result.curve]
        series = [Series(_("Net profit"), [point.interval for point in result.curve], profits)]
        headline = gettext("No interval makes a profit: a life earns less than its inspection and repair cost.")
        if result.interval:
            series.append(Series(_("Best interval"), [result.interval], [result.net_profit_rate], "optimum"))
            words = {"interval": amount(result.interval, unit), "rate": rate(result.net_profit_rate, unit)}
            headline = gettext("Inspect every %(interval)s, and earn %(rate)s.") % words
        limits = (0, 1.2 * max(profits)) if result.interval else (3 * float(np.median(profits)), 0)
        axes = Axis(titled(_("Interval"), unit), from_zero=True), Axis(_("Net profit"), limits=limits)
        return Report(
            headline,
            charts=[Chart(_("Profit of each interval"), *axes, series, wide=True)],
            method=[
                _("A failed unit earns nothing until the next inspection, which leaves every unit as good as new.")
            ],
        )


class InspectionCostInput(LifeInput):
    inspection_cost = inspection_cost()
    undetected_cost_rate = inputs.Positive(_("Cost of a unit of time failed"), _("While nobody knows."))
    repair_cost = inputs.Amount(_("Cost of a repair"))
    unit = inputs.time_unit()


@dataclass(frozen=True)
class HiddenFailureInterval:
    """`interval` is null where leaving it failed costs less than any inspection."""

    interval: float | None
    cost_rate: float
    availability: float | None
    curve: list[CostPoint]


class InspectionCost(Analysis[HiddenFailureInterval]):
    name = "inspection-cost"
    topic = Topic.INTERVALS
    title = _("Hidden failures")
    question = _("How often should something be tested whose failure goes unnoticed?")
    input = InspectionCostInput
    example = {
        "life": {"family": "exponential", "mean": 2000},
        **{"inspection_cost": 50, "undetected_cost_rate": 8, "repair_cost": 900, "unit": "h"},
    }

    def compute(self) -> HiddenFailureInterval:
        given, life = self.given, self.given.life
        best = engine.hidden_failure_cost(life, given.inspection_cost, given.undetected_cost_rate, given.repair_cost)
        working = best.interval and life.mean / (
            best.interval * float(engine.inspections_in_a_life(life, best.interval))
        )
        return HiddenFailureInterval(best.interval, best.cost_rate, working, cost_curve(best, life))

    def present(self, result: HiddenFailureInterval) -> Report:
        unit, point = self.given.unit, CostPoint(result.interval, result.cost_rate) if result.interval else None
        words = {"interval": amount(result.interval, unit), "rate": rate(result.cost_rate, unit)}
        return Report(
            gettext("Test it every %(interval)s, for %(rate)s.") % words
            if point
            else gettext("Do not test it: leaving it failed costs less than finding and repairing it."),
            [Figure(_("Cost"), words["rate"]), Figure(_("Working"), percent(result.availability), _("of the time"))],
            charts=[cost_chart(result.curve, point, unit)],
            method=[_("A failure is found at the next test, and the repair leaves the unit as good as new.")],
        )
