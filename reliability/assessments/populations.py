"""Loads the records of some subjects once, and groups their lives into populations."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from django.db.models import BigIntegerField, BooleanField, ExpressionWrapper, Max, Q
from django.db.models.functions import Coalesce

from cmms.core.batches import in_batches
from equipment.instants import InHours
from equipment.models import HOURS, Equipment, EquipmentType
from equipment.operation import Floats, MachineOperation
from equipment.operation import load as load_operations
from equipment.rows import narrowed, raw_array, starts_run
from equipment.services.registry import LIFE_FIELDS
from inventory.models import Installation, Part, RemovalReason
from reliability.assessments.lives import (
    INSTALLATION,
    LIFE,
    History,
    Repairable,
    Rows,
    installation_lives,
    joined,
    repair_histories,
    undated_lives,
)
from reliability.assessments.moved_units import Carried, load_moved, with_moves_joined
from reliability.assessments.splits import StoppageSplits
from reliability.keys import PopulationKey, SubjectKind, suffix
from reliability.models import RecordedLife, Scope

READ_AT_ONCE, HISTORIES_AT_ONCE = 150, 400


class Measure(NamedTuple):
    """The unit in which a population's lives are counted."""

    unit: str = HOURS
    # The records come in several units. All are then counted in hours, which every machine has.
    is_mixed: bool = False

    @classmethod
    def shared_by(cls, units: set[str]) -> "Measure":
        return cls(min(units)) if len(units) == 1 else cls(HOURS, is_mixed=bool(units))

    def applied_to(self, history: MachineOperation) -> MachineOperation:
        return history.in_hours if self.is_mixed else history


# The units of a part that are in service now.
FITTED = np.dtype([("age", "f8"), ("count", "i8"), ("daily_use", "f8"), ("replaced_at", "f8")])


@dataclass(frozen=True)
class Population:
    subject: str
    scope: Scope
    # The records that define it, as values for the assessment's fields.
    members: dict[str, int]
    histories: list[History]
    measure: Measure
    # The part of its key that distinguishes it from the other populations of its subject.
    suffix: str = ""
    undated: Rows = field(default_factory=lambda: np.empty(0, LIFE))
    splits: StoppageSplits = field(default_factory=StoppageSplits)

    @property
    def key(self) -> PopulationKey:
        return PopulationKey(self.subject + self.suffix)

    @cached_property
    def lives(self) -> Rows:
        return joined([self.undated, *(history.lives for history in self.histories)])

    def split_of(self, lives: Rows) -> Floats:
        """The hours of repair and of waiting after each of these lives."""
        return self.splits.of(lives, of_component=self.scope == Scope.COMPONENT)

    def fitted_units(self, replacement_ages: Mapping[int, float]) -> Rows:
        """The units in service. `replacement_ages` holds, by machine, the age at which a plan replaces the part."""
        rows = [
            (age, count, history.operation.daily_use, replacement_ages.get(history.operation.machine.pk, np.inf))
            for history in self.histories
            for _record, age, count in history.running()
        ]
        return np.array(rows, FITTED)


class Records:
    def __init__(self, subjects: Collection[str], now: datetime, give_way: Callable[[], None] = lambda: None) -> None:
        self.machine_ids, type_ids = SubjectKind.EQUIPMENT.ids_among(subjects), SubjectKind.TYPE.ids_among(subjects)
        self.types = list(EquipmentType.objects.filter(pk__in=type_ids).prefetch_related("components"))
        self.parts = list(Part.objects.filter(pk__in=SubjectKind.PART.ids_among(subjects)))
        self.installations = _load_installations(self.parts)
        self.undated = _load_undated(self.parts)
        self.moved = load_moved(self.parts)
        fleets = Equipment.objects.filter(equipment_type__in=type_ids).order_by().values_list("pk", flat=True)
        wanted = self.machine_ids.union(fleets, *self.installations.values())
        self.operations: dict[int, MachineOperation] = {}
        self.splits = StoppageSplits()
        for ids in in_batches(sorted(wanted), READ_AT_ONCE):
            give_way()
            batch = list(Equipment.objects.filter(pk__in=ids).only(*LIFE_FIELDS).order_by("pk"))
            operations = load_operations(batch, now, _last_installation_dates(batch))
            self.operations |= operations
            self.splits.read(operations)

    def populations(self) -> Iterator[Population]:
        by_type = defaultdict(list)
        for operation in self.operations.values():
            by_type[operation.machine.equipment_type_id].append(operation)
        machines = [operation for pk, operation in self.operations.items() if pk in self.machine_ids]
        measures = {kind.pk: Measure.shared_by({o.unit for o in by_type[kind.pk]}) for kind in self.types}
        fleets = {pk: [measure.applied_to(o) for o in by_type[pk]] for pk, measure in measures.items()}
        scopes = [(kind.pk, pk) for kind in self.types for pk in (None, *(c.pk for c in kind.components.all()))]
        items: list[Repairable] = [(operation, None) for operation in machines]
        items += [(operation, component_id) for pk, component_id in scopes for operation in fleets[pk]]
        histories = _histories(items)
        for operation in machines:
            machine, measure = operation.machine, Measure(operation.unit)
            subject = SubjectKind.EQUIPMENT.of(machine.pk)
            members = {"equipment_id": machine.pk, "equipment_type_id": machine.equipment_type_id}
            yield Population(subject, Scope.EQUIPMENT, members, [next(histories)], measure, splits=self.splits)
        for pk, component_id in scopes:
            yield Population(
                SubjectKind.TYPE.of(pk),
                Scope.COMPONENT if component_id else Scope.TYPE,
                {"equipment_type_id": pk} | ({"component_id": component_id} if component_id else {}),
                list(islice(histories, len(fleets[pk]))),
                measures[pk],
                suffix(component_id=component_id),
                splits=self.splits,
            )
        for part in self.parts:
            yield from self._part_populations(part)

    def _part_populations(self, part: Part) -> Iterator[Population]:
        pooled, by_supplier = [], defaultdict(list)
        measure = self._part_measure(part)
        for operation, installations, lives in self._part_lives(part, measure):
            is_ageing = operation.is_ageing and bool(np.isnan(installations["removed"]).any())
            pooled.append(History(operation, lives, is_ageing, fitted=installations["fitted"]))
            for supplier_id in set(installations["supplier"].tolist()) - {0}:
                by_supplier[supplier_id].append(
                    History(operation, lives.compress(installations["supplier"] == supplier_id), is_ageing)
                )
        subject, undated = SubjectKind.PART.of(part.pk), self.undated[part.pk]
        every = undated_lives([row for rows in undated.values() for row in rows])
        yield Population(subject, Scope.PART, {"part_id": part.pk}, pooled, measure, undated=every)
        for pk in sorted((by_supplier.keys() | undated.keys()) - {0}):
            members, undated_rows = {"part_id": part.pk, "supplier_id": pk}, undated_lives(undated.get(pk, ()))
            yield Population(
                subject, Scope.SUPPLIER, members, by_supplier[pk], measure, suffix(supplier_id=pk), undated_rows
            )

    def _part_lives(self, part: Part, measure: Measure) -> list[Carried]:
        found = []
        for carrier, installations in self._carriers(part):
            operation = measure.applied_to(carrier)
            found.append(Carried(operation, installations.copy(), installation_lives(operation, installations)))
        return with_moves_joined(found, self.moved[part.pk])

    def _part_measure(self, part: Part) -> Measure:
        units = {HOURS} if self.undated[part.pk] else set()
        for operation, installations in self._carriers(part):
            states_hours = not np.isnan(installations["hours"]).all()
            units |= {operation.unit, HOURS} if states_hours else {operation.unit}
        return Measure.shared_by(units)

    def _carriers(self, part: Part) -> Iterator[tuple[MachineOperation, Rows]]:
        for machine_id, rows in self.installations[part.pk].items():
            # Absent if the machine was deleted between the two reads, which has marked the part again.
            if operation := self.operations.get(machine_id):
                yield operation, rows


def _histories(items: Sequence[Repairable]) -> Iterator[History]:
    """The history of each item, a few hundred at a time. A machine's serves its type too."""
    made: dict[tuple[int, int | None], History] = {}
    for batch in in_batches(items, HISTORIES_AT_ONCE):
        keys = [(id(operation), component_id) for operation, component_id in batch]
        new = {key: item for key, item in zip(keys, batch, strict=True) if key not in made}
        made.update(zip(new, repair_histories(list(new.values())), strict=True))
        yield from map(made.__getitem__, keys)


def _load_installations(parts: list[Part]) -> dict[int, dict[int, Rows]]:
    """Rows of INSTALLATION by part and machine. Both the machines and their rows are in the order of recording."""
    found: dict[int, dict[int, Rows]] = defaultdict(dict)
    for batch in in_batches(parts):
        stored = Installation.objects.filter(part__in=batch).order_by()
        columns = stored.values_list(
            "part_id",
            "equipment_id",
            "pk",
            InHours("installed_at"),
            InHours("removed_at"),
            ExpressionWrapper(Q(removal_reason=RemovalReason.FAILURE), BooleanField()),
            "quantity",
            "operating_hours",
            Coalesce("supplier_id", "serial_unit__supplier_id", 0, output_field=BigIntegerField()),
            ExpressionWrapper(~Q(exclusion_reason=""), BooleanField()),
        )
        rows = raw_array(columns, np.dtype([("part", "i8"), ("machine", "i8"), *INSTALLATION.descr]))
        rows = rows.take(np.lexsort((rows["id"], rows["machine"], rows["part"])))
        firsts = np.flatnonzero(starts_run(rows["part"]) | starts_run(rows["machine"]))
        runs = np.split(narrowed(rows, INSTALLATION), firsts)[1:]
        for (_pk, part, machine), run in sorted(
            zip(rows[["id", "part", "machine"]][firsts].tolist(), runs, strict=True)
        ):
            found[part][machine] = run
    return found


def _load_undated(parts: list[Part]) -> dict[int, dict[int, list[Any]]]:
    """Rows of undated lives, by part and supplier."""
    found: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for batch in in_batches(parts):
        stored = RecordedLife.objects.filter(part__in=batch).order_by("pk")
        for part, supplier, *row in stored.values_list("part", "supplier", "pk", "time", "entry", "failed", "count"):
            found[part][supplier or 0].append(row)
    return found


def _last_installation_dates(machines: list[Equipment]) -> dict[int, datetime]:
    latest = (
        Installation.objects.order_by()
        .values_list("equipment")
        .annotate(at=Max(Coalesce("removed_at", "installed_at")))
    )
    return {pk: at for batch in in_batches(machines) for pk, at in latest.filter(equipment__in=batch)}
