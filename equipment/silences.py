"""Detects that a fleet's records have stopped, as they do when an export is some months old."""

import numpy as np
from numpy.typing import ArrayLike

DAY = 24
FEWEST_DAYS_WITH_RECORDS, SHORTEST_SILENCE = 20, 30 * DAY
# Chance gives a silence of so many mean waits once in 20,000. Records that come in bursts need the second test.
MEAN_WAITS, LONG_WAITS, LONG = 10, 2.5, 0.97


def stopped_at(instants: ArrayLike, now: float) -> float | None:
    """The last of a fleet's records, if the silence since is implausible at their own pace. Instants are hours."""
    hours = np.asarray(instants, dtype=float)
    hours = hours[hours <= now]
    if now - hours.max(initial=-np.inf) <= SHORTEST_SILENCE:
        return None
    days = np.unique(hours // DAY)
    if len(days) < FEWEST_DAYS_WITH_RECORDS:
        return None
    waits = DAY * np.diff(days)
    longest = max(MEAN_WAITS * waits.mean(), LONG_WAITS * np.quantile(waits, LONG))
    return float(hours.max()) if now - hours.max() > longest else None
