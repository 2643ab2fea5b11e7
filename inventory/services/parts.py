from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import instant
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.converting import check_unit_kept
from cmms.core.services.records import values_of
from cmms.core.text import code_key
from cmms.core.wall_clock import midnight
from equipment.signals import history_changed
from inventory.models import Installation, ListedPart, Movement, Part
from inventory.services import one_place
from inventory.services.units import attach_units, drop_unused, relabel
from inventory.signals import installations_changed, parts_changed


class PartService(RecordService[Part]):
    def check(self, change: Change[Part]) -> None:
        part = change.record
        check_unit_kept(change, lambda: part.movements.exists() or part.purchase_lines.exists())

    def announce(self, changes: Sequence[Change[Part]]) -> None:
        parts_changed.send(Part, part_ids=values_of(changes, "pk"))


class ListedPartService(RecordService[ListedPart]):
    def announce(self, changes: Sequence[Change[ListedPart]]) -> None:
        parts_changed.send(ListedPart, part_ids=values_of(changes, "part_id"))


class InstallationService(RecordService[Installation]):
    def complete(self, change: Change[Installation]) -> None:
        change.record.serial_number = change.record.serial_number.strip()

    def check(self, change: Change[Installation]) -> None:
        fitted = change.record
        if fitted.removed_at and fitted.removed_at < fitted.installed_at:
            raise RuleBroken(_("A part cannot be removed before it was fitted."), field="removed_at")
        if fitted.removed_at and not fitted.removal_reason:
            raise RuleBroken(_("Say why it was removed: failure, preventive or other."), field="removal_reason")
        if fitted.removal_reason and not fitted.removed_at:
            raise RuleBroken(_("Say when it was removed, or leave the reason empty."), field="removed_at")
        one_place.check_single(fitted)
        if change.touches("equipment_id"):
            _check_in_service(fitted)

    def check_together(self, changes: Sequence[Change[Installation]]) -> Iterator[Problem]:
        problems = {id(problem.record): problem for problem in self._taken_positions(changes)}
        yield from problems.values()
        yield from one_place.clashes([change for change in changes if id(change.record) not in problems])

    def _taken_positions(self, changes: Sequence[Change[Installation]]) -> Iterator[Problem]:
        """A named position holds one installation of a part at a time."""
        placed = [change.record for change in changes if change.record.position]
        own_ids = {change.record.pk for change in changes}
        neighbours = Installation.objects.exclude(position="").only(
            "equipment_id", "part_id", "position", "installed_at", "removed_at"
        )
        occupants = defaultdict(list)
        for ids in in_batches({fitted.equipment_id for fitted in placed}):
            for stored in neighbours.filter(equipment_id__in=ids):
                if stored.pk not in own_ids:
                    occupants[_place(stored)].append(stored)
        for fitted in placed:
            others = occupants[_place(fitted)]
            if other := next((other for other in others if one_place.overlap(fitted, other)), None):
                message = _("This position still holds the part that was fitted on %(when)s. Record its removal first.")
                yield Problem(fitted, RuleBroken(message % {"when": instant(other.installed_at)}, field="position"))
            else:
                others.append(fitted)

    def prepare(self, changes: Sequence[Change[Installation]]) -> None:
        attach_units([c.record for c in changes if c.record.serial_number or c.record.serial_unit_id], by=changes[0].by)

    def after_deletions(self, records: Sequence[Installation], by: User | None) -> None:
        drop_unused({fitted.serial_unit_id for fitted in records if fitted.serial_unit_id}, by=by)

    def announce(self, changes: Sequence[Change[Installation]]) -> None:
        _follow_corrected_numbers(changes)
        installations_changed.send(Installation, changes=changes)
        parts_changed.send(Installation, part_ids=values_of(changes, "part_id"))
        # A fitting or a removal shows that the machine was still observed at that time.
        machine_ids = values_of(changes, "equipment_id")
        # A unit's earlier stays count towards the plans of the machine that has it now.
        machine_ids |= _present_carriers(values_of(changes, "serial_unit_id"))
        history_changed.send(Installation, equipment_ids=machine_ids)


def _check_in_service(fitted: Installation) -> None:
    """Nothing is fitted today to a retired machine. Earlier days are history, which widens its observation."""
    if fitted.removed_at or fitted.installed_at < midnight(timezone.localdate()):
        return
    if (retired_at := fitted.equipment.retired_at) and retired_at < fitted.installed_at:
        message = _("%s is retired. Clear its date of retirement before you fit a part to it.")
        raise RuleBroken(message % fitted.equipment, field="equipment")


def _place(fitted: Installation) -> tuple[int, int, str]:
    return fitted.equipment_id, fitted.part_id, code_key(fitted.position)


def _follow_corrected_numbers(changes: Sequence[Change[Installation]]) -> None:
    """The issue that fitted a unit, and the receipt that ended its repair, were of that same unit."""
    for change in changes:
        if change.before and change.touches("serial_unit_id"):
            fitted = change.record
            tied = Movement.objects.filter(Q(fitted=fitted) | Q(refurbishment__installation=fitted))
            relabel(tied.filter(part=fitted.part_id, quantity=1), fitted.serial_unit)
            if change.before.serial_unit_id:
                drop_unused([change.before.serial_unit_id], by=change.by)


def _present_carriers(unit_ids: Collection[int]) -> set[int]:
    fitted = Installation.objects.filter(removed_at=None).values_list("equipment", flat=True)
    return {pk for ids in in_batches(unit_ids) for pk in fitted.filter(serial_unit__in=ids)}


parts = PartService()
listed_parts = ListedPartService()
installations = InstallationService()


@transaction.atomic
def remove(
    fitted: Installation,
    *,
    removed_at: datetime,
    removal_reason: str,
    operating_hours: Decimal | None = None,
    replaced: bool = False,
    serial_number: str = "",
    by: User | None,
) -> None:
    """End the life of a fitted part and, if it was `replaced`, fit another, which may have a `serial_number`."""
    if fitted.removed_at:
        raise Conflict(_("This part has already been removed."))
    fitted.removed_at, fitted.removal_reason, fitted.operating_hours = removed_at, removal_reason, operating_hours
    installations.save(fitted, by=by)
    if replaced or serial_number:
        same = {name: getattr(fitted, name) for name in ("part", "equipment", "position", "quantity", "supplier")}
        if serial_number:
            same["supplier"] = None  # The unit knows its own.
        installations.save(Installation(installed_at=removed_at, serial_number=serial_number, **same), by=by)
