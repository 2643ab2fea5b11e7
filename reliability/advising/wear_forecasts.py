"""Forecasts of when a measurement point reaches its limit, and advice until an order deals with it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import chain

import numpy as np
from django.db.models import Max, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from cmms.core.batches import in_batches
from equipment.models import Equipment, Failure, MeasurementPoint
from equipment.models.condition import Side
from equipment.models.failures import PATCHES
from equipment.operation import Floats
from equipment.work import planned_work
from reliability import engine
from reliability.advising.limit_orders import advised_orders, is_dealt_with, limit_topic
from reliability.keys import SubjectKind
from reliability.models import Advice, AdviceKind, Forecast, Proposal
from workorders.models import Plan, Status, WorkKind, WorkOrder
from workorders.models.terms import OPEN, patching
from workorders.scheduling import load

FEWEST_READINGS, MOST_READINGS = 3, 5_000
POINTS_AT_ONCE = 50
ADVISED_WITHIN = timedelta(days=365)
PRESSING_WITHIN = timedelta(days=183)
FARTHEST_DAYS = 36_500
DAY = timedelta(days=1)
# Work of these kinds repairs nothing, so it does not count as a visit.
NO_VISITS = (WorkKind.LUBRICATION, WorkKind.SELF_MAINTENANCE)


def renewals(points: Sequence[MeasurementPoint]) -> dict[int, datetime | None]:
    """When each point was last renewed. Work on its alert or its advice counts.

    So does any repair if it has no component. An adjustment or a temporary fix counts only once the
    readings have recovered after it.
    """
    machines, repaired = {point.equipment_id for point in points}, defaultdict(list)
    failures = Failure.objects.filter(equipment__in=machines).order_by().values_list("equipment", "component", "remedy")
    for machine, component, remedy, at in failures.annotate(at=Max(Coalesce("restored_at", "occurred_at"))):
        repaired[machine].append((component, remedy in PATCHES, at))
    mended, work = _mended(points), planned_work(machines)

    def latest(point: MeasurementPoint) -> datetime | None:
        component_id = point.component_id
        repairs = [
            (patch, at) for component, patch, at in repaired[point.equipment_id] if component_id in (None, component)
        ]
        planned = (
            w.renewed_at for w in work[point.equipment_id] if w.renews_machine or component_id in w.component_ids
        )
        renewing = (at for is_patch, at in repairs if not is_patch)
        renewed_at = max(filter(None, [*mended[point.pk], *renewing, *planned]), default=None)
        patched_at = max((at for is_patch, at in repairs if is_patch), default=None)
        return patched_at if patched_at and _has_recovered(point, renewed_at, patched_at) else renewed_at

    return {point.pk: point.trend_since or latest(point) for point in points}


def _mended(points: Sequence[MeasurementPoint]) -> dict[int, list[datetime]]:
    """By point, when the orders for its alerts and its advice were completed."""
    done, mended = WorkOrder.objects.exclude(completed_at=None).exclude(patching()).order_by(), defaultdict(list)
    for pk, at in done.filter(alerts__point__in=points).values_list("alerts__point").annotate(Max("completed_at")):
        mended[pk].append(at)
    advised = advised_orders([limit_topic(point) for point in points])
    completions = dict(done.filter(pk__in=list(chain(*advised.values()))).values_list("pk", "completed_at"))
    for point in points:
        mended[point.pk] += [completions[pk] for pk in advised[limit_topic(point)] if pk in completions]
    return mended


def _has_recovered(point: MeasurementPoint, renewed_at: datetime | None, patched_at: datetime) -> bool:
    """Whether the first three readings after a patch are all better than the last three before it."""
    if (renewed_at and patched_at <= renewed_at) or not (found := history(point, renewed_at)):
        return False
    first, days, values = found
    split = int(np.searchsorted(days, (patched_at - first) / DAY))
    before, after = values[:split], values[split : split + FEWEST_READINGS]
    if len(after) < FEWEST_READINGS or not len(before) or not (side := approached(point, before[-1] - before[0])):
        return False
    return bool((side.sign * after).max() < (side.sign * before[-FEWEST_READINGS:]).min())


def history(point: MeasurementPoint, since: datetime | None) -> tuple[datetime, Floats, Floats] | None:
    """The first instant, the days since it and the values, of the latest readings since a renewal."""
    readings = point.readings.filter(read_at__gte=since) if since else point.readings.all()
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


def next_visits(machines: Collection[Equipment]) -> dict[int, date]:
    waiting = WorkOrder.objects.filter(equipment__in=machines, status__in=OPEN).exclude(status=Status.REQUESTED)
    days = [(pk, day) for pk, day in waiting.exclude(kind__in=NO_VISITS).values_list("equipment", "due_on") if day]
    covering = Q(equipment__in=machines) | Q(equipment_type__in={machine.equipment_type_id for machine in machines})
    plans = Plan.objects.filter(covering, is_active=True).exclude(kind__in=NO_VISITS)
    schedules = load(plans, Equipment.objects.filter(pk__in=[machine.pk for machine in machines]))
    days += [(schedule.machine.pk, schedule.next_due.on) for schedule in schedules if schedule.next_due]
    return dict(sorted(days, reverse=True))


def forecasts(point_ids: Collection[int], now: datetime) -> Iterator[Forecast]:
    watched = MeasurementPoint.objects.exclude(equipment__retired_at__lte=now).select_related("equipment")
    for ids in in_batches(sorted(point_ids), POINTS_AT_ONCE):
        points = [point for point in watched.filter(pk__in=ids) if approached(point, 0)]
        since = renewals(points)
        made = [_forecast(point, *found, now) for point in points if (found := history(point, since[point.pk]))]
        dated = [forecast for forecast in made if forecast.limit_on]
        visits = next_visits({forecast.point.equipment for forecast in dated})
        for forecast in dated:
            forecast.next_visit_on = visits.get(forecast.point.equipment_id)
        yield from made


def _forecast(point: MeasurementPoint, first: datetime, days: Floats, values: Floats, now: datetime) -> Forecast:
    trend = engine.fit_wear(days, values, is_exponential=point.is_exponential and values.min() > 0)
    rate = trend.slope * (float(trend.value(days[-1])) if trend.is_exponential else 1)
    forecast = Forecast(
        point=point,
        subject=SubjectKind.POINT.of(point.pk),
        computed_at=now,
        since=first,
        readings=len(days),
        daily_rate=rate,
    )
    side = approached(point, trend.slope)
    if side and (times := trend.reaches(side.limit or 0, side.sign)) and times[1] < FARTHEST_DAYS:
        dates = (timezone.localdate(first + DAY * float(np.clip(time, 0, FARTHEST_DAYS))) for time in times)
        forecast.earliest_on, forecast.limit_on, forecast.latest_on = dates
    return forecast


def condition_advice(forecast: Forecast) -> Iterator[Advice]:
    point, limit_on, today = forecast.point, forecast.limit_on, timezone.localdate(forecast.computed_at)
    if limit_on and limit_on <= today + ADVISED_WITHIN and not is_dealt_with(point, limit_on, today):
        due_on = max(forecast.earliest_on or limit_on, today)
        yield Advice(
            topic=limit_topic(point),
            subject=forecast.subject,
            computed_at=forecast.computed_at,
            kind=AdviceKind.CONDITION,
            proposal=Proposal.VISIT,
            equipment=point.equipment,
            component_id=point.component_id,
            amount=max((limit_on - today).days, 0),
            is_pressing=due_on <= today + PRESSING_WITHIN,
            basis={
                "point": point.name,
                "url": point.get_absolute_url(),
                "limit_on": limit_on.isoformat(),
                "due_on": due_on.isoformat(),
            },
        )
