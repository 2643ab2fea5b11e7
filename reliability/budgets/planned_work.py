"""What the plans' dates that have no order yet will cost in a year."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Avg
from django.utils import timezone

from reliability.budgets.prices import LabourPrices
from workorders.models import Plan, WorkOrder
from workorders.scheduling.forecasting import HORIZON, coming_visits, may_visit
from workorders.scheduling.jobs import Job, Jobs, Visit
from workorders.scheduling.nests import Nests
from workorders.scheduling.queries import load

REMEMBERED = timedelta(days=2 * 365)


class PlannedWork(NamedTuple):
    plan: Plan
    location: int | None
    kind: str
    dates: int
    amount: float


def planned_work(year: int, machines: Any, prices: LabourPrices) -> Iterator[PlannedWork]:
    """One item for each job of a plan in each location. It costs the mean of its recent orders, else its estimate."""
    dates, examples = Counter[object](), dict[object, Visit]()
    for visit in _visits(year, machines):
        machine = visit.equipment
        key = visit.plan.pk, machine.location_id, machine.equipment_type_id, visit.included, visit.repair_class
        dates[key] += 1
        examples[key] = visit
    if not examples:
        return
    jobs, seen = Jobs(examples.values()), _recent_costs()
    for job_key, visit in examples.items():
        # Past orders do not tell which smaller services they included.
        usual = None if visit.included else seen.get((visit.plan.pk, visit.repair_class))
        cost, count = usual or _estimate(jobs.of(visit), prices), dates[job_key]
        yield PlannedWork(visit.plan, visit.equipment.location_id, visit.plan.kind, count, count * cost)


def _visits(year: int, machines: Any) -> Iterator[Visit]:
    """Overdue dates fall to the present year."""
    today = timezone.localdate()
    since, until = date(year, 1, 1) if year > today.year else date.min, min(date(year, 12, 31), today + HORIZON)
    if until < max(since, today):
        return iter(())
    return coming_visits(load(Plan.objects.filter(may_visit(machines)), machines), Nests(), since, until)


def _recent_costs() -> dict[tuple[int, str], float]:
    done = WorkOrder.objects.filter(completed_at__gt=timezone.now() - REMEMBERED, plan__isnull=False, cost__gt=0)
    means = done.order_by().values_list("plan", "repair_class").annotate(Avg("cost"))
    return {(plan, repair_class): float(cost) for plan, repair_class, cost in means}


def _estimate(job: Job, prices: LabourPrices) -> float:
    if job.norm and job.norm.cost is not None:
        return float(job.cost(timezone.localdate()))
    steps = [(step.trade_id, float(step.standard_hours or 0)) for step in job.steps]
    return prices.of(float(job.hours), steps) + float(job.parts_cost)
