"""When a machine ran and when it stood: the rules that turn its failures into stoppages and operating time.

Instants are hours since the epoch, so that a whole history is a few arrays.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmms.core.batches import in_batches
from equipment.models import Equipment, Failure
from equipment.work import PlannedWork as PlannedWork
from equipment.work import add_work_source as add_work_source

Floats = NDArray[np.float64]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
FAILURE = np.dtype([("id", "i8"), ("start", "f8"), ("end", "f8"), ("ongoing", "?"), ("component", "i8")])


def to_hours(instant: datetime | None) -> float:
    return np.nan if instant is None else instant.timestamp() / 3600


def to_instant(hours: float) -> datetime:
    return EPOCH + timedelta(seconds=round(hours * 3600, 3))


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
    def merge(cls, failures: NDArray[np.void]) -> "Stoppages":
        """`failures` are sorted by their start."""
        start = failures["start"]
        end = np.where(failures["ongoing"], np.inf, np.fmax(failures["end"], start))
        is_first = start > np.concatenate([[-np.inf], np.maximum.accumulate(end)[:-1]])[: len(start)]
        firsts = np.flatnonzero(is_first)
        if not len(firsts):
            return cls(start, end, end, firsts)
        ends = np.maximum.reduceat(end, firsts)
        is_known = np.logical_or.reduceat(~np.isnan(failures["end"]), firsts) & np.isfinite(ends)
        return cls(start[firsts], ends, np.where(is_known, ends - start[firsts], np.nan), np.cumsum(is_first) - 1)


@dataclass(frozen=True)
class Operation:
    """One machine's observed history."""

    machine: Equipment
    failures: NDArray[np.void]
    now: float
    # The latest of its other records, such as the fitting of a part.
    last_seen: float = -np.inf

    @cached_property
    def stoppages(self) -> Stoppages:
        return Stoppages.merge(self.failures)

    @cached_property
    def stated_start(self) -> float:
        """NaN when nothing says since when its failures are recorded."""
        return to_hours(self.machine.observed_since or self.machine.commissioned_at)

    @property
    def has_known_start(self) -> bool:
        return not np.isnan(self.stated_start)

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

    @property
    def is_ageing(self) -> bool:
        """Whether its figures change by the mere passing of time."""
        return not to_hours(self.machine.observed_until or self.machine.retired_at) <= self.now

    def clock(self, at: ArrayLike) -> Floats:
        """Operating hours from the start of observation to each instant; negative before it."""
        return (self._hours_up(np.asarray(at, dtype=float)) - self._hours_up_at_start) * self.machine.running_share

    @cached_property
    def _hours_up_at_start(self) -> Floats:
        return self._hours_up(np.asarray(self.start))

    def _hours_up(self, at: Floats) -> Floats:
        """Calendar hours less downtime, from an arbitrary origin. It stands exactly still during a stoppage."""
        start, end = self.stoppages.start, self.stoppages.end
        if not len(start):
            return at - self.end
        at_stop = np.concatenate([[0.0], np.cumsum(start[1:] - end[:-1])])
        last = np.searchsorted(start, at, side="right") - 1
        return np.where(last < 0, at - start[0], at_stop[last] + np.maximum(at - end[last], 0))


def load(
    machines: Iterable[Equipment], now: datetime, last_seen: dict[int, datetime] | None = None
) -> dict[int, Operation]:
    """The histories of some machines, by their ids."""
    by_id = {machine.pk: machine for machine in machines}
    rows = defaultdict(list)
    failures = Failure.objects.order_by("equipment_id", "occurred_at", "pk").values_list(
        "equipment_id", "pk", "occurred_at", "restored_at", "ongoing", "component_id"
    )
    for ids in in_batches(by_id):
        for machine_id, pk, stopped, restarted, ongoing, component_id in failures.filter(equipment_id__in=ids):
            rows[machine_id].append((pk, to_hours(stopped), to_hours(restarted), ongoing, component_id or 0))
    seen = {pk: to_hours(instant) for pk, instant in (last_seen or {}).items()}
    return {
        pk: Operation(machine, np.array(rows[pk], dtype=FAILURE), to_hours(now), seen.get(pk, -np.inf))
        for pk, machine in by_id.items()
    }
