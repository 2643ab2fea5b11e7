"""A life that someone has assumed, lengthened by the running that has passed without a failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, count_column, fraction, non_negative, non_negative_column, positive
from .demand import check_mean_demand
from .errors import BadData
from .life import Weibull
from .masses import Mass

# An assumption weighs as much as this many failures seen.
ASSUMED_FAILURES = 2
QUADRATURE_POINTS = 6


@dataclass(frozen=True)
class AssumedLife:
    """A Weibull life of known shape. Its hazard is that of `life` times an unknown factor, gamma with a mean of 1."""

    life: Weibull

    def scale_bounds(self, confidence: float) -> tuple[float, float]:
        from scipy.special import gammaincinv

        tail = (1 - fraction(confidence, "confidence")) / 2
        low, high = (self._with_hazard(draw).scale for draw in gammaincinv(ASSUMED_FAILURES, [1 - tail, tail]))
        return low, high

    def demand(self, demand_of: Callable[[Weibull], FloatArray]) -> FloatArray:
        """The demand that `demand_of` gives for a known life, averaged over the lives that are possible."""
        from scipy.special import roots_genlaguerre

        draws, weights = roots_genlaguerre(QUADRATURE_POINTS, ASSUMED_FAILURES - 1)
        masses = [demand_of(self._with_hazard(draw)) for draw in draws]
        total = np.zeros(max(map(len, masses)))
        for mass, weight in zip(masses, weights / weights.sum(), strict=True):
            total[: len(mass)] += weight * mass
        return total

    def constant_rate_demand(self, operating_time: float) -> FloatArray:
        """The same for a shape of 1, where ages do not matter: negative binomial, from all the units' time."""
        from scipy.special import gammaln, xlogy

        mean = non_negative(operating_time, "operating time") / self.life.mean
        check_mean_demand(10 * mean)
        count, odds = np.arange(20 * mean + 40), mean / (mean + ASSUMED_FAILURES)
        ways = gammaln(count + ASSUMED_FAILURES) - gammaln(ASSUMED_FAILURES) - gammaln(count + 1)
        return Mass.trimmed(np.exp(ways + xlogy(count, odds) + ASSUMED_FAILURES * math.log1p(-odds))).dense()

    def _with_hazard(self, draw: float) -> Weibull:
        return Weibull(self.life.shape, self.life.scale * float(draw / ASSUMED_FAILURES) ** (-1 / self.life.shape))


@np.errstate(over="ignore", invalid="ignore")
def temper_life(
    mean: float, shape: float, times: ArrayLike, entries: ArrayLike, counts: ArrayLike | None = None
) -> AssumedLife:
    """Update an assumed mean life with units that ran from the ages `entries` to the ages `times` without failing."""
    shape, time = positive(shape, "shape"), non_negative_column(times, "time")
    entry, count = non_negative_column(entries, "entry", len(time)), count_column(counts, len(time))
    scale = positive(mean, "mean life") / Weibull(shape, 1.0).mean
    expected_failures = np.sum(count * np.maximum((time / scale) ** shape - (entry / scale) ** shape, 0))
    scale *= float((1 + expected_failures / ASSUMED_FAILURES) ** (1 / shape))
    if not math.isfinite(scale):
        raise BadData("The mean life is too long to compute.", "past-limit")
    return AssumedLife(Weibull(shape, scale))
