"""Confidence bounds on a law's parameters."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Generic, TypeVar

import numpy as np

from .checks import FloatArray, fraction

Value = TypeVar("Value", float, FloatArray)


@dataclass(frozen=True)
class Bounds(Generic[Value]):
    """Two-sided bounds as (low, high): floats for one fit, arrays for many."""

    shape: tuple[Value, Value]
    scale: tuple[Value, Value]


def normal_deviate(confidence: float) -> float:
    """The z that leaves 1 - `confidence` in the two tails together."""
    return -NormalDist().inv_cdf((1 - fraction(confidence, "confidence")) / 2)


@np.errstate(all="ignore")
def wald_interval(estimate: Any, log_variance: Any, confidence: float) -> tuple[FloatArray, FloatArray]:
    """The Wald interval, symmetric in the logarithm so that the lower bound is never negative."""
    factor = np.exp(normal_deviate(confidence) * np.sqrt(log_variance))
    return estimate / factor, estimate * factor
