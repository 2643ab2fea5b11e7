"""When a machine ran and when it stood: how its failures, planned work and clock meter give its operating time.

Instants are hours since the epoch, so that a whole history is a few arrays.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np
from django.db.models import BigIntegerField, BooleanField, Case, ExpressionWrapper, Q, When
from django.db.models.functions import Coalesce
from numpy.typing import ArrayLike, NDArray

from cmms.core.batches import in_batches, raw_rows
from equipment.clocks import CalendarClock, ClockMeter, MeterClock, clock_meters
from equipment.instants import Floats, InHours, to_hours, to_instant
from equipment.models import HOURS, Equipment, Failure, Remedy
from equipment.models.failures import PATCHES
from equipment.rows import Rows, joined, narrowed, raw_array, slices_of
from equipment.work import PlannedWork, add_work_source, planned_work

__all__ = [
    "FAILURE",
    "WAITS",
    "Floats",
    "MachineOperation",
    "PlannedWork",
    "Stoppages",
    "add_work_source",
    "load",
    "load_stops",
    "to_hours",
    "to_instant",
]

FAILURE = np.dtype(
    [
        ("id", "i8"),
        ("start", "f8"),
        ("end", "f8"),
        ("ongoing", "?"),
        ("component", "i8"),
        ("mode", "i8"),
        ("excluded", "?"),
        ("cost", "f8"),
    ]
)
REPAIR = np.dtype([("has_remedy", "?"), ("is_patch", "?"), ("hours", "f8")])
# The hours of waiting that were typed on a failure.
WAITS = np.dtype([("people", "f8"), ("parts", "f8")])


@dataclass(frozen=True)
class Stoppages:
    """Failures that touch or overlap, merged. In order of time."""

    start: Floats
    # Equal to the start where the downtime is unknown, and infinite while it lasts.
    end: Floats
    # NaN where unknown or not over.
    downtime: Floats
    # For each failure, the index of its stoppage.
    of_failure: NDArray[np.intp]

    @classmethod
    def merge(cls, failures: Rows) -> "Stoppages":
        """Merge failures, which must be sorted by their start, into stoppages."""
        start = failures["start"].copy()
        end = np.where(failures["ongoing"], np.inf, np.fmax(failures["end"], start))
        if (start[1:] > end[:-1]).all():
            is_known = ~np.isnan(failures["end"]) & np.isfinite(end)
            return cls(start, end, np.where(is_known, end - start, np.nan), np.arange(len(start)))
        is_first = start > np.concatenate([[-np.inf], np.maximum.accumulate(end)[:-1]])
        firsts = np.flatnonzero(is_first)
        ends = np.maximum.reduceat(end, firsts)
        is_known = np.logical_or.reduceat(~np.isnan(failures["end"]), firsts) & np.isfinite(ends)
        return cls(start[firsts], ends, np.where(is_known, ends - start[firsts], np.nan), np.cumsum(is_first) - 1)


@dataclass(frozen=True)
class MachineOperation:
    """One machine's observed history."""

    machine: Equipment
    failures: Rows
    now: float
    # The time of the machine's latest other record, such as the fitting of a part.
    last_seen: float = -np.inf
    work: Sequence[PlannedWork] = ()
    meter: ClockMeter | None = None
    # A row of REPAIR and one of WAITS for each failure, where they are known.
    known_repairs: Rows | None = None
    known_waits: Rows | None = None

    @cached_property
    def repairs(self) -> Rows:
        unknown = self.known_repairs is None
        return np.asarray([(False, False, np.nan)] * len(self.failures) if unknown else self.known_repairs, REPAIR)

    @property
    def waits(self) -> Rows:
        return np.full(len(self.failures), np.nan, WAITS) if self.known_waits is None else self.known_waits

    @property
    def unit(self) -> str:
        return self.meter.unit if self.meter else HOURS

    @cached_property
    def in_hours(self) -> "MachineOperation":
        """The same history on a clock that counts hours."""
        return self if self.unit == HOURS else replace(self, meter=None)

    @cached_property
    def stoppages(self) -> Stoppages:
        return Stoppages.merge(self.failures)

    @cached_property
    def planned_stops(self) -> Stoppages:
        return Stoppages.merge(self._planned_spells)

    def relieved(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """The hours between each start and end in which a standby machine stood in, so that no production was lost."""
        spells = self._reliefs
        if not len(spells.start):
            return np.zeros(np.broadcast(start, end).shape)
        first, last = (np.asarray(at, dtype=float)[..., None] for at in (start, end))
        return np.fmax(np.minimum(last, spells.end) - np.maximum(first, spells.start), 0).sum(axis=-1)

    @cached_property
    def _reliefs(self) -> Stoppages:
        return Stoppages.merge(_spells((w.relieved_from, w.relieved_until) for w in self.work))

    def renewals(self, component_id: int | None = None) -> Floats:
        """When planned work renewed the machine, or one of its components, up to the end of observation."""
        renewing = (w for w in self.work if w.renewed_at and (w.renews_machine or component_id in w.component_ids))
        return np.array([at for work in renewing if (at := to_hours(work.renewed_at)) <= self.end], dtype=float)

    @cached_property
    def stated_start(self) -> float:
        """The stated start of observation, or NaN when nothing says since when failures are recorded."""
        return to_hours(self.machine.observed_since or self.machine.commissioned_at)

    @property
    def has_known_start(self) -> bool:
        return not math.isnan(self.stated_start)

    @cached_property
    def start(self) -> float:
        stoppages = self.stoppages
        if self.has_known_start:
            return float(min(self.stated_start, *stoppages.start[:1], self.end))
        return float(min(self.end, stoppages.end[0])) if len(stoppages.end) else self.end

    @cached_property
    def end(self) -> float:
        # A retirement that is only planned has not been observed yet.
        stated = np.fmin(to_hours(self.machine.observed_until or self.machine.retired_at), self.now)
        last_failure = np.fmax(self.failures["start"], self.failures["end"]).max(initial=-np.inf)
        return float(max(stated, last_failure, self.last_seen))

    @property
    def starts_new(self) -> bool:
        """Whether the machine's age is known to be zero when observation begins."""
        return self.start == to_hours(self.machine.commissioned_at)

    @cached_property
    def is_ageing(self) -> bool:
        """Whether its figures change by the mere passing of time."""
        return not to_hours(self.machine.observed_until or self.machine.retired_at) <= self.now

    @cached_property
    def hours_run(self) -> float:
        return self.in_hours.clock_at_end

    @property
    def daily_use(self) -> float:
        """The operating time to expect from a calendar day."""
        return self._clock.daily_use

    def clock(self, at: ArrayLike) -> Floats:
        """Operating time, in `unit`, from the start of observation to each instant; negative before it."""
        return self._clock(np.asarray(at, dtype=float)) - self._landmarks[0]

    @cached_property
    def clock_at_stoppages(self) -> Floats:
        return self._landmarks[2:] - self._landmarks[0]

    @cached_property
    def clock_at_end(self) -> float:
        return float(self._landmarks[1] - self._landmarks[0])

    @cached_property
    def _landmarks(self) -> Floats:
        """What the clock shows at the start, at the end and at each stoppage."""
        return self._clock(np.concatenate([[self.start, self.end], self.stoppages.start]))

    @cached_property
    def _clock(self) -> CalendarClock | MeterClock:
        still = self.stoppages
        if any(work.stopped_at for work in self.work):
            still = Stoppages.merge(_in_time(joined([self.failures, self._planned_spells], FAILURE)))
        calendar = CalendarClock(still.start, still.end, self.machine.running_share, self.end)
        return MeterClock(self.meter, calendar) if self.meter else calendar

    @cached_property
    def _planned_spells(self) -> Rows:
        return _spells((work.stopped_at, work.restarted_at) for work in self.work)


def _spells(periods: Iterable[tuple[datetime | None, datetime | None]]) -> Rows:
    """The periods that have begun, in the form of failures, so that they merge by the same rule."""
    rows = [(0, to_hours(start), to_hours(end), end is None, 0, 0, False, 0) for start, end in periods if start]
    return _in_time(np.array(rows, dtype=FAILURE))


def _in_time(spells: Rows) -> Rows:
    return spells.take(spells["start"].argsort(kind="stable"))


def load_stops(machine: Equipment, now: datetime) -> MachineOperation:
    """When a machine stood, which is all that its timeline shows. It knows neither its meter nor what failed."""
    failures = Failure.objects.filter(equipment=machine).order_by("occurred_at", "pk")
    stops = raw_rows(failures.values_list("pk", InHours("occurred_at"), InHours("restored_at"), "ongoing"))
    rows = np.array([(*stop, 0, 0, False, 0) for stop in stops], dtype=FAILURE)
    return MachineOperation(machine, rows, to_hours(now), work=planned_work([machine.pk])[machine.pk])


def load(
    machines: Iterable[Equipment], now: datetime, last_seen: dict[int, datetime] | None = None
) -> dict[int, MachineOperation]:
    """The histories of some machines, by their ids."""
    by_id = {machine.pk: machine for machine in machines}
    seen = {pk: to_hours(instant) for pk, instant in (last_seen or {}).items()}
    work, meters, found = planned_work(by_id), clock_meters(by_id), {}
    for ids in in_batches(sorted(by_id)):
        rows = _read_failures(ids)
        failures, repairs, waits = (narrowed(rows, kind) for kind in (FAILURE, REPAIR, WAITS))
        for pk, own in zip(ids, slices_of(np.searchsorted(ids, rows["machine"]), len(ids)), strict=True):
            found[pk] = MachineOperation(
                by_id[pk],
                failures[own],
                to_hours(now),
                seen.get(pk, -np.inf),
                work[pk],
                meters.get(pk),
                repairs[own],
                waits[own],
            )
    return {pk: found[pk] for pk in by_id}


def _read_failures(machine_ids: list[int]) -> Rows:
    """The fields of FAILURE, REPAIR and WAITS, by machine and then by time."""
    stored = Failure.objects.filter(equipment_id__in=machine_ids).order_by()
    columns = stored.values_list(
        "equipment_id",
        "pk",
        InHours("occurred_at"),
        InHours("restored_at"),
        "ongoing",
        # An inspection stops the machine, but its component has not failed.
        Case(
            When(remedy=Remedy.INSPECTION, then=0), default=Coalesce("component_id", 0), output_field=BigIntegerField()
        ),
        Coalesce("mode_id", 0, output_field=BigIntegerField()),
        ExpressionWrapper(~Q(exclusion_reason=""), BooleanField()),
        "cost",
        ExpressionWrapper(~Q(remedy=""), BooleanField()),
        ExpressionWrapper(Q(remedy__in=PATCHES), BooleanField()),
        "repair_hours",
        "waiting_people_hours",
        "waiting_parts_hours",
    )
    rows = raw_array(columns, np.dtype([("machine", "i8"), *FAILURE.descr, *REPAIR.descr, *WAITS.descr]))
    return rows.take(np.lexsort((rows["id"], rows["start"], rows["machine"])))
