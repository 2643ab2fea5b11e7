"""Whether repairable systems fail more often as they age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .bounds import wald_interval
from .checks import FloatArray, IntArray, floats, non_negative_column
from .errors import BadData, NoFit, gettext_noop
from .weibull_fit import fit_weibull

SIGNIFICANCE = 0.05
MOST_POINTS = 300


@dataclass(frozen=True)
class Trend:
    """A standard normal statistic, positive when failures come late, and its two-sided p-value."""

    statistic: float
    probability: float
    verdict: Literal["worsening", "improving", "none"]


@dataclass(frozen=True)
class PowerLaw:
    """A system is expected to fail (t / scale) ** shape times by operating time t."""

    shape: float
    scale: float


def laplace_trend(failure_times: Sequence[ArrayLike], ends: ArrayLike) -> Trend | None:
    """The pooled Laplace test, or None without a failure that it can use.

    Each system has its failure times and its end of observation, in operating time from its start.
    """
    return laplace_trends(failure_times, ends, np.zeros(len(failure_times), np.int64), 1)[0]


def laplace_trends(
    failure_times: Sequence[ArrayLike], ends: ArrayLike, fleet: IntArray, fleets: int
) -> list[Trend | None]:
    """`laplace_trend` of each of so many fleets. `fleet` numbers that of each system, from 0."""
    time, system, end = _pool(failure_times, ends)
    # The failure that ends an observation was bound to lie there, so it says nothing about a trend.
    at_end = np.flatnonzero(time == end[system])
    closing = at_end[np.unique(system[at_end], return_index=True)[1]]
    time, system = np.delete(time, closing), np.delete(system, closing)
    group, span, longest = fleet[system], end[system], np.zeros(fleets)
    np.maximum.at(longest, group, span)
    time, span = time / longest[group], span / longest[group]
    lateness, variance = (np.bincount(group, terms, fleets).tolist() for terms in (time - span / 2, span * span / 12))
    return [
        _trend(late / math.sqrt(spread)) if spread else None for late, spread in zip(lateness, variance, strict=True)
    ]


def _trend(statistic: float) -> Trend:
    probability = math.erfc(abs(statistic) / math.sqrt(2))
    if probability >= SIGNIFICANCE:
        return Trend(statistic, probability, "none")
    return Trend(statistic, probability, "worsening" if statistic > 0 else "improving")


def fit_power_law(failure_times: Sequence[ArrayLike], ends: ArrayLike) -> PowerLaw | None:
    """The pooled maximum-likelihood power-law process, or None where no maximum exists."""
    time, _, end = _pool(failure_times, ends)
    # This is the Weibull likelihood of one suspension for each system, and of failures that add no exposure.
    rows = np.concatenate([time, end])
    failed = np.arange(len(rows)) < len(time)
    try:
        fit = fit_weibull(rows, failed, entry=rows * failed)
    except NoFit:
        return None
    return PowerLaw(fit.shape, fit.scale)


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """The failures that one system has had on average by each time, with bounds."""

    time: FloatArray
    mean: FloatArray
    low: FloatArray
    high: FloatArray


def mean_cumulative(failure_times: Sequence[ArrayLike], ends: ArrayLike, confidence: float = 0.9) -> MeanCumulative:
    """Nelson's estimate at up to MOST_POINTS times, with the variance of Lawless and Nadeau."""
    time, system, end = _pool(failure_times, ends)
    if not len(time):
        return MeanCumulative(time, time, time, time)
    distinct, tie = np.unique(time, return_inverse=True)
    watched = len(end) - np.searchsorted(np.sort(end), distinct)
    steps = np.bincount(tie) / watched
    shown = np.unique(np.linspace(0, len(distinct) - 1, MOST_POINTS).round().astype(int))
    system_steps = np.zeros((len(end), len(shown)))
    np.add.at(system_steps, (system, np.searchsorted(shown, tie)), 1 / watched[tie])
    last_seen = np.minimum(np.searchsorted(distinct, end, side="right")[:, None], shown + 1)
    variance = np.sum((system_steps.cumsum(axis=1) - np.append(0, np.cumsum(steps / watched))[last_seen]) ** 2, axis=0)
    mean = np.cumsum(steps)[shown]
    if len(end) == 1:
        variance = mean  # One system shows no spread between systems, so Poisson failures stand in.
    return MeanCumulative(distinct[shown], mean, *wald_interval(mean, variance / mean**2, confidence))


def _pool(failure_times: Sequence[ArrayLike], ends: ArrayLike) -> tuple[FloatArray, IntArray, FloatArray]:
    """Every failure's time and system, and every system's end. A failure at time 0 only opens its observation."""
    end = non_negative_column(ends, "end of observation", len(failure_times))
    histories = [floats(times, "failure time") for times in failure_times]
    time = np.concatenate([np.empty(0), *histories])
    system = np.repeat(np.arange(len(end)), [len(history) for history in histories])
    for at_fault, message, code in (
        (~np.isfinite(time), gettext_noop("Every failure time must be a finite number."), "not-a-number"),
        (time < 0, gettext_noop("No failure time can be negative."), "negative"),
        (time > end[system], gettext_noop("A failure cannot come after the end of observation."), "failure-after-end"),
    ):
        if at_fault.any():
            raise BadData(message, code, row=int(system[at_fault.argmax()]))
    return time[time > 0], system[time > 0], end
