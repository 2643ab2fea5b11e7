"""Quantiles of a few hundred draws. They equal numpy's, whose checks take several times as long as this sort."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def quantiles(values: NDArray[Any], shares: Sequence[float]) -> NDArray[np.float64]:
    """For each share, along the first axis. The values are finite."""
    ordered, last = np.sort(values, axis=0), len(values) - 1
    found = []
    for share in shares:
        low, high = ordered[math.floor(place := share * last)], ordered[math.ceil(place)]
        found.append(low + (high - low) * (place % 1))
    return np.array(found, np.float64)


def quantile(values: NDArray[Any], share: float) -> float:
    return float(quantiles(values, [share])[0])


def median(values: NDArray[Any]) -> float:
    return quantile(values, 0.5)
