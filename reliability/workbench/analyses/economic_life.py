from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number, rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Numbers

MOST_YEARS = 100


class ChallengerSerializer(Input):
    purchase_cost = inputs.Amount(_("Price of a better new machine"))
    first_year_cost = inputs.Amount(_("Its running cost in the first year"))
    yearly_rise = inputs.Amount(_("The rise of that cost each year"))


class EconomicLifeInput(Input):
    purchase_cost = inputs.Amount(_("Purchase cost"))
    discount_rate = inputs.Amount(_("Discount rate"), _("0.08 is 8 per cent."), default=0, max_value=10)
    running_costs = Numbers(_("Running cost in each year"), _("From its first year, for up to 100."), MOST_YEARS)
    resale_values = Numbers(_("Resale value after each year"), _("Leave empty for none."), MOST_YEARS, required=False)
    age = inputs.whole(
        _("Its age now, in years"), MOST_YEARS, min_value=0, required=False, help_text=_("To ask: keep or replace?")
    )
    challenger = ChallengerSerializer(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        years = len(attrs["running_costs"])
        if len(attrs.setdefault("resale_values", [0] * years)) != years:
            raise serializers.ValidationError(
                {"resale_values": gettext("Give one for each year of the running costs.")}
            )
        if attrs.get("age", 0) >= years:
            raise serializers.ValidationError({"age": gettext("The running costs must reach beyond this age.")})
        return attrs


@dataclass(frozen=True)
class KeepOrReplace:
    """The least annual cost of keeping it further, and of a new machine: the challenger, or else its like."""

    keep: bool
    further_years: int
    keeping_cost: float
    replacing_cost: float


@dataclass(frozen=True)
class BestServiceLife:
    """The adverse minimum leaves out the first year's running cost. The life-cycle cost is a present value."""

    years: int
    annual_cost: float
    adverse_minimum: float
    life_cycle_cost: float
    annual_costs: list[float]
    decision: KeepOrReplace | None


class EconomicLife(Analysis[BestServiceLife]):
    name = "economic-life"
    topic = Topic.FUTURE
    title = _("Economic life")
    question = _("Keep it or replace it?")
    input = EconomicLifeInput
    example = {
        "running_costs": [4000, 5500, 7500, 10_000, 13_500, 18_000, 24_000],
        "resale_values": [34_000, 25_000, 19_000, 14_000, 10_000, 7000, 5000],
        **{"purchase_cost": 50_000, "discount_rate": 0.1, "age": 3},
    }

    def compute(self) -> BestServiceLife:
        given, rate = self.given, self.given.discount_rate
        running, resale = np.array(given.running_costs), np.array(given.resale_values)
        costs = engine.annual_costs(given.purchase_cost, running, resale, rate)
        years, least, decision = int(costs.argmin()) + 1, float(costs.min()), None
        if given.age is not None:
            replacing, worth = least, resale[given.age - 1] if given.age else given.purchase_cost
            if new := given.challenger:
                rising = new["first_year_cost"] + new["yearly_rise"] * np.arange(MOST_YEARS)
                replacing = float(engine.annual_costs(new["purchase_cost"], rising, np.zeros(MOST_YEARS), rate).min())
            keeping = engine.annual_costs(worth, running[given.age :], resale[given.age :], rate)
            # The last year up to which keeping it has, in present value, saved the most.
            gains = (replacing - keeping) * np.cumsum((1 + rate) ** -np.arange(1.0, len(keeping) + 1))
            keep = bool(keeping.min() <= replacing)
            more_years = int(gains.argmax()) + 1 if keep else 0
            decision = KeepOrReplace(keep, more_years, float(keeping.min()), replacing)
        whole = least * float(np.sum((1 + rate) ** -np.arange(1.0, years + 1)))
        return BestServiceLife(years, least, least - float(running[0]), whole, costs.tolist(), decision)

    def present(self, result: BestServiceLife) -> Report:
        given, years, decision = self.given, range(1, len(result.annual_costs) + 1), result.decision
        words = {"years": exact(result.years), "cost": rough_money(result.annual_cost)}
        headline = gettext("It costs least if replaced after year %(years)s: %(cost)s a year.") % words
        figures = [
            Figure(_("Economic life in years"), words["years"]),
            Figure(_("Life-cycle cost"), rough_money(result.life_cycle_cost), _("in today's money")),
            Figure(_("Adverse minimum"), rough_money(result.adverse_minimum), _("a year")),
        ]
        if decision:
            verdict = (
                gettext("Keep it. Further years: %s.") % decision.further_years
                if decision.keep
                else gettext("Replace it now.")
            )
            headline = f"{verdict} {headline}"
            figures += [
                Figure(_("Keeping it"), rough_money(decision.keeping_cost), _("a year")),
                Figure(_("A new one"), rough_money(decision.replacing_cost), _("a year")),
            ]
        series = [
            Series(_("Equivalent annual cost"), years, result.annual_costs),
            Series(_("Running cost"), years, given.running_costs, "dashed"),
            Series(_("Best"), [result.years], [result.annual_cost], "optimum"),
        ]
        columns = zip(years, given.running_costs, given.resale_values, result.annual_costs, strict=True)
        header = [_("Year"), _("Running cost"), _("Resale value"), _("Equivalent annual cost")]
        return Report(
            headline,
            figures,
            [_("The cost is still falling in the last year given, so the economic life may be longer.")]
            * (result.years == years[-1]),
            [
                Chart(
                    _("Cost of each service life"),
                    Axis(_("Years"), tick_format="d"),
                    Axis(_("Cost a year"), from_zero=True),
                    series,
                    wide=True,
                )
            ],
            [Table(_("By year"), header, [[number(value, 5) for value in row] for row in columns], result.years - 1)],
            [
                _(
                    "Cash flows at each year's end. The equivalent annual cost spreads their present value evenly "
                    "over the years."
                )
            ],
        )
