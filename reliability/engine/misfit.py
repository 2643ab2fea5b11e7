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
    score = (_departures(failure_shares) * data.count[data.failed]).sum(axis=1)
    failures = fit.failures
    if failure_shares.max() == 1:
        # A failure that ends all exposure was bound to lie there. Counting it would reject small samples too often.
        score, failures = score - _departures(np.ones(1))[:, 0], failures - 1

    # Fitting the shape absorbs the part of each departure that follows the log residual.
    log_residual = np.log(np.interp(GRID, shares, residuals))
    absorbed = GRID_DEPARTURES @ (log_residual - log_residual.mean()) / (QUADRATURE_POINTS * log_residual.std())
    covariance = failures * (np.eye(2) - np.outer(absorbed, absorbed))
    chi_square = score @ np.linalg.solve(covariance, score)
    return math.exp(-chi_square / 2)


def _exposure_curve(data: LifeData, life: Weibull) -> tuple[FloatArray, FloatArray]:
    """The Cox-Snell residuals at which units enter or leave, and the share of all exposure that lies below each."""
    watched = data.time > data.entry
    ages = np.concatenate([data.entry[watched], data.time[watched]])
    order = np.argsort(ages)
    at_risk = np.cumsum(np.concatenate([data.count[watched], -data.count[watched]])[order])
    residuals = life.cumulative_hazard(ages[order])
    exposure = np.concatenate([[0.0], np.cumsum(at_risk[:-1] * np.diff(residuals))])
    return residuals, exposure / exposure[-1]


def _departures(share: FloatArray) -> FloatArray:
    """The Legendre polynomials of degrees 2 and 3, orthonormal on 0..1."""
    x = 2 * share - 1
    return np.array([math.sqrt(5) * (3 * x * x - 1) / 2, math.sqrt(7) * (5 * x * x - 3) * x / 2])


GRID = (np.arange(QUADRATURE_POINTS) + 0.5) / QUADRATURE_POINTS
GRID_DEPARTURES = _departures(GRID)
