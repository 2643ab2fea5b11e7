"""The likelihood of any observed lives, under a law that is a straight line in time or in log time.

With y the time or its logarithm, standardised, z = slope * y - offset follows a standard distribution. Without
truncation the log-likelihood is concave in (offset, slope).
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .checks import FloatArray
from .errors import NO_FAILURE, NO_SURVIVOR, ONE_TIME_FITS_ALL, SHAPE_TOWARDS_ZERO, no_fit
from .laws import LOG_ROOT_TWO_PI
from .life_data import LifeData
from .weibull_profile import TIE

MOST_STEPS = 200
# In standardised time, a slope below this means that the likelihood still rises towards no slope at all.
FLATTEST = 1e-5


@dataclass(frozen=True)
class Form:
    """A standard distribution on time or log time. The smallest extreme value on log time is the Weibull."""

    is_extreme: bool
    is_logarithmic: bool

    @np.errstate(all="ignore")
    def y(self, time: Any) -> FloatArray:
        return np.log(np.maximum(time, 0)) if self.is_logarithmic else np.asarray(time, dtype=np.float64)

    @np.errstate(all="ignore")
    def time(self, y: Any) -> FloatArray:
        return np.exp(y) if self.is_logarithmic else np.maximum(y, 0)

    @np.errstate(all="ignore")
    def z(self, probability: Any) -> FloatArray:
        """The height of a share failed on this form's probability paper."""
        from scipy.special import ndtri

        return np.log(-np.log1p(-probability)) if self.is_extreme else ndtri(probability)

    @np.errstate(all="ignore")
    def log_survival(self, z: FloatArray) -> FloatArray:
        from scipy.special import log_ndtr

        return -np.exp(z) if self.is_extreme else log_ndtr(-z)

    def log_density(self, z: FloatArray) -> FloatArray:
        return z - np.exp(z) if self.is_extreme else -z * z / 2 - LOG_ROOT_TWO_PI

    def score(self, z: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The first two derivatives of the log density."""
        return (-np.expm1(z), -np.exp(z)) if self.is_extreme else (-z, -np.ones_like(z))

    def log_between(self, low: FloatArray, high: FloatArray) -> FloatArray:
        if not self.is_extreme:
            # By symmetry, an interval in the lower tail is one in the upper tail, where survival is exact.
            flips = high < -low
            low, high = np.where(flips, -high, low), np.where(flips, -low, high)
        before = self.log_survival(low)
        return before + np.log(-np.expm1(self.log_survival(high) - before))


WEIBULL, LOGNORMAL, NORMAL = Form(True, True), Form(False, True), Form(False, False)


class Peak(NamedTuple):
    offset: float
    slope: float
    height: float
    # Minus the Hessian in (offset, slope).
    information: FloatArray


class Likelihood:
    @np.errstate(all="ignore")
    def __init__(self, data: LifeData, form: Form) -> None:
        if not data.failures:
            raise no_fit(NO_FAILURE)
        exact, late = data.failed & ~data.is_interval, data.entry > 0
        spans = ~exact & ((data.time > 0) | data.is_interval)
        # Entering late is a survival to that age, taken away.
        low = np.concatenate([np.where(data.time > 0, form.y(data.time), -np.inf)[spans], form.y(data.entry[late])])
        high = np.concatenate([np.where(data.failed, form.y(data.upper), np.inf)[spans], np.full(late.sum(), np.inf)])
        known = np.concatenate([form.y(data.time[exact]), low[np.isfinite(low)], high[np.isfinite(high)]])
        self.form, self.centre = form, float(known.max())
        self.spread = float(np.mean(self.centre - known)) or (1.0 if form.is_logarithmic else self.centre)
        self.y, self.low, self.high = ((v - self.centre) / self.spread for v in (form.y(data.time[exact]), low, high))
        self.weight, self.span_weight = data.count[exact], np.concatenate([data.count[spans], -data.count[late]])
        jacobian = self.weight @ form.y(data.time[exact]) if form.is_logarithmic else 0
        self.constant = float(-self.weight.sum() * math.log(self.spread) - jacobian)
        self.oldest, self.first_failed = float(data.time.max()), float(data.upper[data.failed].min())

    def parameters(self, offset: Any, slope: Any) -> tuple[Any, Any]:
        """The location and the scale of y."""
        return self.centre + self.spread * offset / slope, self.spread / slope

    @np.errstate(all="ignore")
    def height(self, offset: float, slope: float) -> float:
        exact = self.weight @ self.form.log_density(slope * self.y - offset) + self.weight.sum() * np.log(slope)
        spans = self.span_weight @ self.form.log_between(slope * self.low - offset, slope * self.high - offset)
        return float(total) if np.isfinite(total := exact + spans + self.constant) else -math.inf

    @np.errstate(all="ignore")
    def derivatives(self, offset: float, slope: float) -> tuple[FloatArray, FloatArray]:
        """The gradient and minus the Hessian."""
        first, second = self.form.score(slope * self.y - offset)
        lever = np.array([-np.ones_like(self.y), self.y])
        gradient, hessian = lever @ (self.weight * first), lever * (self.weight * second) @ lever.T
        gradient[1] += self.weight.sum() / slope
        hessian[1, 1] -= self.weight.sum() / slope**2
        log_chance = self.form.log_between(slope * self.low - offset, slope * self.high - offset)
        pull = np.zeros((2, len(self.low)))
        for sign, edge in ((-1, self.low), (1, self.high)):
            y = np.where(np.isfinite(edge), edge, 0)
            z, lever = slope * y - offset, np.array([-np.ones_like(y), y])
            ratio = sign * np.where(np.isfinite(edge), np.exp(self.form.log_density(z) - log_chance), 0)
            pull += lever * ratio
            hessian += lever * (self.span_weight * np.where(ratio == 0, 0, ratio * self.form.score(z)[0])) @ lever.T
        return gradient + pull @ self.span_weight, pull * self.span_weight @ pull.T - hessian

    def peak(self, sigma: float | None = None) -> Peak:
        """The maximum, by damped Newton steps. With `sigma`, the scale of y is held."""
        if not self.oldest:
            raise no_fit(NO_SURVIVOR)
        if sigma is None and self.oldest <= self.first_failed * (1 + TIE):
            raise no_fit(ONE_TIME_FITS_ALL)
        free, point = slice(2 if sigma is None else 1), np.array([0.0, self.spread / sigma if sigma else 1.0])
        height = self.height(*point)
        for _ in range(MOST_STEPS):
            gradient, information = self.derivatives(*point)
            if not (np.isfinite(information).all() and np.isfinite(gradient).all()):
                break
            values, vectors = np.linalg.eigh(information[free, free])
            step = np.zeros(2)
            step[free] = vectors @ (vectors.T @ gradient[free] / np.maximum(np.abs(values), 1e-300))
            size = np.abs(step).max() / max(np.abs(point).max(), 1)
            if values.min() > 0 and size < 1e-7:
                point += step
                if sigma is None and point[1] < FLATTEST:
                    break
                return Peak(float(point[0]), float(point[1]), self.height(*point), information)
            point, height = self._climb(point, step / max(size, 1), height)
        raise no_fit(SHAPE_TOWARDS_ZERO)

    def _climb(self, point: FloatArray, step: FloatArray, height: float) -> tuple[FloatArray, float]:
        rounding = 1e-12 * (abs(height) + abs(self.constant))
        for _ in range(60):
            if point[1] + step[1] > 0 and (reached := self.height(*(point + step))) >= height - rounding:
                return point + step, reached
            step = step / 2
        raise no_fit(SHAPE_TOWARDS_ZERO)
