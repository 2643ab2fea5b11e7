"""Bounds on the mean time between failures."""

import math

from .checks import fraction, non_negative
from .errors import BadData


def mtbf_bounds(operating_time: float, failures: int, confidence: float = 0.9) -> tuple[float, float]:
    """Two-sided chi-square bounds, for a constant failure rate watched until a set time."""
    from scipy.special import gammainccinv, gammaincinv

    time, count = non_negative(operating_time, "operating time"), non_negative(failures, "number of failures")
    if not count.is_integer():
        raise BadData("The number of failures must be a whole number.", "bad-count")
    tail = (1 - fraction(confidence, "confidence")) / 2
    return time / float(gammainccinv(count + 1, tail)), time / float(gammaincinv(count, tail)) if count else math.inf
