"""Stock movements that name a unit: it enters one store at a time, and never while it is on a machine."""

from collections.abc import Sequence

from django.db.models import Q
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from inventory.models import Installation, Movement, MovementKind, SerialUnit, Stock
from inventory.services import one_place
from inventory.services.units import attach_units, set_scrapped
from inventory.units.places import shelvings, standing_movements


def complete(line: Movement) -> None:
    """A unit leaves the shelf as it came: refurbished or not."""
    line.serial_number = line.serial_number.strip()
    if not line.serial_number or line.kind in (MovementKind.RECEIPT, MovementKind.RETURN):
        return
    part_id, serial_key = line.unit_key
    arrival = shelvings().filter(part=part_id, store=line.store_id, serial_unit__serial_key=serial_key).first()
    if arrival:
        counted = Stock.objects.filter(part=part_id, store=line.store_id, refurbished__gte=1)
        line.is_refurbished = arrival.refurbished_change > 0 and counted.exists()


def check(line: Movement) -> None:
    if line.serial_number and line.kind == MovementKind.COUNT:
        raise RuleBroken(_("This kind of movement has no such field. Leave it empty."), field="serial_number")
    one_place.check_single(line)


class MovingUnits:
    """Follows the units through a batch of movements that the ledger has posted, and that is not yet stored."""

    def __init__(self, posted: Sequence[Movement], by: User | None) -> None:
        self.by, self.latest = by, dict[int, Movement]()
        self.arrivals = {id(line.source): line for line in posted if line.source}
        emptying = {line.part_id for line in posted if line.change == -1 and not line.balance}
        numbered = SerialUnit.objects.order_by().values_list("part", flat=True).distinct()
        self.numbered_parts = {pk for ids in in_batches(emptying) for pk in numbered.filter(part__in=ids)}
        attach_units([line for line in posted if line.serial_number], by=by)

    def follow(self, line: Movement) -> None:
        if line.reverses:
            self._take_back(line, line.reverses)
            return
        if line.serial_unit:
            self._check(line, line.serial_unit)
        elif last := self._last_on_shelf(line):
            _copy_unit(last, line)
        if line.serial_unit_id is None:
            return
        if arrival := self.arrivals.get(id(line)):
            _copy_unit(line, arrival)
        self.latest[line.serial_unit_id] = arrival or line
        if line.kind == MovementKind.SCRAP:
            set_scrapped(line.serial_unit_id, line.moved_at, by=self.by, from_store=True)

    def _last_on_shelf(self, line: Movement) -> Movement | None:
        """Taking a store's last piece needs no number, if that piece is a known unit."""
        if line.part_id not in self.numbered_parts or line.change != -1 or line.balance:
            return None
        if line.kind == MovementKind.COUNT:
            return None
        stored = shelvings().filter(part=line.part_id, store=line.store_id).exclude(serial_unit__in=self.latest)
        new = [
            m for m in self.latest.values() if m.change > 0 and (m.part_id, m.store_id) == (line.part_id, line.store_id)
        ]
        found = [*stored[:2], *new]
        return found[0] if len(found) == 1 and found[0].moved_at <= line.moved_at else None

    def _check(self, line: Movement, unit: SerialUnit) -> None:
        one_place.check_not_scrapped(unit, line.moved_at)
        if (stay := stay_at(line)) and not (line.kind == MovementKind.ISSUE and stay.equipment_id == line.equipment_id):
            raise one_place.fitted_elsewhere(stay, self.by)
        last_movement = self.latest.get(unit.pk) or shelvings(line.moved_at).filter(serial_unit=unit).first()
        if last_movement and last_movement.change > 0 and (line.change > 0 or last_movement.store_id != line.store_id):
            words = {"serial": unit.serial_number, "store": last_movement.store.code}
            raise Conflict(_("Unit %(serial)s is in the store %(store)s.") % words, field="serial_number")
        if following := _contradicting(line, unit):
            message = _("Unit %(serial)s moved again in %(movement)s, which could not have followed this.")
            words = {"serial": unit.serial_number, "movement": following.reference}
            raise Conflict(message % words, field="serial_number")

    def _take_back(self, line: Movement, original: Movement) -> None:
        if (unit := original.serial_unit) is None:
            return
        later = standing_movements().filter(serial_unit=unit, pk__gt=original.pk, moved_at__gte=original.moved_at)
        fittings = unit.installations.filter(installed_at__gte=original.moved_at).exclude(pk=original.fitted_id or 0)
        if later.exclude(source=original).exists() or (original.change < 0 and fittings.exists()):
            raise Conflict(_("Unit %s has moved on since. Take that back first.") % unit.serial_number)
        _copy_unit(original, line)
        if original.kind == MovementKind.SCRAP:
            set_scrapped(unit.pk, None, by=self.by)


def _contradicting(line: Movement, unit: SerialUnit) -> Movement | None:
    """For a back-dated movement: the unit's next one, if that goes the same way with no machine in between."""
    later = standing_movements().filter(serial_unit=unit, moved_at__gt=line.moved_at)
    following = later.order_by("moved_at", "pk").first()
    if following is None or (following.change > 0) != (line.change > 0):
        return None
    stays = unit.installations.filter(installed_at__gte=line.moved_at, removed_at__lte=following.moved_at)
    return None if line.change > 0 and stays.exists() else following


def stay_at(line: Movement) -> Installation | None:
    """The installation of a movement's unit at the time of the movement."""
    lasting = Q(removed_at=None) | Q(removed_at__gt=line.moved_at)
    return Installation.objects.filter(lasting, serial_unit=line.serial_unit, installed_at__lte=line.moved_at).first()


def _copy_unit(source: Movement, line: Movement) -> None:
    line.serial_unit, line.serial_number = source.serial_unit, source.serial_number
    line.refresh_lookups()
