"""A repairable part that leaves its machine is repaired, and returns to stock as refurbished."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from cmms.core.text import code_key
from inventory.models import Installation, Movement, MovementKind, Refurbishment, Store
from inventory.models.stock import RepairState
from inventory.services.parts import installations
from inventory.services.stock import movements
from inventory.services.units import set_scrapped
from inventory.signals import installations_changed, stock_moved

refurbishments = RecordService[Refurbishment]()
# The states in which nobody has said how the repair ended.
UNREPORTED = (RepairState.AWAITING, RepairState.REFITTED)


@receiver(installations_changed)
def follow_removals(changes: Sequence[Change[Installation]], **kwargs: Any) -> None:
    """Only a removal that is recorded as it happens leaves a unit to repair. Imported history does not."""
    for change in changes:
        fitted = change.record
        is_back = change.is_deletion or (change.before and change.before.removed_at and not fitted.removed_at)
        if is_back and (repair := Refurbishment.objects.filter(installation=fitted).first()):
            if repair.state not in UNREPORTED:
                raise Conflict(_("The unit that came off has been dealt with in %s.") % repair.reference)
            refurbishments.delete(repair, by=change.by)
        elif change.before and not change.before.removed_at and fitted.removed_at and fitted.part.is_repairable:
            refurbishments.save(Refurbishment(installation=fitted), by=change.by)
    _follow_refittings(changes)


def _follow_refittings(changes: Sequence[Change[Installation]]) -> None:
    """A unit that is fitted again no longer waits for its repair, and waits again if that fitting is taken back."""
    deleted = [change.record.pk for change in changes if change.is_deletion and change.record.serial_unit_id]
    later = Installation.objects.filter(
        serial_unit=OuterRef("installation__serial_unit"), installed_at__gte=OuterRef("installation__removed_at")
    ).exclude(Q(pk=OuterRef("installation")) | Q(pk__in=deleted))
    repairs = Refurbishment.objects.filter(state__in=UNREPORTED).annotate(is_refitted=Exists(later))
    for ids in in_batches(values_of(changes, "serial_unit_id")):
        unnumbered = Q(installation__serial_unit=None, state=RepairState.REFITTED)
        for repair in repairs.filter(Q(installation__serial_unit__in=ids) | unnumbered):
            if repair.state != (state := RepairState.REFITTED if repair.is_refitted else RepairState.AWAITING):
                repair.state = state
                refurbishments.save(repair, by=changes[0].by, reason=str(state.label))


@receiver(stock_moved)
def follow_arrivals(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    """A unit that waits for repair and is received by its number is back, as it is after `restock`."""
    for line in movements:
        if line.serial_unit_id and line.kind in (MovementKind.RECEIPT, MovementKind.RETURN):
            removed_before = {
                "installation__serial_unit": line.serial_unit_id,
                "installation__removed_at__lte": line.moved_at,
            }
            repair = Refurbishment.objects.filter(state=RepairState.AWAITING, **removed_before).first()
            if repair and not line.is_vouched:  # `restock` closes its own.
                repair.state, repair.receipt = RepairState.RETURNED, line
                refurbishments.save(repair, by=by, reason=str(repair.get_state_display()))


@receiver(stock_moved)
def follow_reversals(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    for repair in Refurbishment.objects.filter(receipt__in=[m.reverses_id for m in movements if m.reverses_id]):
        repair.state, repair.receipt = RepairState.AWAITING, None
        refurbishments.save(repair, by=by, reason=_("Its receipt was reversed"))


def is_awaiting(unit: Refurbishment) -> bool:
    return unit.state == RepairState.AWAITING


def _close(repair: Refurbishment, state: RepairState) -> None:
    if not is_awaiting(repair):
        raise Conflict(_("This unit has been dealt with already."))
    repair.state = state


@transaction.atomic
def restock(
    unit: Refurbishment,
    *,
    store: Store,
    repair_cost: Decimal,
    serial_number: str = "",
    is_unrepaired: bool = False,
    by: User | None,
) -> None:
    """Put the unit on the shelf, valued at the cost of its repair. One that `is_unrepaired` keeps its age."""
    _close(unit, RepairState.RETURNED)
    if serial_number:
        _give_serial_number(unit.installation, serial_number, by)
    count = unit.installation.quantity
    receipt = Movement(
        kind=MovementKind.RECEIPT,
        part=unit.installation.part,
        store=store,
        quantity=Decimal(count),
        unit_cost=round(repair_cost / count, 4),
        is_refurbished=not is_unrepaired,
        serial_number=unit.installation.serial_number,
        supplier=unit.repairer,
        note=unit.reference,
    )
    receipt.is_vouched = True
    unit.receipt = movements.save(receipt, by=by)
    refurbishments.save(unit, by=by, reason=str(unit.get_state_display()))


def _give_serial_number(removed: Installation, serial_number: str, by: User | None) -> None:
    """Give a unit the number that nobody noted while it was on its machine."""
    if not removed.serial_number:
        removed.serial_number = serial_number
        installations.save(removed, by=by)
    elif code_key(removed.serial_number) != code_key(serial_number):
        message = _("The unit that came off is %s. If another came back, scrap this one and receive that.")
        raise RuleBroken(message % removed.serial_number, field="serial_number")


@transaction.atomic
def scrap(unit: Refurbishment, *, by: User | None) -> None:
    """Give the unit up as beyond repair."""
    _close(unit, RepairState.SCRAPPED)
    refurbishments.save(unit, by=by, reason=str(unit.get_state_display()))
    if unit_id := unit.installation.serial_unit_id:
        set_scrapped(unit_id, max(timezone.now(), unit.installation.removed_at or timezone.now()), by=by)
