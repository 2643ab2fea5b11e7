"""Instants as hours since the epoch, so that a whole history is a few arrays."""

from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_hours(instant: datetime | None) -> float:
    return np.nan if instant is None else instant.timestamp() / 3600


def to_instant(hours: float) -> datetime:
    return EPOCH + timedelta(seconds=round(hours * 3600, 3))
