"""Job templates, and the steps that orders copy from them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from workorders.models import JobStep, JobTemplate, Step, WorkOrder
from workorders.models.jobs import Operation
from workorders.models.terms import DocumentName
from workorders.services import labour, sequence
from workorders.services.document_rows import SheetService

O = TypeVar("O", bound=Operation)  # noqa: E741

COPIED = ("operation", "trade_id", "tools", "standard_hours", "unit", "lower_limit", "upper_limit")


class OperationService(SheetService[O]):
    def complete(self, change: Change[O]) -> None:
        sequence.tidy(change.record)

    def check(self, change: Change[O]) -> None:
        lower, upper = change.record.lower_limit, change.record.upper_limit
        if lower is not None and upper is not None and upper < lower:
            raise RuleBroken(_("The upper limit cannot be below the lower one."), field="upper_limit")

    def check_together(self, changes: Sequence[Change[O]]) -> Iterator[Problem]:
        yield from super().check_together(changes)
        yield from sequence.problems(changes)

    def prepare(self, changes: Sequence[Change[O]]) -> None:
        sequence.number_last([change.record for change in changes])

    def announce(self, changes: Sequence[Change[O]]) -> None:
        self.save_all(sequence.following_renumbering(changes), by=changes[0].by, reason=_("Steps were renumbered"))

    def after_deletions(self, records: Sequence[O], by: User | None) -> None:
        super().after_deletions(records, by)
        sequence.forget(records)


class JobStepService(OperationService[JobStep]):
    document, parent = DocumentName.WORKS, "template"


class StepService(OperationService[Step]):
    document, parent = DocumentName.REPAIR, "order"

    def announce(self, changes: Sequence[Change[Step]]) -> None:
        super().announce(changes)
        for change in changes:
            step, before = change.record, change.before
            if change.touches("actual_hours", "trade_id") and (step.actual_hours or (before and before.actual_hours)):
                labour.book_step(step, None if change.is_deletion else step.actual_hours, by=change.by)


job_templates = RecordService[JobTemplate]()
job_steps = JobStepService()
steps = StepService()


def copy_templates(orders: Sequence[WorkOrder], *, by: User | None) -> None:
    """Add each order's standard operations after the steps that it has. Past work gets none."""
    wanting = [order for order in orders if order.template_id and order.is_open]
    if not wanting:
        return
    standard: dict[Any, list[JobStep]] = defaultdict(list)
    for row in JobStep.objects.filter(template__in={order.template_id for order in wanting}):
        standard[row.template_id].append(row)
    pairs = [(row, copy_of(row, order)) for order in wanting for row in standard[order.template_id]]
    sequence.carry_dependencies(pairs)
    steps.save_all([copy for _row, copy in pairs], by=by)


def copy_of(operation: Operation, order: WorkOrder) -> Step:
    return Step(order=order, **{name: getattr(operation, name) for name in COPIED})


def tick(step: Step, *, by: User | None, at: datetime | None = None) -> None:
    """Mark the step as done, by default now."""
    if step.done_at:
        raise Conflict(_("This step is already done."))
    _mark(step, at or timezone.now(), by, by)


def untick(step: Step, *, by: User | None) -> None:
    """Mark the step as not done."""
    _mark(step, None, None, by)


@transaction.atomic
def _mark(step: Step, at: Any, doer: User | None, by: User | None) -> None:
    steps.check_delete(step, by)
    step.done_at, step.done_by = at, doer
    steps.save(step, by=by, reason=_("Done") if at else _("Not done"))
