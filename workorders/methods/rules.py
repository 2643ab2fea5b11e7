"""The rules of an order's spare unit and standby machine. An order may name a method and neither of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches, lock_rows
from cmms.core.display import instant
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.services import Change
from equipment.models import Equipment, Failure
from workorders.models import Method, WorkOrder

FOREVER = datetime.max.replace(tzinfo=UTC)


def complete(change: Change[WorkOrder]) -> None:
    order, before = change.record, change.before
    if before:
        order.unit_repair_id = before.unit_repair_id
        if before.stopped_at and not order.stopped_at:
            order.standby_from = None
        if change.touches("method"):
            _drop_unused(change, before.method)
    if not order.method and order.spare_unit_id and change.touches("spare_unit_id"):
        order.method = Method.EXCHANGE
    if not order.method and order.standby_id and change.touches("standby_id"):
        order.method = Method.STANDBY


def _drop_unused(change: Change[WorkOrder], given_up: str) -> None:
    order = change.record
    if given_up == Method.EXCHANGE and not order.unit_repair_id and not change.touches("spare_unit_id"):
        order.spare_unit = None
    if given_up == Method.STANDBY and not order.standby_from and not change.touches("standby_id"):
        order.standby = None


def check(change: Change[WorkOrder]) -> None:
    order = change.record
    if change.touches("spare_unit_id"):
        if order.unit_repair_id:
            raise Conflict(_("The unit has been exchanged already. Reverse its issue first."), field="spare_unit")
        if order.spare_unit and not order.spare_unit.is_repairable:
            message = _("%s is not marked as repairable. Mark it so, or request it as an ordinary part.")
            raise RuleBroken(message % order.spare_unit, field="spare_unit")
    if order.standby_id and order.standby_id == order.equipment_id:
        raise RuleBroken(_("A machine cannot stand in for itself."), field="standby")
    if order.standby_id and change.touches("standby_id") and order.is_open and order.standby.is_retired:
        raise RuleBroken(_("%s is retired, so it cannot stand in.") % order.standby, field="standby")
    if not order.standby_from:
        return
    if not order.standby_id:
        raise RuleBroken(_("Name the standby machine that took over."), field="standby")
    if not order.stopped_at:
        raise RuleBroken(_("Say when the machine stopped."), field="stopped_at")
    if change.touches("standby_from") and order.standby_from > (order.standby_until or FOREVER):
        raise RuleBroken(_("The standby cannot take over after the machine is back at work."), field="standby_from")


def unavailable_standbys(changes: Sequence[Change[WorkOrder]]) -> Iterator[Problem]:
    """A standby stands in for one machine at a time, and cannot take over while it is down itself."""
    bearing = ("equipment_id", "standby_id", "standby_from", "standby_until")
    claims = [change for change in changes if change.record.standby_from and change.touches(*bearing)]
    claimed = {id(change.record) for change in claims}
    standing_in, changed_ids = defaultdict(list), {change.record.pk for change in changes}
    for ids in in_batches(sorted({change.record.standby_id for change in claims if change.record.standby_id})):
        # Locked, so that two orders cannot take the same standby at the same moment.
        lock_rows(Equipment, ids)
        stored = WorkOrder.objects.filter(standby__in=ids, standby_from__isnull=False)
        for order in stored:
            if order.pk not in changed_ids:
                standing_in[order.standby_id].append(order)
    for order in (c.record for c in changes if c.record.standby_from and id(c.record) not in claimed):
        standing_in[order.standby_id].append(order)
    for change in claims:
        order = change.record
        if other := next((other for other in standing_in[order.standby_id] if _clash(order, other)), None):
            message = _("%(standby)s stands in for another machine from %(when)s, in %(order)s.")
            words = {"standby": order.standby.code, "when": instant(other.standby_from)}
            words["order"] = other.reference or other.title
            yield Problem(order, Conflict(message % words, field="standby"))
        elif change.touches("standby_id", "standby_from") and is_down(order.standby.pk, order.standby_from):
            yield Problem(order, Conflict(_("%s is itself down at that time.") % order.standby.code, field="standby"))
        else:
            standing_in[order.standby_id].append(order)


def _clash(one: WorkOrder, other: WorkOrder) -> bool:
    last_start = max(one.standby_from, other.standby_from)
    first_end = min(one.standby_until or FOREVER, other.standby_until or FOREVER)
    return one.equipment_id != other.equipment_id and last_start < first_end


def is_down(machine_id: int, at: datetime) -> bool:
    failed = Failure.objects.filter(Q(ongoing=True) | Q(restored_at__gt=at), equipment=machine_id, occurred_at__lte=at)
    lasts = Q(restarted_at__gt=at) | Q(restarted_at=None, completed_at=None, failure=None)
    return failed.exists() or WorkOrder.objects.filter(lasts, equipment=machine_id, stopped_at__lte=at).exists()
