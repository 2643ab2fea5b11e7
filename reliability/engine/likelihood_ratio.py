"""Likelihood-ratio bounds: the extremes of a quantity over the contour of the Weibull likelihood."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from .bounds import Bounds, normal_deviate
from .checks import FloatArray, fraction, non_negative_column
from .life_data import LifeData
from .roots import find_root
from .weibull_fit import WeibullFit
from .weibull_profile import Profile

# A contour that reaches this share of the fitted shape is taken to be open towards shape 0.
LOWEST_SHAPE = 1e-6
# ln S is smooth, so a polynomial through a few passes over the data gives it at every point of the contour.
DEGREE = 32
CONTOUR_POINTS = 1025


def likelihood_bounds(data: LifeData, fit: WeibullFit, confidence: float = 0.9) -> Bounds[float]:
    """Two-sided bounds on the shape and the scale. One that does not exist is 0 or infinite."""
    contour = _Contour.around(data, fit, confidence)
    return Bounds(shape=contour.shape_bounds, scale=contour.ages_at(cumulative_hazard=1.0))


def quantile_bounds(
    data: LifeData, fit: WeibullFit, probability: float, confidence: float = 0.9
) -> tuple[float, float]:
    """Two-sided bounds on the age by which a share `probability` has failed: 0.1 for B10."""
    cumulative_hazard = -math.log1p(-fraction(probability, "probability"))
    return _Contour.around(data, fit, confidence).ages_at(cumulative_hazard)


def reliability_band(
    data: LifeData, fit: WeibullFit, times: ArrayLike, confidence: float = 0.9
) -> tuple[FloatArray, FloatArray]:
    """Two-sided bounds on R at each of `times`, taken one at a time."""
    return _Contour.around(data, fit, confidence).reliabilities_at(non_negative_column(times, "time"))


@dataclass(frozen=True, eq=False)
class _Contour:
    """For each shape, the least and the most ln H(longest time) that the data do not reject."""

    shape_bounds: tuple[float, float]
    shapes: FloatArray
    least: FloatArray
    most: FloatArray
    log_longest: float

    @classmethod
    def around(cls, data: LifeData, fit: WeibullFit, confidence: float) -> "_Contour":
        profile, deviate = Profile.of(data), normal_deviate(confidence)
        level = profile.height(fit.shape)[0] - deviate**2 / (2 * profile.failures)
        low, high = _shape_bounds(profile, fit, level, deviate)
        first = max(low, LOWEST_SHAPE * fit.shape)

        def shapes_at(position: FloatArray) -> FloatArray:
            return first * (high / first) ** ((position + 1) / 2)

        nodes = chebyshev.chebpts1(DEGREE + 1)
        totals = [profile.moments(shape).total for shape in shapes_at(nodes)]
        # Cosine spacing puts more points at the two ends, where the contour turns.
        positions = np.cos(np.linspace(0, np.pi, CONTOUR_POINTS))
        shapes = shapes_at(positions)
        log_total = chebyshev.chebval(positions, chebyshev.chebfit(nodes, np.log(totals), DEGREE))
        below, above = _log_rate_margins(np.log(shapes) - log_total + shapes * profile.mean_log_failure - level)
        best = math.log(profile.failures) - log_total
        return cls((low, high), shapes, best + below, best + above, profile.log_longest)

    @property
    def is_open(self) -> bool:
        """Towards shape 0, H grows without limit at every age."""
        return self.shape_bounds[0] == 0

    @np.errstate(all="ignore")
    def ages_at(self, cumulative_hazard: float) -> tuple[float, float]:
        target = math.log(cumulative_hazard)
        low = np.exp(self.log_longest + np.min((target - self.most) / self.shapes))
        high = np.exp(self.log_longest + np.max((target - self.least) / self.shapes))
        return 0.0 if self.is_open else float(low), float(high)

    @np.errstate(all="ignore")
    def reliabilities_at(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        growth = np.outer(np.log(times) - self.log_longest, self.shapes)
        low = np.exp(-np.exp(np.max(growth + self.most, axis=1)))
        high = np.exp(-np.exp(np.min(growth + self.least, axis=1)))
        return np.where(self.is_open & (times > 0), 0.0, low), high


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
    lowest = LOWEST_SHAPE * fit.shape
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
