"""Whether a fitted Weibull describes its lives."""

import math

import numpy as np

from .checks import FloatArray
from .life import Weibull
from .life_data import LifeData
from .weibull_fit import WeibullFit

FEWEST_FAILURES = 8
QUADRATURE_POINTS = 2048


def misfit_probability(data: LifeData, fit: WeibullFit) -> float | None:
    """The p-value of a smooth score test: a small one says that the lives are not Weibull.

    Under the right law, failures fall evenly over the cumulative hazard that the units went through while watched.
    The test looks for a quadratic or a cubic departure from that. With too few failures to judge, it gives None.
    """
    if fit.failures < FEWEST_FAILURES:
        return None
    # The test is blind to the scale, so the longest time stands in for it, and no residual overflows.
    life = Weibull(fit.shape, data.time[data.time > data.entry].max())
    residuals, shares = _exposure_curve(data, life)
    failure_shares = np.interp(life.cumulative_hazard(data.time[data.failed]), residuals, shares)
    score = _departures(failure_shares) @ data.count[data.failed]
    failures = fit.failures
    if failure_shares.max() == 1:
        # A failure that ends all exposure was bound to lie there. Counting it would reject small samples too often.
        score, failures = score - LAST_DEPARTURES, failures - 1

    # Fitting the shape absorbs the part of each departure that follows the log residual.
    log_residual = np.log(np.interp(GRID, shares, residuals))
    log_residual -= log_residual.sum() / QUADRATURE_POINTS
    absorbed = GRID_DEPARTURES @ log_residual / np.sqrt(QUADRATURE_POINTS * (log_residual @ log_residual))
    # The score's covariance is failures * (I - outer(absorbed, absorbed)), inverted by Sherman and Morrison's formula.
    chi_square = (score @ score + (score @ absorbed) ** 2 / (1 - absorbed @ absorbed)) / failures
    return math.exp(-chi_square / 2)


def _exposure_curve(data: LifeData, life: Weibull) -> tuple[FloatArray, FloatArray]:
    """The Cox-Snell residuals at which units enter or leave, and the share of all exposure that lies below each."""
    watched = data.time > data.entry
    ages = np.concatenate([data.entry[watched], data.time[watched]])
    order = ages.argsort()
    count = data.count[watched]
    at_risk = np.concatenate([count, -count])[order].cumsum()
    residuals = life.cumulative_hazard(ages[order])
    exposure = np.concatenate([[0.0], (at_risk[:-1] * (residuals[1:] - residuals[:-1])).cumsum()])
    return residuals, exposure / exposure[-1]


def _departures(share: FloatArray) -> FloatArray:
    """The Legendre polynomials of degrees 2 and 3, orthonormal on 0..1."""
    x = 2 * share - 1
    square = x * x
    return np.array([(square - 1 / 3) * (3 * math.sqrt(5) / 2), (square - 3 / 5) * x * (5 * math.sqrt(7) / 2)])


GRID = (np.arange(QUADRATURE_POINTS) + 0.5) / QUADRATURE_POINTS
GRID_DEPARTURES, LAST_DEPARTURES = _departures(GRID), _departures(np.ones(1))[:, 0]
