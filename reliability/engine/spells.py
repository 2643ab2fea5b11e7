"""Spells of operation: what advice learns from."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import BoolArray, FloatArray, IntArray, check_length, non_negative_column


@dataclass(frozen=True, eq=False)
class Spells:
    """Each is a stretch of one unit's operation, from a repair, a renewal or the start of the records to the next."""

    # The unit's age at its beginning, its length, and whether a failure ended it.
    entry: FloatArray
    length: FloatArray
    failed: BoolArray
    count: FloatArray
    # It began at a repair, so a repeat visit may end it.
    follows_failure: BoolArray
    # It began at an unknown age, in a long history of renewals. `entry` is then 0.
    is_residual: BoolArray
    # Its failure was repaired with no renewal.
    is_patched: BoolArray
    # Its age at the beginning if no repair at all has renewed the unit.
    entry_as_old: FloatArray
    # When the unit was fitted, on any calendar. NaN where unknown.
    fitted_at: FloatArray
    # Any whole numbers. Mode 0 is not recorded.
    machine: IntArray
    site: IntArray
    mode: IntArray

    @classmethod
    def of(cls, length: ArrayLike, failed: ArrayLike, **columns: ArrayLike) -> "Spells":
        """A column that is not given is zero or false, but `count` is 1 and `fitted_at` unknown."""
        lengths = non_negative_column(length, "time")
        given: dict[str, Any] = {"length": lengths, "failed": failed, "count": 1, "fitted_at": np.nan, **columns}
        kinds: dict[Any, type] = {BoolArray: bool, IntArray: np.int64, FloatArray: np.float64}
        made: dict[str, Any] = {
            field.name: np.asarray(given.pop(field.name, 0), kinds[field.type]) for field in fields(cls)
        }
        if given:
            raise TypeError(f"Spells have no column {min(given)!r}.")
        for column in made.values():
            check_length(np.atleast_1d(column), "time", len(lengths) if column.ndim else None)
        for name in ("entry", "entry_as_old", "count"):
            non_negative_column(np.atleast_1d(made[name]), "count" if name == "count" else "age")
        return cls(**{name: column if column.ndim else np.full(len(lengths), column) for name, column in made.items()})

    def __len__(self) -> int:
        return len(self.length)

    def __getitem__(self, rows: Any) -> "Spells":
        return Spells(*[getattr(self, name)[rows] for name in self.__dataclass_fields__])

    @cached_property
    def failures(self) -> float:
        return float(self.count @ self.failed)

    @cached_property
    def exposure(self) -> float:
        return float(self.count @ self.length)

    @cached_property
    def end(self) -> FloatArray:
        return self.entry + self.length

    @property
    def known(self) -> "Spells":
        """Those of known age."""
        return self[~self.is_residual] if self.is_residual.any() else self

    def after(self, skipped: FloatArray) -> "Spells":
        """What is left of each spell without its first `skipped`."""
        later = replace(
            self, entry=self.entry + skipped, entry_as_old=self.entry_as_old + skipped, length=self.length - skipped
        )
        return later[later.length > 0]

    def as_old(self) -> "Spells":
        return replace(self, entry=self.entry_as_old, is_residual=np.zeros(len(self), bool))
