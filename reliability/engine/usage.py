"""The demand to expect from a part's past use, which may be lumpy, changing or as regular as a clock.

Needs are counted by the month. Several accounts of those counts are weighed by how well each foretold every month
from the months before it. They differ in how fast they forget, and in how much a month varies.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, fraction, non_negative, non_negative_column, positive
from .demand import check_mean_demand
from .errors import BadData
from .masses import Mass

MONTH = 365 / 12
# What is left of a month's weight a month later, and the prior chance of each such discount.
DISCOUNTS, DISCOUNT_PRIOR = np.array([0.8, 0.88, 1.0]), np.array([0.45, 0.45, 0.1])
# No month is forgotten altogether: a part that has been quiet for a year may be needed again.
LEAST_WEIGHT = 0.05
# Sets added to those seen, as in Jeffreys' prior: a rate that rests on few needs is more often too low than too high.
PRIOR_SETS = 0.5
# The variance of a month's count over its mean: 1 is Poisson. Below 1, the rest of the needs come like clockwork.
DISPERSIONS = np.array([0.05, 0.4, 1.0, 1.6, 2.6, 4.5, 9.0, 20.0, 50.0])
DISPERSION_PRIOR = np.array([0.08, 0.08, 0.35, 0.3, 0.15, 0.034, 0.004, 0.001, 0.001])
# The share of months in which clockwork gives way to chance, as in a holiday.
IRREGULAR_SHARE = 0.03
# Months are not independent, so their evidence counts for less than it seems.
EVIDENCE_POWER = 0.8
# A size not seen yet, which is exponential, counts as this many needs for each different size that was seen.
UNSEEN_NEEDS = 0.1
SIZE_DISCOUNT = 0.92
NEGLIGIBLE_WEIGHT = 1e-4
MOST_POINTS = 4096


@dataclass(frozen=True, eq=False)
class Usage:
    """What past needs say of future ones. The first four arrays have a value for each account of them."""

    weights: FloatArray
    monthly_needs: FloatArray
    dispersions: FloatArray
    # The months of evidence behind each rate, after discounting.
    months: FloatArray
    sizes: FloatArray
    # They add up to less than 1. The rest is the chance of a size not seen yet.
    size_chances: FloatArray
    set_size: int

    @property
    def mean_size(self) -> float:
        return float(self.sizes @ self.size_chances / self.size_chances.sum())

    @property
    def daily_use(self) -> float:
        return float(self.weights @ self.monthly_needs) * self.mean_size / MONTH

    def daily_use_bounds(self, confidence: float) -> tuple[float, float]:
        """Two-sided bounds, from the gamma law with the mean and variance of the rate of needs."""
        from scipy.special import gammaincinv

        tail, rates = (1 - fraction(confidence, "confidence")) / 2, self.monthly_needs
        mean = self.weights @ rates
        shape = mean**2 / (self.weights @ (self.dispersions * rates / self.months + (rates - mean) ** 2))
        low, high = self.daily_use * gammaincinv(shape, [tail, 1 - tail]) / shape
        return float(low), float(high)

    def demand(self, days: float, factor: float = 1.0) -> FloatArray:
        """The chances of using 0, 1, 2... within `days`, if needs come `factor` times as often as estimated."""
        ahead, factor = non_negative(days, "lead time") / MONTH, non_negative(factor, "factor")
        mean = self.daily_use * days * factor
        if not mean:
            return np.ones(1)
        check_mean_demand(max(mean, self.sizes.max()))
        # A large demand is worked out in lots of several sets, which bounds the work.
        needs, doubt = self.monthly_needs * ahead * factor, ahead * factor / self.months
        reach = self._reach(needs, np.maximum(self.dispersions, 1) * (1 + doubt)) / self.set_size
        lot = math.ceil(reach / MOST_POINTS)
        length = 1 << int(reach / lot).bit_length()
        one_need = self._one_need(self.set_size * lot, length)
        transform = _count_transforms(np.fft.rfft(one_need), needs, self.dispersions, doubt)
        lots = Mass.trimmed(np.fft.irfft(self.weights @ transform, length)).dense()
        return _in_units(lots, lot, self.set_size)

    def _reach(self, needs: FloatArray, ratios: FloatArray) -> float:
        """A demand that is all but never exceeded."""
        size, largest = self.mean_size, self.sizes.max()
        square = self.sizes**2 @ self.size_chances + 2 * size**2 * (1 - self.size_chances.sum())
        spread = np.sqrt(needs * (square + ratios * size**2))
        tail = np.log(self.weights / NEGLIGIBLE_WEIGHT) + 6
        return float(np.max(needs * size + 6 * spread + tail * ratios * size) + 4 * largest + 16 * size)

    def _one_need(self, lot: int, length: int) -> FloatArray:
        """The chances of each size, in lots. A size between two whole numbers is shared, which keeps the mean."""
        size, unseen = self.sizes / lot, self.mean_size / lot
        whole, chances = size.astype(np.int64), self.size_chances
        upper = chances * (size - whole)
        seen = np.bincount(whole, chances - upper, length) + np.bincount(whole + 1, upper, length)
        above = -unseen * np.expm1(-1 / unseen) * np.exp(-np.arange(length) / unseen)
        return seen - (1 - chances.sum()) * np.diff(above, prepend=1)


def weigh_usage(days_ago: ArrayLike, sizes: ArrayLike, days: float) -> Usage:
    """Learn from the needs of the last `days`: how long ago each came, and how much it took."""
    size = non_negative_column(sizes, "size")
    ago = non_negative_column(days_ago, "age", len(size)) / MONTH
    if not size.any():
        raise BadData("There must be at least one size.", "too-few")
    ago, size, span = ago[size > 0], size[size > 0], positive(days, "period") / MONTH
    # The months run back from today, and the oldest takes up the days that are left over.
    lengths = np.ones(max(round(span), 1))
    lengths[0] += span - len(lengths)
    counts = np.bincount(np.minimum(ago, len(lengths) - 1).astype(np.int64), minlength=len(lengths))[::-1]

    # By discount, what is known at the end of each month.
    lag = np.subtract.outer(np.arange(len(lengths)), np.arange(len(lengths)))
    memory = (LEAST_WEIGHT + (1 - LEAST_WEIGHT) * DISCOUNTS[:, None, None] ** np.abs(lag)) * (lag >= 0)
    remembered, one_set = memory @ lengths, set_size(size)
    rates = (memory @ counts + PRIOR_SETS * min(one_set / size.mean(), 1)) / remembered
    months = remembered**2 / (memory**2 @ lengths)
    evidence = _log_chances(counts[1:], rates[:, None, :-1], 1 / months[:, None, :-1]).sum(axis=2)
    weights = np.outer(DISCOUNT_PRIOR, DISPERSION_PRIOR) * np.exp(EVIDENCE_POWER * (evidence - evidence.max()))
    discount, dispersion = np.nonzero(weights > NEGLIGIBLE_WEIGHT * weights.sum())
    kept, recency = weights[discount, dispersion], SIZE_DISCOUNT ** (ago - ago.min())
    return Usage(
        weights=kept / kept.sum(),
        monthly_needs=rates[discount, -1],
        dispersions=DISPERSIONS[dispersion],
        months=months[discount, -1],
        sizes=size,
        size_chances=recency / (recency.sum() + UNSEEN_NEEDS * len(np.unique(size))),
        set_size=one_set,
    )


def set_size(sizes: FloatArray) -> int:
    """The largest whole number of which every size is a multiple, else 1."""
    whole = np.rint(sizes)
    return max(int(np.gcd.reduce(whole.astype(np.int64))), 1) if np.abs(sizes - whole).max() < 1e-6 else 1


def _log_chances(counts: ArrayLike, means: FloatArray, doubt: FloatArray) -> FloatArray:
    """By discount, dispersion and month, the log chance of the count. `doubt` is what the unknown rate adds."""
    count, regular = np.asarray(counts), DISPERSIONS[DISPERSIONS < 1, None]
    by_chance = _log_negative_binomial(count, means, DISPERSIONS[DISPERSIONS >= 1, None] * (1 + doubt) - 1)
    whole, part = np.divmod(means * (1 - regular), 1)
    fewer, more = (np.exp(_log_negative_binomial(count - whole - n, means * regular, doubt)) for n in (0, 1))
    clockwork = np.log((1 - IRREGULAR_SHARE) * ((1 - part) * fewer + part * more) + 1e-300)
    return np.concatenate([np.logaddexp(clockwork, math.log(IRREGULAR_SHARE) + by_chance[:, :1]), by_chance], axis=1)


def _log_negative_binomial(count: FloatArray, mean: FloatArray, excess: FloatArray) -> FloatArray:
    """The variance is the mean times 1 + `excess`."""
    from scipy.special import gammaln

    shape, n = mean / excess, np.maximum(count, 0)
    ways = gammaln(n + shape) - gammaln(shape) - gammaln(n + 1)
    return np.where(count < 0, -np.inf, ways + n * np.log(excess) - (n + shape) * np.log1p(excess))


def _count_transforms(points: ArrayLike, means: FloatArray, dispersions: FloatArray, doubt: FloatArray) -> FloatArray:
    """For each account, the generating function of its number of needs, at `points`."""
    z, is_regular = np.asarray(points), dispersions < 1
    excess = (np.maximum(dispersions, 1) * (1 + doubt) - 1)[:, None]
    base = 1 + excess * (1 - z)
    # numpy's logarithm of a complex number takes twice as long as its two parts.
    log_transform = -means[:, None] / excess * (np.log(np.abs(base)) + 1j * np.angle(base))
    transform = np.exp(log_transform)
    if is_regular.any():
        share = dispersions[is_regular, None]
        whole, part = np.divmod(means[is_regular, None] * (1 - share), 1)
        clockwork = z**whole * (1 - part + part * z) * np.exp(share * log_transform[is_regular])
        transform[is_regular] += (1 - IRREGULAR_SHARE) * (clockwork - transform[is_regular])
    return transform


def _in_units(lots: FloatArray, sets_in_a_lot: int, units_in_a_set: int) -> FloatArray:
    """Chances by lot as chances by unit."""
    last = (len(lots) - 1) * sets_in_a_lot * units_in_a_set
    check_mean_demand(last / 100)
    mass = np.zeros(last + 1)
    mass[:: sets_in_a_lot * units_in_a_set] = lots
    return mass
