"""A machine's use, by a meter or by operating hours, behind one interface."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from equipment.instants import to_hours, to_instant
from equipment.metering import Usage
from equipment.models.meters import HOURS
from equipment.operation import MachineOperation
from workorders.recurrence import ROUNDING

DAY = timedelta(days=1)
# Use that would take longer than this gets no date.
MAX_ESTIMATE_DAYS = 36_500


class Gauge(ABC):
    """Use as the records show it up to `known_at`, and at its daily rate from then on."""

    unit: str
    known_at: datetime
    known: float
    daily_rate: float

    @abstractmethod
    def recorded(self, at: datetime) -> float:
        """The use that the records show at an instant."""

    @abstractmethod
    def reached(self, use: float) -> datetime:
        """When the records first showed this use, which must have been reached."""

    def last_seen(self, at: datetime) -> float:
        """The use at an instant as it was known then, ignoring later readings."""
        return self.recorded(at)

    def expected(self, at: datetime) -> float:
        return self.recorded(at) if at <= self.known_at else self.known + self.daily_rate * ((at - self.known_at) / DAY)

    def has_reached(self, use: float) -> bool:
        return use <= self.known + ROUNDING

    def when(self, use: float) -> datetime | None:
        if self.has_reached(use):
            return self.reached(min(use, self.known))
        if use - self.known > self.daily_rate * MAX_ESTIMATE_DAYS:
            return None
        return self.known_at + DAY * ((use - self.known) / self.daily_rate)


@dataclass
class MeterGauge(Gauge):
    """The gauge of a meter that has been read."""

    usage: Usage
    unit: str

    def __post_init__(self) -> None:
        self.known_at, self.known = to_instant(self.usage.times[-1]), float(self.usage.use[-1])
        self.daily_rate = self.usage.daily_rate or 0.0

    def recorded(self, at: datetime) -> float:
        return self.usage.at(at) or 0.0

    def last_seen(self, at: datetime) -> float:
        taken = int(np.searchsorted(self.usage.times, to_hours(at), side="right"))
        return float(self.usage.use[max(taken - 1, 0)])

    def reached(self, use: float) -> datetime:
        return self.usage.reached(use) or self.known_at


@dataclass
class HoursGauge(Gauge):
    """Operating hours since `zero_at`. The clock's own zero moves with the machine's records."""

    operation: MachineOperation
    zero_at: datetime
    # No use before this instant is asked for.
    earliest: datetime
    known_at: datetime
    unit: str = HOURS

    def __post_init__(self) -> None:
        self.zero = float(self.operation.clock(to_hours(self.zero_at)))
        self.known, self.daily_rate = self.recorded(self.known_at), self.operation.daily_use

    def recorded(self, at: datetime) -> float:
        return float(self.operation.clock(to_hours(at))) - self.zero

    def reached(self, use: float) -> datetime:
        """When this use was reached. The clock is monotonic, so four ever finer grids narrow decades to a second."""
        low, high = to_hours(min(self.earliest, self.known_at)), to_hours(self.known_at)
        for _round in range(4):
            grid = np.linspace(low, high, 200)
            after = min(int(np.searchsorted(self.operation.clock(grid), use + self.zero - ROUNDING)), len(grid) - 1)
            low, high = grid[max(after - 1, 0)], grid[after]
        return to_instant(high)
