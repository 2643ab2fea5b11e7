"""The last time that a job was done: the steps, parts and hours that a plan made from advice takes over."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Q, Sum
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from equipment.models import Failure
from equipment.models.failures import PATCHES
from inventory.models import Movement, MovementKind, Part
from reliability.models import Advice, Proposal
from workorders.models import JobPart, JobStep, MaterialLine, Step, WorkKind, WorkOrder
from workorders.models.materials import Approval
from workorders.models.terms import CORRECTIVE, patching


@dataclass(frozen=True)
class LastJob:
    """Its steps and parts are unsaved lines for a job template."""

    # An order, or a failure that was repaired without one.
    source: WorkOrder | Failure
    done_on: date
    hours: Decimal | None
    steps: list[JobStep] = field(default_factory=list)
    parts: list[JobPart] = field(default_factory=list)

    def origin(self, *, is_named: bool = True) -> str:
        """The sentence that says where the job comes from."""
        words = {"day": date_format(self.done_on), "order": self.source.reference}
        if isinstance(self.source, Failure):
            return _("The hours are those of the last repair, on %(day)s.") % words
        if not is_named:
            return _("Steps, parts and hours are from the last such job, on %(day)s.") % words
        if self.source.kind in CORRECTIVE:
            return _("Steps, parts and hours are from the last repair, %(order)s on %(day)s.") % words
        return _("Steps, parts and hours are from the last such job, %(order)s on %(day)s.") % words


def last_job(advice: Advice, type_id: int, component_id: int | None) -> LastJob | None:
    """The latest such job on the type that records a step, a part or hours. Planned work comes before repairs."""
    done = WorkOrder.objects.filter(equipment__equipment_type=type_id, completed_at__isnull=False)
    latest = done.filter(_records_something()).exclude(patching()).select_related("failure").order_by("-completed_at")
    for condition in _such_jobs(advice, component_id):
        if order := latest.filter(condition).first():
            return _from_order(order, advice.part if advice.proposal == Proposal.REPLACE else None)
    if advice.proposal != Proposal.REPLACE or not component_id:
        return None
    repairs = Failure.objects.filter(equipment__equipment_type=type_id, component=component_id, repair_hours__gt=0)
    failure = repairs.exclude(remedy__in=PATCHES).order_by("-occurred_at").first()
    return LastJob(failure, timezone.localdate(failure.occurred_at), failure.repair_hours) if failure else None


def _records_something() -> Q:
    has_hours = Q(labour_hours__gt=0) | Q(estimated_hours__gt=0) | Q(failure__repair_hours__gt=0)
    steps, requests, issues = (Exists(m.objects.filter(order=OuterRef("pk"))) for m in (Step, MaterialLine, Movement))
    return has_hours | Q(steps) | Q(requests) | Q(issues)


def _such_jobs(advice: Advice, component_id: int | None) -> Iterator[Q]:
    """The conditions on an order, best first."""
    if advice.proposal == Proposal.INSPECT:
        yield Q(kind=WorkKind.INSPECTION, component=component_id)
        return
    renewed: Any = WorkOrder.renews.through.objects.filter(workorder=OuterRef("pk"))
    renews = Q(Exists(renewed.filter(component=component_id or 0)))
    if advice.part_id:
        issues = Movement.objects.filter(kind=MovementKind.ISSUE, part=advice.part_id, reversal=None)
        renews |= Q(Exists(issues.filter(order=OuterRef("pk"))))
    planned = ~Q(kind__in=CORRECTIVE)
    if advice.part_id or component_id:
        # A larger job that renewed much else would lend its plan too many steps and parts.
        yield planned & renews & Q(renews_machine=False) & ~Q(Exists(renewed.exclude(component=component_id or 0)))
    else:
        renews = Q(renews_machine=True)
    yield planned & renews
    if advice.proposal == Proposal.REPLACE:
        yield Q(kind=WorkKind.CORRECTIVE) & (renews | Q(component=component_id or 0))


def _from_order(order: WorkOrder, replaced: Part | None) -> LastJob:
    steps = [
        JobStep(
            position=step.position,
            after=step.after,
            operation=step.operation,
            trade_id=step.trade_id,
            tools=step.tools,
            standard_hours=step.actual_hours or step.standard_hours,
        )
        for step in Step.objects.filter(order=order)
    ]
    repair_hours = order.failure.repair_hours if order.failure else None
    step_hours = sum((step.standard_hours or Decimal(0) for step in steps), Decimal(0))
    hours = order.labour_hours or repair_hours or order.estimated_hours or step_hours or None
    quantities = ({replaced.pk: Decimal(1)} if replaced else {}) | _quantities(order)
    parts = [JobPart(part=part, quantity=quantities[part.pk]) for part in Part.objects.filter(pk__in=quantities)]
    return LastJob(order, timezone.localdate(order.completed_at), hours, steps, parts)


def _quantities(order: WorkOrder) -> dict[int, Decimal]:
    """By part, what was issued and not returned. Where nothing was, what was requested."""
    moved = Movement.objects.filter(order=order).order_by().values_list("part").annotate(Sum("change"))
    issued = {part_id: used for part_id, change in moved if (used := -round(change, 3)) > 0}
    return issued or dict(order.materials.exclude(approval=Approval.REFUSED).values_list("part", "quantity"))
