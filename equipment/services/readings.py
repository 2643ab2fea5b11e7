"""Stores condition readings. A point has one for each instant, and a second value corrects the first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import wall_clock
from cmms.core.batches import in_batches
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.converting import check_unit_kept
from cmms.core.services.records import values_of
from equipment.models import MeasurementPoint, Reading
from equipment.models.condition import LARGEST_VALUE
from equipment.services import alerts
from equipment.services.component_lists import listed_components

LEVELS = ("limit_low", "alarm_low", "alarm_high", "limit_high")


class PointService(RecordService[MeasurementPoint]):
    def complete(self, change: Change[MeasurementPoint]) -> None:
        if before := change.before:
            change.record.last_read_at, change.record.last_value = before.last_read_at, before.last_value

    def check(self, change: Change[MeasurementPoint]) -> None:
        point = change.record
        check_unit_kept(change, lambda: point.readings.exists())
        known = [(name, level) for name in LEVELS if (level := getattr(point, name)) is not None]
        for (lower, below), (name, level) in pairwise(known):
            # An alarm may equal the limit of its own side.
            if level < below or (level == below and lower.endswith("_low") != name.endswith("_low")):
                raise RuleBroken(
                    _("The levels must rise in this order: low limit, low alarm, high alarm, high limit."), field=name
                )
        if point.last_read_at and change.touches("equipment_id"):
            raise Conflict(_("A point that has readings stays on its machine."), field="equipment")

    def check_together(self, changes: Sequence[Change[MeasurementPoint]]) -> Iterator[Problem]:
        named = [
            change.record
            for change in changes
            if change.record.component_id and change.touches("component_id", "equipment_id")
        ]
        listed = listed_components(point.equipment_id for point in named)
        for point in (point for point in named if (point.equipment_id, point.component_id) not in listed):
            message = _("This type of machine does not list the component %s.") % point.component
            yield Problem(point, RuleBroken(message, field="component"))

    def announce(self, changes: Sequence[Change[MeasurementPoint]]) -> None:
        """Check the last reading against the new levels."""
        points = {change.record.pk: change.record for change in changes}
        is_kept = not changes[0].is_deletion
        last = {
            pk: [(p.last_read_at, p.last_value or 0)] if p.last_read_at and is_kept else [] for pk, p in points.items()
        }
        alerts.follow(points, last)


def check_value(value: float) -> None:
    if not abs(value) < LARGEST_VALUE:
        raise RuleBroken(_("A reading must be a number of a usual size."), field="value")


class ReadingService(RecordService[Reading]):
    def complete(self, change: Change[Reading]) -> None:
        change.record.read_at = change.record.read_at or timezone.now()

    def check(self, change: Change[Reading]) -> None:
        check_value(change.record.value)
        if change.before and change.touches("point_id"):
            raise RuleBroken(_("A reading stays with its point. Delete it, and add the right one."), field="point")

    def check_together(self, changes: Sequence[Change[Reading]]) -> Iterator[Problem]:
        for change in changes:
            reading = change.record
            if (
                change.before
                and change.touches("read_at")
                and reading.point.readings.filter(read_at=reading.read_at).exists()
            ):
                yield Problem(reading, RuleBroken(_("This point has a reading at that time already."), field="read_at"))

    def save_all(self, records: Sequence[Reading], *, by: User | None, reason: str = "") -> None:
        """A new reading at an instant that has one corrects it. Of several in the batch, the last counts."""
        for reading in records:
            reading.read_at = wall_clock.in_utc(reading.read_at)
        edited = [reading for reading in records if reading.pk]
        # Readings with no time yet are all kept.
        new = {(r.point_id, r.read_at or id(r)): r for r in records if r.pk is None}
        with transaction.atomic():
            alerts.lock_points(reading.point_id for reading in records)
            unchanged_ids = _take_over_stored(new)
            changed = [reading for reading in new.values() if reading.pk not in unchanged_ids]
            super().save_all([*edited, *changed], by=by, reason=reason)
        for repeat in (reading for reading in records if reading.pk is None):
            repeat.pk = new[repeat.point_id, repeat.read_at].pk

    def prepare(self, changes: Sequence[Change[Reading]]) -> None:
        """Write the first history row of a bulk-ingested reading, which gets one only once it is changed."""
        for before in (change.before for change in changes if change.before and not change.before.version):
            before.set_author(before.created_by)
            Reading.history.bulk_history_create([before], default_date=before.created_at)

    def announce(self, changes: Sequence[Change[Reading]]) -> None:
        if changes[0].is_deletion:
            return
        taken = defaultdict(list)
        for change in changes:
            taken[change.record.point_id].append((change.record.read_at, change.record.value))
        alerts.follow(alerts.lock_points(taken), taken)
        for pk in values_of((change for change in changes if change.before and change.touches("read_at")), "point_id"):
            _recompute_last_reading(pk)

    def after_deletions(self, records: Sequence[Reading], by: User | None) -> None:
        for pk in sorted({reading.point_id for reading in records}):
            _recompute_last_reading(pk)


def _take_over_stored(new: Mapping[tuple[int, Any], Reading]) -> set[int]:
    """Turn new readings into edits of those stored at their instants. Returns the ids of those that change nothing."""
    stored, unchanged_ids = _stored([key for key, reading in new.items() if reading.read_at]), set()
    for before in Reading.objects.in_bulk([pk for pk, _value in stored.values()]).values():
        reading = new[before.point_id, before.read_at]
        for name in ("pk", "version", "created_at", "created_by_id"):
            setattr(reading, name, getattr(before, name))
        reading._state.adding = False
        if reading.value == before.value:
            unchanged_ids.add(before.pk)
    return unchanged_ids


def _recompute_last_reading(point_id: int) -> None:
    """Recompute a point's last reading and alert, after its newest reading may have been deleted or moved back."""
    locked = alerts.lock_points([point_id])
    last = list(locked[point_id].readings.order_by("-read_at").values_list("read_at", "value")[:1])
    locked[point_id].last_read_at = None
    MeasurementPoint.objects.filter(pk=point_id).update(last_read_at=None, last_value=None)
    alerts.follow(locked, {point_id: last})


def _stored(keys: Sequence[tuple[int, object]]) -> dict[tuple[int, datetime], tuple[int, float]]:
    """The id and the value of each of these points and instants that has a reading."""
    instants, found = defaultdict(list), dict[tuple[int, datetime], tuple[int, float]]()
    for point, at in keys:
        instants[point].append(at)
    for points in in_batches(instants):
        wanted = {at for point in points for at in instants[point]}
        rows = Reading.objects.filter(point__in=points).order_by().values_list("point", "read_at", "pk", "value")
        # Most batches are newer than all that is stored, which one look at their span shows.
        if rows.filter(read_at__range=(min(wanted), max(wanted))).exists():  # type: ignore[type-var]
            found |= {
                (p, at): (pk, value) for ats in in_batches(wanted) for p, at, pk, value in rows.filter(read_at__in=ats)
            }
    return {key: found[key] for key in found.keys() & keys}


points = PointService()
readings = ReadingService()


class Ingested(NamedTuple):
    created: int
    updated: int
    unchanged: int


@transaction.atomic
def ingest(rows: Sequence[tuple[int, datetime, float]], *, by: User | None) -> Ingested:
    """Bulk version of `readings.save_all`, for values that are checked already. New readings get no history row."""
    locked = alerts.lock_points(row[0] for row in rows)
    values = {(point, wall_clock.in_utc(at)): value for point, at, value in rows}
    stored, now, taken = _stored(list(values)), timezone.now(), defaultdict(list)
    signed = {"created_by_id": by and by.pk, "created_at": now, "updated_at": now}
    new = [
        Reading(point_id=key[0], read_at=key[1], value=value, **signed)
        for key, value in values.items()
        if key not in stored
    ]
    Reading.objects.bulk_create(new, batch_size=2000)
    for reading in new:
        taken[reading.point_id].append((reading.read_at, reading.value))
    alerts.follow(locked, taken)
    corrected = [
        Reading(point_id=key[0], read_at=key[1], value=values[key])
        for key, old in stored.items()
        if old[1] != values[key]
    ]
    readings.save_all(corrected, by=by)
    return Ingested(len(new), len(corrected), len(rows) - len(new) - len(corrected))
