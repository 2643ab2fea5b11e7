from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from cmms.core import display
from cmms.core.tables import Column, RecordTable
from workorders.models import Handover, MaterialLine, Priority, Status, Step, WorkOrder
from workorders.models.materials import Approval
from workorders.models.sheets import Fitness, Severity
from workorders.models.terms import Outcome

TONES: dict[str, str] = {
    Status.REQUESTED: "warning",
    Status.PLANNED: "info",
    Status.IN_PROGRESS: "info",
    Status.ON_HOLD: "warning",
    Status.COMPLETED: "good",
    Status.ACCEPTED: "good",
    Priority.HIGH: "warning",
    Priority.URGENT: "bad",
    Outcome.PASS: "good",
    Outcome.FAIL: "bad",
    Severity.NONE: "good",
    Severity.MAJOR: "warning",
    Severity.CRITICAL: "bad",
    Fitness.WITHIN: "good",
    Fitness.WORN: "warning",
    Fitness.PAST_LIMIT: "bad",
    Fitness.OUTSIDE: "bad",
    Approval.APPROVED: "good",
    Approval.REFUSED: "bad",
}


def badge(choices: type, value: str | None) -> str:
    return display.badge(choices(value).label, TONES.get(value, "neutral")) if value else display.NOTHING


def due(order: WorkOrder) -> str:
    day = date_format(order.due_on) if order.due_on else display.NOTHING
    return format_html("{} {}", day, display.badge(_("Overdue"), "bad")) if order.is_overdue else day


def stay_state(stay: Handover) -> str:
    if stay.returned_at:
        return display.badge(_("Returned"), "neutral")
    return badge(Status, stay.order.status)


def supply_state(line: MaterialLine) -> str:
    if line.approval != Approval.APPROVED:
        return badge(Approval, line.approval)
    amounts = (
        (_("Issued %s"), line.issued, "good"),
        (_("Reserved %s"), line.reserved, "info"),
        (_("Lacks %s"), line.lacking, "bad"),
    )
    shown = ((display.badge(words % display.exact(amount), tone),) for words, amount, tone in amounts if amount)
    return format_html_join(" ", "{}", shown) or badge(Approval, line.approval)


def _done(step: Step) -> str:
    shown = [display.badge(_("Done"), "good"), step.done_by or ""] if step.done_at else []
    if step.after and not step.done_at:
        shown.append(_("After %s") % step.after)
    if step.value is not None:
        shown.append(f"{display.exact(step.value)} {step.unit}")
    if step.is_out_of_limits:
        shown.append(display.badge(_("Out of limits"), "bad"))
    return format_html_join(" ", "{}", zip(shown))


class OrderTable(RecordTable):
    status = Column(_("Status"), lambda order: badge(Status, order.status), sort_by="status")
    priority = Column(_("Priority"), lambda order: badge(Priority, order.priority))
    due_on = Column(_("Due"), due, sort_by="due_on", short=True)
    reference = Column(_("Number"), lambda order: order.reference, sort_by="pk", short=True)


class OperationTable(RecordTable):
    operation = Column(_("Operation"), lambda step: step.numbered_name, sort_by="operation")


class StepTable(OperationTable):
    state = Column(_("State"), _done, sort_by="done_at")


class LabourTable(RecordTable):
    cost = Column(_("Cost"), lambda entry: display.money(entry.cost), numeric=True)


class HandoverTable(RecordTable):
    machine = Column(_("Machine"), lambda stay: str(stay.order.equipment), sort_by="order__equipment__key")
    state = Column(_("State"), stay_state)


class FindingTable(RecordTable):
    finding = Column(_("Finding"), str)
    severity = Column(_("Severity"), lambda finding: badge(Severity, finding.severity))


class CheckTable(RecordTable):
    outcome = Column(_("Outcome"), lambda check: badge(Outcome, check.outcome), sort_by="outcome")


class MeasurementTable(RecordTable):
    verdict_before = Column(_("Verdict before"), lambda row: badge(Fitness, row.verdict_before))
    verdict_after = Column(_("Verdict after"), lambda row: badge(Fitness, row.verdict_after))


class MaterialTable(RecordTable):
    part = Column(_("Part"), lambda line: str(line.part), sort_by="part__key")
    state = Column(_("State"), supply_state, sort_by="approval")


class StageTable(RecordTable):
    inspection = Column(_("Inspection"), lambda stage: badge(Outcome, stage.inspection))
