"""What measures a machine's operating time: the calendar less its standstills, or its clock meter."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cmms.core.batches import in_batches
from equipment import metering
from equipment.instants import Floats
from equipment.models import HOURS, Meter

# Readings that span fewer hours than this may have caught only a weekend or a rush.
TELLING_SPAN = 28 * 24


class ClockMeter(NamedTuple):
    unit: str
    usage: metering.Usage


@dataclass(frozen=True)
class CalendarClock:
    """Operating time from the calendar, less standstills. Like MeterClock, it counts from an arbitrary origin."""

    # The spells in which the machine stood: apart, and in order of time.
    stopped: Floats
    restarted: Floats
    running_share: float
    origin: float

    @property
    def daily_use(self) -> float:
        return 24 * self.running_share

    def __call__(self, at: Floats) -> Floats:
        return self.hours_up(at) * self.running_share

    def hours_up(self, at: Floats) -> Floats:
        """Calendar hours less downtime. The result is exactly constant while the machine is down."""
        start, end = self.stopped, self.restarted
        if not len(start):
            return at - self.origin
        last = start.searchsorted(at, side="right") - 1
        return np.where(last < 0, at - start[0], self._up_at_stops[last] + np.maximum(at - end[last], 0))

    @cached_property
    def _up_at_stops(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.stopped[1:] - self.restarted[:-1])])


@dataclass(frozen=True)
class MeterClock:
    """Spreads the use between two readings over the hours in which the machine was up."""

    meter: ClockMeter
    calendar: CalendarClock

    @property
    def daily_use(self) -> float:
        return (self.meter.usage.daily_rate or 0.0) if self._knows_its_rate else self.calendar.daily_use

    def __call__(self, at: Floats) -> Floats:
        times, use, ups = self.meter.usage.times, self.meter.usage.use, self._up_at_readings
        up = self.calendar.hours_up(at)
        up_inside = np.clip(up, ups[0], ups[-1])
        last = np.clip(np.searchsorted(times, at, side="right") - 1, 0, len(times) - 2)
        ran = ups[last + 1] - ups[last]
        # A meter that moved while the records have the machine down is believed.
        by_calendar = np.array(np.clip((at - times[last]) / (times[last + 1] - times[last]), 0, 1))
        share = np.divide(up_inside - ups[last], ran, out=by_calendar, where=ran > 0)
        return use[last] + share * (use[last + 1] - use[last]) + (up - up_inside) * self._use_an_hour_up

    @cached_property
    def _up_at_readings(self) -> Floats:
        return self.calendar.hours_up(self.meter.usage.times)

    @cached_property
    def _knows_its_rate(self) -> bool:
        """Whether to use the readings' rate. Only an hour meter has a fallback, for readings that span too little."""
        return self.meter.unit != HOURS or bool(np.ptp(self.meter.usage.times) >= TELLING_SPAN)

    @cached_property
    def _use_an_hour_up(self) -> float:
        """The use per hour of uptime, for extrapolating before the first reading and after the last."""
        if not self._knows_its_rate:
            return self.calendar.running_share
        usage = self.meter.usage
        return float(np.ptp(usage.use) / (np.ptp(self._up_at_readings) or np.ptp(usage.times)))


def clock_meters(equipment_ids: Iterable[int]) -> dict[int, ClockMeter]:
    """By machine, the clock meters that have the two readings that it takes to measure anything."""
    clocks = Meter.objects.filter(is_clock=True).values_list("pk", "equipment", "unit")
    found = [row for ids in in_batches(equipment_ids) for row in clocks.filter(equipment__in=ids)]
    usages = metering.load(pk for pk, _machine, _unit in found)
    return {machine: ClockMeter(unit, usages[pk]) for pk, machine, unit in found if len(usages[pk].times) > 1}
