"""The demand for a part, as the probabilities of needing 0, 1, 2... of it."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .checks import BoolArray, FloatArray, count_column, non_negative, non_negative_column
from .errors import BadData
from .life import Life
from .masses import Mass, sum_of
from .renewals import failure_counts, mean_failures

MAX_MEAN_DEMAND = 1e6
MOST_HORIZONS = 16


def poisson_demand(mean: float) -> FloatArray:
    """The demand of failures that come at a constant rate."""
    from scipy.special import gammaln, xlogy

    mean = non_negative(mean, "mean demand")
    check_mean_demand(mean)
    margin = 9 * math.sqrt(mean) + 20
    start = max(0, int(mean - margin))
    demand = np.arange(start, mean + margin)
    return Mass.trimmed(np.exp(xlogy(demand, mean) - mean - gammaln(demand + 1)), start).dense()


def compound_demand(mean_needs: float, sizes: ArrayLike) -> FloatArray:
    """The demand of needs that come at a constant rate, each as large as one of `sizes`.

    A size between two whole numbers is shared between them, which keeps the mean.
    """
    rate, size = non_negative(mean_needs, "mean number of needs"), non_negative_column(sizes, "size")
    if not len(size):
        raise BadData("There must be at least one size.", "too-few")
    check_mean_demand(max(rate * size.mean(), size.max()))
    reach = int(rate * size.mean() + 10 * math.sqrt(rate * np.mean(size**2) + rate) + 8 * size.max() + 20)
    whole, length = size.astype(np.int64), 1 << reach.bit_length()
    one_need = np.bincount(whole, 1 - (size - whole), length) + np.bincount(whole + 1, size - whole, length)
    return Mass.trimmed(np.fft.irfft(np.exp(rate * (np.fft.rfft(one_need / len(size)) - 1)), length)).dense()


def renewal_demand(life: Life, ages: ArrayLike, horizons: ArrayLike, counts: ArrayLike | None = None) -> FloatArray:
    """The failures of units of the given ages, and of their replacements, each within its own horizon.

    `horizons` may be one number for all units.
    """
    terms: list[tuple[Mass, int]] = []
    mean = 0.0
    for units in _alike_units(life, ages, horizons, counts):
        masses, sizes = failure_counts(life, *units)
        mean += float(sizes @ masses @ np.arange(masses.shape[1]))
        check_mean_demand(mean)
        terms += [(Mass.trimmed(mass), int(size)) for mass, size in zip(masses, sizes, strict=True)]
    return sum_of(terms).dense()


def mean_renewal_demand(life: Life, ages: ArrayLike, horizons: ArrayLike, counts: ArrayLike | None = None) -> float:
    """The mean of `renewal_demand`, which is quicker to find over many lives."""
    mean = math.fsum(mean_failures(life, *units) for units in _alike_units(life, ages, horizons, counts))
    check_mean_demand(mean)
    return mean


def _alike_units(
    life: Life, ages: ArrayLike, horizons: ArrayLike, counts: ArrayLike | None
) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """For each lattice, the age, count and horizon of each set of equal units."""
    age = non_negative_column(ages, "age")
    horizon = non_negative_column(
        np.full(len(age), horizons) if np.isscalar(horizons) else horizons, "horizon", len(age)
    )
    count = count_column(counts, len(age))
    check_mean_demand(_least_demand(life, age, horizon, count))
    for units in _sharing_a_lattice(horizon):
        distinct, alike = np.unique(age[units] + 1j * horizon[units], return_inverse=True)
        yield distinct.real, np.bincount(alike, weights=count[units]).astype(np.float64), distinct.imag


def _sharing_a_lattice(horizon: FloatArray) -> list[BoolArray]:
    """Masks of the units of each horizon. Where horizons are many, as with meters, those within a factor of 2 share."""
    running = horizon > 0
    band = horizon if len(set(horizon.tolist())) <= MOST_HORIZONS else np.frexp(horizon / horizon.max())[1]
    return [running & (band == value) for value in sorted(set(band[running].tolist()))]


@np.errstate(all="ignore")
def _least_demand(life: Life, age: FloatArray, horizon: FloatArray, count: FloatArray) -> float:
    """A quick lower bound on the mean: a failure in the first half, then one for each mean life in the second."""
    early = life.conditional_unreliability(horizon / 2, age)
    return float(np.sum(count * early * np.maximum(1, horizon / 2 / life.mean)))


def check_mean_demand(mean: float) -> None:
    # The allowance keeps rounding from refusing a demand that is exactly at the limit.
    if mean > MAX_MEAN_DEMAND * (1 + 1e-6):
        raise BadData("The mean demand cannot exceed %(most)s parts.", "past-limit", most=MAX_MEAN_DEMAND)
