"""The changes that the job screen sends. Each is recorded at the time at which it was made."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict
from cmms.core.models import Attachment, User
from cmms.core.services import attachments
from equipment.models import Failure
from equipment.services import failures
from workorders.documents import required
from workorders.job import forms, parts
from workorders.models import Labour, Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.models.terms import DONE
from workorders.services import flow, follow_ups, steps
from workorders.services.labour import labour
from workorders.services.orders import orders


@dataclass(frozen=True)
class Sent:
    order: WorkOrder
    data: QueryDict
    files: list[UploadedFile]
    at: datetime
    by: User


def start(sent: Sent) -> None:
    """Start the job, unless a workmate has started it meanwhile."""
    if sent.order.status != Status.IN_PROGRESS:
        required.refuse_outgrown(FlowStep.START, sent.order, sent.by)
        flow.start(sent.order, by=sent.by, at=sent.at)


def mark_step(sent: Sent) -> None:
    entered = forms.StepForm(sent.data).checked()
    if (step := sent.order.steps.filter(pk=entered["step"]).first()) is None:
        raise Conflict(_("This step has been removed from the order."))
    if "value" in sent.data and step.value != entered["value"]:
        step.value = entered["value"]
        steps.steps.save(step, by=sent.by)
    if entered["done"] and not step.done_at:
        steps.tick(step, by=sent.by, at=sent.at)
    elif step.done_at and not entered["done"]:
        steps.untick(step, by=sent.by)


def book_hours(sent: Sent) -> None:
    entered = forms.HoursForm(sent.data).checked()
    labour.save(Labour(order=sent.order, worker=sent.by, worked_on=timezone.localdate(sent.at), **entered), by=sent.by)


def use_part(sent: Sent) -> None:
    parts.take(sent.order, **forms.PartForm(sent.data).checked(), at=sent.at, by=sent.by)


def add_photos(sent: Sent) -> None:
    stored = attachments.attach(sent.order, sent.files, by=sent.by)
    Attachment.objects.filter(pk__in=[file.pk for file in stored]).update(created_at=sent.at)


def note_finding(sent: Sent) -> None:
    """Store the fields that were sent, and leave the others as they are."""
    order, entered = sent.order, forms.FindingForm(sent.data).checked()
    of_order, of_failure = (
        {name: entered[name] for name in names if name in sent.data}
        for names in (("component", "report"), ("cause", "remedy"))
    )
    for name, value in of_order.items():
        setattr(order, name, value)
    if component := entered["renewed"]:
        others: list[Any] = list(order.renews.exclude(pk=component.pk))
        order.pending_links["renews"] = [*others, component] if entered["is_renewed"] else others
    if of_order or component:
        orders.save(order, by=sent.by)
    if of_failure:
        if not order.failure_id:
            raise Conflict(_("This order no longer repairs a failure."))
        failure = Failure.objects.get(pk=order.failure_id)
        for name, value in of_failure.items():
            setattr(failure, name, value)
        failures.save(failure, by=sent.by)


def complete(sent: Sent) -> None:
    """Complete the job, unless a workmate has, and keep the signature with its files."""
    order = sent.order
    if order.status not in DONE:
        # A phone's clock may run behind the one that timed the start.
        at = max(filter(None, (sent.at, order.started_at, order.stopped_at)))
        required.refuse_outgrown(FlowStep.COMPLETE, order, sent.by)
        flow.complete(order, by=sent.by, completed_at=at)
    if sent.files:
        add_photos(sent)


def order_follow_up(sent: Sent) -> None:
    follow_ups.order_follow_up(sent.order, by=sent.by)


CHANGES: dict[str, Callable[[Sent], Any]] = {
    "start": start,
    "step": mark_step,
    "hours": book_hours,
    "part": use_part,
    "photo": add_photos,
    "finding": note_finding,
    "follow-up": order_follow_up,
    "complete": complete,
}
