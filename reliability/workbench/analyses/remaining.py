"""The remaining life of units in service, and their chance of failing in the coming days."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability.reports import Figure, Report, Table, between
from reliability.reports.life import age_axis, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Rows

SHOWN = 100


class RunningUnitSerializer(Input):
    name = serializers.CharField(max_length=300, default="")
    age = inputs.Amount()
    daily_use = inputs.Amount(default=24)
    count = inputs.whole(None, 10**9, default=1)


class RemainingLifeInput(Input):
    life = inputs.LawSerializer()
    units = Rows(
        RunningUnitSerializer, _("Running units"), _("Columns: name, age, daily_use (24 if empty), count."), 20_000
    )
    days = inputs.Positive(_("Days ahead"), default=30)
    unit = inputs.time_unit()


@dataclass(frozen=True)
class UnitOutlook:
    """Nine in ten such units last longer than `remaining_low`, and one in ten longer than `remaining_high`."""

    name: str
    count: int
    age: float
    chance: float
    mean_remaining: float
    remaining_low: float
    remaining_high: float


@dataclass(frozen=True)
class Outlook:
    """The riskiest unit comes first."""

    expected_failures: float
    units: list[UnitOutlook]


class RemainingLife(Analysis[Outlook]):
    name = "remaining-life"
    topic = Topic.LIFE
    title = _("Running units")
    question = _("Which units will fail soon, and how long have they left?")
    input = RemainingLifeInput
    example = {
        "life": {"family": "weibull", "shape": 2.5, "scale": 6000},
        "units": [{"name": f"Pump {n}", "age": age} for n, age in enumerate((800, 2900, 5200, 7400), 1)],
        "unit": "h",
    }

    def compute(self) -> Outlook:
        life, rows = self.given.life, self.given.units
        age, use, count = (np.array([row[name] for row in rows]) for name in ("age", "daily_use", "count"))
        chance = life.conditional_unreliability(self.given.days * use, age)
        remaining = [life.mean_remaining(age), *(life.conditional_quantile(share, age) for share in (0.1, 0.9))]
        figures = np.column_stack([age, chance, *remaining]).tolist()
        units = [
            UnitOutlook(row["name"] or str(place), row["count"], *unit_figures)
            for place, (row, unit_figures) in enumerate(zip(rows, figures, strict=True), 1)
        ]
        return Outlook(float(chance @ count), sorted(units, key=lambda unit: -unit.chance))

    def present(self, result: Outlook) -> Report:
        first, unit, days = result.units[0], self.given.unit, number(self.given.days)
        words = {"name": first.name, "chance": percent(first.chance), "days": days}
        shown = thinned(result.units)
        notes = [f"{u.name}: {percent(u.chance)}" for u in shown]
        rows = [
            [
                u.name if u.count == 1 else f"{u.name} ({exact(u.count)})",
                *(amount(u.age, unit), percent(u.chance), amount(u.mean_remaining, unit)),
                between(number(u.remaining_low), number(u.remaining_high)),
            ]
            for u in result.units[:SHOWN]
        ]
        header = [_("Unit"), _("Age"), _("Chance of failing"), _("Mean life left"), _("Eight times in ten")]
        return Report(
            gettext("%(name)s is most at risk: its chance of failing within %(days)s days is %(chance)s.") % words,
            [
                Figure(_("Running units"), exact(sum(u.count for u in result.units))),
                Figure(_("Expected to fail"), number(result.expected_failures), _("within %s days") % days),
            ],
            charts=[
                Chart(
                    _("Chance of failing, by present age"),
                    age_axis(unit),
                    Axis(_("Within %s days") % days, from_zero=True, tick_format=".0%"),
                    [Series(_("Units"), [u.age for u in shown], [u.chance for u in shown], "points", notes=notes)],
                    wide=True,
                )
            ],
            tables=[Table(_("The units most at risk"), header, rows, text_columns=1)],
            method=[_("The chance is 1 - R(age + use) / R(age). The life law is taken as known.")],
        )
