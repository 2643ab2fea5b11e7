"""The availability of an item that fails and is repaired at constant rates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, positive
from .life import as_array


@dataclass(frozen=True)
class Repairable:
    """An item with constant failure and repair rates, which works at time 0."""

    mtbf: float
    mttr: float

    def __post_init__(self) -> None:
        positive(self.mtbf, "MTBF")
        positive(self.mttr, "MTTR")

    @property
    def steady(self) -> float:
        return self.mtbf / (self.mtbf + self.mttr)

    @property
    def settling_rate(self) -> float:
        return 1 / self.mtbf + 1 / self.mttr

    def availability(self, t: ArrayLike) -> FloatArray:
        return self.steady + (1 - self.steady) * np.exp(-self.settling_rate * as_array(t))

    def mission_availability(self, mission: float, allowed_repair: float) -> float:
        """R(T) + F(T) M(t): it lasts the mission, or is repaired within the time allowed."""
        return 1 + float(np.expm1(-mission / self.mtbf) * np.exp(-allowed_repair / self.mttr))

    def expected_repairs(self, period: float) -> float:
        """The failures that begin within a period: their rate times the time that it works."""
        transient = (1 - self.steady) * -float(np.expm1(-self.settling_rate * period)) / self.settling_rate
        return (self.steady * period + transient) / self.mtbf
