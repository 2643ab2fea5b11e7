"""Splits a downtime into repair and waiting. docs/downtime.md states the rules.

Instants are hours since the epoch, as in equipment.operation.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import FloatField, Q
from django.db.models.functions import Cast

from cmms.core.batches import raw_rows
from equipment.instants import InHours
from workorders.models import Hold, WaitingFor

# An order that is started and completed within five minutes was filled in after the work.
SHORTEST_TIMED_WORK = 5 / 60
HAS_WAITS_OR_ORDER = ~Q(waiting_people_hours=None, waiting_parts_hours=None) | Q(order__isnull=False)


class Split(NamedTuple):
    """Hours, each None where it is unknown. Together they never exceed the downtime."""

    downtime: float | None = None
    repair: float | None = None
    waiting_for_people: float | None = None
    waiting_for_parts: float | None = None
    # Ids of the parts that were waited for, each with its share of `waiting_for_parts` in hours.
    awaited: tuple[tuple[int, float], ...] = ()

    @property
    def is_known(self) -> bool:
        return (self.repair, self.waiting_for_people, self.waiting_for_parts) != (None, None, None)

    @property
    def unexplained(self) -> float | None:
        if self.downtime is None:
            return None
        explained = (self.repair or 0) + (self.waiting_for_people or 0) + (self.waiting_for_parts or 0)
        return max(round(self.downtime - explained, 6), 0.0)


class Stop(NamedTuple):
    """What a failure and its order say of one stop."""

    order_id: int | None
    stopped: float
    restarted: float | None
    started: float | None
    completed: float | None
    labour_hours: float | None
    repair_hours: float | None
    people_hours: float | None = None
    parts_hours: float | None = None
    part_id: int | None = None


class Pause(NamedTuple):
    began: float
    ended: float | None
    waiting_for: str
    part_id: int | None


class Timeline(NamedTuple):
    """What an order's start and holds show of a stop, in hours."""

    working: float | None = None
    people: float | None = None
    parts: float | None = None
    by_part: tuple[tuple[int, float], ...] = ()


def _timeline(stop: Stop, pauses: Sequence[Pause], end: float) -> Timeline:
    def within(first: float, last: float) -> float:
        return max(min(last, end) - max(first, stop.stopped), 0.0)

    def unpaused(first: float, last: float) -> float:
        paused = sum(within(max(first, pause.began), min(last, pause.ended or end)) for pause in pauses)
        return max(within(first, last) - paused, 0.0)

    held: dict[str, float] = defaultdict(float)
    by_part: dict[int, float] = defaultdict(float)
    for pause in pauses:
        if hours := within(pause.began, pause.ended or end):
            held[pause.waiting_for] += hours
            if pause.part_id:
                by_part[pause.part_id] += hours
    people, parts = held.get(WaitingFor.PEOPLE), held.get(WaitingFor.PARTS)
    started, finished = stop.started, stop.completed or end
    if started is None or started >= end or finished - started < SHORTEST_TIMED_WORK:
        return Timeline(None, people, parts, tuple(by_part.items()))
    people = (people or 0) + unpaused(stop.stopped, started)
    if parts is None and "" not in held:
        parts = 0.0
    return Timeline(unpaused(started, finished), people, parts, tuple(by_part.items()))


def split(stop: Stop, pauses: Sequence[Pause] = ()) -> Split:
    """What was typed comes first, and what the order shows gets the time that is left."""
    downtime = None if stop.restarted is None else stop.restarted - stop.stopped
    end = stop.restarted or stop.completed
    shown = _timeline(stop, pauses, end) if stop.order_id and end else Timeline()
    typed_repair, drawn_repair = stop.repair_hours, shown.working
    if stop.labour_hours and stop.repair_hours == stop.labour_hours:
        # These are booked hours. Two people book more than the repair took, and nobody books the night between.
        typed_repair, drawn_repair = None, min(stop.labour_hours, shown.working or stop.labour_hours)
    typed = (stop.parts_hours, stop.people_hours, typed_repair)
    found: list[float | None] = [None, None, None]
    left = float("inf") if downtime is None else downtime
    for claims in (typed, (shown.parts, shown.people, drawn_repair)):
        for index, hours in enumerate(claims):
            if hours is not None and found[index] is None:
                found[index] = taken = round(min(hours, left), 6)
                left = max(left - taken, 0.0)
    parts, people, repair = found
    return Split(downtime and round(downtime, 6), repair, people, parts, _hours_by_part(stop, shown, parts))


def _hours_by_part(stop: Stop, shown: Timeline, hours: float | None) -> tuple[tuple[int, float], ...]:
    if not hours:
        return ()
    if stop.part_id:
        return ((stop.part_id, hours),)
    return tuple((pk, hours * held / (shown.parts or held)) for pk, held in shown.by_part)


def _pauses(holds: Any) -> dict[int | None, list[Pause]]:
    found = defaultdict(list)
    columns = ("order_id", InHours("began_at"), InHours("ended_at"), "waiting_for", "part_id")
    for order_id, *pause in holds.order_by().values_list(*columns):
        found[order_id].append(Pause(*pause))
    return found


def _hours(*names: str) -> list[Cast]:
    return [Cast(name, FloatField()) for name in names]


def of_failures(failures: Any, now: float | None = None) -> dict[int, Split]:
    """The split of each failure of a queryset, by id. With `now`, one that still lasts is split up to then."""
    instants = map(InHours, ("occurred_at", "restored_at", "order__started_at", "order__completed_at"))
    hours = _hours("order__labour_hours", "repair_hours", "waiting_people_hours", "waiting_parts_hours")
    rows = raw_rows(failures.order_by().values_list("pk", "ongoing", "order", *instants, *hours, "awaited_part"))
    stops = {}
    for pk, ongoing, *values in rows:
        stop = Stop(*values)
        stops[pk] = stop._replace(restarted=now) if ongoing else stop
    has_orders = any(stop.order_id for stop in stops.values())
    pauses = _pauses(Hold.objects.filter(order__failure__in=failures.values("pk"))) if has_orders else {}
    return {pk: split(stop, pauses.get(stop.order_id, ())) for pk, stop in stops.items()}


def of_planned_stops(orders: Any) -> dict[int, Split]:
    """The split of each order of a queryset that stopped its machine, by id."""
    instants = map(InHours, ("stopped_at", "restarted_at", "started_at", "completed_at"))
    rows = orders.exclude(stopped_at=None).order_by().values_list("pk", *instants, *_hours("labour_hours"))
    pauses = _pauses(Hold.objects.filter(order__in=orders.values("pk")))
    return {row[0]: split(Stop._make((*row, row[-1] or None, None, None, None)), pauses[row[0]]) for row in rows}
