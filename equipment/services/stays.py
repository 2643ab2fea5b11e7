"""Keeps a machine's earlier stays in step with changes of its location and its parent."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.display import instant
from cmms.core.errors import RuleBroken
from cmms.core.services import Change
from equipment.models import Equipment, Stay

PLACE = ("location_id", "parent_id")


def place_of(holder: Equipment | Stay) -> tuple[int | None, int | None]:
    return holder.location_id, holder.parent_id


def last_move(machine: Equipment) -> datetime | None:
    return machine.stays.values_list("until", flat=True).first()


def check_date(at: datetime, *, after: datetime | None, before: datetime | None = None) -> None:
    if at > timezone.now():
        raise RuleBroken(_("Record a move once it has happened."), field="moved_at")
    if after and at <= after:
        raise RuleBroken(_("It must come after the move of %s.") % instant(after), field="moved_at")
    if before and at >= before:
        raise RuleBroken(_("It must come before the move of %s.") % instant(before), field="moved_at")


def follow_all(changes: Sequence[Change[Equipment]]) -> None:
    """Parents first: an assembly that is saved with its machine, and goes the same way, shares that move."""
    waiting = {change.record.pk: change for change in changes if change.before and change.touches(*PLACE)}
    moved = dict(waiting)

    def follow(pk: int) -> None:
        if not (change := waiting.pop(pk, None)):
            return
        machine = change.record
        if (above := moved.get(machine.parent_id or 0)) and not (machine.moved_at or change.touches("parent_id")):
            follow(above.record.pk)
            if _from_and_to(above) == _from_and_to(change):
                machine.moved_at = above.record.moved_at
                machine.is_correction |= above.record.is_correction
        _record_move(change)

    for pk in moved:
        follow(pk)


def _from_and_to(change: Change[Equipment]) -> tuple[int | None, int | None]:
    return change.before.location_id if change.before else None, change.record.location_id


def _record_move(change: Change[Equipment]) -> None:
    """Close the stay that a move ends. A correction, a first location and a first parent rewrite it instead."""
    machine, before = change.record, change.before
    if before is None:
        return
    earlier = list(machine.stays.order_by("until"))
    since = earlier[-1].until if earlier else None
    at = machine.moved_at or timezone.now()
    ending = Stay(equipment=machine, location_id=before.location_id, parent_id=before.parent_id, since=since, until=at)
    for name in filter(change.touches, PLACE):
        is_first = all(getattr(stay, name) is None for stay in (*earlier, ending))
        # A date tells that a machine which stood alone was built into another.
        if machine.is_correction or (is_first and not (name == "parent_id" and machine.moved_at)):
            for stay in (ending, *reversed(earlier)):
                if getattr(stay, name) != getattr(before, name):
                    break
                setattr(stay, name, getattr(machine, name))
    # An assembly that was fitted after its machine's move has never been at the old place.
    store(machine, earlier if since and at <= since else [*earlier, ending])
    machine.moved_at = at  # Its assemblies move at the same instant.


def store(machine: Equipment, stays: Sequence[Stay]) -> None:
    """Make these, oldest first, the machine's stays. One that leads to the same place joins the next."""
    following: list[Equipment | Stay] = [*stays[1:], machine]
    kept = [stay for stay, then in zip(stays, following, strict=False) if place_of(stay) != place_of(then)]
    machine.stays.exclude(pk__in=[stay.pk for stay in kept if stay.pk]).delete()
    since = None
    for stay in kept:
        stay.since, since = since, stay.until
        stay.save()
