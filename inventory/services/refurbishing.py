"""A repairable part that leaves its machine is repaired, and returns to stock as refurbished."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from inventory.models import Installation, Movement, MovementKind, Refurbishment, Store
from inventory.models.stock import RepairState
from inventory.services.stock import movements
from inventory.signals import installations_changed, stock_moved

refurbishments = RecordService[Refurbishment]()


@receiver(installations_changed)
def follow_removals(changes: Sequence[Change[Installation]], **kwargs: Any) -> None:
    """Only a removal that is recorded as it happens leaves a unit to repair. Imported history does not."""
    for change in changes:
        fitted = change.record
        is_back = change.is_deletion or (change.before and change.before.removed_at and not fitted.removed_at)
        if is_back and (unit := Refurbishment.objects.filter(installation=fitted).first()):
            if unit.state != RepairState.AWAITING:
                raise Conflict(_("The unit that came off has been dealt with in %s.") % unit.reference)
            refurbishments.delete(unit, by=change.by)
        elif change.before and not change.before.removed_at and fitted.removed_at and fitted.part.is_repairable:
            refurbishments.save(Refurbishment(installation=fitted), by=change.by)


@receiver(stock_moved)
def follow_reversals(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    for unit in Refurbishment.objects.filter(receipt__in=[m.reverses_id for m in movements if m.reverses_id]):
        unit.state, unit.receipt = RepairState.AWAITING, None
        refurbishments.save(unit, by=by, reason=_("Its receipt was reversed"))


def is_awaiting(unit: Refurbishment) -> bool:
    return unit.state == RepairState.AWAITING


def _close(unit: Refurbishment, state: RepairState) -> None:
    if not is_awaiting(unit):
        raise Conflict(_("This unit has been dealt with already."))
    unit.state = state


@transaction.atomic
def restock(unit: Refurbishment, *, store: Store, repair_cost: Decimal, by: User | None) -> None:
    """Put the repaired unit on the shelf, valued at the cost of its repair."""
    _close(unit, RepairState.RETURNED)
    count = unit.installation.quantity
    receipt = Movement(
        kind=MovementKind.RECEIPT,
        part=unit.installation.part,
        store=store,
        quantity=Decimal(count),
        unit_cost=round(repair_cost / count, 4),
        is_refurbished=True,
        supplier=unit.repairer,
        note=unit.reference,
    )
    receipt.is_vouched = True
    unit.receipt = movements.save(receipt, by=by)
    refurbishments.save(unit, by=by, reason=str(unit.get_state_display()))


def scrap(unit: Refurbishment, *, by: User | None) -> None:
    """Give the unit up as beyond repair."""
    _close(unit, RepairState.SCRAPPED)
    refurbishments.save(unit, by=by, reason=str(unit.get_state_display()))
