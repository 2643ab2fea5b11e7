"""Minimises a cost over ages, on a grid derived from the life law so that it works in any unit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .checks import FloatArray
from .life import Life

Cost = Callable[[FloatArray], FloatArray]

# A gain below this share of the cost is rounding error.
ROUNDING = 1e-9
HAZARDS = np.concatenate([[0], np.geomspace(1e-15, 0.01, 40), np.geomspace(0.01, 40, 160)])
MEANS = np.geomspace(1e-9, 30, 80)
ZOOM = np.linspace(0, 1, 65)


@dataclass(frozen=True, eq=False)
class Optimum:
    """`interval` is None where nothing beats never acting, which costs `limit`."""

    interval: float | None
    cost_rate: float
    limit: float
    cost: Cost


def ages_of(life: Life) -> FloatArray:
    return np.concatenate([life.age_at(HAZARDS), life.mean * MEANS])


@np.errstate(all="ignore")
def least(cost: Cost, ages: FloatArray, limit: float) -> Optimum:
    """Minimise `cost`: bracket the best of `ages` between its neighbours, and narrow to about one part in 10^7."""
    ages = np.unique(ages[np.isfinite(ages) & (ages > 0)])
    ages = ages[np.append(True, ages[1:] > ages[:-1] * (1 + 1e-9))]
    best, lowest = 0.0, np.inf
    for _ in range(5):
        costs = cost(ages)
        at = int(np.argmin(np.where(np.isnan(costs), np.inf, costs)))
        if costs[at] < lowest:
            best, lowest = float(ages[at]), float(costs[at])
        low, high = ages[max(at - 1, 0)], ages[min(at + 1, len(ages) - 1)]
        ages = low + (high - low) * ZOOM
    if lowest < limit - ROUNDING * abs(limit) or (np.isinf(limit) and np.isfinite(lowest)):
        return Optimum(best, lowest, limit, cost)
    return Optimum(None, limit, limit, cost)
