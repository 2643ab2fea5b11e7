"""Splits a downtime into repair and waiting. docs/downtime.md states the rules.

Instants are hours since the epoch, as in equipment.operation.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.db.models import FloatField, Q
from django.db.models.functions import Cast

from cmms.core.batches import raw_rows
from equipment.instants import Floats, InHours
from equipment.operation import FAILURE, WAITS, MachineOperation
from equipment.rows import Rows, joined, raw_array
from workorders.models import Hold, WaitingFor, WorkOrder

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


# Many stops at once, with NaN for None.
STOP = np.dtype([(name, "f8") for name in Stop._fields])
# By order.
Pauses = Mapping[Any, Sequence[Pause]]


class Timeline(NamedTuple):
    """What orders' starts and holds show of some stops, in hours. NaN where they show nothing."""

    working: Floats
    people: Floats
    parts: Floats
    # By the index of a stop, and then by part.
    by_part: Mapping[int, Mapping[int, float]]


def _timeline(stops: Rows, pauses: Pauses) -> Timeline:
    stopped, started = stops["stopped"], stops["started"]
    end = np.where(np.isnan(stops["restarted"]), stops["completed"], stops["restarted"])
    finished = np.where(np.isnan(stops["completed"]), end, stops["completed"])
    is_shown = ~np.isnan(stops["order_id"] + end)
    paused = np.flatnonzero(is_shown & np.isin(stops["order_id"], list(pauses))).tolist()
    holds = [(index, pause) for index in paused for pause in pauses[int(stops["order_id"][index])]]
    of_hold = np.array([index for index, _pause in holds], np.intp)
    began = np.array([pause.began for _index, pause in holds])
    ended = np.array([pause.ended or end[index] for index, pause in holds])

    def within(first: Floats, last: Floats, rows: Any = slice(None)) -> Floats:
        return np.maximum(np.minimum(last, end[rows]) - np.maximum(first, stopped[rows]), 0)

    def unpaused(first: Floats, last: Floats) -> Floats:
        overlaps = within(np.maximum(first[of_hold], began), np.minimum(last[of_hold], ended), of_hold)
        return np.maximum(within(first, last) - np.bincount(of_hold, overlaps, len(stops)), 0)

    held: dict[str, Floats] = defaultdict(lambda: np.zeros(len(stops)))
    by_part: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (index, pause), hours in zip(holds, within(began, ended, of_hold).tolist(), strict=True):
        held[pause.waiting_for][index] += hours
        if hours and pause.part_id:
            by_part[index][pause.part_id] += hours
    people, parts = held[WaitingFor.PEOPLE], held[WaitingFor.PARTS]
    is_timed = is_shown & (started < end) & (finished - started >= SHORTEST_TIMED_WORK)
    return Timeline(
        np.where(is_timed, unpaused(started, finished), np.nan),
        np.where(is_timed, people + unpaused(stopped, started), np.where(people > 0, people, np.nan)),
        # A hold for no stated reason may have been for parts.
        np.where((parts > 0) | (is_timed & (held[""] == 0)), parts, np.nan),
        by_part,
    )


def _shared_out(stops: Rows, shown: Timeline) -> Floats:
    """What was typed comes first, and what the order shows gets the time that is left."""
    labour = stops["labour_hours"]
    # These are booked hours. Two people book more than the repair took, and nobody books the night between.
    is_booked = (labour != 0) & (stops["repair_hours"] == labour)
    typed_repair = np.where(is_booked, np.nan, stops["repair_hours"])
    drawn_repair = np.where(is_booked & ~((shown.working > 0) & (shown.working < labour)), labour, shown.working)
    left = np.nan_to_num(stops["restarted"] - stops["stopped"], nan=np.inf)
    parts, people, repair = (np.full(len(stops), np.nan) for _ in range(3))
    for claims in (
        (stops["parts_hours"], stops["people_hours"], typed_repair),
        (shown.parts, shown.people, drawn_repair),
    ):
        for found, hours in zip((parts, people, repair), claims, strict=True):
            is_taken = np.isnan(found) & ~np.isnan(hours)
            np.copyto(found, np.minimum(hours, left).round(6), where=is_taken)
            left = np.where(is_taken, np.maximum(left - found, 0), left)
    return np.column_stack([repair, people, parts])


def split_hours(stops: Rows, pauses: Pauses) -> Floats:
    """For each row of STOP, its hours of repair, of waiting for people and of waiting for parts. NaN is unknown."""
    return _shared_out(stops, _timeline(stops, pauses))


def split(stop: Stop, pauses: Sequence[Pause] = ()) -> Split:
    return _splits({0: stop}, {stop.order_id: pauses} if stop.order_id else {})[0]


def _splits(stops: Mapping[int, Stop], pauses: Pauses) -> dict[int, Split]:
    rows = np.array(list(stops.values()), STOP)
    shown, found = _timeline(rows, pauses), {}
    table = np.column_stack([(rows["restarted"] - rows["stopped"]).round(6), _shared_out(rows, shown)]).tolist()
    for index, (pk, stop) in enumerate(stops.items()):
        downtime, repair, people, parts = (None if math.isnan(hours) else hours for hours in table[index])
        found[pk] = Split(downtime, repair, people, parts, _hours_by_part(stop, shown, index, parts))
    return found


def _hours_by_part(stop: Stop, shown: Timeline, index: int, hours: float | None) -> tuple[tuple[int, float], ...]:
    if not hours:
        return ()
    if stop.part_id:
        return ((stop.part_id, hours),)
    total = float(shown.parts[index])
    return tuple((pk, hours * (held / total if total > 0 else 1)) for pk, held in shown.by_part.get(index, {}).items())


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
    return _splits(stops, pauses)


def of_operations(operations: Sequence[MachineOperation]) -> Floats:
    """`split_hours` of the failures of some machines, one machine after another. Only their orders are read."""
    failures = joined((operation.failures for operation in operations), FAILURE)
    waits = joined((operation.waits for operation in operations), WAITS)
    stops = np.full((len(failures), len(Stop._fields)), np.nan).view(STOP).ravel()
    stops["stopped"], stops["restarted"] = failures["start"], failures["end"]
    stops["repair_hours"] = np.concatenate([np.empty(0), *(operation.repairs["hours"] for operation in operations)])
    stops["people_hours"], stops["parts_hours"] = waits["people"], waits["parts"]
    # An order is on the machine of its failure.
    machine_ids = [operation.machine.pk for operation in operations]
    orders = WorkOrder.objects.filter(equipment__in=machine_ids, failure__isnull=False).order_by()
    columns = orders.values_list("failure", "pk", InHours("started_at"), InHours("completed_at"), "labour_hours")
    names = ["order_id", "started", "completed", "labour_hours"]
    rows = raw_array(columns, np.dtype([("failure", "i8"), *((name, "f8") for name in names)]))
    _ids, of_failure, of_order = np.intersect1d(failures["id"], rows["failure"], True, return_indices=True)
    for name in names:
        stops[name][of_failure] = rows[name][of_order]
    return split_hours(stops, _pauses(Hold.objects.filter(order__in=orders.values("pk"))) if len(rows) else {})


def of_planned_stops(orders: Any) -> dict[int, Split]:
    """The split of each order of a queryset that stopped its machine, by id."""
    instants = map(InHours, ("stopped_at", "restarted_at", "started_at", "completed_at"))
    rows = orders.exclude(stopped_at=None).order_by().values_list("pk", *instants, *_hours("labour_hours"))
    pauses = _pauses(Hold.objects.filter(order__in=orders.values("pk")))
    return _splits({row[0]: Stop._make((*row, row[-1] or None, None, None, None)) for row in rows}, pauses)
