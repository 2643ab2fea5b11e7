"""The life laws that advice weighs, each tabulated once against ln (age / scale).

A change of scale is then a shift along the table, and the likelihood of every scale is one matrix product.
The tables are in single precision, which halves that work and errs far less than their step does.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property
from itertools import product

import numpy as np

from .checks import BoolArray, FloatArray, Grid, IntArray
from .life import Life

STEP = 0.05
# ln (age / scale) at each column, and the column at which the age equals the scale.
ORIGIN = 300
LOG_AGES = STEP * (np.arange(ORIGIN + 201) - ORIGIN)
AGES = np.exp(LOG_AGES)
TINY = 1e-300
# Cumulative hazards are held near this range, so that their weighted sums fit single precision.
LEAST_HAZARD, GREAT_HAZARD = 1e-20, 1e20


class Family(IntEnum):
    CHANCE = 0
    WEIBULL = 1
    LOGNORMAL = 2
    EARLY_THEN_WEAR = 3
    CHANCE_AND_WEAR = 4


FAMILY_WEIGHTS = {
    Family.CHANCE: 0.1,
    Family.WEIBULL: 0.53,
    Family.LOGNORMAL: 0.15,
    Family.EARLY_THEN_WEAR: 0.12,
    Family.CHANCE_AND_WEAR: 0.1,
}
# Within a family, the prior is normal in the logarithm of the Weibull shape, or of its equivalent.
USUAL_SHAPE, SHAPE_SPREAD = 2.5, 0.5

WEIBULL_SHAPES = np.geomspace(0.4, 12, 45)
LOGNORMAL_SIGMAS = np.geomspace(0.12, 2.2, 24)
WEAR_SHAPES = np.geomspace(2, 8, 7)
EARLY_SHARES, EARLY_MEANS = (0.05, 0.11, 0.18, 0.26, 0.36), (0.015, 0.04, 0.12)
CHANCE_RATES = (0.08, 0.2, 0.4, 0.65, 1.0, 1.6)


@dataclass(frozen=True, eq=False)
class Forms:
    """One row for each law of scale 1, and one column for each of AGES."""

    family: IntArray
    # The Weibull shape of its wear, or the one that spreads ln life as widely.
    shape: FloatArray
    # For EARLY_THEN_WEAR: the share that fails early, and its mean life.
    early_share: FloatArray
    early_mean: FloatArray
    log_prior: FloatArray
    cumulative_hazard: Grid
    # ln (age x hazard).
    log_hazard: Grid

    def __len__(self) -> int:
        return len(self.family)

    def subset(self, rows: BoolArray | slice) -> "Forms":
        """The priors are left as they are, so a subset's evidence is a part of the whole's."""
        return Forms(*(getattr(self, name)[rows] for name in self.__dataclass_fields__))

    @cached_property
    def residual_tables(self) -> tuple[Grid, Grid]:
        """For a unit met at a random moment of a long history: ln (t x density) and ln survival of its further life."""
        pieces = uptime_steps(np.exp(-self.cumulative_hazard, dtype=np.float64), AGES)
        log_mean = np.log(pieces.sum(axis=1, keepdims=True))
        beyond = np.cumsum(pieces[:, ::-1], axis=1)[:, ::-1] - pieces
        density, survival = LOG_AGES - self.cumulative_hazard - log_mean, np.log(np.maximum(beyond, TINY)) - log_mean
        return density.astype(np.float32), survival.astype(np.float32)


def uptime_steps(surviving: Grid, ages: Grid) -> Grid:
    """The integral of R up to the first age, and then between each two, by the trapezium rule."""
    pieces = np.empty_like(surviving)
    pieces[:, 0] = ages[0] * surviving[:, 0]
    pieces[:, 1:] = (surviving[:, 1:] + surviving[:, :-1]) * (np.diff(ages) / 2)
    return pieces


@cache
def all_forms() -> Forms:
    rows = [(Family.CHANCE, 1.0, 0.0, 0.0, *_weibull(1))]
    rows += [(Family.WEIBULL, shape, 0, 0, *_weibull(shape)) for shape in WEIBULL_SHAPES]
    rows += [(Family.LOGNORMAL, 1.1 / sigma, 0, 0, *_lognormal(sigma)) for sigma in LOGNORMAL_SIGMAS]
    rows += [
        (Family.EARLY_THEN_WEAR, shape, share, mean, *_early_then_wear(share, mean, shape))
        for share, mean, shape in product(EARLY_SHARES, EARLY_MEANS, (1.0, 1.45, *WEAR_SHAPES))
    ]
    rows += [
        (Family.CHANCE_AND_WEAR, shape, 0, 0, *_chance_and_wear(rate, shape))
        for rate, shape in product(CHANCE_RATES, WEAR_SHAPES)
    ]
    family, shape, share, mean, cumulative_hazard, log_hazard = map(np.array, zip(*rows, strict=True))
    weight = np.exp(-0.5 * (np.log(shape / USUAL_SHAPE) / SHAPE_SPREAD) ** 2)
    prior = weight / np.bincount(family, weight)[family] * np.array([FAMILY_WEIGHTS[f] for f in Family])[family]
    return Forms(family, shape, share, mean, np.log(prior), *_tables(cumulative_hazard, log_hazard))


@cache
def weibull_forms() -> Forms:
    return all_forms().subset(all_forms().family <= Family.WEIBULL)


@cache
def plain_forms() -> Forms:
    """The laws of one cause of failure."""
    forms = all_forms().subset(all_forms().family <= Family.LOGNORMAL)
    forms.log_prior[:] -= np.logaddexp.reduce(forms.log_prior)
    return forms


def single_form(life: Life) -> Forms:
    """One given law, with only its scale left open."""
    ages = AGES * life.mean
    cumulative_hazard = np.clip(life.cumulative_hazard(ages), TINY, 1e100)
    log_hazard = np.log(np.clip(np.nan_to_num(life.hazard(ages) * ages), 1e-12, 1e100))
    shape, zero = np.array([equivalent_shape(life)]), np.zeros(1)
    return Forms(
        np.array([Family.WEIBULL]), shape, zero, zero, zero, *_tables(cumulative_hazard[None], log_hazard[None])
    )


def _tables(cumulative_hazard: FloatArray, log_hazard: FloatArray) -> tuple[Grid, Grid]:
    """A great hazard goes on rising, slowly. If it were cut off, the ages beyond would seem to bear none."""
    excess = np.log(np.maximum(cumulative_hazard / GREAT_HAZARD, 1))
    bounded = np.clip(cumulative_hazard, LEAST_HAZARD, GREAT_HAZARD) * (1 + excess)
    return bounded.astype(np.float32), log_hazard.astype(np.float32)


def equivalent_shape(life: Life) -> float:
    """Of the Weibull that has the same quartiles."""
    low, high = np.maximum(life.quantile([0.25, 0.75]), TINY)
    return float(np.log(np.log(4) / np.log(4 / 3)) / np.log(high / low))


def _weibull(shape: float) -> tuple[FloatArray, FloatArray]:
    return AGES**shape, np.log(shape) + shape * LOG_AGES


def _lognormal(sigma: float) -> tuple[FloatArray, FloatArray]:
    from scipy.special import log_ndtr

    deviate = LOG_AGES / sigma
    cumulative_hazard = -log_ndtr(-deviate)
    return cumulative_hazard, cumulative_hazard - deviate**2 / 2 - np.log(sigma * np.sqrt(2 * np.pi))


def _early_then_wear(share: float, mean: float, shape: float) -> tuple[FloatArray, FloatArray]:
    worn, log_wear = _weibull(shape)
    early, late = np.log(share) - AGES / mean, np.log1p(-share) - worn
    surviving = np.logaddexp(early, late)
    log_hazard = np.logaddexp(early - surviving + LOG_AGES - np.log(mean), late - surviving + log_wear)
    return np.maximum(-surviving, TINY), log_hazard


def _chance_and_wear(rate: float, shape: float) -> tuple[FloatArray, FloatArray]:
    worn, log_wear = _weibull(shape)
    return rate * AGES + worn, np.logaddexp(np.log(rate) + LOG_AGES, log_wear)
