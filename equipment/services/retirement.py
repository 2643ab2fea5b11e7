"""An assembly retires with its machine. It carries that date as its own, so all that reads `retired_at` agrees."""

from datetime import datetime

from django.db.models import Max
from django.utils import timezone

from cmms.core.services import Change
from equipment.models import Equipment


def follow_parent(change: Change[Equipment]) -> None:
    """Give a machine the earlier of its own date of retirement and its parent's."""
    machine, inherited = change.record, _inherited(change)
    is_own_set_aside = machine.retires_with_parent and machine.retired_at in (
        inherited,
        change.before and change.before.retired_at,
    )
    own_date = machine.own_retired_at if is_own_set_aside else machine.retired_at
    machine.retires_with_parent = inherited is not None and (own_date is None or inherited < own_date)
    machine.retired_at, machine.own_retired_at = (
        (inherited, own_date) if machine.retires_with_parent else (own_date, None)
    )


def _inherited(change: Change[Equipment]) -> datetime | None:
    """The parent's date, but no earlier than the assembly began to run or was fitted."""
    machine, before = change.record, change.before
    if not isinstance(machine.parent, Equipment) or machine.parent.retired_at is None:
        return None
    fitted = None
    if before and before.parent_id and change.touches("parent_id") and not machine.is_correction:
        # Set on the machine, so that its stay ends at the same instant.
        fitted = machine.moved_at = machine.moved_at or timezone.now()
    elif before and change.touches("parent_id"):
        fitted = machine.moved_at
    elif before:
        fitted = machine.stays.exclude(parent=machine.parent_id).aggregate(last=Max("until"))["last"]
    return max(filter(None, (machine.parent.retired_at, machine.commissioned_at, machine.observed_since, fitted)))
