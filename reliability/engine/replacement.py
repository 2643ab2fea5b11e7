"""What it costs, for each unit of time, to replace a unit before it fails."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, positive
from .life import Life, Weibull, as_array
from .searching import Optimum, ages_of, least

LATTICE, MEANS_COVERED = 2048, 6
# Beyond this many failures of one unit, a fitted law says nothing.
MOST_MINIMAL_REPAIRS = 50


@dataclass(frozen=True)
class RepairCosts:
    preventive: float
    # The whole cost of a failure, with its downtime.
    corrective: float

    def __post_init__(self) -> None:
        positive(self.preventive, "preventive cost")
        positive(self.corrective, "corrective cost")


def age_cost_rate(life: Life, age: ArrayLike, costs: RepairCosts) -> FloatArray:
    """The cost per unit of time when a unit is replaced at `age`, or at failure if that comes first."""
    failing = life.unreliability(age)
    return (costs.preventive * (1 - failing) + costs.corrective * failing) / life.mean_uptime(age)


def age_replacement(life: Life, costs: RepairCosts) -> Optimum:
    return least(lambda age: age_cost_rate(life, age, costs), ages_of(life), costs.corrective / life.mean)


def renewal_function(life: Life) -> Callable[[ArrayLike], FloatArray]:
    """The expected failures by each time, of a new unit and its replacements.

    The first failure is exact. The later ones come from a lattice that keeps the mean, and past it from the mean alone.
    """
    mean = life.mean
    times = np.arange(LATTICE + 1) * MEANS_COVERED * mean / LATTICE
    mass = np.diff(1 - np.diff(life.mean_uptime(times)) / times[1], prepend=0)
    # Damping keeps the transform's wrap-around below rounding.
    damping = np.exp(-7 * np.arange(LATTICE) / LATTICE)
    spectrum = np.fft.rfft(mass * damping, 4 * LATTICE)
    later = np.fft.irfft(spectrum * spectrum / (1 - spectrum))[:LATTICE] / damping
    by_then = np.cumsum(later) - later / 2

    @np.errstate(all="ignore")
    def renewals(time: ArrayLike) -> FloatArray:
        time = as_array(time)
        first = life.unreliability(time)
        further = np.interp(time, times[:-1], by_then) + np.maximum(time - times[-2], 0) / mean
        return first + np.clip(further, 0, first * first / (1 - first))

    return renewals


def block_replacement(life: Life, costs: RepairCosts) -> Optimum:
    """The best interval when every unit is replaced on fixed dates, and also when it fails."""
    renewals, ages = renewal_function(life), ages_of(life)

    def cost(interval: FloatArray) -> FloatArray:
        return (costs.preventive + costs.corrective * renewals(interval)) / interval

    return least(cost, ages[ages < MEANS_COVERED * life.mean], costs.corrective / life.mean)


def minimal_repair_rate(life: Life, interval: ArrayLike, costs: RepairCosts) -> FloatArray:
    """The cost per unit of time when a failure is only patched, and the overhaul alone renews."""
    return (costs.preventive + costs.corrective * life.cumulative_hazard(interval)) / as_array(interval)


def minimal_repair(life: Life, costs: RepairCosts) -> Optimum:
    def cost(interval: FloatArray) -> FloatArray:
        return minimal_repair_rate(life, interval, costs)

    ratio = costs.preventive / costs.corrective
    if isinstance(life, Weibull) and life.shape > 1:
        # The optimum without a location bounds the search, however flat the curve.
        farthest = life.age_at(np.linspace(0, 2, 41) * ratio / (life.shape - 1))
        return least(cost, np.concatenate([ages_of(life), farthest]), math.inf)
    if isinstance(life, Weibull):
        return least(cost, ages_of(life), costs.corrective / life.scale if life.shape == 1 else 0.0)
    ages = np.concatenate([ages_of(life), life.age_at(np.linspace(1, MOST_MINIMAL_REPAIRS, 50) * max(ratio, 1))])
    last = float(ages[-1])
    return least(cost, ages[ages <= last], float(cost(np.array(last))))
