"""The repairs of one year: the orders that there are, and those that plans will raise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import Q
from django.db.models.functions import Coalesce, TruncDate
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.models import Location, User
from equipment.models import Equipment
from workorders.models import Inclusion, Plan, RepairClass, Status, WorkOrder
from workorders.models.terms import CORRECTIVE, DROPPED
from workorders.repair_cycle import SIGNS, parse_cycle
from workorders.scheduling.forecasting import HORIZON, visits
from workorders.scheduling.jobs import ZERO, Job, Jobs, Visit

MOST_REPAIRS = 20_000


@dataclass(frozen=True)
class Repair:
    """One repair, at its planned figures whether or not it is done."""

    equipment: Equipment
    due_on: date
    repair_class: str
    plan: Plan | None
    order: WorkOrder | None
    hours: Decimal
    downtime_hours: Decimal
    cost: Decimal
    unpriced_hours: Decimal = ZERO

    @property
    def sign(self) -> str:
        return SIGNS[self.repair_class]

    @property
    def state(self) -> str:
        if self.order is None:
            return "expected"
        return "done" if self.order.completed_at else "overdue" if self.order.is_overdue else "ordered"

    @property
    def actual_cost(self) -> Decimal | None:
        return self.order.cost if self.order and self.order.completed_at else None


@dataclass(frozen=True)
class Total:
    count: int
    done: int
    hours: Decimal
    downtime_hours: Decimal
    cost: Decimal
    actual_cost: Decimal

    @classmethod
    def of(cls, repairs: Sequence[Repair]) -> "Total":
        names = ("hours", "downtime_hours", "cost", "actual_cost")
        sums = (sum((getattr(repair, name) or ZERO for repair in repairs), ZERO) for name in names)
        return cls(len(repairs), sum(repair.state == "done" for repair in repairs), *sums)


@dataclass(frozen=True)
class MachineYear:
    equipment: Equipment
    months: list[list[Repair]]
    total: Total


def last_year() -> int:
    """The last year that forecasts reach to the end of."""
    return (timezone.localdate() + HORIZON).year - 1


def repairs_of(user: User, year: int, location: Location | None = None) -> list[Repair]:
    """By machine and date."""
    machines = Equipment.objects.visible_to(user)
    if location:
        machines = machines.filter(location__in=Location.objects.ids_within([location.pk]))
    return repairs_on(machines, user, year)


def repairs_on(machines: Any, user: User, year: int) -> list[Repair]:
    """Those of a queryset of machines, all of which the user sees."""
    if year > last_year():
        raise RuleBroken(_("Plans look ahead to %d at most.") % last_year(), field="year")
    since, until = date(year, 1, 1), date(year, 12, 31)
    classed = Plan.objects.filter(~Q(repair_cycle="") | ~Q(repair_class="") | Q(template__repair_class__gt=""))
    expected = list(islice(visits(user, since, until, machines, classed), MOST_REPAIRS + 1))
    orders = _orders(machines, since, until)
    if len(expected) + orders.count() > MOST_REPAIRS:
        raise RuleBroken(_("An annual plan holds %d repairs. Choose a smaller location.") % MOST_REPAIRS)
    ordered = dict(_with_visits(orders))
    jobs = Jobs([*expected, *filter(None, ordered.values())], (order.template_id for order in ordered))
    found = [_repair(visit, jobs.of(visit)) for visit in expected]
    found += [_ordered_repair(order, visit, jobs) for order, visit in ordered.items()]
    return sorted(found, key=lambda repair: (repair.equipment.key, repair.due_on))


def by_machine(repairs: Sequence[Repair]) -> list[MachineYear]:
    grouped = defaultdict(list)
    for repair in repairs:
        grouped[repair.equipment].append(repair)
    return [
        MachineYear(machine, by_month(machine_repairs), Total.of(machine_repairs))
        for machine, machine_repairs in grouped.items()
    ]


def by_month(repairs: Sequence[Repair]) -> list[list[Repair]]:
    return [[repair for repair in repairs if repair.due_on.month == month] for month in range(1, 13)]


def by_class(repairs: Sequence[Repair]) -> dict[str, Total]:
    grouped = {name: [repair for repair in repairs if repair.repair_class == name] for name in RepairClass.values}
    return {name: Total.of(class_repairs) for name, class_repairs in grouped.items() if class_repairs}


def _orders(machines: Any, since: date, until: date) -> Any:
    planned = WorkOrder.objects.filter(equipment__in=machines.values("pk")).exclude(repair_class="")
    planned = planned.exclude(kind__in=CORRECTIVE).exclude(status__in=(*DROPPED, Status.REQUESTED))
    return planned.annotate(day=Coalesce("due_on", TruncDate("completed_at"))).filter(day__range=(since, until))


def _with_visits(orders: Any) -> Iterator[tuple[WorkOrder, Visit | None]]:
    """Each order, and its visit if it is still the repair that its plan raised."""
    held = defaultdict(list)
    for row in Inclusion.objects.filter(order__in=orders.values("pk")).select_related("plan").order_by("pk"):
        held[row.order_id].append(row.plan)
    for order in orders.select_related("equipment", "plan"):
        plan, visit = order.plan, None
        cycle = parse_cycle(plan.repair_cycle) if plan and plan.repair_cycle else ()
        if plan and (order.repair_class in cycle or order.template_id == plan.template_id):
            index = cycle.index(order.repair_class) if order.repair_class in cycle else None
            visit = Visit(plan, order.equipment, order.day, tuple(held[order.pk]), index)
        yield order, visit


def _repair(visit: Visit, job: Job) -> Repair:
    repair_class = visit.repair_class or (job.template.repair_class if job.template else "")
    figures = job.hours, job.downtime, job.cost(visit.due_on), job.unpriced_hours(visit.due_on)
    return Repair(visit.equipment, visit.due_on, repair_class, visit.plan, None, *figures)


def _ordered_repair(order: Any, visit: Visit | None, jobs: Jobs) -> Repair:
    if visit:
        job = jobs.of(visit)
        job = job if order.estimated_hours is None else replace(job, hours=order.estimated_hours)
    else:
        job = jobs.of_template(order.template_id, order.estimated_hours, stops_machine=order.stops_machine)
    figures = job.hours, job.downtime, job.cost(order.day), job.unpriced_hours(order.day)
    return Repair(order.equipment, order.day, order.repair_class, order.plan, order, *figures)
