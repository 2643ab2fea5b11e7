"""Life laws. Every method takes a number or an array, and answers in kind."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, positive
from .errors import BadData


class Life(Protocol):
    """The distribution of the age at which a unit fails."""

    @property
    def mean(self) -> float: ...

    def reliability(self, t: ArrayLike) -> FloatArray: ...

    def unreliability(self, t: ArrayLike) -> FloatArray: ...

    def density(self, t: ArrayLike) -> FloatArray: ...

    def hazard(self, t: ArrayLike) -> FloatArray: ...

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray: ...

    def quantile(self, p: ArrayLike) -> FloatArray:
        """The age by which a share `p` of the units has failed."""

    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        """The mean time that a new unit runs before it fails or reaches age `t`: the integral of R."""

    def conditional_unreliability(self, t: ArrayLike, age: ArrayLike) -> FloatArray:
        """The chance that a unit still working at `age` fails within a further time `t`."""

    def conditional_quantile(self, p: ArrayLike, age: ArrayLike) -> FloatArray:
        """The further time within which a unit still working at `age` fails with probability `p`."""


@dataclass(frozen=True)
class Weibull:
    """R(t) = exp(-(t / scale) ** shape). What overflows becomes infinite, which is its limit."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", positive(self.shape, "shape"))
        object.__setattr__(self, "scale", positive(self.scale, "scale"))

    @property
    @np.errstate(all="ignore")
    def mean(self) -> float:
        from scipy.special import gammaln

        return float(np.exp(np.log(self.scale) + gammaln(1 + 1 / self.shape)))

    def reliability(self, t: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(t))

    def unreliability(self, t: ArrayLike) -> FloatArray:
        return -np.expm1(-self.cumulative_hazard(t))

    @np.errstate(all="ignore")
    def density(self, t: ArrayLike) -> FloatArray:
        surviving = self.reliability(t)
        return np.where(surviving == 0, 0.0, self.hazard(t) * surviving)[()]

    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> FloatArray:
        age = _array(t)
        return np.where(age < 0, 0.0, self.shape * (age / self.scale) ** (self.shape - 1) / self.scale)[()]

    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return (np.maximum(_array(t), 0) / self.scale) ** self.shape

    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike) -> FloatArray:
        return self.scale * _cumulative_hazard_at(p) ** (1 / self.shape)

    @np.errstate(all="ignore")
    def mean_uptime(self, t: ArrayLike) -> FloatArray:
        from scipy.special import gammainc

        spent = self.cumulative_hazard(t)
        # With a steep shape the hazard underflows at ages that are far from zero.
        return np.where(spent < 1e-17, np.maximum(_array(t), 0), self.mean * gammainc(1 / self.shape, spent))[()]

    @np.errstate(all="ignore")
    def conditional_unreliability(self, t: ArrayLike, age: ArrayLike) -> FloatArray:
        further, age = _array(t), _array(age)
        # H(age + t) - H(age), as a share of the first term: the plain difference cancels for an old unit.
        share = -np.expm1(-self.shape * np.log1p(further / age))
        return np.where(further <= 0, 0.0, -np.expm1(-share * self.cumulative_hazard(age + further)))[()]

    @np.errstate(all="ignore")
    def conditional_quantile(self, p: ArrayLike, age: ArrayLike) -> FloatArray:
        further, spent, age = _cumulative_hazard_at(p), self.cumulative_hazard(age), _array(age)
        old = age * np.expm1(np.log1p(further / spent) / self.shape)
        young = self.scale * (spent + further) ** (1 / self.shape) - age
        return np.where(further == 0, 0.0, np.where(further < spent, old, young))[()]


def _array(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)


def _cumulative_hazard_at(p: ArrayLike) -> FloatArray:
    probability = _array(p)
    if not np.all((probability >= 0) & (probability <= 1)):
        raise BadData("A probability must lie between 0 and 1.", "bad-probability")
    return -np.log1p(-probability)
