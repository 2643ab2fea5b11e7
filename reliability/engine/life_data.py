"""Observed lives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import BoolArray, FloatArray, check_length, count_column, floats, non_negative_column, refuse_rows


@dataclass(frozen=True, eq=False, init=False)
class LifeData:
    """A row is `count` units, watched from age `entry` to age `time`, where they failed or were suspended.

    A failure whose `upper` lies above its `time` happened between the two. With time 0 it is left-censored.
    """

    time: FloatArray
    failed: BoolArray
    count: FloatArray
    entry: FloatArray
    upper: FloatArray

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        times = non_negative_column(time, "time")
        flags = _flags(failed, len(times))
        uppers = times
        if upper is not None:
            uppers = non_negative_column(upper, "upper limit", len(times))
            refuse_rows(uppers < times, "An upper limit cannot lie below its time.", "bad-range")
            refuse_rows(~flags & (uppers > times), "Only a failure has an upper limit.", "bad-range")
        if np.count_nonzero(uppers) < len(times):
            refuse_rows(flags & (uppers == 0), "A failure cannot happen at time 0.", "failure-at-zero")
        if entry is None:
            entries = np.zeros(len(times))
        else:
            entries = non_negative_column(entry, "entry age", len(times))
            refuse_rows(entries > times, "A life cannot enter observation after it ends.", "entry-after-time")
        columns = {"time": times, "failed": flags, "count": count_column(count, len(times)), "entry": entries}
        for name, column in columns.items():
            column.setflags(write=False)
            object.__setattr__(self, name, column)
        uppers.setflags(write=False)
        object.__setattr__(self, "upper", uppers)

    @classmethod
    def pooled(cls, groups: Sequence["LifeData"]) -> "LifeData":
        names = ("time", "failed", "count", "entry", "upper")
        return cls(*(np.concatenate([getattr(group, name) for group in groups]) for name in names))

    def between(self, rows: slice) -> "LifeData":
        """A run of the rows, which need no second check."""
        part = object.__new__(LifeData)
        vars(part).update((name, column[rows]) for name, column in vars(self).items())
        return part

    def shifted(self, age: float) -> "LifeData":
        """The same lives, counted from an age below the first failure."""
        time, entry, upper = (np.maximum(column - age, 0) for column in (self.time, self.entry, self.upper))
        return LifeData(time, self.failed, self.count, entry, upper)

    @property
    def is_interval(self) -> BoolArray:
        return self.upper > self.time

    @property
    def failures(self) -> int:
        return int(self.count @ self.failed)

    @property
    def suspensions(self) -> int:
        return int(self.count.sum()) - self.failures

    @property
    def truncated(self) -> bool:
        """Whether any unit was already in service when its observation began."""
        return bool(self.entry.any())


def _flags(values: ArrayLike, length: int) -> BoolArray:
    if isinstance(values, np.ndarray) and values.dtype == np.bool_:
        check_length(values, "failed flag", length)
        return values.copy()
    numbers = floats(values, "failed flag", length)
    refuse_rows((numbers != 0) & (numbers != 1), "A failed flag must be true or false.", "bad-flag")
    return numbers == 1
