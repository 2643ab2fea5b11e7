"""The maximum-likelihood Weibull of one population."""

import math
import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .bounds import Bounds, wald_interval
from .checks import FloatArray
from .errors import NO_INTERIOR_MAXIMUM, SCALE_OUT_OF_RANGE, no_fit
from .life import Weibull
from .life_data import LifeData
from .roots import find_root
from .weibull_profile import FLAT, START, Profile, estimates


@dataclass(frozen=True, eq=False)
class WeibullFit:
    """`log_covariance` is that of (ln shape, ln scale). It is the same in any unit of time, and never overflows."""

    shape: float
    scale: float
    log_covariance: FloatArray
    log_likelihood: float
    failures: int
    suspensions: int

    @property
    def life(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    @property
    @np.errstate(all="ignore")
    def covariance(self) -> FloatArray:
        """The covariance of (shape, scale), from the observed information."""
        parameters = np.array([self.shape, self.scale])
        return self.log_covariance * parameters * parameters[:, None]

    def wald_bounds(self, confidence: float = 0.9) -> Bounds[float]:
        low, high = wald_interval(np.array([self.shape, self.scale]), self.log_covariance.diagonal(), confidence)
        return Bounds(shape=(float(low[0]), float(high[0])), scale=(float(low[1]), float(high[1])))


@np.errstate(all="ignore")
def fit_weibull(
    time: ArrayLike, failed: ArrayLike, count: ArrayLike | None = None, entry: ArrayLike | None = None
) -> WeibullFit:
    """Fit right-censored, left-truncated and counted lives, or raise `NoFit` with the reason why none exists."""
    data = LifeData(time, failed, count, entry)
    profile = Profile.of(data)
    if profile.peaks_at_zero_shape():
        raise no_fit(NO_INTERIOR_MAXIMUM)
    shape = 1 / find_root(profile.equation, START * profile.mean_log_failure)
    moments = profile.moments(shape)
    if not moments.curvature(shape) > FLAT:
        raise no_fit(NO_INTERIOR_MAXIMUM)
    scale, log_likelihood, log_covariance = estimates(
        shape, moments, profile.failures, profile.mean_log_failure, profile.log_longest
    )
    if not sys.float_info.min <= scale < math.inf:
        raise no_fit(SCALE_OUT_OF_RANGE)
    log_covariance.setflags(write=False)
    suspensions = int(data.count.sum()) - profile.failures
    return WeibullFit(shape, float(scale), log_covariance, float(log_likelihood), profile.failures, suspensions)
