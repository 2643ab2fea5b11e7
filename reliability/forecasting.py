"""From a point's readings to the day of its limit, and to advice if no visit comes first."""

from collections.abc import Collection, Iterator
from datetime import date, datetime, timedelta

import numpy as np
from django.db.models import Max, Min
from django.db.models.functions import Coalesce
from django.utils import timezone

from equipment.models import Equipment, Failure, MeasurementPoint
from equipment.models.condition import Side
from equipment.operation import Floats
from equipment.work import planned_work
from reliability import engine
from reliability.models import Advice, AdviceKind, Forecast, Proposal, Subject
from workorders.models import Plan, Status, WorkKind, WorkOrder
from workorders.models.terms import OPEN
from workorders.scheduling import load

FEWEST_READINGS, MOST_READINGS = 3, 5_000
ADVISED_WITHIN = timedelta(days=365)
FARTHEST_DAYS = 36_500
DAY = timedelta(days=1)
# Nobody would mend anything on these.
NO_VISITS = (WorkKind.LUBRICATION, WorkKind.SELF_MAINTENANCE)


def renewed_at(point: MeasurementPoint) -> datetime | None:
    """A point without a component starts again with any repair of its machine, or work on its own alert."""
    own = {"component": point.component_id} if point.component_id else {}
    repaired = Failure.objects.filter(equipment=point.equipment_id, **own).aggregate(
        at=Max(Coalesce("restored_at", "occurred_at"))
    )
    mended = WorkOrder.objects.filter(alerts__point=point).aggregate(at=Max("completed_at"))
    work = planned_work([point.equipment_id])[point.equipment_id]
    renewals = (done.renewed_at for done in work if done.renews_machine or point.component_id in done.component_ids)
    return point.trend_since or max(filter(None, [repaired["at"], mended["at"], *renewals]), default=None)


def history(point: MeasurementPoint) -> tuple[datetime, Floats, Floats] | None:
    """The first instant, the days since it and the values, of the latest readings since the last renewal."""
    readings = point.readings.filter(read_at__gte=since) if (since := renewed_at(point)) else point.readings.all()
    rows = list(readings.order_by("-read_at").values_list("read_at", "value")[:MOST_READINGS])[::-1]
    if len(rows) < FEWEST_READINGS:
        return None
    return (
        rows[0][0],
        np.array([(at - rows[0][0]) / DAY for at, _value in rows]),
        np.array([value for _at, value in rows]),
    )


def approached(point: MeasurementPoint, slope: float) -> Side | None:
    limited = [side for side in point.sides if side.limit is not None]
    return max(limited, key=lambda side: side.sign * slope, default=None)


def next_visit(machine: Equipment) -> date | None:
    waiting = WorkOrder.objects.filter(equipment=machine, status__in=OPEN).exclude(status=Status.REQUESTED)
    planned = waiting.exclude(kind__in=NO_VISITS).aggregate(first=Min("due_on"))["first"]
    plans = Plan.objects.filter(equipment=machine) | Plan.objects.filter(equipment_type=machine.equipment_type_id)
    schedules = load(plans.filter(is_active=True).exclude(kind__in=NO_VISITS), Equipment.objects.filter(pk=machine.pk))
    return min(filter(None, [planned, *(own.next_due and own.next_due.on for own in schedules)]), default=None)


def forecasts(point_ids: Collection[int], now: datetime) -> Iterator[Forecast]:
    for point in MeasurementPoint.objects.filter(pk__in=point_ids, equipment__retired_at=None).select_related(
        "equipment"
    ):
        if approached(point, 0) and (found := history(point)):
            yield _forecast(point, *found, now)


def _forecast(point: MeasurementPoint, first: datetime, days: Floats, values: Floats, now: datetime) -> Forecast:
    trend = engine.fit_wear(days, values, is_exponential=point.is_exponential and values.min() > 0)
    rate = trend.slope * (float(trend.value(days[-1])) if trend.is_exponential else 1)
    forecast = Forecast(
        point=point,
        subject=Subject.POINT.of(point.pk),
        computed_at=now,
        since=first,
        readings=len(days),
        daily_rate=rate,
    )
    side = approached(point, trend.slope)
    if side and (times := trend.reaches(side.limit or 0, side.sign)) and times[1] < FARTHEST_DAYS:
        dates = (timezone.localdate(first + DAY * float(np.clip(time, 0, FARTHEST_DAYS))) for time in times)
        forecast.earliest_on, forecast.limit_on, forecast.latest_on = dates
        forecast.next_visit_on = next_visit(point.equipment)
    return forecast


def condition_advice(forecast: Forecast) -> Iterator[Advice]:
    point, limit_on, today = forecast.point, forecast.limit_on, timezone.localdate(forecast.computed_at)
    if limit_on and limit_on <= today + ADVISED_WITHIN and max(limit_on, today) < (forecast.next_visit_on or date.max):
        yield Advice(
            topic=f"{forecast.subject}#limit",
            subject=forecast.subject,
            computed_at=forecast.computed_at,
            kind=AdviceKind.CONDITION,
            proposal=Proposal.VISIT,
            equipment=point.equipment,
            component_id=point.component_id,
            amount=max((limit_on - today).days, 0),
            is_pressing=True,
            basis={
                "point": point.name,
                "url": point.get_absolute_url(),
                "limit_on": limit_on.isoformat(),
                "due_on": max(forecast.earliest_on or limit_on, today).isoformat(),
            },
        )
