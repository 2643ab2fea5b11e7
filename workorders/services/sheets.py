"""Services for an order's comments, handover, findings, checks, measurements and material requests."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, attachments
from cmms.core.services.records import values_of
from equipment.models import Reading
from equipment.services.readings import readings
from workorders.leavers.rules import refuse_leavers
from workorders.models import (
    Check,
    Comment,
    Finding,
    Handover,
    MaterialLine,
    Measurement,
    Priority,
    Status,
    WorkKind,
    WorkOrder,
)
from workorders.models.materials import Approval
from workorders.models.sheets import Severity
from workorders.models.terms import UNCHOSEN, DocumentName
from workorders.services import supply
from workorders.services.document_rows import LineService, SheetService
from workorders.services.orders import orders
from workorders.signals import comment_added, parts_requested

PRIORITIES: dict[str, Priority] = {Severity.MAJOR: Priority.HIGH, Severity.CRITICAL: Priority.URGENT}


class CommentService(LineService[Comment]):
    parent = "order"

    def announce(self, changes: Sequence[Change[Comment]]) -> None:
        for change in changes:
            if change.before is None and not change.is_deletion:
                comment_added.send(Comment, comment=change.record)


class HandoverService(SheetService[Handover]):
    document, parent, unique = DocumentName.HANDOVER, "order", ("order",)

    def check(self, change: Change[Handover]) -> None:
        stay = change.record
        if stay.returned_at and stay.returned_at < stay.received_at:
            raise RuleBroken(_("The machine cannot leave before it came in."), field="returned_at")
        if stay.returned_at is None and stay.order.is_open and change.touches("responsible_id"):
            refuse_leavers([stay.responsible], "responsible")


class FindingService(SheetService[Finding]):
    document, parent = DocumentName.INSPECTION, "order"

    def check(self, change: Change[Finding]) -> None:
        if not change.record.finding and not change.record.component_id:
            raise RuleBroken(_("Name the component, or say what was found."), field="finding")

    def check_detach(self, record: Finding, by: User | None) -> None:
        self.check_delete(record, by)  # A signed report prints its photos.


class CheckService(SheetService[Check]):
    document, parent = DocumentName.CHECKS, "order"


class MeasurementService(SheetService[Measurement]):
    document, parent = DocumentName.MEASUREMENTS, "order"

    def check(self, change: Change[Measurement]) -> None:
        (low, high), limit = change.record.tolerated, change.record.wear_limit
        if high < low:
            raise RuleBroken(_("The lower deviation lies above the upper one."), field="lower_deviation")
        if limit is not None and low < limit < high:
            raise RuleBroken(_("The wear limit is a size outside the tolerance."), field="wear_limit")
        if change.record.point and change.record.point.equipment_id != change.record.order.equipment_id:
            raise RuleBroken(_("This point belongs to another machine."), field="point")

    def announce(self, changes: Sequence[Change[Measurement]]) -> None:
        for change in changes:
            now = {} if change.is_deletion else _readings_of(change.record)
            former = change.record if change.is_deletion else change.before
            for point, at in _readings_of(former).keys() - now.keys() if former else ():
                for reading in Reading.objects.filter(point=point, read_at=at):
                    readings.delete(reading, by=change.by)
            taken = [Reading(point_id=point, read_at=at, value=value) for (point, at), value in now.items()]
            readings.save_all(taken, by=change.by, reason=change.record.order.reference if taken else "")


def _readings_of(row: Measurement) -> dict[tuple[int, datetime], float]:
    sizes = ((row.created_at - timedelta(seconds=1), row.before), (row.created_at, row.after))
    return {(row.point_id, at): float(size) for at, size in sizes if size is not None and row.point_id}


class MaterialService(SheetService[MaterialLine]):
    document, parent, unique = DocumentName.MATERIALS, "order", ("order", "part")

    def complete(self, change: Change[MaterialLine]) -> None:
        line = change.record
        line.needed_on = line.needed_on or (None if change.before else line.order.due_on)
        if change.before and change.touches("part_id", "quantity"):
            line.approval, line.decided_by = Approval.REQUESTED, None
        if change.before:
            line.issued, line.reserved = change.before.issued, change.before.reserved

    def announce(self, changes: Sequence[Change[MaterialLine]]) -> None:
        if not changes[0].is_deletion:
            supply.count_issued(values_of(changes, "order_id"))
            supply.allocate(values_of(changes, "part_id"))
            new = [change.record.pk for change in changes if not change.before]
            parts_requested.send(MaterialLine, line_ids=new, by=changes[0].by)

    def deleted(self, record: MaterialLine, by: User | None) -> None:
        supply.allocate({record.part_id})


comments = CommentService()
handovers = HandoverService()
findings = FindingService()
checks = CheckService()
measurements = MeasurementService()
materials = MaterialService()


def calls_for_work(finding: Finding) -> bool:
    return bool(finding.finding) and finding.severity != Severity.NONE and not finding.request_id


@transaction.atomic
def request_work(finding: Finding, *, by: User | None) -> None:
    """Turn a finding into a work request, with its photos."""
    if not calls_for_work(finding):
        raise Conflict(_("This finding has its request already, or calls for none."))
    machine = finding.order.equipment
    request = WorkOrder(
        title=(finding.action or finding.finding)[:200],
        description=_("Found in %(order)s: %(finding)s") % {"order": finding.order.reference, "finding": finding},
        equipment=machine,
        component=machine.equipment_type.components.filter(pk=finding.component_id or 0).first(),
        kind=WorkKind.CONDITION_BASED,
        priority=PRIORITIES.get(finding.severity, UNCHOSEN),
        status=Status.REQUESTED,
    )
    finding.request = orders.save(request, by=by)
    attachments.copy_all(finding, request, by=by)
    findings.save(finding, by=by, reason=request.reference)


def approve(line: MaterialLine, *, by: User | None) -> None:
    """Allow the parts to be taken from the store."""
    _decide(line, Approval.APPROVED, by)


def refuse(line: MaterialLine, *, by: User | None) -> None:
    """Decline the request for these parts."""
    _decide(line, Approval.REFUSED, by)


def _decide(line: MaterialLine, approval: Approval, by: User | None) -> None:
    if line.approval != Approval.REQUESTED:
        raise Conflict(_("This request has been decided already."))
    line.approval, line.decided_by = approval, by
    materials.save(line, by=by, reason=str(approval.label))
