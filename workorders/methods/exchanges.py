"""An exchange reserves its spare unit. Once that is issued, the unit that came off has a repair of its own."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import F
from django.dispatch import receiver
from django.utils.translation import gettext as _

from cmms.core.access import BUYERS
from cmms.core.batches import in_batches
from cmms.core.errors import BatchRefused, Problem, RuleBroken
from cmms.core.languages import site_language
from cmms.core.models import User
from cmms.core.services import Change
from inventory.models import Installation, Movement, MovementKind, Refurbishment, RemovalReason
from inventory.models.stock import RepairState
from inventory.services.parts import installations
from inventory.services.refurbishing import refurbishments
from inventory.signals import stock_moved
from workorders.models import MaterialLine, WorkOrder
from workorders.models.materials import Approval
from workorders.services import sheets, supply
from workorders.signals import orders_changed


def spare_request(order: WorkOrder) -> MaterialLine | None:
    return order.materials.filter(part=order.spare_unit_id).first() if order.spare_unit_id else None


@receiver(orders_changed)
def follow_orders(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    """Closing an order frees its reservations and reopening it takes them again, as for any material request."""
    for change in changes:
        order, before = change.record, change.before
        is_reopened = before and order.is_open and not before.is_open
        if (order.spare_unit_id or (before and before.spare_unit_id)) and (
            change.touches("spare_unit_id") or is_reopened
        ):
            try:
                _reserve(order, change.by)
                _follow_issues(order, change.by)
            except RuleBroken as error:
                raise BatchRefused([Problem(order, type(error)(str(error), field="spare_unit"))]) from error


def _reserve(order: WorkOrder, by: User | None) -> None:
    unwanted = order.materials.filter(is_for_exchange=True, issued=0).exclude(part=order.spare_unit_id or 0)
    sheets.materials.delete_all(list(unwanted), by=by)
    if not order.spare_unit_id or not order.is_open:
        return
    # Naming the unit is approving it, for those who may approve a request.
    may_approve, line = by is None or by.role in BUYERS, spare_request(order)
    if line is None:
        line = MaterialLine(order=order, part_id=order.spare_unit_id, quantity=Decimal(1), is_for_exchange=True)
        if may_approve:
            line.approval, line.decided_by = Approval.APPROVED, by
        sheets.materials.save(line, by=by)
    elif may_approve and line.approval == Approval.REQUESTED:
        sheets.approve(line, by=by)


def fit_spare(order: WorkOrder, *, at: datetime | None, by: User | None) -> None:
    """Issue the reserved unit of an exchange that is being completed, unless someone has issued it."""
    line = spare_request(order)
    if line and line.reserved and not line.issued and not order.unit_repair_id:
        # What needs a person's answer, such as the position, does not hold up the work. The order's page asks for it.
        with suppress(RuleBroken):
            supply.issue(line, by=by, quantity=None, **({"moved_at": at} if at else {}))  # type: ignore[arg-type]


@receiver(stock_moved)
def follow_movements(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    moved = {(line.order_id, line.part_id) for line in movements if line.order_id and line.part.is_repairable}
    for ids in in_batches({order_id for order_id, _part_id in moved}):
        for order in WorkOrder.objects.filter(pk__in=ids, spare_unit__isnull=False):
            if (order.pk, order.spare_unit_id) in moved:
                _follow_issues(order, by)


def _follow_issues(order: WorkOrder, by: User | None) -> None:
    """Give the order one repair while its spare unit is out of the store, and none otherwise."""
    moved = list(order.movements.filter(part=order.spare_unit_id or 0).annotate(undone=F("reversal")).order_by("pk"))
    issues = [line for line in moved if line.kind == MovementKind.ISSUE and not line.undone]
    is_out = bool(issues) and sum(line.change for line in moved) < 0
    if is_out and not order.unit_repair_id:
        order.unit_repair = _repair_of(issues[-1], order, by)
    elif not is_out and (unit := order.unit_repair):
        is_own = not Movement.objects.filter(replaced=unit.installation_id).exists()
        if not is_own or unit.state != RepairState.AWAITING:
            return
        order.unit_repair = None
        installations.delete(unit.installation, by=by, reason=_("Its replacement was reversed"))
    else:
        return
    WorkOrder.objects.filter(pk=order.pk).update(unit_repair=order.unit_repair)


def _repair_of(issue: Movement, order: WorkOrder, by: User | None) -> Refurbishment:
    removed = issue.replaced or _unrecorded_unit(issue, order, by)
    raised = Refurbishment.objects.filter(installation=removed).first()
    return raised or refurbishments.save(Refurbishment(installation=removed), by=by)


def _unrecorded_unit(issue: Movement, order: WorkOrder, by: User | None) -> Installation:
    """The unit that came off, where nobody recorded its fitting. Its age is unknown, so it counts as no life."""
    with site_language():
        why = _("Removed in an exchange. When it was fitted is not known.")
    unit = Installation(
        part=issue.part,
        equipment=order.equipment,
        installed_at=issue.moved_at,
        removed_at=issue.moved_at,
        removal_reason=RemovalReason.OTHER,
        document=order.reference,
        exclusion_reason=why,
    )
    return installations.save(unit, by=by)
