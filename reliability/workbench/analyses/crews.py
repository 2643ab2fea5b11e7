"""Crew size, staffing and outsourcing analyses."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series, bar_chart
from cmms.core.display import exact, hours, money, number, percent, rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Rows

MOST_MACHINES = 2000


class RatesInput(Input):
    failure_rate = inputs.Positive(_("Failures of one machine in an hour"), _("1 / MTBF."))
    repair_rate = inputs.Positive(_("Repairs by one crew in an hour"), _("1 / MTTR."))


class CrewSizeInput(RatesInput):
    machines = inputs.whole(_("Machines"), MOST_MACHINES, help_text=_("Up to 2,000."))
    wage = inputs.Amount(_("Cost of a repairer for an hour"))
    downtime_cost = inputs.Amount(_("Cost of a machine down for an hour"))


@dataclass(frozen=True)
class CrewOption:
    crew: int
    machines_down: float
    cost_rate: float
    utilisation: float


@dataclass(frozen=True)
class BestCrew:
    crew: int
    cost_rate: float
    machines_down: float
    options: list[CrewOption]


class CrewSize(Analysis[BestCrew]):
    name = "crew-size"
    topic = Topic.PEOPLE
    title = _("Crew size")
    question = _("How many repairers should be on a shift?")
    input = CrewSizeInput
    example = {"machines": 6, "failure_rate": 0.01, "repair_rate": 0.1, "wage": 15, "downtime_cost": 120}

    def compute(self) -> BestCrew:
        given, options = self.given, []
        for crew, down in enumerate(
            engine.machines_down(given.machines, given.failure_rate, given.repair_rate).tolist(), 1
        ):
            busy = min((given.machines - down) * given.failure_rate / given.repair_rate / crew, 1)
            options.append(CrewOption(crew, down, given.downtime_cost * down + given.wage * crew, busy))
        best = min(options, key=lambda option: option.cost_rate)
        return BestCrew(best.crew, best.cost_rate, best.machines_down, options)

    def present(self, result: BestCrew) -> Report:
        near = result.options[max(result.crew - 6, 0) : result.crew + 5]
        series = [
            Series(_("Cost"), [option.crew for option in near], [option.cost_rate for option in near]),
            Series(_("Best"), [result.crew], [result.cost_rate], "optimum"),
        ]
        rows = [[exact(o.crew), number(o.machines_down), percent(o.utilisation), money(o.cost_rate)] for o in near]
        header = [_("Repairers"), _("Machines down"), _("Busy"), _("Cost an hour")]
        words = {"crew": exact(result.crew), "cost": money(result.cost_rate), "down": number(result.machines_down)}
        return Report(
            gettext("A crew of %(crew)s costs least: %(cost)s an hour, with %(down)s machines down on average.")
            % words,
            charts=[
                Chart(_("Cost of each crew size"), Axis(header[0], tick_format="d"), Axis(header[3]), series, wide=True)
            ],
            tables=[Table(_("Sizes near the best"), header, rows, result.crew - near[0].crew)],
            method=[_("Machines fail and are repaired at constant rates, and wait when all the repairers are busy.")],
        )


class TradeHoursSerializer(Input):
    trade = serializers.CharField(max_length=200)
    hours = inputs.Amount(max_value=1e12)


class RoundsSerializer(Input):
    machines = inputs.whole(_("Machines on rounds"), 10**6)
    shifts = inputs.whole(_("Shifts"), 10)
    machines_per_worker = inputs.Positive(_("Machines that one worker looks after"))


class StaffingInput(Input):
    trades = Rows(TradeHoursSerializer, _("Hours of work in a year"), _("Columns: trade, hours."), 200, required=False)
    hours_per_worker = inputs.Number(_("Hours that a worker has in a year"), default=1700, min_value=1)
    norm_coefficient = inputs.Number(
        _("Norm coefficient"), _("Above 1 if work takes less than its standard time."), default=1, min_value=0.01
    )
    rounds = RoundsSerializer(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.keys() & {"trades", "rounds"}:
            raise serializers.ValidationError({"trades": gettext("Give hours by trade, rounds, or both.")})
        return attrs


@dataclass(frozen=True)
class TradeStaff:
    trade: str
    hours: float | None
    needed: float
    workers: int


@dataclass(frozen=True)
class Staff:
    workers: int
    trades: list[TradeStaff]


class Staffing(Analysis[Staff]):
    name = "staffing"
    topic = Topic.PEOPLE
    title = _("Staffing")
    question = _("How many people does each trade need next year?")
    input = StaffingInput
    example = {
        "trades": [{"trade": "Fitter", "hours": 9400}, {"trade": "Electrician", "hours": 3100}],
        "rounds": {"machines": 60, "shifts": 3, "machines_per_worker": 45},
    }

    def compute(self) -> Staff:
        given = self.given
        needs = [
            (r["trade"], r["hours"], r["hours"] / (given.hours_per_worker * given.norm_coefficient))
            for r in given.trades or ()
        ]
        if rounds := given.rounds:
            needs.append(
                (gettext("Rounds"), None, rounds["machines"] * rounds["shifts"] / rounds["machines_per_worker"])
            )
        trades = [TradeStaff(trade, work, needed, math.ceil(round(needed, 9))) for trade, work, needed in needs]
        return Staff(sum(need.workers for need in trades), trades)

    def present(self, result: Staff) -> Report:
        rows = [[need.trade, hours(need.hours), number(need.needed), number(need.workers, 9)] for need in result.trades]
        return Report(
            gettext("The work takes %s people, with each trade rounded up.") % number(result.workers, 9),
            charts=[bar_chart(_("People by trade"), {need.trade: need.needed for need in result.trades}, _("People"))],
            tables=[Table(_("By trade"), [_("Trade"), _("Hours"), _("Needed"), _("People")], rows, text_columns=1)],
            method=[
                _(
                    "People = hours / (a worker's hours x the norm coefficient). For rounds, machines x shifts / "
                    "machines per worker."
                )
            ],
        )


class OutsourcingInput(Input):
    fixed_cost = inputs.Amount(_("Yearly cost of own staff and workshop"))
    own_job_cost = inputs.Amount(_("Further cost of a job done in house"), default=0)
    contractor_job_cost = inputs.Positive(_("A contractor's price for a job"))
    jobs = inputs.Amount(_("Jobs a year"))


@dataclass(frozen=True)
class BreakEven:
    """`break_even_jobs` is null where a contractor is cheaper at any number."""

    break_even_jobs: float | None
    own_cost: float
    contractor_cost: float


class Outsourcing(Analysis[BreakEven]):
    name = "outsourcing"
    topic = Topic.PEOPLE
    title = _("Own staff or a contractor")
    question = _("From how many jobs a year does own staff cost less?")
    input = OutsourcingInput
    example = {"fixed_cost": 52_000, "own_job_cost": 90, "contractor_job_cost": 610, "jobs": 140}

    def compute(self) -> BreakEven:
        given = self.given
        margin = given.contractor_job_cost - given.own_job_cost
        in_house, bought = given.fixed_cost + given.own_job_cost * given.jobs, given.contractor_job_cost * given.jobs
        return BreakEven(given.fixed_cost / margin if margin > 0 else None, in_house, bought)

    def present(self, result: BreakEven) -> Report:
        given, even = self.given, result.break_even_jobs
        jobs = np.array([0, 1.4 * max(given.jobs, even or 0, 1)])
        series = [
            Series(_("Own staff"), jobs, given.fixed_cost + given.own_job_cost * jobs),
            Series(_("Contractor"), jobs, given.contractor_job_cost * jobs, colour=1),
            *([] if even is None else [Series(_("Break-even"), [even], [even * given.contractor_job_cost], "optimum")]),
        ]
        words = {"even": number(even), "jobs": number(given.jobs)}
        headline = gettext("Own staff costs less from %(even)s jobs a year, and you have %(jobs)s.") % words
        return Report(
            gettext("A contractor costs less at any number of jobs.") if even is None else headline,
            [
                Figure(_("Own staff"), rough_money(result.own_cost), _("a year")),
                Figure(_("Contractor"), rough_money(result.contractor_cost), _("a year")),
            ],
            charts=[
                Chart(
                    _("Cost a year"),
                    Axis(_("Jobs a year"), from_zero=True),
                    Axis(_("Cost"), from_zero=True),
                    series,
                    wide=True,
                )
            ],
        )
