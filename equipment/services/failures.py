from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import exact
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from equipment.models import Cause, Failure, FailureMode, Meter
from equipment.services.component_lists import listed_components, unlisted_component
from equipment.signals import failures_changed, history_changed, meters_changed

# Three figures, each to a hundredth of an hour, may pass their true sum by this much.
ROUNDING = 0.015


class FailureService(RecordService[Failure]):
    can_check_ahead = True

    def complete(self, change: Change[Failure]) -> None:
        failure, before = change.record, change.before
        if before and before.ongoing and failure.restored_at:
            failure.ongoing = False
        total_was_the_sum = before is not None and failure.cost == before.cost == _itemised_cost(before)
        if failure.cost is None or total_was_the_sum:
            failure.cost = _itemised_cost(failure)

    def check(self, change: Change[Failure]) -> None:
        failure = change.record
        if failure.restored_at and failure.restored_at < failure.occurred_at:
            raise RuleBroken(_("The machine cannot restart before it failed."), field="restored_at")
        if failure.restored_at and failure.ongoing:
            raise RuleBroken(_("A machine that has restarted is not still down."), field="ongoing")
        if change.touches("waiting_people_hours", "waiting_parts_hours"):
            _check_waiting(failure)

    def check_together(self, changes: Sequence[Change[Failure]]) -> Iterator[Problem]:
        named = [c.record for c in changes if c.record.component_id and c.touches("component_id", "equipment_id")]
        listed = listed_components(failure.equipment_id for failure in named)
        for failure in named:
            if (failure.equipment_id, failure.component_id) not in listed:
                yield Problem(failure, unlisted_component(failure.equipment, failure.component))

    def announce(self, changes: Sequence[Change[Failure]]) -> None:
        history_changed.send(Failure, equipment_ids=values_of(changes, "equipment_id"))
        deleted = changes[0].is_deletion
        failures_changed.send(Failure, changes=changes, deleted=deleted)
        if not deleted:
            _announce_meter_values(changes)

    def after_deletions(self, records: Sequence[Failure], by: User | None) -> None:
        _announce_meter_values([Change(record, None, by, is_deletion=True) for record in records])


def _check_waiting(failure: Failure) -> None:
    waits = {name: float(getattr(failure, name) or 0) for name in ("waiting_people_hours", "waiting_parts_hours")}
    if (downtime := failure.downtime_hours) is None or not any(waits.values()):
        return
    # Repair hours beyond the whole downtime are those of several people, and say nothing of its length.
    repair = float(failure.repair_hours or 0)
    total = sum(waits.values()) + (repair if repair <= downtime else 0)
    if total > downtime + ROUNDING:
        message = _("Repair and waiting add up to %(total)s h, but the machine was down for %(downtime)s h.")
        figures = {"total": exact(round(total, 2)), "downtime": exact(round(downtime, 2))}
        raise RuleBroken(message % figures, field=max(waits, key=waits.__getitem__))


def _announce_meter_values(changes: Sequence[Change[Failure]]) -> None:
    """Signal that clock meters changed: a failure's meter value counts as a reading of its machine's clock."""
    metered = (c for c in changes if c.record.meter_value is not None or (c.before and values_of([c], "meter_value")))
    moved = (change for change in metered if change.touches("meter_value", "occurred_at", "equipment_id"))
    machine_ids = values_of(moved, "equipment_id")
    clocks = Meter.objects.filter(is_clock=True).values_list("pk", flat=True)
    if meter_ids := {pk for ids in in_batches(machine_ids) for pk in clocks.filter(equipment__in=ids)}:
        meters_changed.send(Failure, meter_ids=meter_ids)


def _itemised_cost(failure: Failure) -> Decimal | None:
    items = [Decimal(cost) for cost in (failure.labour_cost, failure.material_cost) if cost is not None]
    return sum(items, Decimal(0)) if items else None


causes = RecordService[Cause]()
failure_modes = RecordService[FailureMode]()
failures = FailureService()


def restore(failure: Failure, *, restored_at: datetime, by: User | None, **findings: Any) -> None:
    """End the downtime of a failure that is still going on. `findings` are further fields of the failure."""
    if not failure.ongoing:
        raise Conflict(_("This failure is already over."))
    failure.restored_at, failure.ongoing = restored_at, False
    for name, value in findings.items():
        setattr(failure, name, value)
    failures.save(failure, by=by)
