"""A claim belongs to one repair: a failure, an order, or a failure with its order."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q, Value
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches, lock_rows
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from equipment.models import Equipment, Failure
from equipment.signals import failures_changed
from equipment.warranty import Cover, add_warranty, covers_of, with_failed_unit
from workorders.models import WarrantyClaim, WorkOrder
from workorders.models.warranty import ClaimState
from workorders.signals import orders_changed

Repair = Failure | WorkOrder


def known_at(repair: Repair) -> datetime:
    """The time that decides whether a warranty covers a repair, however much later the work is done.

    `equipment.warranty.judged_at` is the same in the database.
    """
    if isinstance(repair, Failure):
        return repair.occurred_at
    return min(repair.created_at, repair.stopped_at or repair.started_at or repair.completed_at or repair.created_at)


def covering(repair: Repair) -> list[Cover]:
    # A page's record already says whether there is anything to find.
    if not getattr(repair, "holds_warranted", True) and not getattr(repair, "warranty_until", None):
        return []
    at = known_at(repair)
    judged = with_failed_unit(type(repair).objects.filter(pk=repair.pk), Value(at))
    return covers_of(repair.equipment_id, at, failed_unit=judged.values_list("failed_unit", flat=True).first())


def claims_for(repair: Repair) -> Any:
    if isinstance(repair, Failure):
        return WarrantyClaim.objects.filter(Q(failure=repair) | Q(order__failure=repair))
    return WarrantyClaim.objects.filter(Q(order=repair) | Q(failure__order=repair))


def cost_of(repair: Repair) -> Decimal | None:
    """A failure with an order carries that order's cost, so the two are never added."""
    other = getattr(repair, "order" if isinstance(repair, Failure) else "failure", None)
    return repair.cost or (other.cost if other else None) or None


class ClaimService(RecordService[WarrantyClaim]):
    def complete(self, change: Change[WarrantyClaim]) -> None:
        claim = change.record
        if claim.order and change.touches("order_id") and not change.touches("failure_id"):
            claim.failure = None
        if (repair := claim.failure or claim.order) is None:
            raise RuleBroken(_("Name the failure or the work order that is claimed for."), field="order")
        if claim.failure and claim.order and claim.order.failure_id != claim.failure_id:
            raise RuleBroken(_("This order does not repair that failure."), field="order")
        claim.failure = claim.failure or getattr(repair, "failure", None)
        claim.order = claim.order or getattr(repair, "order", None)
        claim.equipment = repair.equipment
        if change.before is None:
            claim.supplier = claim.supplier or next((cover.supplier for cover in covering(repair)), None)
            if claim.asked is None and (cost := cost_of(repair)) and cost > 0:
                claim.asked = cost
        if claim.recovered is None:
            claim.state, claim.settled_on = ClaimState.OPEN, None
        else:
            claim.state = ClaimState.RECOVERED if claim.recovered else ClaimState.REFUSED
            claim.settled_on = claim.settled_on or timezone.localdate()

    def check(self, change: Change[WarrantyClaim]) -> None:
        claim = change.record
        for name in ("claimed_on", "settled_on"):
            if (getattr(claim, name) or date.min) > timezone.localdate():
                raise RuleBroken(_("This day has not come yet."), field=name)
        if claim.settled_on and claim.settled_on < claim.claimed_on:
            raise RuleBroken(_("A claim cannot be answered before it is made."), field="settled_on")

    def check_together(self, changes: Sequence[Change[WarrantyClaim]]) -> Iterator[Problem]:
        """A supplier is asked once for a repair, whether from its failure or from its order."""
        saved = [change.record for change in changes]
        saved_ids, taken = {claim.pk for claim in saved}, set()
        for ids in in_batches(sorted({claim.equipment_id for claim in saved})):
            lock_rows(Equipment, ids)
            stored = WarrantyClaim.objects.filter(equipment__in=ids)
            taken |= {key for claim in stored if claim.pk not in saved_ids for key in _keys(claim)}
        for change in changes:
            if change.touches("supplier_id", "failure_id", "order_id") and taken & _keys(change.record):
                message = _("This repair has been claimed from this supplier already. Change that claim.")
                yield Problem(change.record, Conflict(message))
            taken |= _keys(change.record)


def _keys(claim: WarrantyClaim) -> set[tuple[str, int, int | None]]:
    repair = {"failure": claim.failure_id, "order": claim.order_id}
    return {(name, pk, claim.supplier_id) for name, pk in repair.items() if pk}


claims = ClaimService()


def is_claimable(repair: Repair) -> bool:
    add_warranty([repair])
    may_be_covered = getattr(repair, "warranty_until", None) or getattr(repair, "holds_warranted", False)
    return bool(may_be_covered) and not claims_for(repair).exists()


def claim(repair: Repair, *, by: User | None) -> WarrantyClaim:
    """Claim the repair's cost so far from the supplier that gave the warranty."""
    if not covering(repair):
        raise Conflict(_("Nothing was under warranty then. To ask all the same, add a claim under Warranty claims."))
    return claims.save(WarrantyClaim(**{"failure" if isinstance(repair, Failure) else "order": repair}), by=by)


@transaction.atomic
def settle(claim: WarrantyClaim, *, recovered: Decimal, settled_on: date | None = None, by: User | None) -> None:
    """Record the supplier's answer: what came back, or 0 for a refusal."""
    if claim.state != ClaimState.OPEN:
        raise Conflict(_("This claim has been answered already. Edit it to change the answer."))
    claim.recovered, claim.settled_on = recovered, settled_on
    claims.save(claim, by=by)


@receiver([failures_changed, orders_changed])
def follow_machines(changes: Sequence[Change[Any]], **kwargs: Any) -> None:
    """A claim goes with a repair that was recorded on the wrong machine."""
    for moved in (change.record for change in changes if change.before and change.touches("equipment_id")):
        claims_for(moved).update(equipment=moved.equipment_id, updated_at=timezone.now())
