"""How often a unit and its replacements fail within a horizon.

At least k + 1 failures occur when the rest of the present life and k new lives fit in the horizon. Times are shared
between the two nearest points of a lattice. That keeps their means exact, even where the density is infinite.
"""

import math
from functools import cache

import numpy as np

from .checks import FloatArray, IntArray
from .errors import BadData
from .life import Life, hazard_to_reach
from .masses import Mass

MAX_MEAN_LIVES = 1_000
MAX_RENEWALS = 5_000
MAX_CLASSES = 128
FEWEST_STEPS = 1_024
# Over the middle 98 % of a life. The lattice then adds under 0.2 % to its variance.
STEPS_PER_SPREAD = 48
MOST_STEPS_PER_MEAN = 2_000
QUADRATURE_POINTS = 64
NEGLIGIBLE_TAIL = 1e-13
SPREAD_HAZARDS, LAST_HAZARD = hazard_to_reach([0.01, 0.99]), hazard_to_reach(1 - NEGLIGIBLE_TAIL)


def failure_counts(
    life: Life, ages: FloatArray, counts: FloatArray, horizon: float | FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Classes of units that are alike: the chances of 0, 1, 2... failures of one unit of each, and their sizes.

    A class takes the average of its units' distributions, which leaves the mean of the total unchanged.
    """
    first, sizes, new_life, points = _on_lattice(life, ages, counts, horizon)
    at_least = _chances_of_at_least(first, new_life, points)
    return np.maximum(at_least[:, :-1] - at_least[:, 1:], 0), sizes


def mean_failures(life: Life, ages: FloatArray, counts: FloatArray, horizon: float | FloatArray) -> float:
    """The mean of all the units' `failure_counts`, without a convolution for each further failure.

    The transforms of 1, 2, 3... new lives are a geometric series. Damping keeps its tail from wrapping round.
    """
    from scipy.fft import next_fast_len

    first, sizes, new_life, points = _on_lattice(life, ages, counts, horizon)
    size = next_fast_len(4 * points, real=True)
    damping = np.exp(math.log(NEGLIGIBLE_TAIL) / size * np.arange(points))
    masses = np.concatenate([np.zeros(new_life.start), new_life.values])
    one_life = np.fft.rfft(masses * damping[: len(masses)], size)
    renewals = np.fft.irfft(one_life / (1 - one_life), size)[:points] / damping
    within = np.concatenate([[0.0], renewals.cumsum()]).take(points - np.arange(first.shape[1]), mode="clip")
    return float(sizes @ first @ (1 + within))


def _on_lattice(
    life: Life, ages: FloatArray, counts: FloatArray, horizon: float | FloatArray
) -> tuple[FloatArray, FloatArray, Mass, int]:
    """Each class's first failure and size, a new life, and the number of points within the horizon.

    Units with horizons of their own share the lattice of the longest: the shorter ones start later.
    """
    own, horizon, mean = np.reshape(horizon, (-1, 1)), float(np.max(horizon)), life.mean
    if horizon > MAX_MEAN_LIVES * mean:
        raise BadData("The horizon cannot exceed %(most)s mean lives.", "past-limit", most=MAX_MEAN_LIVES)
    if not math.isfinite(mean):
        raise BadData("The mean life is too long to compute.", "past-limit")
    shares, weights = _quadrature()
    chance = life.conditional_unreliability(own[:, 0], ages)
    first_failure = life.conditional_quantile(chance[:, None] * shares, ages[:, None]).clip(0, own) + (horizon - own)

    unit_class = _classify(chance * (1 + (horizon - first_failure) @ weights / mean))
    sizes = np.bincount(unit_class, weights=counts).astype(np.float64)
    contribution = chance * counts / sizes[unit_class]

    # A sum on the first `points` of the lattice stands for a true sum up to half a step past the last of them.
    points = _lattice_points(life, horizon)
    step = horizon / (points - 0.5)
    first = _spread_on_lattice(first_failure / step, contribution[:, None] * weights, unit_class)
    return first, sizes, _new_life(life, step, points), points


@cache
def _quadrature() -> tuple[FloatArray, FloatArray]:
    """Gauss points on 0..1, drawn towards both ends, where quantile functions are steep."""
    nodes, weights = np.polynomial.legendre.leggauss(QUADRATURE_POINTS)
    x = (nodes + 1) / 2
    return x * x * (3 - 2 * x), 3 * x * (1 - x) * weights


def _classify(rough_demand: FloatArray) -> IntArray:
    if len(rough_demand) <= MAX_CLASSES:
        return np.arange(len(rough_demand))
    edges = np.linspace(rough_demand.min(), rough_demand.max(), MAX_CLASSES + 1)[1:-1]
    return np.unique(np.searchsorted(edges, rough_demand), return_inverse=True)[1]


def _lattice_points(life: Life, horizon: float) -> int:
    early, late = life.age_at(SPREAD_HAZARDS).tolist()
    step = max((late - early) / STEPS_PER_SPREAD, life.mean / MOST_STEPS_PER_MEAN)
    return max(FEWEST_STEPS, math.ceil(horizon / step))


def _spread_on_lattice(position: FloatArray, probability: FloatArray, unit_class: IntArray) -> FloatArray:
    """For each class, the chance that the first failure falls on each point."""
    point = position.astype(np.int64)
    classes, width = int(unit_class.max()) + 1, int(point.max()) + 2
    cell = (unit_class[:, None] * width + point).ravel()
    upper = (probability * (position - point)).ravel()
    mass = np.bincount(cell, probability.ravel() - upper, classes * width) + np.bincount(
        cell + 1, upper, classes * width
    )
    return mass.astype(np.float64).reshape(classes, width)


def _new_life(life: Life, step: float, points: int) -> Mass:
    longest = float(life.age_at(LAST_HAZARD))
    reach = points if longest >= step * points else min(points, int(longest / step) + 2)
    uptime, failed = life.mean_uptime(step * np.arange(reach + 1)), np.zeros(reach + 1)
    failed[1:] = np.maximum.accumulate((1 - (uptime[1:] - uptime[:-1]) / step).clip(0, 1))
    return Mass.trimmed(failed[1:] - failed[:-1])


def _chances_of_at_least(first: FloatArray, new_life: Mass, points: int) -> FloatArray:
    """For each class, the chances of at least 0, 1, 2... failures, up to one that is zero."""
    room, fails_again = points - np.arange(first.shape[1]), new_life.values.sum()
    chances = [np.ones(len(first)), first.sum(axis=1)]
    negligible = NEGLIGIBLE_TAIL * chances[1].max()
    new_lives: Mass | None = None
    # A further failure needs a further new life to end within the horizon.
    while chances[-1].max() * fails_again > negligible:
        if len(chances) > MAX_RENEWALS + 1:
            raise BadData(
                "One unit could fail over %(most)s times within the horizon.", "past-limit", most=MAX_RENEWALS
            )
        new_lives = new_lives.plus(new_life).below(points) if new_lives else new_life
        below = np.concatenate([[0.0], new_lives.values.cumsum()])
        chances.append(first @ below.take(room - new_lives.start, mode="clip"))
    return np.array([*chances, np.zeros(len(first))]).T
