"""One alert for each excursion. Only a reading that is a point's newest can raise, escalate or clear one."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.services import Change, RecordService
from equipment.models import Alert, Level, MeasurementPoint
from equipment.signals import alerts_changed, points_changed

Taken = tuple[datetime, float]


class AlertService(RecordService[Alert]):
    def announce(self, changes: Sequence[Change[Alert]]) -> None:
        alerts_changed.send(Alert, changes=changes)


alerts = AlertService()


def lock_points(ids: Iterable[int]) -> dict[int, MeasurementPoint]:
    """Lock measurement points before adding readings, so that two batches cannot both raise the same alert."""
    locking = MeasurementPoint.objects.select_for_update(no_key=True).order_by("pk")
    return {point.pk: point for batch in in_batches(sorted(set(ids))) for point in locking.filter(pk__in=batch)}


def follow(points: Mapping[int, MeasurementPoint], taken: Mapping[int, Iterable[Taken]]) -> None:
    """Raise, escalate or clear alerts. `points` are locked, and `taken` holds their new or corrected readings."""
    standing = {
        a.point_id: a for ids in in_batches(taken) for a in Alert.objects.filter(point__in=ids, cleared_at=None)
    }
    changed: list[Alert] = []
    for pk, readings in taken.items():
        point = points[pk]
        if newer := sorted(
            reading for reading in readings if point.last_read_at is None or reading[0] >= point.last_read_at
        ):
            changed += _excursions(point, standing.get(pk), newer)
            latest = dict(zip(("last_read_at", "last_value"), newer[-1], strict=True))
            MeasurementPoint.objects.filter(pk=pk).update(**latest, updated_at=timezone.now())
    alerts.save_all(changed, by=None)
    points_changed.send(MeasurementPoint, point_ids=set(taken))


def _excursions(point: MeasurementPoint, standing: Alert | None, readings: Sequence[Taken]) -> list[Alert]:
    sides, alert, new = {side.sign > 0: side for side in point.sides}, standing, []
    was = standing and (standing.level, standing.peak, None)
    for at, value in readings:
        if alert and (alert.is_high not in sides or sides[alert.is_high].is_clear_at(value)):
            alert.cleared_at, alert = max(at, alert.raised_at), None
        for is_high, side in sides.items():
            if level := side.level_at(value):
                if alert is None:
                    new.append(alert := Alert(point=point, level=level, is_high=is_high, raised_at=at, peak=value))
                alert.level = Level.LIMIT if level == Level.LIMIT else alert.level
                alert.peak = (max if is_high else min)(alert.peak, value)
    return [standing, *new] if standing and was != (standing.level, standing.peak, standing.cleared_at) else new
