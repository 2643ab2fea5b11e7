"""Quantiles of a few hundred draws. They equal numpy's, whose checks take several times as long as this sort."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def quantiles(values: NDArray[Any], shares: Sequence[float]) -> NDArray[np.float64]:
    """For each share, along the first axis. The values are finite."""
    ordered = np.sort(values, axis=0)
    return np.array([_between(ordered, share) for share in shares], np.float64)


def quantile(values: NDArray[Any], share: float) -> float:
    return float(_between(np.sort(values), share))


def median(values: NDArray[Any]) -> float:
    return quantile(values, 0.5)


def _between(ordered: NDArray[Any], share: float) -> Any:
    place = share * (len(ordered) - 1)
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return low + (high - low) * (place % 1)
