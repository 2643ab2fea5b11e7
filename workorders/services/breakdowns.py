"""Keeps a breakdown order and its failure record in sync, whichever is edited."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import BatchRefused, Conflict, Problem, RuleBroken
from cmms.core.services import Change
from cmms.core.wall_clock import in_utc
from equipment.models import Failure, Remedy
from equipment.services import failures
from workorders.models import WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE, DROPPED

# The order's field for each of the failure's.
SHARED = {
    "equipment_id": "equipment_id",
    "component_id": "component_id",
    "coded_by": "coded_by",
    "occurred_at": "stopped_at",
    "restored_at": "restarted_at",
}


def adopt(order: WorkOrder, failure: Failure) -> None:
    """Link an order to a failure that is recorded already. What the failure knows comes first."""
    order.failure, order.equipment, order.stopped_at = failure, failure.equipment, failure.occurred_at
    order.restarted_at = failure.restored_at or order.restarted_at
    if failure.component_id or not order.component_id:
        order.component_id, order.coded_by = failure.component_id, failure.coded_by


def taken_failures(changes: Sequence[Change[WorkOrder]]) -> Iterator[Problem]:
    linking = [change.record for change in changes if change.record.failure_id and change.touches("failure_id")]
    batches = in_batches(order.failure_id for order in linking)
    taken = {other.failure_id: other for ids in batches for other in WorkOrder.objects.filter(failure__in=ids)}
    for order in linking:
        if other := taken.get(order.failure_id):
            yield Problem(order, Conflict(_("This failure already has the order %s.") % other, field="failure"))


def record_failures(changes: Sequence[Change[WorkOrder]]) -> None:
    """Give each breakdown order the failure that is recorded for it, or else a new one."""
    fresh = (c.record for c in changes if c.touches("kind", "stopped_at") and c.record.status not in DROPPED)
    unlinked = [order for order in fresh if order.kind in CORRECTIVE and not order.failure_id]
    candidates, made = _failures_without_order(unlinked), {}
    for order in unlinked:
        free = candidates[order.equipment_id]
        if found := next((failure for failure in free if _is_same_event(order, failure)), None):
            free.remove(found)
            if order.restarted_at and order.restarted_at < found.occurred_at:
                order.restarted_at = None
            adopt(order, found)
        elif order.stopped_at:
            order.failure = Failure(description=order.title, ongoing=order.is_open and not order.restarted_at)
            _copy_to_failure(order.failure, order, costs=bool(order.cost))
            made[id(order.failure)] = order
    try:
        failures.save_all([order.failure for order in made.values() if order.failure], by=changes[0].by)
    except BatchRefused as refusal:
        problems = [Problem(made[id(failure)], RuleBroken(str(error))) for failure, error in refusal.problems]
        raise BatchRefused(problems) from refusal
    for order in made.values():
        order.failure = order.failure  # Reassigning picks up the id that the failure got on saving.


def update_failures(changes: Sequence[Change[WorkOrder]]) -> None:
    linked = {change.record.failure_id: change for change in changes if change.record.failure_id}
    changed = []
    for ids in in_batches(linked):
        for failure in Failure.objects.filter(pk__in=ids):
            change, was = linked[failure.pk], dict(vars(failure))
            has_new_cost = change.touches("cost", "labour_hours") if change.before else bool(change.record.cost)
            _copy_to_failure(failure, change.record, costs=has_new_cost)
            if vars(failure) != was:
                changed.append(failure)
    failures.save_all(changed, by=changes[0].by)


def follow(order: WorkOrder, failure: Failure) -> bool:
    """Copy an edit of the failure to its order, and say whether there was any."""
    differing = {
        order_field: in_utc(getattr(failure, n))
        for n, order_field in SHARED.items()
        if in_utc(getattr(order, order_field)) != in_utc(getattr(failure, n))
    }
    for name, value in differing.items():
        setattr(order, name, value)
    return bool(differing)


def release(order: WorkOrder) -> None:
    order.failure = order.stopped_at = order.restarted_at = None


def _copy_to_failure(failure: Failure, order: WorkOrder, *, costs: bool) -> None:
    for name, order_field in SHARED.items():
        setattr(failure, name, in_utc(getattr(order, order_field)))
    failure.ongoing = failure.ongoing and not order.restarted_at
    if order.kind == WorkKind.PALLIATIVE:
        failure.remedy = failure.remedy or Remedy.TEMPORARY_FIX
    if costs:
        failure.repair_hours = order.labour_hours or failure.repair_hours
        failure.labour_cost = order.labour_cost or None
        failure.material_cost = (order.material_cost or 0) + order.parts_cost or None
        failure.cost = order.cost


def _failures_without_order(orders: Sequence[WorkOrder]) -> dict[int, list[Failure]]:
    found = defaultdict(list)
    stops = [order.stopped_at for order in orders if order.stopped_at]
    recent = Q(ongoing=True)
    if stops:
        recent |= Q(occurred_at__gte=min(stops)) | Q(restored_at__gte=min(stops))
    for ids in in_batches({order.equipment_id for order in orders}):
        for failure in Failure.objects.filter(recent, equipment__in=ids, order=None):
            found[failure.equipment_id].append(failure)
    return found


def _is_same_event(order: WorkOrder, failure: Failure) -> bool:
    if order.component_id and failure.component_id and order.component_id != failure.component_id:
        return False
    if order.stopped_at is None:
        return failure.ongoing and order.is_open
    if failure.ongoing:
        return failure.occurred_at <= order.stopped_at or (order.is_open and not order.restarted_at)
    return failure.occurred_at <= order.stopped_at <= (failure.restored_at or failure.occurred_at)
