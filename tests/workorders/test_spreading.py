from collections import Counter
from datetime import date
from math import inf

import pytest

from workorders.scheduling.spreading import PRESSING, USUAL, spread_days

FRIDAY = date(2030, 3, 1)


@pytest.mark.parametrize(
    ("count", "interval_days", "pace", "first", "last", "most_a_day"),
    [
        (1, 200, USUAL, 3, 3, 1),
        (11, 200, USUAL, 3, 31, 1),
        (300, inf, USUAL, 3, 56, 8),
        (11, 10, USUAL, 3, 7, 3),
        (11, 0.5, USUAL, 3, 3, 11),
        (11, 200, PRESSING, 0, 6, 3),
    ],
)
def test_a_spread_keeps_to_working_days_and_within_its_bounds(count, interval_days, pace, first, last, most_a_day):
    days = spread_days(count, FRIDAY, interval_days, pace)

    assert (days, len(days), max(day.weekday() for day in days) < 5) == (sorted(days), count, True)
    assert ((days[0] - FRIDAY).days, (days[-1] - FRIDAY).days) == (first, last)
    assert max(Counter(days).values()) == most_a_day
