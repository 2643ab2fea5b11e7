"""How often a unit and its replacements fail within a horizon.

At least k + 1 failures occur when the rest of the present life and k new lives fit in the horizon. Times are shared
between the two nearest points of a lattice. That keeps their means exact, even where the density is infinite.
"""

import math
from functools import cache

import numpy as np

from .checks import FloatArray, IntArray
from .errors import BadData
from .life import Life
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


def failure_counts(life: Life, ages: FloatArray, counts: FloatArray, horizon: float) -> tuple[FloatArray, FloatArray]:
    """Classes of units that are alike: the chances of 0, 1, 2... failures of one unit of each, and their sizes.

    A class takes the average of its units' distributions, which leaves the mean of the total unchanged.
    """
    mean = life.mean
    if horizon > MAX_MEAN_LIVES * mean:
        raise BadData("The horizon cannot exceed %(most)s mean lives.", "past-limit", most=MAX_MEAN_LIVES)
    if not math.isfinite(mean):
        raise BadData("The mean life is too long to compute.", "past-limit")
    shares, weights = _quadrature()
    chance = life.conditional_unreliability(horizon, ages)
    first_failure = np.clip(life.conditional_quantile(np.outer(chance, shares), ages[:, None]), 0, horizon)

    unit_class = _classify(chance * (1 + (horizon - first_failure) @ weights / mean))
    sizes = np.bincount(unit_class, weights=counts).astype(np.float64)
    contribution = chance * counts / sizes[unit_class]

    # A sum on the first `points` of the lattice stands for a true sum up to half a step past the last of them.
    points = _lattice_points(life, horizon)
    step = horizon / (points - 0.5)
    first = _spread_on_lattice(first_failure / step, np.outer(contribution, weights), unit_class)
    at_least = _chances_of_at_least(first, _new_life(life, step, points), points)
    return np.maximum(-np.diff(at_least, prepend=1, append=0), 0), sizes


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
    spread = float(life.quantile(0.99) - life.quantile(0.01))
    step = max(spread / STEPS_PER_SPREAD, life.mean / MOST_STEPS_PER_MEAN)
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
    longest = float(life.quantile(1 - NEGLIGIBLE_TAIL))
    reach = points if longest >= step * points else min(points, int(longest / step) + 2)
    failed = 1 - np.diff(life.mean_uptime(step * np.arange(reach + 1))) / step
    return Mass.trimmed(np.diff(np.maximum.accumulate(np.clip(failed, 0, 1)), prepend=0))


def _chances_of_at_least(first: FloatArray, new_life: Mass, points: int) -> FloatArray:
    """For each class, the chances of at least 1, 2, 3... failures."""
    room = points - np.arange(first.shape[1])
    chances, new_lives = [first.sum(axis=1)], new_life
    while new_lives.values.sum() > NEGLIGIBLE_TAIL:
        if len(chances) > MAX_RENEWALS:
            raise BadData(
                "One unit could fail over %(most)s times within the horizon.", "past-limit", most=MAX_RENEWALS
            )
        below = np.concatenate([[0.0], np.cumsum(new_lives.values)])
        chances.append(np.einsum("ij,j", first, below.take(room - new_lives.start, mode="clip")))
        new_lives = new_lives.plus(new_life).below(points)
    return np.column_stack(chances)
