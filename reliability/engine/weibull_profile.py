"""The Weibull likelihood with the scale solved out.

With times divided by the longest one, S(shape) = sum of count * (time ** shape - entry ** shape) never overflows.
The best scale is (S / failures) ** (1 / shape), and the log-likelihood that remains is concave in the shape.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .checks import FloatArray
from .errors import FAILURES_AT_LONGEST_TIME, NO_FAILURE, no_fit
from .life_data import LifeData

# Failures this close to the longest time, as a ratio, differ from it by rounding alone.
TIE = 1e-9
# Below this curvature the likelihood is flat to within rounding, and its maximum means nothing.
FLAT = 1e-8
# Complete samples of the usual sizes have a mean log time about two inverse shapes below the longest.
START = -0.5

# A float for one population, an array for many.
Number = Any


class Moments(NamedTuple):
    """S, and the first two derivatives of ln S in the shape."""

    total: Number
    mean: Number
    variance: Number

    @classmethod
    def from_sums(cls, total: Number, first: Number, second: Number) -> "Moments":
        mean = first / total
        return cls(total, mean, second / total - mean * mean)

    def curvature(self, shape: Number) -> Number:
        """The information on ln(shape) that one failure carries."""
        return 1 + shape * shape * self.variance


@np.errstate(all="ignore")
def log_windows(time: FloatArray, entry: FloatArray) -> FloatArray:
    """ln(time / entry), and 0 for a life watched from new."""
    window = np.log1p((time - entry) / entry)
    return np.where(np.isfinite(window), window, 0.0)


def moment_sums(
    shape: Number,
    log_time: FloatArray,
    weight: FloatArray,
    window: FloatArray | None,
    add_up: Callable[[FloatArray], Number],
) -> tuple[Number, Number, Number]:
    """S and its first two derivatives. A `shape` that is an array, one value a row, is overwritten."""
    # expm1 keeps time ** shape - entry ** shape exact where the two are close.
    watched_share = None if window is None else np.where(window > 0, -np.expm1(-shape * window), 1.0)
    # One buffer serves throughout: on large data, allocating costs more than the arithmetic.
    term = shape
    term *= log_time
    np.exp(term, out=term)
    term *= weight
    if window is None:
        total = add_up(term)
        term *= log_time
        first = add_up(term)
        term *= log_time
        return total, first, add_up(term)
    watched = watched_share * term
    before = (term - watched) * window
    slope = watched * log_time + before
    return add_up(watched), add_up(slope), add_up(slope * log_time + before * (log_time - window))


def estimates(
    shape: Number, moments: Moments, failures: Number, mean_log_failure: Number, log_longest: Number
) -> tuple[Number, Number, FloatArray]:
    """The scale, the log-likelihood and the covariance of (ln shape, ln scale), at the best shape."""
    log_ratio = np.log(moments.total / failures)
    log_scale = log_ratio / shape
    log_likelihood = failures * (np.log(shape) - log_ratio + (shape - 1) * mean_log_failure - 1 - log_longest)
    variance = 1 / (failures * moments.curvature(shape))
    lever = moments.mean - log_scale
    cross = lever * variance
    log_covariance = np.array([[variance, cross], [cross, 1 / (failures * shape * shape) + lever * cross]]).T
    return np.exp(log_scale + log_longest), log_likelihood, log_covariance


@dataclass(eq=False, slots=True)
class Profile:
    """One population's lives that were watched for some time, as logarithms relative to the longest."""

    log_time: FloatArray
    weight: FloatArray
    window: FloatArray | None
    failures: int
    mean_log_failure: float
    log_longest: float

    @classmethod
    def of(cls, data: LifeData) -> "Profile":
        failed_count = data.count * data.failed
        failures = int(failed_count.sum())
        if not failures:
            raise no_fit(NO_FAILURE)
        watched = data.time > data.entry
        every_row = bool(watched.all())
        if not (every_row or watched.any()):
            raise no_fit(FAILURES_AT_LONGEST_TIME)
        rows = slice(None) if every_row else watched
        log_time = np.log(data.time if every_row else np.where(data.time > 0, data.time, 1.0))
        log_longest = float(log_time[rows].max())
        log_time -= log_longest
        mean_log_failure = float(np.einsum("i,i", failed_count, log_time)) / failures
        if mean_log_failure > -TIE:
            raise no_fit(FAILURES_AT_LONGEST_TIME)
        window = log_windows(data.time[rows], data.entry[rows]) if data.truncated else None
        return cls(log_time[rows], data.count[rows], window, failures, mean_log_failure, log_longest)

    def moments(self, shape: float) -> Moments:
        total, first, second = moment_sums(shape, self.log_time, self.weight, self.window, np.add.reduce)
        return Moments.from_sums(float(total), float(first), float(second))

    def equation(self, inverse_shape: float) -> tuple[float, float]:
        """The score for one failure, and its slope in 1 / shape, in which it is nearly straight."""
        moments = self.moments(1 / inverse_shape)
        return inverse_shape + self.mean_log_failure - moments.mean, moments.curvature(1 / inverse_shape)

    def height(self, shape: float) -> tuple[float, float]:
        """The log-likelihood for one failure, up to a constant, and its slope in the shape."""
        total, mean, _ = self.moments(shape)
        return math.log(shape / total) + shape * self.mean_log_failure, 1 / shape + self.mean_log_failure - mean

    def peaks_at_zero_shape(self) -> bool:
        """Whether the score is negative from shape 0 on, which needs every life to be truncated."""
        if self.window is None or not self.window.all():
            return False
        mean_log_age = np.average(self.log_time - self.window / 2, weights=self.weight * self.window)
        return self.mean_log_failure <= float(mean_log_age)
