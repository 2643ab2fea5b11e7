"""The distribution of lives without any law: Kaplan-Meier, Turnbull, and the life table."""

import math
from dataclasses import dataclass

import numpy as np

from .bounds import normal_deviate
from .checks import FloatArray
from .errors import NO_FAILURE, BadData, no_fit
from .life_data import LifeData

MOST_TURNBULL_WORK = 30_000_000
MOST_CLASSES = 200


@dataclass(frozen=True, eq=False)
class Survival:
    """R just after each time at which it falls. Its failures lie between `since` and `time`."""

    since: FloatArray
    time: FloatArray
    reliability: FloatArray
    failures: FloatArray
    at_risk: FloatArray

    @property
    def masses(self) -> FloatArray:
        return -np.diff(self.reliability, prepend=1)

    @np.errstate(all="ignore")
    def band(self, confidence: float) -> tuple[FloatArray, FloatArray]:
        """The confidence band on R, from Greenwood's variance on the log-log scale, which keeps it within 0 and 1."""
        variance = np.cumsum(self.failures / (self.at_risk * np.maximum(self.at_risk - self.failures, 0)))
        power = np.exp(normal_deviate(confidence) * np.sqrt(variance) / -np.log(self.reliability))
        power = np.where(self.reliability > 0, power, 1)
        return self.reliability**power, self.reliability ** (1 / power)


def survival(data: LifeData) -> Survival:
    """Kaplan-Meier, or Turnbull's estimate where a failure is known only to lie in an interval."""
    if data.is_interval.any():
        return _turnbull(data)
    time, tie = np.unique(data.time[data.failed], return_inverse=True)
    failures = np.bincount(tie, weights=data.count[data.failed], minlength=len(time)).astype(np.float64)
    # A unit that fails as it enters was at risk at that instant.
    instant = np.bincount(tie, weights=(data.count * (data.time == data.entry))[data.failed], minlength=len(time))
    at_risk = at_risk_at(time, data) + instant
    return Survival(time, time, np.cumprod(1 - failures / at_risk, dtype=np.float64), failures, at_risk)


def at_risk_at(times: FloatArray, data: LifeData) -> FloatArray:
    """The units under observation just before each of some ages, which are in order."""
    return _count_below(times, data.entry, data.count) - _count_below(times, data.time, data.count)


def _count_below(limits: FloatArray, values: FloatArray, weight: FloatArray) -> FloatArray:
    first_limit_above = np.searchsorted(limits, values, side="right")
    return np.cumsum(np.bincount(first_limit_above, weights=weight, minlength=len(limits) + 1), dtype=np.float64)[:-1]


def _turnbull(data: LifeData) -> Survival:
    """Self-consistent hazards on the innermost intervals."""
    low = np.where(data.failed & ~data.is_interval, np.nextafter(data.time, 0), data.time)
    high = np.where(data.failed, data.upper, np.inf)
    lows, time = np.unique(low), np.unique(np.concatenate([high, data.entry[data.entry > 0]]))
    latest_low = np.searchsorted(lows, time) - 1
    is_innermost = (latest_low >= 0) & (np.diff(latest_low, prepend=-1) > 0)
    since, time = lows[latest_low[is_innermost]], time[is_innermost]
    first, past = np.searchsorted(since, low), np.searchsorted(time, high, side="right")
    entered, size = np.searchsorted(time, data.entry, side="right"), len(time)
    joined = np.cumsum(np.bincount(entered, data.count, size + 1))[:-1]
    mass = np.full(size, 1 / size)
    for _ in range(max(MOST_TURNBULL_WORK // (len(low) + 2000), 100)):
        tail = np.append(np.cumsum(mass[::-1])[::-1], 0)
        share = data.count / np.maximum(tail[first] - tail[past], 1e-200)
        failures = mass * np.cumsum(np.bincount(first, share, size + 1) - np.bincount(past, share, size + 1))[:-1]
        at_risk = np.maximum(joined - np.cumsum(failures) + failures, 1e-12)
        # Short of 1, so that units which enter later still have somewhere to fail.
        hazard = np.clip(failures / at_risk, 0, 1 - 1e-12)
        reliability = np.cumprod(1 - hazard)
        before, mass = mass, hazard * np.append(1, reliability[:-1])
        if np.abs(mass - before).max() < 1e-9:
            break
    kept = np.isfinite(time) & (mass > 1e-5 / size)
    return Survival(since[kept], time[kept], reliability.round(10)[kept], failures[kept], at_risk[kept])


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Classes of equal width, from one edge to the next. The statistics are those of the failures."""

    edges: FloatArray
    failures: FloatArray
    frequency: FloatArray
    survivors: FloatArray
    reliability: FloatArray
    # At each class's middle: the share before it, and half its own.
    probability: FloatArray
    failure_rate: FloatArray
    mean: float
    median: float
    mode: float
    variance: float

    @property
    def deviation(self) -> float:
        return math.sqrt(self.variance)

    @property
    def variation(self) -> float:
        return self.deviation / self.mean


@np.errstate(all="ignore")
def life_table(data: LifeData, class_width: float | None = None) -> LifeTable:
    """Group lives in classes. These begin at 0 with `class_width`, or else at the first failure with Sturges' width."""
    if not data.failures:
        raise no_fit(NO_FAILURE)
    curve = survival(data)
    time, mass = (curve.since + curve.time) / 2, curve.masses
    start = 0.0 if class_width else float(time[0])
    width = class_width or float(np.ptp(time)) / (1 + 3.322 * math.log10(data.failures)) or start
    if not (time[-1] - start) / width <= MOST_CLASSES:
        raise BadData("The class width gives more than %(most)s classes.", "past-limit", most=MOST_CLASSES)
    edges = start + width * np.arange(max(math.ceil((time[-1] - start) / width - 1e-9), 1) + 1)
    in_class = np.clip(np.ceil((time - start) / width - 1e-9).astype(int) - 1, 0, len(edges) - 2)
    frequency, failures = (np.bincount(in_class, w, len(edges) - 1).astype(np.float64) for w in (mass, curve.failures))
    reliability, share = np.maximum(1 - np.cumsum(frequency), 0), mass / mass.sum()
    gone = np.cumsum(failures) + _count_below(edges[1:] * (1 + 1e-12), data.time, data.count * ~data.failed)
    mean, top = float(share @ time), int(frequency.argmax())
    before, after = frequency[top] - np.pad(frequency, 1)[[top, top + 2]]
    half = np.cumsum(share)
    return LifeTable(
        edges,
        failures,
        frequency,
        np.maximum(_count_below(edges[1:], data.entry, data.count) - gone, 0),
        reliability,
        np.cumsum(frequency) - frequency / 2,
        np.nan_to_num(frequency / (reliability + frequency) / width),
        mean,
        float(time[np.searchsorted(half, [0.5 - 1e-9, 0.5 + 1e-9])].mean()),
        float(edges[top] + width * before / (before + after)),
        float(share @ (time - mean) ** 2 * data.failures / max(data.failures - 1, 1)),
    )
