"""The readings that a round takes without a question. Outside them lie a slipped decimal mark or a wrong point."""

import math

from equipment.models import MeasurementPoint


def plausible_range(point: MeasurementPoint) -> tuple[float, float]:
    """The span of the levels and the last value, widened each way by itself or by half the largest of them."""
    levels = (point.limit_low, point.alarm_low, point.alarm_high, point.limit_high, point.last_value)
    known = [float(level) for level in levels if level is not None]
    if not any(known):
        return -math.inf, math.inf
    margin = max(max(known) - min(known), max(map(abs, known)) / 2)
    low, high = min(known) - margin, max(known) + margin
    # Levels on one side alone do not say how far away a healthy value lies.
    if point.last_value is None and len(point.sides) == 1:
        low, high = (-math.inf, high) if point.sides[0].sign > 0 else (low, math.inf)
    return max(low, 0) if min(known) > 0 else low, high
