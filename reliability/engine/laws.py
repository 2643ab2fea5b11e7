"""The life laws besides the Weibull, and how any of them is named."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, non_negative, positive
from .errors import BadData
from .life import Life, Weibull, as_array

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Exponential(Weibull):
    def __init__(self, mean: float) -> None:
        super().__init__(1.0, positive(mean, "mean"))

    def law(self) -> dict[str, Any]:
        return {"family": "exponential", "mean": self.scale}


@np.errstate(all="ignore")
def _normal_hazard(z: FloatArray) -> FloatArray:
    from scipy.special import erfcx

    return math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))


@dataclass(frozen=True)
class Normal(Life):
    """The normal law. What lies below age zero fails at once, so `mean` is above `centre` when the spread is wide."""

    centre: float
    sd: float

    def __post_init__(self) -> None:
        positive(self.sd, "standard deviation")

    def law(self) -> dict[str, Any]:
        return {"family": "normal", "mean": self.centre, "sd": self.sd}

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        from scipy.special import log_ndtr

        return -log_ndtr((self.centre - as_array(t)) / self.sd)

    def hazard(self, t: ArrayLike) -> FloatArray:
        return _normal_hazard((as_array(t) - self.centre) / self.sd) / self.sd

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        from scipy.special import ndtri_exp

        return np.maximum(self.centre - self.sd * ndtri_exp(-as_array(cumulative_hazard)), 0)

    @np.errstate(all="ignore")
    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        from scipy.special import ndtr

        def shortfall(z: Any) -> FloatArray:
            """The integral of F up to z."""
            return z * ndtr(z) + np.exp(-z * z / 2 - LOG_ROOT_TWO_PI)

        age = np.clip(as_array(t), 0, max(self.centre, 0) + 40 * self.sd)
        return age - self.sd * (shortfall((age - self.centre) / self.sd) - shortfall(-self.centre / self.sd))


@dataclass(frozen=True)
class Lognormal(Life):
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        positive(self.sigma, "sigma")
        if not abs(self.mu) < 700:
            raise BadData("Mu is the mean of the logarithm, and must lie between -700 and 700.", "past-limit")

    def law(self) -> dict[str, Any]:
        return {"family": "lognormal", "mu": self.mu, "sigma": self.sigma}

    @np.errstate(all="ignore")
    def _z(self, t: ArrayLike) -> FloatArray:
        return (np.log(np.maximum(as_array(t), 0)) - self.mu) / self.sigma

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        from scipy.special import log_ndtr

        return -log_ndtr(-self._z(t))

    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> FloatArray:
        return np.where(as_array(t) > 0, _normal_hazard(self._z(t)) / (self.sigma * as_array(t)), 0.0)[()]

    @np.errstate(all="ignore")
    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        from scipy.special import ndtri_exp

        return np.exp(self.mu - self.sigma * ndtri_exp(-as_array(cumulative_hazard)))

    @np.errstate(all="ignore")
    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        from scipy.special import log_ndtr, ndtr

        z, age = self._z(t), np.maximum(as_array(t), 0)
        survivors = np.where(np.isinf(age), 0.0, age * ndtr(-z))
        return (np.exp(self.mu + self.sigma * self.sigma / 2 + log_ndtr(z - self.sigma)) + survivors)[()]


@dataclass(frozen=True)
class Uniform(Life):
    low: float
    high: float

    def __post_init__(self) -> None:
        if not non_negative(self.low, "low end") < non_negative(self.high, "high end"):
            raise BadData("The high end must lie above the low end.", "bad-range")

    def law(self) -> dict[str, Any]:
        return {"family": "uniform", "low": self.low, "high": self.high}

    def _share(self, t: ArrayLike) -> FloatArray:
        return np.clip((as_array(t) - self.low) / (self.high - self.low), 0, 1)

    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return -np.log1p(-self._share(t))

    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> FloatArray:
        return np.where(as_array(t) < self.low, 0.0, 1 / np.maximum(self.high - as_array(t), 0))[()]

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return self.low - (self.high - self.low) * np.expm1(-as_array(cumulative_hazard))

    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        return np.clip(as_array(t), 0, self.high) - (self.high - self.low) * self._share(t) ** 2 / 2


@dataclass(frozen=True)
class Capped(Life):
    """The time until a unit comes off, when it is replaced at `age` at the latest."""

    life: Life
    age: float

    def law(self) -> dict[str, Any]:
        return self.life.law()

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return np.where(as_array(t) < self.age, self.life.cumulative_hazard(t), np.inf)[()]

    def hazard(self, t: ArrayLike) -> FloatArray:
        return np.where(as_array(t) < self.age, self.life.hazard(t), np.inf)[()]

    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return np.minimum(self.life.age_at(cumulative_hazard), self.age)

    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        return self.life.mean_uptime(np.minimum(as_array(t), self.age))


LAWS: dict[str, tuple[Callable[..., Life], tuple[str, ...]]] = {
    "weibull": (Weibull, ("shape", "scale", "location")),
    "exponential": (Exponential, ("mean",)),
    "normal": (Normal, ("mean", "sd")),
    "lognormal": (Lognormal, ("mu", "sigma")),
    "uniform": (Uniform, ("low", "high")),
}


def life_from(law: Mapping[str, Any]) -> Life:
    """The inverse of `Life.law`."""
    make, names = LAWS[law["family"]]
    return make(*(law[name] for name in names if name in law))


def stretched(life: Life, factor: float) -> Life:
    """The same law, with every life `factor` times as long."""
    law = life.law()
    scaled = {name: value * factor for name, value in law.items() if name not in ("family", "shape", "mu", "sigma")}
    return life_from(law | scaled | ({"mu": law["mu"] + math.log(factor)} if "mu" in law else {}))
