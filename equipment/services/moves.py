"""Moving a machine, and putting right a move that has been recorded."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.display import instant
from cmms.core.errors import RuleBroken
from cmms.core.models import Location, User
from cmms.core.services import touches
from equipment.models import Equipment, Stay
from equipment.services import stays
from equipment.services.registry import machines
from equipment.signals import history_changed

# Stays that were read from the audit history end at the moments at which each assembly was saved.
SAME_MOVE = timedelta(seconds=5)


def move(
    machine: Equipment,
    *,
    by: User | None,
    location: Location | None = None,
    parent: Equipment | None = None,
    moved_at: datetime | None = None,
    is_correction: bool = False,
) -> None:
    """Put a machine in a location, in a parent, or both. Without a location it takes its parent's, or keeps its own."""
    before = stays.place_of(machine)
    machine.location, machine.parent = location or (parent and parent.location) or machine.location, parent
    if stays.place_of(machine) == before:
        raise RuleBroken(_("It is there already."), field="location")
    machine.moved_at, machine.is_correction = moved_at, is_correction
    machines.save(machine, by=by)


@transaction.atomic
def redate(stay: Stay, *, moved_at: datetime, by: User | None) -> None:
    """Give its true date to the move that ended a stay, also for the assemblies that came along."""
    reason = _("The move of %(old)s took place on %(new)s") % {"old": instant(stay.until), "new": instant(moved_at)}
    for machine, machine_stays, ended in _moved_together(stay):
        later = machine_stays[machine_stays.index(ended) + 1 :]
        stays.check_date(moved_at, after=ended.since, before=later[0].until if later else None)
        ended.until = moved_at
        _store(machine, machine_stays, by, reason)


@transaction.atomic
def strike(stay: Stay, *, by: User | None) -> None:
    """Say that the machine was never there: the stay's records go to the place that came next."""
    reason = _("The move of %s only corrected a mistake") % instant(stay.until)
    for machine, machine_stays, ended in _moved_together(stay):
        _store(machine, [other for other in machine_stays if other != ended], by, reason)


def _moved_together(stay: Stay) -> Iterator[tuple[Equipment, list[Stay], Stay]]:
    """The stay's machine and the assemblies that it carried: each with its stays, and the one that the move ended."""
    at_once = Stay.objects.filter(location=stay.location_id, until__range=(stay.until, stay.until + SAME_MOVE))
    ended = [stay]
    for carrier in ended:
        carried = at_once.filter(parent=carrier.equipment_id).exclude(equipment__in=[e.equipment_id for e in ended])
        # Latest first, so each assembly is left with its earliest.
        ended += {ended_stay.equipment_id: ended_stay for ended_stay in carried}.values()
    for ended_stay in ended:
        machine = Equipment.objects.select_for_update(no_key=True).get(pk=ended_stay.equipment_id)
        machine_stays = list(machine.stays.order_by("until"))
        if ended_stay in machine_stays:
            yield machine, machine_stays, machine_stays[machine_stays.index(ended_stay)]


def _store(machine: Equipment, machine_stays: list[Stay], by: User | None, reason: str) -> None:
    stays.store(machine, machine_stays)
    machines.save(machine, by=by, reason=reason)
    touches.follow_rewrite(Equipment, [machine.pk])  # Its stays decide whose warranty covered it.
    history_changed.send(Equipment, equipment_ids=[machine.pk])
