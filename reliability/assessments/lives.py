"""How a machine's history and a part's installations become lives. docs/lives.md states the rules."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from equipment import rows
from equipment.operation import FAILURE, Floats, MachineOperation, Stoppages
from equipment.rows import Rows as Rows
from equipment.rows import groups_of, paired, slices_of, starts_run
from reliability.engine import LifeData

# A machine, and one of its components or None for the whole of it.
Repairable = tuple[MachineOperation, int | None]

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
# What ends a life of a repairable item: when, also on its operating clock, and some fields of that LIFE.
LIFE_END = np.dtype(
    [("item", "i8"), ("at", "f8"), ("clock", "f8"), ("is_patch", "?")]
    + [(name, LIFE[name]) for name in ("failed", "running", "excluded", "record", "mode", "downtime")],
    align=True,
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
        units = _units(self.lives.compress(self.lives["running"]))
        if self.process and not units and self.is_ageing and not self.operation.machine.is_retired:
            # The machine is down, or has only just restarted.
            is_patched = self.patched is not None and self.patched[-1:].any()
            units = [(0, float(self.lives["time"][-1]) if is_patched else 0.0, 1)]
        return [(0, self.process[1], 1)] if units and as_old and self.process else units


def _units(lives: Rows) -> list[tuple[int, float, int]]:
    return list(zip(lives["record"].tolist(), lives["time"].tolist(), lives["count"].tolist(), strict=True))


def joined(parts: Iterable[Rows]) -> Rows:
    return rows.joined(parts, LIFE)


def life_data(lives: Rows) -> LifeData:
    usable = lives.compress(lives["usable"])
    return LifeData(usable["time"], usable["failed"], usable["count"], usable["entry"])


def repair_history(operation: MachineOperation, component_id: int | None = None) -> History:
    """The lives of a machine, or of one of its components: each of its own stoppages and renewals ends one."""
    return repair_histories([(operation, component_id)])[0]


def repair_histories(items: Sequence[Repairable]) -> list[History]:
    """The `repair_history` of each item. They share each step, since one has too few rows to be worth numpy's time."""
    if not items:
        return []
    stops, first_age_is_known = _own_stoppages(items)
    ends = rows.joined([stops, _other_ends(items)], LIFE_END)
    # Stable, so that a renewal at the instant of a failure comes after it.
    ends = ends.take(paired(ends["item"], ends["at"]).argsort(kind="stable"))
    item, failed = ends["item"], ends["failed"]
    is_first = starts_run(item)
    clock = np.maximum.accumulate(paired(item, np.maximum(ends["clock"], 0))).imag.copy()
    begun, is_new = np.where(is_first, 0, np.roll(clock, 1)), is_first | ~np.roll(ends["is_patch"], 1)
    last_new = np.maximum.accumulate(np.arange(len(ends)) * is_new)

    lives = np.zeros(len(ends), LIFE)
    lives["time"], lives["entry"] = clock - begun[last_new], begun - begun[last_new]
    lives["count"], lives["equipment"] = 1, np.array([operation.machine.pk for operation, _ in items])[item]
    lives["ended"] = ends["at"]
    for name in ("failed", "record", "running", "excluded", "mode", "downtime"):
        lives[name] = ends[name]
    # An unknown age stays unknown until the first renewal.
    lives["usable"] = (clock > begun) & ~ends["excluded"] & (first_age_is_known[item] | ~is_first[last_new])

    is_kept = failed | (clock > begun)
    lives, patched = lives.compress(is_kept), ends["is_patch"][is_kept]
    failure_clock, last_clock = clock[failed], clock[np.roll(is_first, -1)].tolist()
    spans = zip(
        items, slices_of(item[is_kept], len(items)), slices_of(item[failed], len(items)), last_clock, strict=True
    )
    return [
        History(
            operation,
            lives[own],
            operation.is_ageing,
            (failure_clock[failures], end),
            operation.hours_run,
            patched[own],
        )
        for (operation, _component), own, failures, end in spans
    ]


def _own_stoppages(items: Sequence[Repairable]) -> tuple[Rows, NDArray[np.bool_]]:
    """A LIFE_END for each stoppage in which an item failed, and whether each item's age is known at its start."""
    selections = [
        np.arange(len(operation.failures)) if pk is None else (operation.failures["component"] == pk).nonzero()[0]
        for operation, pk in items
    ]
    operations = {id(operation): operation for operation, _component in items}
    machines = operations.values()
    offsets = dict(zip(operations, accumulate((len(o.failures) for o in machines), initial=0), strict=False))
    item = groups_of(selections)
    # These index the failures of all the machines, one machine after another.
    selected = np.concatenate(selections) + np.array([offsets[id(operation)] for operation, _ in items])[item]
    place = np.concatenate([o.stoppages.of_failure for o in machines])[selected]
    firsts = np.flatnonzero(starts_run(item) | starts_run(place))
    failures = rows.joined((o.failures for o in machines), FAILURE).take(selected[firsts])
    offsets = dict(zip(operations, accumulate((len(o.stoppages.start) for o in machines), initial=0), strict=False))
    sizes, item, place = np.bincount(item, minlength=len(items)), item[firsts], place[firsts]
    stoppage = place + np.array([offsets[id(operation)] for operation, _ in items])[item]

    stops = np.zeros(len(firsts), LIFE_END)
    stops["item"], stops["failed"], stops["record"] = item, True, failures["id"]
    stops["mode"], stops["excluded"] = failures["mode"], failures["excluded"]
    stops["at"] = np.concatenate([o.stoppages.start for o in machines])[stoppage]
    stops["clock"] = np.concatenate([o.clock_at_stoppages for o in machines])[stoppage]
    # A stoppage renews nothing only if none of its failures did.
    stops["is_patch"] = np.logical_and.reduceat(
        np.concatenate([o.repairs["is_patch"] for o in machines])[selected], firsts
    )
    stops["downtime"] = np.where(failures["ongoing"], np.nan, failures["end"] - failures["start"])
    for index, own in enumerate(slices_of(item, len(items))):
        operation, component_id = items[index]
        if component_id is None:
            stops["downtime"][own] = operation.stoppages.downtime
        elif own.stop - own.start < sizes[index]:
            own_failures = operation.failures.take(selections[index])
            stops["downtime"][own] = component_downtimes(own_failures, firsts[own] - firsts[own.start])

    # Without a stated start, observation begins after the first stoppage, which renewed only what failed in it.
    opens = (place == 0) & ~np.array([operation.has_known_start for operation, _ in items])[item]
    first_age_is_known = np.array([operation.starts_new for operation, _ in items])
    first_age_is_known[item[opens & ~stops["is_patch"]]] = True
    return stops.compress(~opens), first_age_is_known


def _other_ends(items: Sequence[Repairable]) -> Rows:
    """A LIFE_END for each renewal of an item, and one for its end of observation."""
    found = []
    for index, (operation, component_id) in enumerate(items):
        if operation.work and len(renewed := operation.renewals(component_id)):
            clocks = zip(renewed.tolist(), operation.clock(renewed).tolist(), strict=True)
            found += [(index, at, clock, False) for at, clock in clocks if clock >= 0]
        found.append(
            (index, operation.end, operation.clock_at_end, operation.is_ageing and not operation.machine.is_retired)
        )
    ends = np.zeros(len(found), LIFE_END)
    ends["item"], ends["at"], ends["clock"], ends["running"] = zip(*found, strict=True)
    ends["downtime"] = np.nan
    return ends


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
    clock = operation.clock(
        np.concatenate([installations["fitted"], ended, [_watched_since(operation, installations)]])
    )
    at_fitting, at_end = clock[:-1].reshape(2, -1)
    derived = np.maximum(at_end - at_fitting, 0)
    unwatched = np.minimum(np.maximum(clock[-1] - at_fitting, 0), derived)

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
