"""What a failure, a planned replacement and an inspection cost, by the plant's own records."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from cmms.core.batches import in_batches
from equipment.operation import MachineOperation, to_hours
from inventory.models import Movement, MovementKind
from reliability.assessments.lives import History, Rows
from reliability.assessments.populations import Population
from reliability.models import Assumptions
from workorders.models import WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE

# A part removed within these hours of a failure of its machine is matched to that failure.
HOURS_BEFORE, HOURS_AFTER = 1, 24


class Job(NamedTuple):
    """A completed work order that was not corrective. Its cost includes the lost production."""

    pk: int
    at: float
    cost: float
    is_inspection: bool
    renews_machine: bool
    components: frozenset[int]
    parts: frozenset[int]


class Cost(NamedTuple):
    amount: float | None
    # stated, records, or estimated from the repairs.
    origin: str = ""
    jobs: int = 0


def load_jobs(operations: dict[int, MachineOperation]) -> dict[int, list[Job]]:
    """The completed planned work that names a component or a part, or renews the machine, by machine."""
    jobs: dict[int, list[Job]] = defaultdict(list)
    for ids in in_batches(operations):
        done = WorkOrder.objects.filter(equipment__in=ids, completed_at__isnull=False).exclude(kind__in=CORRECTIVE)
        fitted = defaultdict(set)
        issues = Movement.objects.filter(equipment__in=ids, kind=MovementKind.ISSUE, fitted__isnull=False)
        for order, part in issues.exclude(order=None).order_by().values_list("order", "part"):
            fitted[order].add(part)
        inspects = Q(kind=WorkKind.INSPECTION, component__isnull=False)
        named = Q(renews__isnull=False) | Q(plan__part__isnull=False) | Q(renews_machine=True) | inspects
        columns = ("pk", "equipment", "completed_at", "cost", "kind", "renews_machine", "stopped_at", "restarted_at")
        found = done.filter(named | Q(pk__in=issues.values("order"))).order_by()
        by_order = defaultdict(list)
        for row in found.values_list(*columns, "renews", "component", "plan__part", named=True):
            by_order[row.pk].append(row)
        for pk, rows in by_order.items():
            jobs[rows[0].equipment].append(_job(rows, fitted[pk], operations[rows[0].equipment]))
    return jobs


def _job(rows: list[Any], fitted: set[int], operation: MachineOperation) -> Job:
    row, is_inspection = rows[0], rows[0].kind == WorkKind.INSPECTION
    stood = np.nan_to_num(to_hours(row.restarted_at) - to_hours(row.stopped_at))
    cost = float(row.cost) + float(stood) * float(operation.machine.downtime_cost or 0)
    components = {row.component} if is_inspection else {renewal.renews for renewal in rows}
    parts = frozenset(fitted | {row.plan__part} - {None})
    return Job(
        row.pk,
        to_hours(row.completed_at),
        cost,
        is_inspection,
        row.renews_machine,
        frozenset(components - {None}),
        parts,
    )


def matching_failures(operation: MachineOperation, instants: Any) -> Any:
    """For each instant, the index of the machine's failure that it belongs to, or -1."""
    failures = operation.failures
    if not len(failures):
        return np.full(len(instants), -1)
    last = np.searchsorted(failures["start"], instants + HOURS_BEFORE, side="right") - 1
    exact = np.minimum(np.searchsorted(failures["start"], instants), len(failures) - 1)
    last = np.where(failures["start"][exact] == instants, exact, last)
    ends = np.where(failures["ongoing"], np.inf, np.fmax(failures["end"], failures["start"]))
    return np.where((last >= 0) & (instants <= ends[last] + HOURS_AFTER), last, -1)


@dataclass(frozen=True)
class Spending:
    """The costs of one population's failures and planned work, from the instant `since`."""

    population: Population
    jobs: dict[int, list[Job]]
    assumed: Assumptions | None = None
    since: float = -np.inf

    @cached_property
    def _failures(self) -> list[tuple[History, Rows]]:
        return [(history, self._population_failures(history)) for history in self.population.histories]

    def _population_failures(self, history: History) -> Rows:
        failures, members = history.operation.failures, self.population.members
        if "part_id" in members:
            index = matching_failures(history.operation, history.lives["ended"][history.lives["failed"]])
            failures = failures[index[index >= 0]]
        elif "component_id" in members:
            failures = failures[failures["component"] == members["component_id"]]
        return failures[failures["start"] >= self.since]

    @cached_property
    def components(self) -> dict[int, int]:
        """For a part: by equipment type, the component that most of its failures there were recorded against."""
        counts: dict[int, Counter[int]] = defaultdict(Counter)
        for history, failures in self._failures:
            counts[history.operation.machine.equipment_type_id].update(failures["component"].tolist())
        return {kind: usual for kind, tally in counts.items() if tally and (usual := tally.most_common(1)[0][0])}

    @cached_property
    def repairs(self) -> Any:
        return _known(failures["cost"] for _history, failures in self._failures)

    @cached_property
    def losses(self) -> Any:
        rates = ((history.operation.machine.downtime_cost, failures) for history, failures in self._failures)
        return _known(
            float(rate) * (failures["end"] - failures["start"]) for rate, failures in rates if rate is not None
        )

    def planned(self, *, inspections: bool) -> list[float]:
        """The cost of each planned renewal or inspection. An order that renews several things is split among them."""
        members, costs = self.population.members, []
        for history in self.population.histories:
            machine = history.operation.machine
            component = members.get("component_id") or (
                "part_id" in members and self.components.get(machine.equipment_type_id)
            )
            for job in self.jobs.get(machine.pk, ()):
                is_for_population = component in job.components or members.get("part_id") in job.parts
                if members.keys().isdisjoint(("component_id", "part_id")):
                    is_for_population = job.renews_machine
                if is_for_population and job.is_inspection == inspections and job.at >= self.since and job.cost > 0:
                    costs.append(job.cost / max(len(job.components), len(job.parts), 1))
        return costs

    def _stated(self, name: str) -> Cost | None:
        amount = self.assumed and getattr(self.assumed, name)
        return Cost(float(amount), "stated") if amount else None

    @cached_property
    def preventive(self) -> Cost:
        """The cost of a planned replacement. With none on record, it is that of a repair without lost production."""
        estimate = _mean(self.repairs, "estimated") if len(self.losses) else None
        return self._stated("preventive_cost") or _mean(self.planned(inspections=False)) or estimate or Cost(None)

    @cached_property
    def corrective(self) -> Cost:
        if stated := self._stated("corrective_cost"):
            return stated
        repair, loss = _mean(self.repairs), _mean(self.losses)
        work = (repair or self.preventive).amount
        if work is None or not (repair or loss):
            return Cost(None)
        return Cost(work + ((loss and loss.amount) or 0), "records", max(len(self.repairs), len(self.losses)))

    @cached_property
    def inspection(self) -> Cost:
        return self._stated("inspection_cost") or _mean(self.planned(inspections=True)) or Cost(None)


def _known(columns: Iterable[Any]) -> Any:
    values = np.concatenate([np.empty(0), *columns])
    return values[~np.isnan(values)]


def _mean(costs: Sequence[float], origin: str = "records") -> Cost | None:
    return Cost(float(np.mean(costs)), origin, len(costs)) if len(costs) and np.mean(costs) > 0 else None
