"""The empirical distribution of lives, as the points of a probability plot."""

from dataclasses import dataclass

import numpy as np

from .checks import FloatArray
from .life_data import LifeData

SMALL_SAMPLE = 10


@dataclass(frozen=True, eq=False)
class Positions:
    """One point for each distinct time of failure, in order."""

    time: FloatArray
    probability: FloatArray


def plotting_positions(data: LifeData) -> Positions:
    """Estimate F at each time of failure. Tied failures share one point, at the rank of the last of them."""
    time, tie = np.unique(data.time[data.failed], return_inverse=True)
    failures = np.bincount(tie, weights=data.count[data.failed], minlength=len(time))
    watched = data.time > data.entry
    # A unit that fails as it enters was at risk at that instant.
    instant = np.bincount(tie, weights=(data.count * ~watched)[data.failed], minlength=len(time))
    weight = data.count * watched
    at_risk = _count_below(time, data.entry, weight) - _count_below(time, data.time, weight) + instant
    # Without truncation this product is Johnson's adjusted rank over N + 1.
    probability = -np.expm1(np.cumsum(np.log1p(-failures / (at_risk + 1))))
    lives = data.count[watched | data.failed].sum()
    if lives > SMALL_SAMPLE and not data.entry[watched | data.failed].any():
        probability = (probability * (lives + 1) - 0.3) / (lives + 0.4)
    return Positions(time, np.minimum(probability, np.nextafter(1.0, 0.0)))


def _count_below(limits: FloatArray, values: FloatArray, weight: FloatArray) -> FloatArray:
    first_limit_above = np.searchsorted(limits, values, side="right")
    return np.cumsum(np.bincount(first_limit_above, weights=weight, minlength=len(limits) + 1), dtype=np.float64)[:-1]
