"""Likelihood-ratio bounds: the extremes of a quantity over the laws that the data do not reject."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, fraction, non_negative_column
from .likelihood import Form, Likelihood, Peak

RAYS, EDGE_POINTS = 64, 1024
# A region that reaches this share of the fitted slope is taken to be open towards no slope at all.
OPEN_BELOW = 1e-6

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Region:
    """The laws on the edge, each as the location and the scale of y, and the age at which failures begin."""

    form: Form
    mu: FloatArray
    sigma: FloatArray
    location: FloatArray
    # The data do not rule out a shape near 0.
    is_open: bool = False

    @classmethod
    def union(cls, regions: Sequence["Region"]) -> "Region":
        mu, sigma, location = (np.concatenate([getattr(r, n) for r in regions]) for n in ("mu", "sigma", "location"))
        return cls(regions[0].form, mu, sigma, location, any(region.is_open for region in regions))

    @np.errstate(all="ignore")
    def parameter_bounds(self) -> dict[str, Interval]:
        """Bounds on each parameter, by every name that laws give it. A bound that does not exist is 0 or infinite."""
        low, high = _extremes(self.sigma)
        spread = (low, math.inf if self.is_open else high)
        scale = _extremes(np.exp(self.mu))
        return {
            "shape": (1 / spread[1], 1 / low),
            "scale": scale,
            "location": _extremes(self.location),
            "mean": scale if self.form.is_logarithmic else _extremes(self.mu),
            "mu": _extremes(self.mu),
            "sigma": spread,
            "sd": spread,
        }

    def quantile_bounds(self, probability: float) -> Interval:
        """Bounds on the age by which a share has failed: 0.1 for B10."""
        z = self.form.z(fraction(probability, "probability"))
        return _extremes(self.location + self.form.time(self.mu + self.sigma * z))

    def reliability_band(self, times: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Pointwise bounds on R at each of `times`."""
        z = (self.form.y(non_negative_column(times, "time")[:, None] - self.location) - self.mu) / self.sigma
        # Towards shape 0, the hazard of truncated lives grows without limit at every age.
        worst = np.where(self.is_open & (z.max(axis=1) > -np.inf), np.inf, z.max(axis=1))
        return np.exp(self.form.log_survival(worst)), np.exp(self.form.log_survival(z.min(axis=1)))


def _extremes(values: FloatArray) -> Interval:
    return float(values.min()), float(values.max())


def trace_region(likelihood: Likelihood, peak: Peak, deviate: float, *, holds_slope: bool = False) -> Region:
    """Follow rays from the peak to where the log-likelihood has fallen by deviate² / 2."""
    from scipy.interpolate import CubicSpline

    top = np.array([peak.offset, peak.slope])
    if holds_slope:
        directions = np.array([[1.0, 0.0], [-1.0, 0.0]]) / math.sqrt(peak.information[0, 0])
        reach = np.array([_reach(likelihood, peak, direction, deviate) for direction in directions])
        edge = top + reach[:, None] * directions
    else:
        # In these axes a likelihood that is quadratic has a circle for its edge.
        axes = np.linalg.inv(np.linalg.cholesky(peak.information))

        def towards(angles: FloatArray) -> FloatArray:
            return np.column_stack([np.cos(angles), np.sin(angles)]) @ axes

        angles, fine = np.linspace(0, 2 * np.pi, RAYS + 1), np.linspace(0, 2 * np.pi, EDGE_POINTS + 1)
        reach = np.array([_reach(likelihood, peak, direction, deviate) for direction in towards(angles[:-1])])
        smooth = CubicSpline(angles, 1 / np.append(reach, reach[0]), bc_type="periodic")
        edge = top + towards(fine) / np.maximum(smooth(fine), 1 / (2 * reach.max()))[:, None]
    slope = np.maximum(edge[:, 1], OPEN_BELOW * peak.slope)
    mu, sigma = likelihood.parameters(edge[:, 0], slope)
    return Region(likelihood.form, mu, sigma, np.zeros_like(mu), bool(slope.min() <= 2 * OPEN_BELOW * peak.slope))


def _reach(likelihood: Likelihood, peak: Peak, direction: FloatArray, deviate: float) -> float:
    from scipy.optimize import brentq

    def excess(distance: float) -> float:
        height = likelihood.height(peak.offset + distance * direction[0], peak.slope + distance * direction[1])
        return min(math.sqrt(2 * max(peak.height - height, 0)), 1e3) - deviate

    farthest = 1e3 * deviate
    if direction[1] < 0:
        farthest = min(farthest, (OPEN_BELOW - 1) * peak.slope / direction[1])
    inside, outside = 0.0, min(1.2 * deviate, farthest)
    while excess(outside) < 0:
        if outside == farthest:
            return farthest
        inside, outside = outside, min(2 * outside, farthest)
    return float(brentq(excess, inside, outside, rtol=1e-6, xtol=1e-9))
