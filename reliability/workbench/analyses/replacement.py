"""Replacement and overhaul interval analyses, and the comparison of maintenance policies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal, cast

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.charts import Chart, Series
from cmms.core.display import NOTHING, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.reports.life import age_axis, survival_axis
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


@dataclass(frozen=True)
class BestInterval:
    """`interval` is null where nothing beats running to failure. Rates are costs for each unit of time."""

    interval: float | None
    cost_rate: float
    run_to_failure_cost_rate: float | None
    curve: list[CostPoint]


class Replacement(Analysis[BestInterval]):
    topic = Topic.INTERVALS
    input = ReplacementInput
    example = EXAMPLE
    solve: ClassVar[Callable[[engine.Life, engine.RepairCosts], engine.Optimum]]
    advice: ClassVar[StrOrPromise]
    never: ClassVar[StrOrPromise] = _("Run to failure: no interval costs less.")
    method: ClassVar[StrOrPromise]

    def compute(self) -> BestInterval:
        given = self.given
        best = type(self).solve(given.life, engine.RepairCosts(given.preventive_cost, given.corrective_cost))
        return BestInterval(best.interval, best.cost_rate, best.limit, cost_curve(best, given.life))

    def present(self, result: BestInterval) -> Report:
        unit, limit = self.given.unit, result.run_to_failure_cost_rate or 0
        chart = cost_chart(
            result.curve,
            CostPoint(result.interval, result.cost_rate) if result.interval else None,
            unit,
            (_("Never"), limit),
        )
        figures = [Figure(_("Never replacing"), rate(limit, unit))] if 0 < limit < np.inf else []
        if not result.interval:
            return Report(str(self.never), figures, charts=[chart], method=[self.method])
        words = {"interval": amount(result.interval, unit), "rate": rate(result.cost_rate, unit)}
        if figures:
            figures.append(Figure(_("Saving"), percent(1 - result.cost_rate / limit)))
        return Report(
            self.advice % words,
            [
                Figure(_("Best interval"), words["interval"]),
                Figure(_("Cost"), words["rate"]),
                *figures,
                Figure(_("Fail before it"), percent(float(self.given.life.unreliability(result.interval)))),
            ],
            charts=[chart],
            method=[self.method],
        )


class AgeReplacement(Replacement):
    name = "age-replacement"
    title = _("Replacement by age")
    question = _("At what age is it cheapest to replace a unit?")
    solve = engine.age_replacement
    advice = _("Replace each unit at an age of %(interval)s, for %(rate)s.")
    method = _("The age minimises (Cp R + Cc F) over the mean time in service. The count restarts at each failure.")


class BlockReplacement(Replacement):
    name = "block-replacement"
    title = _("Replacement on fixed dates")
    question = _("How often should all units be replaced, whatever their age?")
    solve = engine.block_replacement
    advice = _("Replace every unit each %(interval)s, for %(rate)s.")
    method = _("The interval T minimises (Cp + Cc H(T)) / T, where H counts the failures between two dates.")


class MinimalRepair(Replacement):
    name = "minimal-repair"
    title = _("Overhaul interval")
    question = _("How often should it be overhauled, if repairs only patch it?")
    solve = engine.minimal_repair
    advice = _("Overhaul every %(interval)s, for %(rate)s.")
    never = _("Run to failure: the failure rate does not rise enough for any overhaul to pay.")
    method = _("The interval T minimises (Cp - Cc ln R(T)) / T. A repair leaves the unit as old as it was.")


class ReliabilityIntervalInput(LifeInput):
    reliability = inputs.Share(_("Required reliability"), _("Such as 0.99."))
    unit = inputs.time_unit()


@dataclass(frozen=True)
class SafeInterval:
    """`life_used` is the mean time in service, as a share of the mean life."""

    interval: float
    life_used: float


class ReliabilityInterval(Analysis[SafeInterval]):
    name = "reliability-interval"
    topic = Topic.INTERVALS
    title = _("Interval for safety")
    question = _("By what age must it be replaced to stay reliable enough?")
    input = ReliabilityIntervalInput
    example = {"life": WEAR, "reliability": 0.99, "unit": "h"}

    def compute(self) -> SafeInterval:
        life = self.given.life
        if not (interval := float(life.age_at(-np.log(self.given.reliability)))) > 0:
            raise engine.BadData("Under this law even a new unit is less reliable than that.")
        return SafeInterval(interval, float(life.mean_uptime(interval)) / life.mean)

    def present(self, result: SafeInterval) -> Report:
        life, required, unit = self.given.life, self.given.reliability, self.given.unit
        ages = np.linspace(0, max(float(life.quantile(0.95)), 1.2 * result.interval), 100)
        series = [
            Series("R(t)", ages, life.reliability(ages)),
            Series(_("Interval"), [result.interval], [required], "optimum"),
        ]
        words = {"interval": amount(result.interval, unit), "share": percent(required, 2)}
        wears = life.hazard(result.interval) > life.hazard(result.interval / 2)
        return Report(
            gettext("Replace by an age of %(interval)s: %(share)s of the units last that long.") % words,
            [Figure(_("Interval"), words["interval"]), Figure(_("Of the mean life used"), percent(result.life_used))],
            [] if wears else [_("The failure rate does not rise with age, so a new unit is no safer than an old one.")],
            [Chart(_("Reliability R(t)"), age_axis(unit), survival_axis(), series, wide=True)],
        )


class MonitoringSerializer(Input):
    equipment_cost = inputs.Amount(_("Cost of the monitoring equipment"))
    service_life = inputs.Positive(_("Its service life"))
    cost_per_life = inputs.Amount(_("Cost of monitoring one life"))
    life_used = inputs.Positive(_("Share of a life that is used"), _("Such as 0.9."), max_value=1)


class PolicyComparisonInput(ReplacementInput):
    monitoring = MonitoringSerializer(required=False)


Policy = Literal["corrective", "systematic", "conditional"]
POLICIES = {
    "corrective": _("Run to failure"),
    "systematic": _("Replace by age"),
    "conditional": _("Monitor its condition"),
}


@dataclass(frozen=True)
class ComparedPolicies:
    """`interval` is that of the systematic policy, and null where it would be to run to failure."""

    cost_rates: dict[str, float]
    best: Policy
    interval: float | None
    curve: list[CostPoint]


class PolicyComparison(Analysis[ComparedPolicies]):
    name = "policy-comparison"
    topic = Topic.INTERVALS
    title = _("Three policies")
    question = _("Run to failure, replace by age, or monitor its condition?")
    input = PolicyComparisonInput
    example = EXAMPLE | {
        "monitoring": {"equipment_cost": 8000, "service_life": 400_000, "cost_per_life": 120, "life_used": 0.9}
    }

    def compute(self) -> ComparedPolicies:
        given, mean = self.given, self.given.life.mean
        by_age = engine.age_replacement(given.life, engine.RepairCosts(given.preventive_cost, given.corrective_cost))
        rates = {"corrective": by_age.limit, "systematic": by_age.cost_rate}
        if watch := given.monitoring:
            monitoring = watch["equipment_cost"] / watch["service_life"] * mean + watch["cost_per_life"]
            rates["conditional"] = (given.preventive_cost + monitoring) / (watch["life_used"] * mean)
        best = cast("Policy", min(rates, key=rates.__getitem__))
        return ComparedPolicies(rates, best, by_age.interval, cost_curve(by_age, given.life))

    def present(self, result: ComparedPolicies) -> Report:
        unit, rates = self.given.unit, result.cost_rates
        point = CostPoint(result.interval, rates["systematic"]) if result.interval else None
        chart = cost_chart(result.curve, point, unit, (POLICIES["corrective"], rates["corrective"]))
        if "conditional" in rates:
            level = Series(
                POLICIES["conditional"], [0, result.curve[-1].interval], [rates["conditional"]] * 2, colour=2
            )
            chart = Chart(chart.title, chart.x, chart.y, [*chart.series, level], wide=True)
        rows: list[list[StrOrPromise]] = [
            [
                POLICIES[name],
                amount(result.interval, unit) if name == "systematic" else NOTHING,
                rate(cost, unit),
                percent(1 - cost / rates["corrective"]),
            ]
            for name, cost in rates.items()
        ]
        words = {"policy": POLICIES[result.best], "rate": rate(rates[result.best], unit)}
        header = [_("Policy"), _("Interval"), _("Cost"), _("Saving")]
        return Report(
            gettext("%(policy)s: at %(rate)s it is the cheapest policy.") % words,
            charts=[chart],
            tables=[Table(_("The policies"), header, rows, list(rates).index(result.best), text_columns=1)],
            method=[_("Monitoring is taken to catch every failure in time.")],
        )
