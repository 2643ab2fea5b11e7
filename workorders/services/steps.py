"""Job templates, and the steps that orders copy from them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from workorders.models import JobStep, JobTemplate, Step, WorkOrder
from workorders.models.jobs import Operation
from workorders.models.terms import DocumentName
from workorders.services import labour
from workorders.services.document_rows import SheetService

O = TypeVar("O", bound=Operation)  # noqa: E741

COPIED = ("operation", "trade_id", "tools", "standard_hours", "unit", "lower_limit", "upper_limit")


class OperationService(SheetService[O]):
    def check(self, change: Change[O]) -> None:
        lower, upper = change.record.lower_limit, change.record.upper_limit
        if lower is not None and upper is not None and upper < lower:
            raise RuleBroken(_("The upper limit cannot be below the lower one."), field="upper_limit")

    def prepare(self, changes: Sequence[Change[O]]) -> None:
        """Number the operations that have no number, so that they go last."""
        unplaced = [change.record for change in changes if change.record.position is None]
        stored = type(changes[0].record).objects.order_by().values_list(self.parent).annotate(Max("position"))
        subjects = in_batches({self.subject_id(row) for row in unplaced})
        last = {pk: position for ids in subjects for pk, position in stored.filter(**{f"{self.parent}__in": ids})}
        for row in unplaced:
            row.position = last[self.subject_id(row)] = last.get(self.subject_id(row), 0) + 1


class JobStepService(OperationService[JobStep]):
    document, parent = DocumentName.WORKS, "template"


class StepService(OperationService[Step]):
    document, parent = DocumentName.REPAIR, "order"

    def announce(self, changes: Sequence[Change[Step]]) -> None:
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
    standard: dict[Any, list[JobStep]] = defaultdict(list)
    for row in JobStep.objects.filter(template__in={order.template_id for order in wanting}):
        standard[row.template_id].append(row)
    copies = (
        Step(order=order, **{name: getattr(row, name) for name in COPIED})
        for order in wanting
        for row in standard[order.template_id]
    )
    steps.save_all(list(copies), by=by)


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
