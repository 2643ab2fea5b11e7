"""A trend through readings, and when it reaches a limit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, floats, fraction, refuse_rows
from .errors import BadData
from .life import as_array

# A slope below this share of the values, over the whole span, is rounding error.
FLAT = 1e-12


@dataclass(frozen=True)
class WearTrend:
    """A least-squares line, through the logarithms if it is exponential. `centre` is the mean time."""

    centre: float
    level: float
    slope: float
    is_exponential: bool
    count: int
    spread: float
    # The residual deviation, times Student's t. Two readings leave it unknown.
    margin: float

    def value(self, time: ArrayLike, edge: int = 0) -> FloatArray:
        """The value on the trend line, or with `edge` 1 or -1 on the edge of the prediction band."""
        ahead = as_array(time) - self.centre
        width = edge and edge * self.margin * np.sqrt(1 + 1 / self.count + (ahead / self.spread) ** 2)
        line = self.level + self.slope * ahead + width
        with np.errstate(over="ignore"):
            return np.exp(line) if self.is_exponential else line

    @property
    def is_moving(self) -> bool:
        """Whether the slope stands out from the scatter."""
        return self.slope != 0 and not abs(self.slope) * self.spread <= self.margin

    def reaches(self, limit: float, sign: int) -> tuple[float, float, float] | None:
        """When the near edge of the band, the line and the far edge reach a high (1) or a low (-1) limit."""
        if not self.is_moving or sign * self.slope <= 0 or (self.is_exponential and limit <= 0):
            return None
        ahead = ((math.log(limit) if self.is_exponential else limit) - self.level) / self.slope
        # The roots of (t - ahead)² slope² = margin² (1 + 1 / n + t² / spread²).
        noise = (self.margin / (self.slope * self.spread)) ** 2
        reach = math.sqrt(noise * (ahead**2 + (1 - noise) * (1 + 1 / self.count) * self.spread**2))
        return (
            self.centre + (ahead - reach) / (1 - noise),
            self.centre + ahead,
            self.centre + (ahead + reach) / (1 - noise),
        )


def fit_wear(
    times: ArrayLike, values: ArrayLike, *, is_exponential: bool = False, confidence: float = 0.9
) -> WearTrend:
    from scipy.special import stdtrit

    time = floats(times, "time")
    value = floats(values, "reading", len(time))
    if len(np.unique(time)) < 2:
        raise BadData("A trend needs readings at two different times.", "too-few")
    if is_exponential:
        refuse_rows(value <= 0, "An exponential trend needs readings above zero.", "not-positive")
        value = np.log(value)
    x, y, degrees = time - time.mean(), value - value.mean(), len(time) - 2
    slope = float(x @ y / (x @ x))
    slope *= abs(slope) * np.ptp(time) > FLAT * np.abs(value).max()
    deviation = math.sqrt(np.sum((y - slope * x) ** 2) / degrees) if degrees else math.nan
    margin = deviation * float(stdtrit(degrees, (1 + fraction(confidence, "confidence")) / 2))
    return WearTrend(
        float(time.mean()), float(value.mean()), float(slope), is_exponential, len(time), math.sqrt(x @ x), margin
    )
