"""A machine's operating hours, stoppages and downtime by calendar month, and their sums for the dashboard."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from django.utils import timezone

from cmms.core.wall_clock import in_utc
from equipment.operation import Floats, to_hours, to_instant
from equipment.rows import Indices
from reliability.assessments.lives import History, Rows
from reliability.assessments.splits import sums_by

if TYPE_CHECKING:
    import pandas as pd

# `downtime` is that of the stoppages that began in the month and whose length is known, and `repairs` their number.
MONTH_FIGURES = ("hours_run", "stoppages", "downtime", "repairs")
MONTH = np.dtype([(name, "<f4") for name in MONTH_FIGURES])
MOST_MONTHS = 600


def month_of(day: date) -> int:
    return 12 * day.year + day.month - 1


def first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def start_of(month: int) -> datetime:
    return timezone.make_aware(datetime.combine(first_day(month), datetime.min.time()))


def length_of(month: int) -> timedelta:
    """With the hour that a change of the clocks adds or takes."""
    return in_utc(start_of(month + 1)) - in_utc(start_of(month))


@lru_cache(maxsize=1024)
def _edges(first: int, last: int, zone: str) -> Floats:
    return np.array([to_hours(start_of(month)) for month in range(first, last + 2)])


def month_edges(first: int, last: int) -> Floats:
    """The start of each month and the end of the last, on the scale of `to_hours`."""
    return _edges(first, last, timezone.get_current_timezone_name())


def by_month(history: History) -> tuple[int, Rows]:
    """The first month of observation, and a row for each month from it on."""
    operation = history.operation.in_hours
    zone = timezone.get_current_timezone()
    first, last = (month_of(to_instant(at).astimezone(zone)) for at in (operation.start, operation.end))
    first = max(first, last - MOST_MONTHS + 1)
    edges, failed = month_edges(first, last), history.lives.compress(history.lives["failed"])
    rows, clock = np.zeros(last - first + 1, MONTH), operation.clock(edges.clip(operation.start, operation.end))
    rows["hours_run"] = clock[1:] - clock[:-1]
    month, is_known = _months_of(failed["ended"], edges), ~np.isnan(failed["downtime"])
    for name, weights in (
        ("stoppages", None),
        ("downtime", np.where(is_known, failed["downtime"], 0)),
        ("repairs", is_known),
    ):
        rows[name] = np.bincount(month, weights, len(rows))
    return first, rows


def _months_of(instants: Floats, edges: Floats) -> Indices:
    """The index of each instant's month. One outside the edges counts for the nearest."""
    return edges[1:-1].searchsorted(instants, side="right")


def split_by_month(lives: Rows, split: Floats, first: int, last: int) -> bytes:
    """The rows of `split` summed for the months in which `by_month` counts their downtime."""
    is_known = ~np.isnan(lives["downtime"])
    if np.isnan(known := split.compress(is_known, axis=0)).all():
        return b""
    month = _months_of(lives["ended"][is_known], month_edges(first, last))
    return sums_by(month, known, last - first + 1).astype("<f4").tobytes()


def totals_by_month(first_months: Iterable[int], stored: Iterable[bytes]) -> "pd.DataFrame":
    """MONTH_FIGURES summed over machines, by month number, from each machine's first month and stored rows."""
    import pandas as pd

    blobs = list(stored)
    spans = (range(first, first + len(blob) // MONTH.itemsize) for first, blob in zip(first_months, blobs, strict=True))
    rows = pd.DataFrame(np.frombuffer(b"".join(blobs), MONTH)).astype(float)
    return rows.groupby(np.fromiter(chain.from_iterable(spans), int)).sum()
