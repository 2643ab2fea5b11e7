"""Newton's method, kept inside a bracket, for an increasing function of a positive number."""

import math
from collections.abc import Callable

import numpy as np

from .checks import BoolArray, FloatArray

# Convergence is quadratic, so a step this small leaves an error near its square.
LAST_STEP = 1e-7
NARROWEST_BRACKET = 1e-13
# Newton's steps can circle inside a bracket. After this many, bisection alone finishes the search.
NEWTON_STEPS = 30
MAX_STEPS = 200
EXPANSION = 4.0


def find_root(
    value_and_slope: Callable[[float], tuple[float, float]], start: float, low: float = 0.0, high: float = math.inf
) -> float:
    """The root between `low` and `high`, or NaN when none is found."""
    point = start
    for steps in range(MAX_STEPS):
        value, slope = value_and_slope(point)
        if value < 0:
            low = point
        else:
            high = point
        newton = point - value / slope if slope > 0 else math.nan
        if abs(newton - point) <= LAST_STEP * point:
            return newton
        if high - low <= NARROWEST_BRACKET * point:
            return point
        if steps < NEWTON_STEPS and max(low, point / EXPANSION) < newton < min(high, point * EXPANSION):
            point = newton
        elif high == math.inf:
            point *= EXPANSION
        else:
            point = math.sqrt(low * high) if low else point / EXPANSION
    return math.nan


@np.errstate(all="ignore")
def find_roots(
    value_and_slope: Callable[[FloatArray, BoolArray], tuple[FloatArray, FloatArray]], start: FloatArray
) -> FloatArray:
    """`find_root` for many functions at once. A NaN start is skipped.

    `value_and_slope` is told which searches are still open, and may answer anything for the others.
    """
    point, low, high = start, np.zeros_like(start), np.full_like(start, np.inf)
    roots, searching = np.full_like(start, np.nan), ~np.isnan(start)
    for steps in range(MAX_STEPS):
        if not searching.any():
            break
        value, slope = value_and_slope(point, searching)
        low, high = np.where(value < 0, point, low), np.where(value < 0, high, point)
        newton = np.where(slope > 0, point - value / slope, np.nan)
        converged = np.abs(newton - point) <= LAST_STEP * point
        found = searching & (converged | (high - low <= NARROWEST_BRACKET * point))
        roots[found] = np.where(converged, newton, point)[found]
        searching &= ~found
        inside = (np.maximum(low, point / EXPANSION) < newton) & (newton < np.minimum(high, point * EXPANSION))
        fallback = np.where(
            high == np.inf, point * EXPANSION, np.where(low > 0, np.sqrt(low * high), point / EXPANSION)
        )
        point = np.where(inside & (steps < NEWTON_STEPS), newton, fallback)
    return roots
