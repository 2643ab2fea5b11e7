"""Validates the engine's input and converts it to numbers."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import BadData

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
# A large array, which may be in single precision for speed.
Grid = NDArray[Any]

MAX_COUNT = 1e9


def refuse_rows(at_fault: BoolArray, message: str, code: str, **words: str | float) -> None:
    if at_fault.any():
        raise BadData(message, code, row=int(at_fault.argmax()), **words)


def check_length(values: NDArray[Any], name: str, length: int | None) -> None:
    if values.ndim != 1:
        raise BadData("The %(quantity)s values must be a flat list.", "not-a-list", quantity=name)
    if length is not None and len(values) != length:
        raise BadData(
            "There are %(count)s %(quantity)s values for %(rows)s rows.",
            "length-mismatch",
            count=len(values),
            quantity=name,
            rows=length,
        )


def floats(values: ArrayLike, name: str, length: int | None = None) -> FloatArray:
    """A flat copy, which the caller can no longer change."""
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise BadData("Every %(quantity)s must be a number.", "not-a-number", quantity=name) from None
    check_length(column, name, length)
    return column


def non_negative_column(values: ArrayLike, name: str, length: int | None = None) -> FloatArray:
    column = floats(values, name, length)
    if len(column) and not (column.min() >= 0 and column.max() < math.inf):
        refuse_rows(~np.isfinite(column), "Every %(quantity)s must be a finite number.", "not-a-number", quantity=name)
        refuse_rows(column < 0, "No %(quantity)s can be negative.", "negative", quantity=name)
    return column


def count_column(values: ArrayLike | None, length: int) -> FloatArray:
    if values is None:
        return np.ones(length)
    count = floats(values, "count", length)
    refuse_rows(~(count > 0) | (count != np.floor(count)), "A count must be a whole number above 0.", "bad-count")
    refuse_rows(count > MAX_COUNT, "A count cannot exceed %(most)s.", "past-limit", most=MAX_COUNT)
    return count


def non_negative(value: float, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise BadData("The %(quantity)s must be a finite number.", "not-a-number", quantity=name)
    if number < 0:
        raise BadData("The %(quantity)s cannot be negative.", "negative", quantity=name)
    return number


def positive(value: float, name: str) -> float:
    number = non_negative(value, name)
    if number == 0:
        raise BadData("The %(quantity)s must be above 0.", "not-positive", quantity=name)
    return number


def fraction(value: float, name: str) -> float:
    number = non_negative(value, name)
    if not 0 < number < 1:
        raise BadData("The %(quantity)s must lie strictly between 0 and 1.", "bad-probability", quantity=name)
    return number
