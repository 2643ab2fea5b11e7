"""Inputs for staffing, replacement and trend studies, drawn from the costs, hours and findings on record."""

from collections import Counter, defaultdict
from datetime import timedelta
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.db.models import Avg, Count, Sum
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.display import exact, number
from cmms.core.errors import RuleBroken
from cmms.core.models import Location, User
from cmms.core.serializers import Input
from equipment import operation
from equipment.models import Equipment, EquipmentType, Failure
from reliability.assessments.months import month_of, start_of
from reliability.reports import Figure
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.economic_life import MOST_YEARS
from reliability.workbench.sources.base import Drawn, source
from reliability.workbench.sources.systems import machines_of
from workorders.models import Finding, Labour, Trade, WorkOrder
from workorders.models.sheets import Severity
from workorders.models.terms import CORRECTIVE
from workorders.scheduling.forecasting import MAX_EXPECTED, visits
from workorders.scheduling.jobs import Jobs
from workorders.services.labour import Rates

YEAR, HOURS_IN_A_YEAR, WORKER_HOURS = timedelta(days=365), 8766, 1700


def _listed(model: Any, label: Any, value: Any, query: str = "") -> Figure:
    return Figure(label, value, url=f"{registry.kind_of(model).url('list')}?{query}".rstrip("?"))


@source("staffing", Location, Trade)
def next_years_hours(owner: Location | Trade, user: User) -> Drawn:
    """Next year's labour hours by trade. A planned job takes its plan's past average, or else its standard hours."""
    today, hours = timezone.localdate(), defaultdict[str, Decimal](Decimal)
    machines = machines_of(owner, user) if isinstance(owner, Location) else Equipment.objects.visible_to(user)
    booked = Labour.objects.filter(order__equipment__in=machines).order_by()
    coming = list(islice(visits(user, today, today + YEAR, machines), MAX_EXPECTED))
    usual, jobs, trades = defaultdict(list), Jobs(coming), dict(Trade.objects.values_list("pk", "name"))
    orders = dict(booked.values_list("order__plan").annotate(Count("order", distinct=True)))
    for plan, trade, total in (
        booked.exclude(order__plan=None).values_list("order__plan", "trade__name").annotate(Sum("hours"))
    ):
        usual[plan].append((trade, total / orders[plan]))
    for visit in coming:
        job = jobs.of(visit)
        standard = [(trades.get(step.trade_id or 0), step.standard_hours) for step in job.steps]
        # The repairs of a cycle differ too much for their average to say anything.
        past = [] if visit.plan.repair_cycle else usual[visit.plan.pk]
        for trade, each in past or standard or [(None, job.hours)]:
            hours[trade or gettext("No trade")] += each or 0
    repairs = booked.filter(order__kind__in=CORRECTIVE, worked_on__gt=today - YEAR)
    for trade, total in repairs.values_list("trade__name").annotate(Sum("hours")):
        hours[trade] += total
    rows = [
        {"trade": trade, "hours": float(total)}
        for trade, total in Counter(hours).most_common()
        if total and (isinstance(owner, Location) or trade == owner.name)
    ]
    if not rows:
        raise RuleBroken(gettext("No plan and no past repair gives any hours."))
    evidence = [_listed(WorkOrder, _("Planned jobs in the next year"), exact(len(coming)), "planned=true")]
    return Drawn({"trades": rows}, [*evidence, _listed(Labour, _("Repairs"), _("As many hours as in the last year"))])


@source("outsourcing", Trade)
def jobs_of_a_trade(trade: Trade, user: User) -> Drawn:
    today = timezone.localdate()
    booked = Labour.objects.visible_to(user).filter(trade=trade, worked_on__gt=today - YEAR)
    jobs, hours = booked.aggregate(Count("order", distinct=True), Sum("hours", default=0)).values()
    price = (
        WorkOrder.objects.visible_to(user).filter(contractor_cost__gt=0).aggregate(mean=Avg("contractor_cost"))["mean"]
    )
    workers, rate = max(np.ceil(float(hours) / WORKER_HOURS), 1), Rates([trade.pk]).on(trade.pk, today)
    given = {
        "jobs": jobs,
        "fixed_cost": rate and float(workers * WORKER_HOURS) * float(rate),
        "contractor_job_cost": price and float(price),
    }
    return Drawn(
        given,
        [
            _listed(Labour, _("Hours in the last year"), number(hours)),
            Figure(_("People that this takes"), number(workers)),
        ],
    )


def _spending(machine_ids: Any) -> dict[int, Any]:
    """By machine, rows of the instant and the amount of each cost."""
    orders = WorkOrder.objects.filter(equipment__in=machine_ids, completed_at__isnull=False).values_list(
        "equipment", "completed_at", "cost"
    )
    failures = (
        Failure.objects.filter(equipment__in=machine_ids, order=None)
        .exclude(cost=None)
        .values_list("equipment", "occurred_at", "cost")
    )
    found = defaultdict(list)
    for machine, at, cost in (*orders, *failures):
        found[machine].append((operation.to_hours(at), float(cost or 0)))
    return {pk: np.reshape(found[pk], (-1, 2)) for pk in machine_ids}


class Depreciation(Input):
    yearly_loss = inputs.Share(_("Share of its value lost each year"), default=0.15)


@source("economic-life", Equipment, selection=Depreciation)
def costs_by_age(machine: Equipment, user: User, yearly_loss: float) -> Drawn:
    """A machine's running costs by age: a line fitted to its type's yearly costs, shifted to its own level."""
    if not machine.commissioned_at:
        raise RuleBroken(gettext("Enter when these machines were commissioned."))
    fleet = (
        Equipment.objects.visible_to(user)
        .filter(equipment_type=machine.equipment_type_id)
        .exclude(commissioned_at=None)
    )
    histories = operation.load(fleet, timezone.now())
    spent, points = _spending(list(histories)), []
    for pk, history in histories.items():
        born = operation.to_hours(history.machine.commissioned_at)
        edges = np.arange(history.end, history.start - 1, -HOURS_IN_A_YEAR)[::-1]
        costs = np.histogram(spent[pk][:, 0], edges, weights=spent[pk][:, 1])[0] if len(edges) > 1 else np.zeros(0)
        points += [(pk, (end - born) / HOURS_IN_A_YEAR, cost) for end, cost in zip(edges[1:], costs, strict=True)]
    if len(points) < 2 or not any(cost for _pk, _age, cost in points):
        raise RuleBroken(gettext("This needs two whole years of costs on machines of its type."))
    owners, ages, costs = np.array(points).T
    rise, is_this_machine = max(np.polyfit(ages, costs, 1)[0], 0) if np.ptp(ages) > 0.5 else 0, owners == machine.pk
    level = np.mean((costs - rise * ages)[is_this_machine if is_this_machine.any() else ...])
    age = min(max((timezone.now() - machine.commissioned_at) // YEAR, 0), MOST_YEARS - 15)
    years, price = np.arange(1, max(age + 15, 30) + 1), machine.purchase_cost and float(machine.purchase_cost)
    given = {
        "purchase_cost": price,
        "running_costs": np.maximum(level + rise * years, 0).round().tolist(),
        "resale_values": (float(price or 0) * (1 - yearly_loss) ** years).round().tolist(),
        "age": age,
        "discount_rate": 0.06,
    }
    line = _("A line through %(years)d machine-years of its type, rising by %(rise)s a year") % {
        "years": len(points),
        "rise": number(rise),
    }
    return Drawn(given, [_listed(WorkOrder, _("Maintenance cost"), line, urlencode({"equipment": machine.code}))])


class SpendingMeasure(Depreciation):
    measure = serializers.ChoiceField(
        [("cost", _("Cost")), ("book-value", _("Cost per unit of remaining book value"))],
        label=_("Spending as"),
        default="cost",
    )


@source("regression", Equipment, selection=SpendingMeasure)
def use_and_cost(machine: Equipment, user: User, measure: str, yearly_loss: float) -> Drawn:
    history, spent = operation.load([machine], timezone.now())[machine.pk], _spending([machine.pk])[machine.pk]
    first, last = (month_of(timezone.localdate(operation.to_instant(at))) for at in (history.start, history.end))
    edges = np.array([operation.to_hours(start_of(month)) for month in range(max(first + 1, last - 120), last + 1)])
    if len(edges) < 5:
        raise RuleBroken(gettext("This needs four whole months of records."))
    costs, name = np.histogram(spent[:, 0], edges, weights=spent[:, 1])[0], gettext("Cost")
    if measure == "book-value":
        if not (machine.purchase_cost and machine.commissioned_at):
            raise RuleBroken(gettext("Enter its purchase cost and when it was commissioned."))
        ages = (edges[:-1] - operation.to_hours(machine.commissioned_at)) / HOURS_IN_A_YEAR
        costs, name = (
            costs / (float(machine.purchase_cost) * (1 - yearly_loss) ** ages),
            gettext("Cost per unit of remaining book value"),
        )
    given = {
        "x": costs.tolist(),
        "y": np.diff(history.clock(edges)).tolist(),
        "x_name": name,
        "y_name": gettext("Use (%s)") % history.unit,
    }
    return Drawn(
        given, [_listed(WorkOrder, _("Whole months"), exact(len(costs)), urlencode({"equipment": machine.code}))]
    )


@source("markov-chain", EquipmentType)
def findings(kind: EquipmentType, user: User) -> Drawn:
    """Transition counts between the severities of findings, from one inspection of a component to the next."""
    found = Finding.objects.visible_to(user).filter(order__equipment__equipment_type=kind).exclude(severity="")
    paths, states = defaultdict(list), Severity.values
    for machine, component, severity in found.order_by("order__completed_at", "pk").values_list(
        "order__equipment", "component", "severity"
    ):
        paths[machine, component].append(states.index(severity))
    moves, now = (
        Counter(move for path in paths.values() for move in pairwise(path)),
        Counter(path[-1] for path in paths.values()),
    )
    if not moves:
        raise RuleBroken(gettext("This needs two inspection reports on the same component of a machine."))
    places = range(len(states))
    given = {
        "counts": [[moves[i, j] for j in places] for i in places],
        "states": list(map(str, Severity.labels)),
        "initial": [now[i] for i in places],
    }
    return Drawn(given | {"steps": 6}, [_listed(Finding, _("Steps between inspections"), exact(moves.total()))])


@source("quality-function", EquipmentType)
def nothing(kind: EquipmentType, user: User) -> Drawn:
    """An empty input: no records feed this analysis, so the study is only filed under the equipment type."""
    return Drawn({}, [Figure(_("Type"), str(kind), url=kind.get_absolute_url())])
