"""What has been recorded on a job. The screen draws this, with the changes that still wait on top."""

from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.urls import reverse

from cmms.core.models import Attachment
from cmms.core.services import attachments
from workorders.job.parts import described
from workorders.models import Status, WorkOrder
from workorders.models.materials import Approval
from workorders.models.procedure import FlowStep
from workorders.models.terms import DROPPED, WorkKind
from workorders.services import flow
from workorders.services.follow_ups import Fix


def plain(number: Decimal | None) -> str:
    return "" if number is None else f"{number.normalize():f}"


def file_link(order: WorkOrder, file: Attachment) -> dict[str, Any]:
    url = f"{reverse('job-file', args=[order.pk])}?id={file.pk}"
    return {"name": file.name, "url": url, "isImage": bool(file.image_type)}


def state_of(order: WorkOrder) -> dict[str, Any]:
    failure, follow_up = order.failure, Fix.of(order).follow_up()
    return {
        "status": order.status,
        "statusLabel": order.get_status_display(),
        "canStart": flow.is_possible(FlowStep.START, order),
        "isOpen": order.status == Status.IN_PROGRESS or flow.is_possible(FlowStep.START, order),
        "steps": {step.pk: {"done": bool(step.done_at), "value": plain(step.value)} for step in order.steps.all()},
        "hours": float(order.labour_hours),
        "parts": _parts(order),
        "files": [file_link(order, file) for file in attachments.on(order)],
        "renews": [str(pk) for pk in order.renews.values_list("pk", flat=True)],
        "isPalliative": order.kind == WorkKind.PALLIATIVE and order.status not in DROPPED,
        "followUp": follow_up and {"name": follow_up.reference, "url": follow_up.get_absolute_url()},
        "finding": {
            "component": str(order.component_id or ""),
            "report": order.report,
            "cause": str(failure.cause_id or "") if failure else "",
            "remedy": failure.remedy if failure else "",
        },
    }


def _parts(order: WorkOrder) -> list[dict[str, Any]]:
    """The parts that are planned or used, each with both quantities."""
    rows = {
        line.part.code: {**described(line.part), "planned": float(line.quantity), "used": 0}
        for line in order.materials.exclude(approval=Approval.REFUSED).select_related("part")
    }
    moved = order.movements.order_by("part__key").values_list("part__code", "part__name", "part__unit")
    for code, name, unit, change in moved.annotate(Sum("change")):
        if used := -round(float(change), 3):
            rows.setdefault(code, {"code": code, "name": name, "unit": unit, "planned": 0})["used"] = used
    return list(rows.values())
