"""Life laws. Every method takes a number or an array, and answers in kind."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, non_negative, positive
from .errors import BadData


class Life(ABC):
    """The distribution of the age at which a unit fails. What overflows becomes infinite, which is its limit."""

    @abstractmethod
    def law(self) -> dict[str, Any]:
        """Its family and parameters, as the API names them."""

    @abstractmethod
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray: ...

    @abstractmethod
    def hazard(self, t: ArrayLike) -> FloatArray: ...

    @abstractmethod
    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray: ...

    @abstractmethod
    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        """The mean time that a new unit runs before it fails or reaches age `t`: the integral of R."""

    @cached_property
    def mean(self) -> float:
        return float(self.mean_uptime(np.inf))

    def reliability(self, t: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(t))

    def unreliability(self, t: ArrayLike) -> FloatArray:
        return -np.expm1(-self.cumulative_hazard(t))

    @np.errstate(all="ignore")
    def density(self, t: ArrayLike) -> FloatArray:
        surviving = self.reliability(t)
        return np.where(surviving == 0, 0.0, self.hazard(t) * surviving)[()]

    def quantile(self, p: ArrayLike) -> FloatArray:
        """The age by which a share `p` of the units has failed."""
        return self.age_at(hazard_to_reach(p))

    @np.errstate(all="ignore")
    def conditional_unreliability(self, t: ArrayLike, age: ArrayLike) -> FloatArray:
        """The chance that a unit still working at `age` fails within a further time `t`."""
        spent = self.cumulative_hazard(age)
        further = np.where(np.isinf(spent), np.inf, self.cumulative_hazard(as_array(age) + as_array(t)) - spent)
        return np.where(as_array(t) <= 0, 0.0, -np.expm1(-further))[()]

    @np.errstate(all="ignore")
    def conditional_quantile(self, p: ArrayLike, age: ArrayLike) -> FloatArray:
        """The further time within which a unit still working at `age` fails with probability `p`."""
        return np.maximum(self.age_at(self.cumulative_hazard(age) + hazard_to_reach(p)) - as_array(age), 0)

    def mean_remaining(self, age: ArrayLike) -> FloatArray:
        """The mean remaining life, by quadrature over the further hazard: mean less uptime cancels for an old unit."""
        nodes = np.arange(-20, 5.01, 0.125)
        further = np.exp(nodes)
        weights = 0.125 * further * np.exp(-further)
        ages = as_array(age)[..., None]
        return np.maximum(self.age_at(self.cumulative_hazard(ages) + further) - ages, 0) @ weights


@dataclass(frozen=True)
class Weibull(Life):
    """R(t) = exp(-((t - location) / scale) ** shape)."""

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", positive(self.shape, "shape"))
        object.__setattr__(self, "scale", positive(self.scale, "scale"))
        object.__setattr__(self, "location", non_negative(self.location, "location"))

    def law(self) -> dict[str, Any]:
        shifted = {"location": self.location} if self.location else {}
        return {"family": "weibull", "shape": self.shape, "scale": self.scale, **shifted}

    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> FloatArray:
        age = as_array(t) - self.location
        return np.where(age < 0, 0.0, self.shape * (age / self.scale) ** (self.shape - 1) / self.scale)[()]

    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return (np.maximum(as_array(t) - self.location, 0) / self.scale) ** self.shape

    @np.errstate(all="ignore")
    def age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return self.location + self.scale * as_array(cumulative_hazard) ** (1 / self.shape)

    @np.errstate(all="ignore")
    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        from scipy.special import gammainc, gammaln

        spent, mean = self.cumulative_hazard(t), np.exp(np.log(self.scale) + gammaln(1 + 1 / self.shape))
        # With a steep shape the hazard underflows at ages that are far from zero.
        worn = self.location + mean * gammainc(1 / self.shape, spent)
        return np.where(spent < 1e-17, np.maximum(as_array(t), 0), worn)[()]

    @np.errstate(all="ignore")
    def conditional_unreliability(self, t: ArrayLike, age: ArrayLike) -> FloatArray:
        further, age = as_array(t), as_array(age)
        # H(age + t) - H(age), as a share of the first term: the plain difference cancels for an old unit.
        share = -np.expm1(-self.shape * np.log1p(further / np.maximum(age - self.location, 0)))
        return np.where(further <= 0, 0.0, -np.expm1(-share * self.cumulative_hazard(age + further)))[()]

    @np.errstate(all="ignore")
    def conditional_quantile(self, p: ArrayLike, age: ArrayLike) -> FloatArray:
        further, spent, age = hazard_to_reach(p), self.cumulative_hazard(age), as_array(age)
        old = (age - self.location) * np.expm1(np.log1p(further / spent) / self.shape)
        return np.where(further == 0, 0.0, np.where(further < spent, old, self.age_at(spent + further) - age))[()]


def as_array(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)


@np.errstate(all="ignore")
def hazard_to_reach(p: ArrayLike) -> FloatArray:
    probability = as_array(p)
    if not ((probability >= 0) & (probability <= 1)).all():
        raise BadData("A probability must lie between 0 and 1.", "bad-probability")
    return -np.log1p(-probability)
