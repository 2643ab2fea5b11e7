"""The edge of the likelihood-ratio region for a Weibull of exact and suspended lives, in a few passes over them."""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .checks import FloatArray
from .life_data import LifeData
from .likelihood import WEIBULL
from .regions import OPEN_BELOW, Region
from .roots import find_root
from .weibull_fit import WeibullFit
from .weibull_profile import Profile

# ln S is smooth, so a polynomial through a few passes over the data gives it at every point of the contour.
DEGREE = 32
CONTOUR_POINTS = 1025


def weibull_region(data: LifeData, fit: WeibullFit, deviate: float) -> Region:
    """For each shape, the least and the most ln H(longest time) that the data do not reject."""
    profile = Profile.of(data)
    level = profile.height(fit.shape)[0] - deviate**2 / (2 * profile.failures)
    low, high = _shape_bounds(profile, fit, level, deviate)
    first = max(low, OPEN_BELOW * fit.shape)

    def shapes_at(position: FloatArray) -> FloatArray:
        return first * (high / first) ** ((position + 1) / 2)

    nodes = chebyshev.chebpts1(DEGREE + 1)
    totals = [profile.moments(shape).total for shape in shapes_at(nodes)]
    # Cosine spacing puts more points at the two ends, where the contour turns.
    positions = np.cos(np.linspace(0, np.pi, CONTOUR_POINTS))
    shapes = shapes_at(positions)
    log_total = chebyshev.chebval(positions, chebyshev.chebfit(nodes, np.log(totals), DEGREE))
    margins = _log_rate_margins(np.log(shapes) - log_total + shapes * profile.mean_log_failure - level)
    log_hazard = math.log(profile.failures) - np.tile(log_total, 2) + np.concatenate(margins)
    sigma = np.tile(1 / shapes, 2)
    return Region(WEIBULL, profile.log_longest - log_hazard * sigma, sigma, np.zeros_like(sigma), is_open=low == 0)


def _shape_bounds(profile: Profile, fit: WeibullFit, level: float, deviate: float) -> tuple[float, float]:
    """Where the profile likelihood crosses `level`, searched from the Wald bounds."""

    def rising(shape: float) -> tuple[float, float]:
        height, slope = profile.height(shape)
        return height - level, slope

    def falling(shape: float) -> tuple[float, float]:
        height, slope = profile.height(shape)
        return level - height, -slope

    factor = math.exp(min(deviate * math.sqrt(fit.log_covariance[0, 0]), 2.0))
    high = find_root(falling, fit.shape * factor, low=fit.shape)
    lowest = OPEN_BELOW * fit.shape
    if rising(lowest)[0] >= 0:
        return 0.0, high
    return find_root(rising, fit.shape / factor, low=lowest, high=fit.shape), high


def _log_rate_margins(slack: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Both roots of exp(v) - 1 - v = slack: how far ln H may move from its best value at a given shape."""
    slack = np.maximum(slack, 1e-24)
    reach = np.sqrt(2 * slack) + slack
    # The function is convex and both starts lie outside its roots, so Newton's steps cannot overshoot.
    margin = np.array([-reach, np.log1p(reach)])
    for _ in range(6):
        slope = np.expm1(margin)
        margin -= (slope - margin - slack) / slope
    return margin[0], margin[1]
