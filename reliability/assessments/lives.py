"""How a machine's history and a part's installations become lives. docs/lives.md states the rules."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from equipment.operation import Floats, MachineOperation, Stoppages
from reliability.engine import LifeData

Rows = NDArray[np.void]

LIFE = np.dtype(
    [
        ("time", "<f8"),
        ("entry", "<f8"),
        ("failed", "?"),
        ("count", "<i4"),
        # False where the age at which it began is unknown, where it failed at age zero, or where it is excluded.
        ("usable", "?"),
        ("equipment", "<i8"),
        # The failure that ended it, the installation that it is, an undated life's id negated, or 0; and when it ended.
        ("record", "<i8"),
        ("ended", "<f8"),
        ("running", "?"),
        ("excluded", "?"),
        # Of the failure that ended it: 0 and NaN where unknown.
        ("mode", "<i8"),
        ("downtime", "<f8"),
    ]
)
INSTALLATION = np.dtype(
    [
        ("id", "i8"),
        ("fitted", "f8"),
        ("removed", "f8"),
        ("failed", "?"),
        ("count", "i4"),
        ("hours", "f8"),
        ("supplier", "i8"),
        ("excluded", "?"),
    ]
)


@dataclass(frozen=True)
class History:
    """One machine's lives and failure times within a population."""

    operation: MachineOperation
    lives: Rows
    is_ageing: bool
    # For a repairable item: its failures and its end of observation, on its operating clock.
    process: tuple[Floats, float] | None = None
    # For a repairable item: its operating time in hours, whatever its clock counts.
    hours_run: float = 0.0
    # For a repairable item, for each life: whether the failure that ended it was only patched.
    patched: NDArray[np.bool_] | None = None
    # For a part, for each life: when it was fitted.
    fitted: Floats | None = None

    @property
    def downtimes(self) -> Floats:
        return self.lives["downtime"][~np.isnan(self.lives["downtime"])]

    def running(self, *, as_old: bool = False) -> list[tuple[int, float, int]]:
        """The installation, age and count of each unit in service. `as_old` takes repairs to have renewed nothing."""
        units = self.lives[self.lives["running"]][["record", "time", "count"]].tolist()
        if self.process and not units and self.is_ageing and not self.operation.machine.is_retired:
            # The machine is down, or has only just restarted.
            is_patched = self.patched is not None and self.patched[-1:].any()
            units = [(0, float(self.lives["time"][-1]) if is_patched else 0.0, 1)]
        return [(0, self.process[1], 1)] if units and as_old and self.process else units


def joined(parts: Iterable[Rows]) -> Rows:
    """Concatenate lives through their bytes, because numpy would compare the fields of every pair of parts."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), LIFE)


def life_data(lives: Rows) -> LifeData:
    return LifeData(*(lives[name][lives["usable"]] for name in ("time", "failed", "count", "entry")))


def repair_history(operation: MachineOperation, component_id: int | None = None) -> History:
    """The lives of a machine, or of one of its components: each of its own stoppages and renewals ends one."""
    failures, stoppages = operation.failures, operation.stoppages
    is_selected = np.ones(len(failures), bool) if component_id is None else failures["component"] == component_id
    selected = failures if component_id is None else failures[is_selected]
    index, first_failure = np.unique(stoppages.of_failure[is_selected], return_index=True)
    downtimes = stoppages.downtime if component_id is None else component_downtimes(selected, first_failure)
    firsts, first_age_is_known = selected[first_failure], operation.starts_new
    patches = _patched_stoppages(operation.repairs["is_patch"][is_selected], first_failure)
    if not operation.has_known_start:
        # Observation begins after the machine's first stoppage, which renewed only what failed in it.
        first_age_is_known, counted = 0 in index[:1] and not patches[0], index > 0
        index, firsts, downtimes, patches = index[counted], firsts[counted], downtimes[counted], patches[counted]

    renewed = operation.renewals(component_id)
    if len(renewed):
        renewed = renewed[operation.clock(renewed) >= 0]
    lives = np.zeros(len(index) + len(renewed) + 1, LIFE)
    lives["ended"] = np.concatenate([stoppages.start[index], renewed, [operation.end]])
    lives["downtime"], lives["running"][-1] = np.nan, operation.is_ageing and not operation.machine.is_retired
    failed = lives[: len(index)]
    failed["failed"], failed["record"], failed["downtime"] = True, firsts["id"], downtimes
    failed["mode"], failed["excluded"] = firsts["mode"], firsts["excluded"]
    patched = np.concatenate([patches, np.zeros(len(renewed) + 1, bool)])
    if len(renewed):
        # Stable, so that a renewal at the instant of a failure comes after it.
        order = np.argsort(lives["ended"], kind="stable")
        lives, patched = lives[order], patched[order]
    clock = np.maximum.accumulate(np.maximum(operation.clock(lives["ended"]), 0))
    begun, is_new = np.concatenate([[0], clock[:-1]]), np.concatenate([[True], ~patched[:-1]])
    new_at = np.maximum.accumulate(begun * is_new)
    lives["time"], lives["entry"] = clock - new_at, begun - new_at
    lives["count"], lives["equipment"] = 1, operation.machine.pk
    # An unknown age stays unknown until the first renewal.
    lives["usable"] = (clock > begun) & ~lives["excluded"] & (first_age_is_known | (np.cumsum(is_new) > 1))
    is_kept = lives["failed"] | (clock > begun)
    process = clock[lives["failed"]], float(clock[-1])
    if not is_kept.all():
        lives, patched = lives[is_kept], patched[is_kept]
    return History(operation, lives, operation.is_ageing, process, operation.hours_run, patched)


def _patched_stoppages(is_patch: NDArray[np.bool_], first_of_stoppage: NDArray[np.intp]) -> NDArray[np.bool_]:
    """A stoppage renews nothing only if none of its failures did."""
    return np.logical_and.reduceat(is_patch, first_of_stoppage) if len(is_patch) else is_patch


def component_downtimes(failures: Rows, first_of_stoppage: NDArray[np.intp]) -> Floats:
    """How long a component's own failures kept the machine down, in each stoppage that it had a part in."""
    if len(failures) == len(first_of_stoppage):
        return np.where(failures["ongoing"], np.nan, failures["end"] - failures["start"])
    spells = Stoppages.merge(failures)
    first_spell = spells.of_failure[first_of_stoppage]
    total = np.add.reduceat(np.nan_to_num(spells.downtime), first_spell)
    is_known = np.logical_or.reduceat(~np.isnan(spells.downtime), first_spell)
    return np.where(is_known & np.isfinite(np.maximum.reduceat(spells.end, first_spell)), total, np.nan)


def installation_lives(operation: MachineOperation, installations: Rows) -> Rows:
    """One life for each installation of a part on a machine, in the same order."""
    ended = np.where(np.isnan(installations["removed"]), operation.end, installations["removed"])
    at_fitting = operation.clock(installations["fitted"])
    derived = np.maximum(operation.clock(ended) - at_fitting, 0)
    unwatched = np.clip(operation.clock(_watched_since(operation, installations)) - at_fitting, 0, derived)

    lives = np.zeros(len(installations), LIFE)
    lives["time"] = np.where(np.isnan(installations["hours"]), derived, installations["hours"])
    lives["entry"] = lives["time"] * np.divide(unwatched, derived, out=np.zeros_like(derived), where=derived > 0)
    lives["failed"], lives["count"] = installations["failed"], installations["count"]
    lives["excluded"], lives["downtime"] = installations["excluded"], np.nan
    lives["usable"] = (lives["time"] > 0) & ~lives["excluded"]
    lives["running"] = np.isnan(installations["removed"]) & (not operation.machine.is_retired)
    lives["equipment"], lives["record"], lives["ended"] = operation.machine.pk, installations["id"], ended
    return lives


def undated_lives(rows: Sequence[tuple[int, float, float, bool, int]]) -> Rows:
    """Lives with no machine or dates, from rows of id, time, entry, failed and count."""
    lives = np.zeros(len(rows), LIFE)
    if rows:
        lives["record"], lives["time"], lives["entry"], lives["failed"], lives["count"] = zip(*rows, strict=True)
    lives["record"] *= -1
    lives["usable"], lives["ended"], lives["downtime"] = True, np.nan, np.nan
    return lives


def _watched_since(operation: MachineOperation, installations: Rows) -> float:
    """When observation of a part began. A life that ended before the machine's start moves it further back."""
    if not operation.has_known_start:
        return float(installations["fitted"].min())
    earlier = installations["fitted"][installations["removed"] <= operation.start]
    return float(earlier.min(initial=operation.start))
