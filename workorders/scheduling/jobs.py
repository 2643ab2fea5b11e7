"""What one visit to a machine takes: its plan's job, or its repair in the cycle, with the included services."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from cmms.core.text import spelling_key
from equipment.models import Equipment
from workorders.models import CycleNorm, JobPart, JobStep, JobTemplate, Plan, RepairClass
from workorders.repair_cycle import parse_cycle
from workorders.services.labour import Rates

ZERO = Decimal(0)


class Visit(NamedTuple):
    """One order that a plan raises, or will raise."""

    plan: Plan
    equipment: Equipment
    due_on: date
    included: tuple[Plan, ...] = ()
    cycle_index: int | None = None

    @property
    def repair_class(self) -> str:
        """Its class in the cycle, or else the plan's own."""
        if self.cycle_index is None or not self.plan.repair_cycle:
            return self.plan.repair_class
        cycle = parse_cycle(self.plan.repair_cycle)
        return cycle[self.cycle_index % len(cycle)]


@dataclass
class Job:
    template: JobTemplate | None
    norm: CycleNorm | None
    rates: Rates
    stops_machine: bool
    steps: list[JobStep] = field(default_factory=list)
    # Each operation that is left out, with the one of `steps` that does it.
    repeats: list[tuple[JobStep, JobStep]] = field(default_factory=list)
    # By the part's id. Of a part that several services take, the largest quantity.
    parts: dict[int, JobPart] = field(default_factory=dict)
    # The estimates where there are any, and the standard hours elsewhere.
    hours: Decimal = ZERO
    # What a norm's cost pays for: the hours, and the value of the parts, without the included services.
    normed: tuple[Decimal, Decimal] = (ZERO, ZERO)

    @property
    def downtime(self) -> Decimal:
        """The norm's hours down. Without one, a machine that must stop stands for all the labour hours."""
        if self.norm and self.norm.downtime_hours is not None:
            return self.norm.downtime_hours
        return self.hours if self.stops_machine else ZERO

    @property
    def parts_cost(self) -> Decimal:
        return sum((row.quantity * (row.part.unit_cost or 0) for row in self.parts.values()), ZERO)

    def cost(self, day: date) -> Decimal:
        """The hours at the mean rate of the steps' trades, and the parts. A norm's cost replaces its share of that."""
        hours, parts, stated = self.hours, self.parts_cost, ZERO
        if self.norm and self.norm.cost is not None:
            hours, parts, stated = hours - self.normed[0], parts - self.normed[1], self.norm.cost
        return round(stated + hours * (self._rate(day) or ZERO) + parts, 2)

    def unpriced_hours(self, day: date) -> Decimal:
        """The hours that `cost` counts as free, for want of a trade with a rate."""
        if self._rate(day) is not None:
            return ZERO
        return max(self.hours - self.normed[0], ZERO) if self.norm and self.norm.cost is not None else self.hours

    def _rate(self, day: date) -> Decimal | None:
        priced = [(s.standard_hours or ZERO, self.rates.on(s.trade_id or 0, day)) for s in self.steps]
        weight = sum(hours for hours, rate in priced if rate is not None)
        return sum((hours * rate for hours, rate in priced if rate), ZERO) / weight if weight else None

    def add(self, steps: Sequence[JobStep], parts: Sequence[JobPart], estimate: Decimal | None) -> None:
        """Take in another service. An operation that the job has already is done, and counted, once."""
        present, new, repeated = defaultdict(list), [], []
        for step in self.steps:
            present[_operation_key(step)].append(step)
        for step in steps:
            if alike := present[_operation_key(step)]:
                repeated.append(step)
                self.repeats.append((step, alike.pop(0)))
            else:
                new.append(step)
        added_hours = _standard_hours(new) if estimate is None else max(estimate - _standard_hours(repeated), ZERO)
        self.hours = max(self.hours + (added_hours if new or not steps else ZERO), estimate or ZERO)
        self.steps += new
        for row in parts:
            self.parts[row.part_id] = max(self.parts.get(row.part_id, row), row, key=lambda each: each.quantity)


def _operation_key(step: JobStep) -> tuple[str, str]:
    return spelling_key(step.operation), step.unit


def _standard_hours(steps: Iterable[JobStep]) -> Decimal:
    return sum((step.standard_hours or ZERO for step in steps), ZERO)


class Jobs:
    """The jobs of some visits, read in a few queries. `templates` are the ids of any further ones for `of_template`."""

    def __init__(self, visits: Iterable[Visit], templates: Iterable[int | None] = ()) -> None:
        plans = {plan for visit in visits for plan in (visit.plan, *visit.included)}
        self.cycles = [plan.pk for plan in plans if plan.repair_cycle]
        self.template_ids = {*templates, *(plan.template_id for plan in plans)} - {None}
        self.known: dict[Any, Job] = {}

    def of(self, visit: Visit) -> Job:
        key = visit.plan.pk, visit.equipment.equipment_type_id, visit.included, visit.repair_class
        if key not in self.known:
            self.known[key] = self._combine(visit)
        return self.known[key]

    def of_template(self, template_id: int | None, estimate: Decimal | None, *, stops_machine: bool) -> Job:
        """The job of an order that no plan raised."""
        job = Job(self._templates.get(template_id or 0), None, self._rates, stops_machine)
        job.add(*self._lines(template_id), estimate)
        return job

    def _combine(self, visit: Visit) -> Job:
        plan, plans = visit.plan, (visit.plan, *visit.included)
        job = Job(self._templates.get(plan.template_id or 0), None, self._rates, any(p.stops_machine for p in plans))
        shares = [(each.template_id, each.estimated_hours) for each in plans]
        if plan.repair_cycle and visit.cycle_index is not None:
            norm = job.norm = self._norms.get((plan.pk, visit.repair_class))
            template = self._templates.get(norm.template_id or 0) if norm else None
            template = template or next(self._standard_templates(visit), None)
            job.template = template or job.template
            job.add(*self._lines(job.template.pk if job.template else None), _hours_of(norm, plan, template))
            job.normed = job.hours, job.parts_cost
            # The plan's own template is what all the repairs have in common.
            shares[0] = plan.template_id, None
            stated = norm.downtime_hours if norm else None
            job.stops_machine |= visit.repair_class != RepairClass.REVISION if stated is None else stated > 0
        for template_id, estimate in shares:
            job.add(*self._lines(template_id), estimate)
        return job

    def _standard_templates(self, visit: Visit) -> Iterator[JobTemplate]:
        """The templates for the class: those of the machine's type, and then those that suit any machine."""
        for type_id in (visit.equipment.equipment_type_id, None):
            wanted = type_id, visit.repair_class
            yield from (t for t in self._templates.values() if (t.equipment_type_id, t.repair_class) == wanted)

    def _lines(self, template_id: int | None) -> tuple[list[JobStep], list[JobPart]]:
        return self._steps[template_id], self._parts[template_id]

    @cached_property
    def _norms(self) -> dict[tuple[int, str], CycleNorm]:
        return {(norm.plan_id, norm.repair_class): norm for norm in CycleNorm.objects.filter(plan__in=self.cycles)}

    @cached_property
    def _templates(self) -> dict[int, JobTemplate]:
        named = JobTemplate.objects.filter(pk__in=self.template_ids | {n.template_id for n in self._norms.values()})
        wanted = named | JobTemplate.objects.exclude(repair_class="") if self.cycles else named
        return {template.pk: template for template in wanted.order_by("key")}

    @cached_property
    def _steps(self) -> dict[int | None, list[JobStep]]:
        return _by_template(JobStep.objects.filter(template__in=self._templates))

    @cached_property
    def _parts(self) -> dict[int | None, list[JobPart]]:
        return _by_template(JobPart.objects.filter(template__in=self._templates).select_related("part"))

    @cached_property
    def _rates(self) -> Rates:
        return Rates(step.trade_id for steps in self._steps.values() for step in steps if step.trade_id)


def _hours_of(norm: CycleNorm | None, plan: Plan, template: JobTemplate | None) -> Decimal | None:
    if norm and norm.labour_hours is not None:
        return norm.labour_hours
    return None if template else plan.estimated_hours


def _by_template(rows: Iterable[Any]) -> dict[int | None, list[Any]]:
    found = defaultdict(list)
    for row in rows:
        found[row.template_id].append(row)
    return found
