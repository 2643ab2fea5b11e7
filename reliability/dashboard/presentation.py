"""The overview as figures, charts and bars, for the page and for the printed report."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import NOTHING, exact, hours, listed, number, percent, rough_money
from cmms.core.printing import Sheet
from equipment.models import Equipment, Failure
from inventory.models import Part
from reliability.assessments import wording
from reliability.dashboard.overview import Overview
from reliability.dashboard.selection import Selection
from reliability.dashboard.sheet import report_sheet
from reliability.dashboard.spending import Ranking, Share
from reliability.models import Assessment
from reliability.reports import Figure, between
from workorders.downtime.panels import shares
from workorders.models import WorkKind, WorkOrder


class Bar(NamedTuple):
    label: str
    value: str
    # In per cent of the room.
    width: float
    note: str
    url: str


class Bars(NamedTuple):
    title: str
    bars: list[Bar]
    # What to do when there are none.
    empty: str
    hint: str = ""


@dataclass(frozen=True)
class Presentation:
    view: Selection
    found: Overview

    @property
    def span(self) -> str:
        first, last = (date_format(day, "YEAR_MONTH_FORMAT") for day in (self.view.since, self.view.until))
        return first if first == last else between(first, last)

    @property
    def figures(self) -> list[Figure]:
        selection, period, work, costs = self.view, self.found.period, self.found.work, self.found.costs
        no_mttr = wording.REASONS["no-known-downtime" if period.stoppages else "no-failure"]
        failures, orders = selection.url(Failure), selection.url(WorkOrder)
        due = selection.url(
            WorkOrder, dated=False, due_since=selection.since, due_until=selection.until, planned="true"
        )
        jobs = _("%(planned)s planned, %(unplanned)s not") % {
            "planned": exact(work.planned_jobs),
            "unplanned": exact(work.unplanned_jobs),
        }
        backlog = _("%s weeks") % number(work.backlog_weeks, 2) if work.backlog_weeks is not None else NOTHING
        waiting = {"open_on": str(selection.until)} if selection.until < timezone.localdate() else {"open": "true"}
        return [
            Figure(
                _("Availability"),
                percent(period.availability),
                no_mttr if period.availability is None else _("in %s of operation") % hours(period.hours_run),
                failures,
            ),
            Figure(_("MTBF"), hours(period.mtbf), _("Stoppages: %s") % exact(period.stoppages), failures),
            Figure(
                _("MTTR"),
                hours(period.mttr),
                no_mttr if period.mttr is None else "",
                selection.url(Failure, sort="-downtime"),
            ),
            Figure(
                _("Maintenance cost"),
                rough_money(costs.maintenance),
                _("Lost production: %s") % rough_money(costs.by_purpose["lost-production"]),
                orders,
            ),
            Figure(_("Planned work"), percent(work.planned_share, 0), jobs, orders),
            Figure(
                _("Plan compliance"), percent(work.plan_compliance, 0), _("Dates due: %s") % exact(work.plan_dates), due
            ),
            Figure(
                _("Backlog"),
                backlog,
                _("Open orders: %s") % exact(work.open_orders),
                selection.url(WorkOrder, dated=False, **waiting),
            ),
            self._savings(),
        ]

    def _savings(self) -> Figure:
        ahead = self.found.ahead
        note = _("a year; open advice: %s") % exact(ahead.advice_waiting)
        if ahead.estimated_savings:
            note = _("a year, and %s more on estimated costs") % rough_money(ahead.estimated_savings)
        firm = max(ahead.savings_waiting - ahead.estimated_savings, 0)
        return Figure(_("Savings waiting"), rough_money(firm), note, reverse("inbox"))

    @property
    def charts(self) -> list[Chart]:
        months = self.found.months
        labels = [
            date_format(date.fromisoformat(month.month), "M \N{RIGHT SINGLE QUOTATION MARK}y") for month in months
        ]
        across = Axis("", ticks=dict(list(enumerate(labels))[:: math.ceil(len(months) / 4)]))

        def chart(title: str, name: str, show: Callable[[Any], str], up: Axis) -> Chart:
            values = [getattr(month, name) for month in months]
            notes = [f"{label}: {show(value)}" for label, value in zip(labels, values, strict=True)]
            heights = [math.nan if value is None else value for value in values]
            style: Any = "line" if name == "availability" else "bars"
            return Chart(title, across, up, [Series(title, list(range(len(months))), heights, style, notes=notes)])

        return [
            chart(_("Availability"), "availability", percent, Axis("", tick_format=".1%")),
            chart(_("MTBF in hours"), "mtbf", hours, Axis("", from_zero=True)),
            chart(_("MTTR in hours"), "mttr", hours, Axis("", from_zero=True)),
        ]

    def _ranked(
        self, ranking: Ranking, show: Callable[[float], str], url: Callable[[str], str], *, by_code: bool = False
    ) -> list[Bar]:
        bars, running = [], 0.0
        for share in ranking.top:
            running += share.amount
            width, label = round(100 * share.amount / ranking.top[0].amount, 1), share.code if by_code else share.name
            bars.append(
                Bar(label, show(share.amount), width, percent(min(running / ranking.total, 1), 0), url(share.code))
            )
        return bars

    def _failures(self, name: str) -> Callable[[str], str]:
        return lambda code: self.view.url(Failure, dated=True, **{name: code})

    def _orders(self, name: str) -> Callable[[str], str]:
        return lambda code: self.view.url(WorkOrder, dated=True, **{name: code})

    @property
    def failures(self) -> list[Bars]:
        found, cumulative, by_machine = self.found, _("with the cumulative share"), self._failures("equipment")
        machines = self._ranked(found.downtime_by_machine, hours, by_machine, by_code=True)
        title = _("Machines by downtime") if machines else _("Machines by stoppages")
        machines = machines or self._ranked(found.stoppages_by_machine, exact, by_machine, by_code=True)
        causeless = _("With no cause recorded: %s") % exact(found.without_cause) if found.without_cause else cumulative
        causes = self._ranked(found.causes, exact, self._failures("cause"))
        return [
            Bars(
                _("Causes of failure"),
                causes,
                _("Give failures their cause, and the most frequent ones appear here."),
                causeless,
            ),
            Bars(title, machines, _("No machine stopped in this period."), cumulative),
        ]

    @property
    def downtime(self) -> Bars:
        split, url = self.found.downtime_split, self.view.url(Failure, sort="-downtime")
        bars = [
            Bar(str(label), hours(time), round(100 * (share or 0), 1), percent(share, 0), url)
            for label, time, share in (shares(split) if split.is_known else ())
        ]
        empty = _("Give failures their repair and waiting hours, or start and hold their orders as the work goes.")
        return Bars(
            _("Repair or waiting"), bars, empty, _("of %(downtime)s down") % {"downtime": hours(split.downtime)}
        )

    @property
    def costs(self) -> list[Bars]:
        costs, selection, none = self.found.costs, self.view, _("No cost is recorded in this period.")
        purposes = {
            "labour": _("Labour"),
            "parts": _("Parts and material"),
            "contractors": _("Contractors"),
            "other": _("Other"),
            "storage": _("Storage"),
            "lost-production": _("Lost production"),
        }
        kinds = {**dict(WorkKind.choices), "": _("Parts without an order")}
        behind = {"storage": reverse("stock-review"), "lost-production": selection.url(Failure, sort="-downtime")}

        def of(amounts: dict[str, float], names: dict[str, Any]) -> Ranking:
            shares = [Share(code, str(names[code]), amount) for code, amount in amounts.items() if amount > 0]
            return Ranking(sorted(shares, key=lambda share: -share.amount), sum(share.amount for share in shares))

        lost = _("with lost production")

        def machine(code: str) -> str:
            return selection.url(Equipment, dated=False, q=code)

        return [
            Bars(
                _("By purpose"),
                self._ranked(
                    of(costs.by_purpose, purposes), number, lambda code: behind.get(code, selection.url(WorkOrder))
                ),
                none,
            ),
            Bars(
                _("By kind of maintenance"), self._ranked(of(costs.by_kind, kinds), number, self._orders("kind")), none
            ),
            Bars(_("By section"), self._ranked(costs.by_section, number, self._orders("location")), none, lost),
            Bars(_("By line"), self._ranked(costs.by_line, number, self._orders("location")), none, lost),
            Bars(
                _("By machine"),
                self._ranked(costs.by_machine, number, self._orders("equipment"), by_code=True),
                none,
                lost,
            ),
            Bars(
                _("Life-cycle cost"),
                self._ranked(costs.life_cycle, number, machine, by_code=True),
                none,
                _("purchase and history to the period's end"),
            ),
        ]

    @property
    def risks(self) -> list[Bars]:
        ahead, parts = self.found.ahead, registry.kind_of(Part).url("list")
        units = [
            Bar(
                unit.name,
                percent(unit.chance, 0),
                round(100 * unit.chance, 1),
                "",
                registry.kind_of(Assessment).url("detail", unit.assessment or 0),
            )
            for unit in ahead.units_at_risk
        ]
        short = [
            Bar(
                part.name,
                f"{exact(part.covered)} / {part.level}",
                round(100 * part.covered / part.level, 1),
                "",
                f"{parts}?{urlencode({'q': part.code})}",
            )
            for part in ahead.parts_at_risk
        ]
        return [
            Bars(_("Most likely to fail in 30 days"), units, _("This needs five failures of a component or a part.")),
            Bars(
                _("Parts at risk"),
                short,
                _("No part is below its recommended level."),
                _("in stock or on order / level"),
            ),
        ]

    @property
    def ahead(self) -> list[Figure]:
        ahead, selection = self.found.ahead, self.view
        budget = (
            None
            if ahead.corrective_cost is None and not ahead.planned_cost
            else (ahead.corrective_cost or 0) + ahead.planned_cost
        )
        split = _("%(repairs)s for repairs, %(planned)s for planned work") % {
            "repairs": rough_money(ahead.corrective_cost),
            "planned": rough_money(ahead.planned_cost),
        }
        dearest = listed(f"{number(part.amount, 2)} \N{MULTIPLICATION SIGN} {part.code}" for part in ahead.parts[:3])
        return [
            Figure(
                _("Failures expected"),
                number(ahead.failures),
                url=selection.url(Assessment, dated=False, scope="equipment"),
            ),
            Figure(_("Parts expected"), rough_money(ahead.parts_cost), dearest, reverse("stock-advice")),
            Figure(_("Budget needed"), rough_money(budget), split, selection.url(WorkOrder)),
        ]

    def sheet(self) -> Sheet:
        return report_sheet(self)
