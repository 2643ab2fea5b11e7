"""The units of a part that has no demand yet: those recorded as fitted, and those that parts lists imply."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count, Exists, OuterRef, Q, Sum

from equipment.models import HOURS, Criticality, Equipment
from equipment.operation import MachineOperation, to_hours
from equipment.operation import load as load_operations
from equipment.services.registry import LIFE_FIELDS
from inventory.models import Installation, ListedPart
from reliability import engine
from reliability.assessments.lives import Rows
from reliability.assessments.populations import FITTED, Population
from reliability.models import Assumptions


class Unfailed(NamedTuple):
    units_listed: int
    # Where a planner has assumed a mean life: that life, what running has made of it, and rows of FITTED in hours.
    mean_life: float | None = None
    life: engine.AssumedLife | None = None
    units: Rows = np.empty(0, FITTED)


def running_machines(now: datetime) -> Any:
    return Equipment.objects.exclude(retired_at__lte=now).order_by()


def on_critical_machine(now: datetime, among: Any = None) -> Q:
    """Whether the outer query's `part` is fitted to, or listed for, a running machine of high criticality.

    `among` is a subquery of all the outer parts. It spares the database the others' installations.
    """
    critical = running_machines(now).filter(criticality=Criticality.HIGH)
    fitted = Installation.objects.filter(part=OuterRef("part"), removed_at=None, equipment__in=critical)
    listed = ListedPart.objects.filter(
        part=OuterRef("part"), quantity__gt=0, equipment_type__in=critical.values("equipment_type")
    )
    if among is not None:
        fitted, listed = fitted.filter(part__in=among), listed.filter(part__in=among)
    return Q(Exists(fitted)) | Q(Exists(listed))


class PartsLists:
    """The running machines whose types list some parts. Histories are read only for the parts in `assumed_ids`."""

    def __init__(self, part_ids: Collection[int], assumed_ids: Collection[int], now: datetime) -> None:
        lines = ListedPart.objects.filter(part__in=part_ids, quantity__gt=0).order_by()
        self.quantities: dict[int, dict[int, int]] = defaultdict(dict)
        for part, kind, quantity in lines.values_list("part", "equipment_type").annotate(Sum("quantity")):
            self.quantities[part][kind] = math.ceil(round(quantity, 3))
        machines = running_machines(now).filter(equipment_type__in=lines.values("equipment_type"))
        self.fleet_sizes = Counter(dict(machines.values_list("equipment_type").annotate(Count("pk"))))
        wanted = machines.filter(equipment_type__in={kind for pk in assumed_ids for kind in self.quantities[pk]})
        self.fleets: dict[int, list[MachineOperation]] = defaultdict(list)
        for operation in load_operations(wanted.only(*LIFE_FIELDS), now).values():
            self.fleets[operation.machine.equipment_type_id].append(operation.in_hours)

    def unfailed(self, population: Population, units: Rows, stated: Assumptions | None) -> Unfailed:
        """The units of a part's population, of which `units` are recorded as fitted, with those on its lists."""
        quantities = self.quantities[population.members["part_id"]]
        fitted = {h.operation.machine: sum(count for *_unit, count in h.running()) for h in population.histories}
        listed = sum(quantity * self.fleet_sizes[kind] for kind, quantity in quantities.items())
        listed -= sum(min(count, quantities.get(machine.equipment_type_id, 0)) for machine, count in fitted.items())
        if not (stated and stated.mean_life):
            return Unfailed(max(listed, 0))
        running, units = _in_hours(population, units)
        implied = []
        for kind, quantity in quantities.items():
            for operation in self.fleets[kind]:
                if (count := quantity - fitted.get(operation.machine, 0)) > 0:
                    # A unit that nobody recorded is taken to be as old as its machine.
                    entry = _hours_before_records(operation)
                    running.append((entry + operation.hours_run, entry, count))
                    implied.append((entry + operation.hours_run, count, operation.daily_use, np.inf))
        mean_life = float(stated.mean_life)
        life = engine.temper_life(mean_life, float(stated.shape or 1), *np.reshape(running, (-1, 3)).T)
        return Unfailed(max(listed, 0), mean_life, life, np.concatenate([units, np.array(implied, FITTED)]))


def _hours_before_records(operation: MachineOperation) -> float:
    commissioned = to_hours(operation.machine.commissioned_at)
    return float(np.fmax(operation.start - commissioned, 0)) * operation.machine.running_share


def _in_hours(population: Population, units: Rows) -> tuple[list[tuple[float, float, int]], Rows]:
    """The time, entry and count of each recorded life, and the fitted units. Other clocks convert at present use."""
    running, factors = population.undated[["time", "entry", "count"]].tolist(), []
    for history in population.histories:
        operation, lives = history.operation, history.lives
        hours = 1.0 if operation.unit == HOURS else operation.in_hours.daily_use / (operation.daily_use or np.inf)
        running += zip(hours * lives["time"], hours * lives["entry"], lives["count"], strict=True)
        factors += [hours or 1.0] * len(history.running())
    converted = units.copy()
    for name in ("age", "daily_use", "replaced_at"):
        converted[name] *= factors
    return running, converted
