"""A population's downtime as repair and waiting. Failures of one stoppage share its length."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from equipment.operation import FAILURE, Floats, MachineOperation
from equipment.rows import Rows, groups_of, joined, paired, starts_run
from workorders.downtime import splits

# The columns of every array here. NaN is unknown.
SPLIT_FIGURES = ("repair", "waiting_for_parts", "waiting_for_people")


@dataclass(frozen=True)
class SplitTotals:
    """Hours of the known downtimes. A part is None if no record tells it."""

    downtime: float | None = None
    repair: float | None = None
    waiting_for_people: float | None = None
    waiting_for_parts: float | None = None
    unexplained: float | None = None

    @classmethod
    def of(cls, downtime: float, rows: Floats) -> Self:
        return cls.from_sums(downtime, known_sums(rows).tolist())

    @classmethod
    def from_sums(cls, downtime: float, sums: Sequence[float]) -> Self:
        if not downtime:
            return cls()
        known = {
            name: round(hours, 3) for name, hours in zip(SPLIT_FIGURES, sums, strict=True) if not math.isnan(hours)
        }
        return cls(round(downtime, 3), **known, unexplained=max(round(downtime - sum(known.values()), 3), 0.0))

    @property
    def is_known(self) -> bool:
        return any(getattr(self, name) is not None for name in SPLIT_FIGURES)


def known_sums(rows: Floats) -> Floats:
    """The sum of each column, or NaN where none of it is known."""
    return np.where(np.isnan(rows).all(axis=0), np.nan, np.nansum(rows, axis=0))


def sums_by(group: np.ndarray, rows: Floats, count: int) -> Floats:
    """`known_sums` for each of `count` groups."""
    width, is_known = rows.shape[1], ~np.isnan(rows)
    cells = (group[:, None] * width + np.arange(width))[is_known]
    sums, known = np.bincount(cells, rows[is_known], count * width), np.bincount(cells, minlength=count * width)
    return np.where(known > 0, sums, np.nan).reshape(count, width)


class StoppageSplits:
    """The hours of each stoppage, under the id of the failure by which a life knows it."""

    def __init__(self) -> None:
        # The ids of the first failure of each stoppage, or of each component in each, and the sums of their hours.
        self._read: dict[bool, list[tuple[np.ndarray, Floats]]] = {False: [], True: []}

    def read(self, operations: Mapping[int, MachineOperation]) -> None:
        machines = list(operations.values())
        failures = joined((operation.failures for operation in machines), FAILURE)
        if not len(failures):
            return
        repair, people, parts = splits.of_operations(machines).T
        hours = np.column_stack([repair, parts, people])
        places = [operation.stoppages.of_failure for operation in machines]
        stoppage = np.cumsum(starts_run(groups_of(places)) | starts_run(np.concatenate(places)))
        for of_component, key in ((False, stoppage), (True, paired(stoppage, failures["component"]))):
            _keys, first, group = np.unique(key, return_index=True, return_inverse=True)
            self._read[of_component].append((failures["id"][first], sums_by(group, hours, len(first))))

    @cached_property
    def _tables(self) -> dict[bool, tuple[np.ndarray, Floats]]:
        tables = {}
        for of_component, parts in self._read.items():
            ids, hours = map(np.concatenate, zip(*parts, strict=True))
            order = ids.argsort()
            tables[of_component] = ids[order], hours.take(order, axis=0)
        return tables

    def of(self, lives: Rows, *, of_component: bool) -> Floats:
        """A row for each life, which never exceeds the downtime that followed it. Repair is served first."""
        if not self._read[of_component]:
            return np.full((len(lives), len(SPLIT_FIGURES)), np.nan)
        ids, table = self._tables[of_component]
        place = np.minimum(np.searchsorted(ids, lives["record"]), len(ids) - 1)
        rows, claimed, given = table.take(place, axis=0), np.zeros(len(lives)), np.zeros(len(lives))
        rows[(ids[place] != lives["record"]) | ~lives["failed"]] = np.nan
        for column in rows.T:
            claimed += np.fmax(column, 0)
            reached = np.fmin(claimed, lives["downtime"])
            np.copyto(column, reached - given, where=~np.isnan(column))
            given = reached
        return rows


def stored_months(blob: bytes) -> Floats:
    return np.frombuffer(blob, "<f4").reshape(-1, len(SPLIT_FIGURES)).astype(float)
