"""What a unit's page tells: where it is, how old it is, what happened to it, and its failures and orders."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.display import NOTHING, exact, instant
from cmms.core.http import SignedInRequest
from cmms.core.models import User
from equipment.models import Failure
from equipment.warranty import REMOVED_WITHIN
from inventory.models import Movement, MovementKind, Refurbishment, RemovalReason, UnitState
from inventory.models.stock import ORDER, RepairState
from inventory.units import ages
from inventory.units.places import standing_movements

# Only the latest stays are searched for failures.
MOST_STAYS = 100
# Among events of one instant, the order in which a unit goes through them.
REMOVAL, REPAIR, ARRIVAL, DEPARTURE, FITTING = range(5)


class Event(NamedTuple):
    at: datetime
    step: int
    text: str
    detail: str
    url: str


class Story:
    """A unit, with its place from `with_places`, as one user may know it. Its age counts every machine."""

    def __init__(self, unit: Any, user: User) -> None:
        self.unit, self.user = unit, user
        self.lives = ages.lives_of([unit.pk])
        self.every = [stay for life in self.lives for stay in life]
        self.operations = ages.operations_under(self.every, timezone.now())
        self.measure = ages.shared_unit(self.every, self.operations)
        self.stays = unit.installations.visible_to(user).select_related("equipment").in_bulk()
        lines = standing_movements().filter(serial_unit=unit).order_by("moved_at", "pk")
        self.lines = list(lines.visible_to(user).select_related("store", "supplier", "to_store"))
        self.repairs = list(Refurbishment.objects.filter(installation__in=self.stays).select_related("repairer"))

    def _use(self, stays: Sequence[ages.Stay]) -> str:
        return f"{exact(round(ages.use_in(stays, self.operations, self.measure)))} {self.measure}"

    @property
    def is_fresh_from_repair(self) -> bool:
        if not self.every or not (removed_at := self.every[-1].removed_at):
            return False
        receipts = (m for m in self.lines if m.kind == MovementKind.RECEIPT and m.moved_at >= removed_at)
        return bool(self.every[-1].was_repaired) or any(line.is_refurbished for line in receipts)

    def figures(self) -> list[tuple[str, str]]:
        came_repaired = any(stay.is_refurbished for stay in self.every[:1])
        # An exchange records the removal of a unit whose fitting nobody knows.
        came_used = came_repaired or any(stay.installed_at == stay.removed_at for stay in self.every[:1])
        since_repair = NOTHING
        if self.is_fresh_from_repair:
            since_repair = self._use([])
        elif len(self.lives) > 1 or came_repaired:
            since_repair = self._use(self.lives[-1])
        return [
            (_("Age since first recorded") if came_used else _("Age since new"), self._use(self.every)),
            (_("Age since repair"), since_repair),
            (_("Failures"), exact(sum(stay.removal_reason == RemovalReason.FAILURE for stay in self.every))),
        ]

    def sentence(self) -> str:
        unit, last = self.unit, self.every[-1] if self.every else None
        if unit.state == UnitState.SCRAPPED:
            return _("It was scrapped on %s.") % instant(unit.scrapped_at)
        if unit.state == UnitState.IN_STORE:
            return (
                _("It is in the store %s.") % unit.store if unit.store else _("It is in a store at another location.")
            )
        if last is None or unit.state == UnitState.ELSEWHERE:
            return _("Where it is now is not recorded. Fit it to a machine, or receive it into a store.")
        words = {"machine": self._machine(last), "when": instant(last.removed_at or last.installed_at)}
        if unit.state == UnitState.FITTED:
            return _("It has been on %(machine)s since %(when)s.") % words
        if unit.state == UnitState.AT_REPAIR:
            return _("It came off %(machine)s on %(when)s, and is at repair.") % words
        return _("It came off %(machine)s on %(when)s, and has not been fitted or stored since.") % words

    def retired_carrier(self) -> Any:
        """The retired machine that still has it."""
        machines = (stay.equipment for stay in self.stays.values() if stay.removed_at is None)
        return next((machine for machine in machines if machine.is_retired), None)

    def unissued_from(self) -> Movement | None:
        """The receipt of a fitted unit that its store still counts."""
        last = self.lines[-1] if self.lines and self.unit.state == UnitState.FITTED else None
        if last is None or last.change <= 0:
            return None
        others = Movement.objects.filter(part=last.part_id, store=last.store_id, pk__gt=last.pk)
        return None if others.filter(serial_unit=None, change__lt=0).exists() else last

    def _machine(self, stay: ages.Stay) -> str:
        return self.stays[stay.pk].equipment.code if stay.pk in self.stays else _("a machine at another location")

    def events(self) -> list[Event]:
        """Latest first."""
        found = [*self._stay_events(), *self._repair_events(), *map(_movement_event, self.lines)]
        if self.unit.scrapped_at and not any(line.kind == MovementKind.SCRAP for line in self.lines):
            found.append(Event(self.unit.scrapped_at, FITTING, str(UnitState.SCRAPPED.label), "", ""))
        return sorted(found, key=lambda event: (event.at, event.step))[::-1]

    def _stay_events(self) -> Iterator[Event]:
        for number, life in enumerate(self.lives):
            for index, stay in enumerate(life):
                seen, machine = self.stays.get(stay.pk), self._machine(stay)
                url, position = (seen.get_absolute_url(), seen.position) if seen else ("", "")
                age = _("Keeps its age of %s") % self._use(life[:index]) if index else _("Renewed by its repair")
                if stay.installed_at != stay.removed_at:
                    detail = _joined(position, age if number or index else "")
                    yield Event(stay.installed_at, FITTING, _("Fitted to %s") % machine, detail, url)
                if stay.removed_at:
                    detail = _joined(RemovalReason(stay.removal_reason).label, _("ran %s there") % self._use([stay]))
                    yield Event(stay.removed_at, REMOVAL, _("Removed from %s") % machine, detail, url)

    def _repair_events(self) -> Iterator[Event]:
        for repair in self.repairs:
            removed = self.stays[repair.installation_id]
            was_only_moved = repair.state == RepairState.REFITTED and removed.removal_reason != RemovalReason.FAILURE
            if removed.removed_at and not was_only_moved:
                detail = _joined(repair.reference, repair.repairer, repair.get_state_display())
                yield Event(removed.removed_at, REPAIR, _("Sent for repair"), detail, repair.get_absolute_url())

    def failures(self) -> Any:
        """The failures of its machines that it came off in, or whose orders removed it as failed."""
        failed = [stay for stay in self.every if stay.removal_reason == RemovalReason.FAILURE][-MOST_STAYS:]
        issues = Movement.objects.filter(replaced__in=[stay.pk for stay in failed])
        found = [Q(pk__in=list(issues.values_list("order__failure", flat=True)))]
        for stay in failed:
            at = stay.removed_at or stay.installed_at
            lasted = Q(restored_at__gte=at - REMOVED_WITHIN) | Q(occurred_at__gte=at - REMOVED_WITHIN) | Q(ongoing=True)
            found.append(Q(lasted, equipment=stay.equipment_id, occurred_at__range=(stay.installed_at, at)))
        return Failure.objects.visible_to(self.user).filter(reduce(or_, found)).select_related("equipment")

    def orders(self, failures: Sequence[Failure]) -> Any:
        """The orders that issued, returned or replaced it, and those of its failures."""
        lines = standing_movements().filter(Q(serial_unit=self.unit) | Q(replaced__in=[s.pk for s in self.every]))
        tied = (
            Q(pk__in=list(lines.values_list("order", flat=True)))
            | Q(failure__in=failures)
            | Q(unit_repair__in=self.repairs)
        )
        return apps.get_model(ORDER).objects.visible_to(self.user).filter(tied).select_related("equipment")


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def _movement_event(line: Movement) -> Event:
    detail = _joined(line.reference, line.supplier, _("refurbished") if line.is_refurbished else "")
    # A transfer leaves one store before it reaches the other.
    step = ARRIVAL if line.change > 0 and not line.source_id else DEPARTURE
    return Event(line.moved_at, step, _joined(line.get_kind_display(), line.store), detail, line.get_absolute_url())


def life_card(request: SignedInRequest, unit: Any) -> dict[str, Any]:
    story = Story(unit, request.user)
    failures = list(story.failures())
    return {"story": story, "events": story.events(), "failures": failures, "orders": story.orders(failures)}
