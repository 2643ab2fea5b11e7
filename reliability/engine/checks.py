"""Turning what a caller passes into numbers that the mathematics can rely on."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import BadData

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

MAX_COUNT = 1e9


def refuse_rows(at_fault: BoolArray, message: str, code: str) -> None:
    if at_fault.any():
        raise BadData(message, code, row=int(at_fault.argmax()))


def check_length(values: NDArray[Any], name: str, length: int | None) -> None:
    if values.ndim != 1:
        raise BadData(f"The {name} values must be a flat list.", "not-a-list")
    if length is not None and len(values) != length:
        raise BadData(f"There are {len(values)} {name} values for {length} rows.", "length-mismatch")


def floats(values: ArrayLike, name: str, length: int | None = None) -> FloatArray:
    """A flat copy, which the caller can no longer change."""
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise BadData(f"Every {name} must be a number.", "not-a-number") from None
    check_length(column, name, length)
    return column


def non_negative_column(values: ArrayLike, name: str, length: int | None = None) -> FloatArray:
    column = floats(values, name, length)
    if len(column) and not (column.min() >= 0 and column.max() < math.inf):
        refuse_rows(~np.isfinite(column), f"Every {name} must be a finite number.", "not-a-number")
        refuse_rows(column < 0, f"No {name} can be negative.", "negative")
    return column


def count_column(values: ArrayLike | None, length: int) -> FloatArray:
    if values is None:
        return np.ones(length)
    count = floats(values, "count", length)
    refuse_rows(~(count > 0) | (count != np.floor(count)), "A count must be a whole number above 0.", "bad-count")
    refuse_rows(count > MAX_COUNT, f"A count cannot exceed {MAX_COUNT:,.0f}.", "past-limit")
    return count


def non_negative(value: float, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise BadData(f"The {name} must be a finite number.", "not-a-number")
    if number < 0:
        raise BadData(f"The {name} cannot be negative.", "negative")
    return number


def positive(value: float, name: str) -> float:
    number = non_negative(value, name)
    if number == 0:
        raise BadData(f"The {name} must be above 0.", "not-positive")
    return number


def fraction(value: float, name: str) -> float:
    number = non_negative(value, name)
    if not 0 < number < 1:
        raise BadData(f"The {name} must lie strictly between 0 and 1.", "bad-probability")
    return number
