"""The maximum-likelihood law of any family, for lives observed in any way."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .bounds import normal_deviate
from .checks import non_negative, positive
from .errors import LOCATION_AT_FIRST_FAILURE, LOCATION_AT_ZERO, SCALE_OUT_OF_RANGE, BadData, NoFit, no_fit
from .laws import Exponential, Lognormal, Normal
from .life import Life, Weibull
from .life_data import LifeData
from .likelihood import LOGNORMAL, NORMAL, WEIBULL, Form, Likelihood
from .likelihood_ratio import weibull_region
from .regions import Interval, Region, trace_region
from .weibull_fit import fit_weibull

FAMILIES = {"weibull": WEIBULL, "weibull-3": WEIBULL, "exponential": WEIBULL, "lognormal": LOGNORMAL, "normal": NORMAL}
# The gaps between the location and the first failure that are tried, as shares of that failure's age.
GAPS = np.unique(np.concatenate([np.linspace(0.1, 1, 19), np.geomspace(1e-7, 0.1, 25)]))[::-1]
LOCATIONS_TRACED = 12


@dataclass(frozen=True, eq=False)
class LifeFit:
    data: LifeData
    family: str
    life: Life
    log_likelihood: float
    parameters: int
    # From a normal deviate to the laws whose log-likelihood is within half its square of the maximum.
    trace: Callable[[float], Region]
    given_shape: float | None = None

    @property
    def form(self) -> Form:
        return FAMILIES[self.family]

    @property
    def aicc(self) -> float:
        """Akaike's criterion, corrected for the number of lives. Lower is better."""
        k, room = self.parameters, self.data.failures + self.data.suspensions - self.parameters - 1
        return 2 * k - 2 * self.log_likelihood + (2 * k * (k + 1) / room if room > 0 else math.inf)

    def region(self, confidence: float = 0.9) -> Region:
        return self.trace(normal_deviate(confidence))


@np.errstate(all="ignore")
def fit_life(data: LifeData, family: str = "weibull", shape: float | None = None) -> LifeFit:
    """Fit a law by maximum likelihood, or raise `NoFit` with the reason. `shape` fixes a two-parameter Weibull's."""
    if family not in FAMILIES:
        raise BadData("The family must be one of: %(families)s.", "bad-family", families=", ".join(FAMILIES))
    if shape is not None and family != "weibull":
        raise BadData("Only the two-parameter Weibull takes a given shape.", "bad-family")
    if family == "weibull-3":
        return _fit_with_location(data)
    if family == "weibull" and shape is None and not data.is_interval.any():
        fit = fit_weibull(data.time, data.failed, data.count, data.entry)
        return LifeFit(data, family, fit.life, fit.log_likelihood, 2, lambda z: weibull_region(data, fit, z))
    held = 1.0 if family == "exponential" else None if shape is None else positive(shape, "shape")
    likelihood = Likelihood(data, FAMILIES[family])
    peak = likelihood.peak(held and 1 / held)
    mu, sigma = likelihood.parameters(peak.offset, peak.slope)
    if likelihood.form.is_logarithmic and not abs(mu) < 700:
        raise no_fit(SCALE_OUT_OF_RANGE)
    life: Life
    if likelihood.form.is_extreme:
        life = Exponential(math.exp(mu)) if family == "exponential" else Weibull(held or 1 / sigma, math.exp(mu))
    else:
        life = Lognormal(mu, sigma) if family == "lognormal" else Normal(mu, sigma)

    def trace(deviate: float) -> Region:
        return trace_region(likelihood, peak, deviate, holds_slope=held is not None)

    return LifeFit(data, family, life, peak.height, 1 if held else 2, trace, shape)


def _fit_with_location(data: LifeData) -> LifeFit:
    """Fit a three-parameter Weibull at a local maximum: the likelihood is unbounded near the first failure."""
    from scipy.optimize import minimize_scalar

    fit_life(data)  # Where even this fails, its reason is the one to give.
    first = float(data.upper[data.failed].min())

    def height(location: float) -> float:
        try:
            return fit_life(data.shifted(location)).log_likelihood
        except NoFit:
            return -sys.float_info.max

    locations = first * np.insert(1 - GAPS, 1, 1e-3)
    heights = np.array([height(location) for location in locations])
    inner = heights[1:-1] - 1e-9
    peaks = 1 + np.flatnonzero((inner > heights[:-2]) & (inner > heights[2:]) & (heights[2:] > -1e300))
    if not len(peaks):
        raise no_fit(LOCATION_AT_FIRST_FAILURE if heights[1] > heights[0] else LOCATION_AT_ZERO)
    top = int(peaks[heights[peaks].argmax()])
    around = locations[[top - 1, top + 1]] / first
    location = first * float(minimize_scalar(lambda s: -height(first * s), bounds=around, options={"xatol": 1e-10}).x)
    best = fit_life(data.shifted(location))
    # Past the next dip the likelihood belongs to the unbounded ridge.
    rises = np.flatnonzero(np.diff(heights[top:]) > 0)
    last = locations[top + rises[0]] if len(rises) else locations[-1]

    def trace(deviate: float) -> Region:
        level = best.log_likelihood - deviate**2 / 2
        ends = (_crossing(lambda at: height(at) - level, location, end) for end in (0.0, last))
        regions = []
        for at in np.concatenate([np.linspace(location, end, LOCATIONS_TRACED) for end in ends])[1:]:
            fit = fit_life(data.shifted(at))
            region = fit.trace(math.sqrt(max(2 * (fit.log_likelihood - level), 1e-4)))
            regions.append(replace(region, location=region.location + at))
        return Region.union(regions)

    law = best.life.law()
    return LifeFit(data, "weibull-3", Weibull(law["shape"], law["scale"], location), best.log_likelihood, 3, trace)


def _crossing(function: Callable[[float], float], inside: float, end: float) -> float:
    """The last point from `inside` towards `end` at which `function` is not negative."""
    if function(end) >= 0:
        return end
    for _ in range(24):
        middle = (inside + end) / 2
        inside, end = (middle, end) if function(middle) >= 0 else (inside, middle)
    return inside


def rank_families(data: LifeData) -> list[tuple[str, LifeFit | NoFit]]:
    """Each family's fit, or why it has none. The best by AICc comes first."""
    outcomes: list[tuple[str, LifeFit | NoFit]] = []
    for family in FAMILIES:
        try:
            outcomes.append((family, fit_life(data, family)))
        except NoFit as reason:
            outcomes.append((family, reason))
    return sorted(outcomes, key=lambda pair: (1, 0) if isinstance(pair[1], NoFit) else (0, pair[1].aicc))


@np.errstate(all="ignore")
def scale_without_failures(data: LifeData, shape: float, confidence: float = 0.9) -> Interval:
    """With a given shape, survivors alone bound the scale from below. The bound is one-sided, at `confidence`."""
    shape, longest = positive(shape, "shape"), float(data.time.max(initial=0))
    exposure = float(data.count @ ((data.time / longest) ** shape - (data.entry / longest) ** shape))
    if not exposure > 0:
        raise BadData("No unit has been watched for any time.", "no-exposure")
    hazard = -math.log1p(-non_negative(confidence, "confidence"))
    return float(longest * np.float64(exposure / hazard) ** (1 / shape)), math.inf
