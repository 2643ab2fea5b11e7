"""A meter's use, derived from its readings as they stand, so that a corrected reading stops counting.

Use is what the first dial would show had it never been replaced or rolled over.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from math import inf
from typing import NamedTuple

import numpy as np

from cmms.core.batches import in_batches
from equipment.instants import Floats, to_hours, to_instant
from equipment.models import Failure, MeterReading

RECENT_DAYS = 90


class Sighting(NamedTuple):
    """A meter value at an instant, and the value that the dial continued from."""

    time: float
    value: float
    value_after: float


@dataclass(frozen=True)
class Usage:
    """One meter's use over time. Without a reading, its figures are None."""

    # One item a reading, in order of time.
    times: Floats
    use: Floats
    # Use less what the dial shows, from each reading on.
    offsets: Floats

    @classmethod
    def of(cls, sightings: Iterable[Sighting]) -> "Usage":
        times, values, values_after = np.array(sorted(sightings), dtype=float).reshape(-1, 3).T
        offsets = np.cumsum(values - values_after)
        # The running maximum only irons out rounding.
        return cls(times, np.maximum.accumulate(values_after + offsets), offsets)

    @property
    def latest(self) -> float | None:
        return round(float(self.use[-1]), 6) if len(self.use) else None

    @property
    def latest_at(self) -> datetime | None:
        return to_instant(self.times[-1]) if len(self.times) else None

    @property
    def dial(self) -> float | None:
        """What the dial showed after the latest reading."""
        return None if self.latest is None else self.to_dial(self.latest)

    @property
    def daily_rate(self) -> float | None:
        """The use per day over the 90 days before the latest reading. None with fewer than two readings."""
        if len(self.times) < 2:
            return None
        since = max(self.times[0], self.times[-1] - 24 * RECENT_DAYS)
        return float(24 * (self.use[-1] - np.interp(since, self.times, self.use)) / (self.times[-1] - since))

    def at(self, instant: datetime) -> float | None:
        """The use at an instant: interpolated between readings, and that of the nearest reading outside them."""
        return float(np.interp(to_hours(instant), self.times, self.use)) if len(self.times) else None

    def reached(self, use: float) -> datetime | None:
        """When the use first came to this much. None if no reading shows that it has."""
        after = int(np.searchsorted(self.use.round(6), round(use, 6)))
        if after == len(self.use):
            return None
        around = slice(max(after - 1, 0), after + 1)
        return to_instant(float(np.interp(use, self.use[around], self.times[around])))

    def to_dial(self, use: float, at: datetime | None = None) -> float:
        """What the present dial, or the one fitted at an instant, shows at this much use."""
        return round(use - self._offset(at), 6)

    def from_dial(self, value: float, at: datetime | None = None) -> float:
        """The use at which the present dial, or the one fitted at an instant, shows this value."""
        return round(value + self._offset(at), 6)

    def _offset(self, at: datetime | None) -> float:
        taken = len(self.times) if at is None else np.searchsorted(self.times, to_hours(at), side="right")
        return float(self.offsets[taken - 1]) if taken else 0.0


def load(meter_ids: Iterable[int]) -> dict[int, Usage]:
    """The use of some meters, by their ids. The meter values of a machine's failures count for its clock."""
    read: dict[int, list[Sighting]] = {pk: [] for pk in meter_ids}
    noted = defaultdict(list)
    readings = MeterReading.objects.order_by("meter_id", "read_at")
    failures = Failure.objects.exclude(meter_value=None).order_by("occurred_at", "pk")
    for ids in in_batches(read):
        rows = readings.filter(meter__in=ids).values_list("meter", "read_at", "value", "restarts_at")
        for pk, at, value, restart in rows:
            read[pk].append(Sighting(to_hours(at), float(value), float(value if restart is None else restart)))
        on_clocks = failures.filter(equipment__meters__in=ids, equipment__meters__is_clock=True)
        for pk, at, shown in on_clocks.values_list("equipment__meters", "occurred_at", "meter_value"):
            noted[pk].append(Sighting(to_hours(at), float(shown or 0), float(shown or 0)))
    return {pk: Usage.of([*sightings, *_values_that_fit(noted[pk], sightings)]) for pk, sightings in read.items()}


def _values_that_fit(noted: list[Sighting], readings: list[Sighting]) -> list[Sighting]:
    """The values that fit between the readings. Nothing checked them on entry, so of two that clash the later holds."""
    bounds = [Sighting(-inf, 0, 0), *readings, Sighting(inf, inf, inf)]
    kept: list[Sighting] = []
    for sighting in reversed(noted):
        place = bisect_left(bounds, sighting.time, key=lambda bound: bound.time)
        following = min([bounds[place], *kept[-1:]])
        if sighting.time < following.time and bounds[place - 1].value_after <= sighting.value <= following.value:
            kept.append(sighting)
    return kept
