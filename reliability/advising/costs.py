"""What a failure, a planned replacement and an inspection cost, by the plant's own records."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from cmms.core.batches import in_batches
from equipment.operation import MachineOperation, Stoppages, to_hours
from inventory.models import Movement, MovementKind
from reliability import engine
from reliability.assessments.lives import History, Rows, component_downtimes
from reliability.assessments.populations import Population
from reliability.models import Assumptions
from workorders.models import WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE

# A part removed within these hours of a failure of its machine is matched to that failure.
HOURS_BEFORE, HOURS_AFTER = 1, 24
# A cost counts as estimated once this share of it is.
NOTABLE_SHARE, WIDEST_ERROR = 0.1, 0.5
# A stoppage: the cost of its repair, of its downtime, and of its repair hours alone as downtime. NaN where unknown.
COSTED = np.dtype([("repair", "f8"), ("loss", "f8"), ("working_loss", "f8"), ("is_patch", "?")])


class Job(NamedTuple):
    """A completed work order that was not corrective. Its cost includes the lost production."""

    pk: int
    at: float
    cost: float
    is_inspection: bool
    renews_machine: bool
    components: frozenset[int]
    parts: frozenset[int]
    # The order says that the machine stood, but not for how long.
    has_untimed_stop: bool = False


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
        for row in found.values_list(*columns, "renews", "component", "plan__part", "stops_machine", named=True):
            by_order[row.pk].append(row)
        # In a fixed order, so that the same jobs always add up to the same last digit.
        for pk, rows in sorted(by_order.items()):
            jobs[rows[0].equipment].append(_job(rows, fitted[pk], operations[rows[0].equipment]))
    return jobs


def _job(rows: list[Any], fitted: set[int], operation: MachineOperation) -> Job:
    row, is_inspection = rows[0], rows[0].kind == WorkKind.INSPECTION
    start, end = to_hours(row.stopped_at), to_hours(row.restarted_at)
    stood = 0.0 if math.isnan(end - start) else end - start
    lost = stood - float(operation.relieved(start, end)) if stood else 0.0
    cost = float(row.cost) + lost * float(operation.machine.downtime_cost or 0)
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
        row.stops_machine and not stood,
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
    def _selected(self) -> list[tuple[History, Any]]:
        """For each machine, the indices of the population's failures."""
        return [(history, self._indices(history)) for history in self.population.histories]

    def _indices(self, history: History) -> Any:
        failures, members = history.operation.failures, self.population.members
        if "part_id" in members:
            index = matching_failures(history.operation, history.lives["ended"][history.lives["failed"]])
            index = np.bincount(index[index >= 0]).nonzero()[0]
        elif "component_id" in members:
            index = (failures["component"] == members["component_id"]).nonzero()[0]
        else:
            index = np.arange(len(failures))
        return index[failures["start"][index] >= self.since]

    @cached_property
    def stoppages(self) -> Rows:
        """Rows of COSTED. Several records of one stoppage are one failure, at the sum of their costs."""
        parts = [_costed(history.operation, index) for history, index in self._selected if len(index)]
        return np.frombuffer(b"".join(part.tobytes() for part in parts), COSTED)

    @cached_property
    def components(self) -> dict[int, int]:
        """For a part: by equipment type, the component that most of its failures there were recorded against."""
        counts: dict[int, Counter[int]] = defaultdict(Counter)
        for history, index in self._selected:
            operation = history.operation
            counts[operation.machine.equipment_type_id].update(operation.failures["component"][index].tolist())
        return {kind: usual for kind, tally in counts.items() if tally and (usual := tally.most_common(1)[0][0])}

    @cached_property
    def repairs(self) -> Any:
        return _known(self.stoppages["repair"])

    @cached_property
    def losses(self) -> Any:
        return _known(self.stoppages["loss"])

    def planned(self, *, inspections: bool) -> list[float]:
        """The cost of each planned renewal or inspection. An order that renews several things is split among them."""
        return [job.cost for job in self._planned if job.is_inspection == inspections]

    @cached_property
    def _planned(self) -> list[Job]:
        members, found = self.population.members, []
        is_whole_machine, part = members.keys().isdisjoint(("component_id", "part_id")), members.get("part_id")
        for history in self.population.histories:
            machine = history.operation.machine
            component = members.get("component_id") or (
                "part_id" in members and self.components.get(machine.equipment_type_id)
            )
            for job in self.jobs.get(machine.pk, ()):
                is_own = job.renews_machine if is_whole_machine else component in job.components or part in job.parts
                if is_own and job.at >= self.since and job.cost > 0:
                    found.append(job._replace(cost=job.cost / max(len(job.components), len(job.parts), 1)))
        return found

    def _stated(self, name: str) -> Cost | None:
        amount = self.assumed and getattr(self.assumed, name)
        return Cost(float(amount), "stated") if amount else None

    @cached_property
    def preventive(self) -> Cost:
        """The cost of a planned replacement. It stops the machine too: for a repair's hours, if no order says."""
        if stated := self._stated("preventive_cost"):
            return stated
        renewals = self.stoppages[~self.stoppages["is_patch"]]
        repair, stop = _mean(_known(renewals["repair"])), _known(renewals["working_loss"])
        if jobs := [job for job in self._planned if not job.is_inspection]:
            untimed = float(np.mean([job.has_untimed_stop for job in jobs]) * (stop.mean() if len(stop) else 0))
            amount = float(np.mean([job.cost for job in jobs])) + untimed
            return Cost(amount, "estimated" if untimed > NOTABLE_SHARE * amount else "records", len(jobs))
        if repair and repair.amount and len(stop):
            return Cost(repair.amount + float(stop.mean()), "estimated", repair.jobs)
        return Cost(None)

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

    @property
    def is_estimated(self) -> bool:
        return self.preventive.origin == "estimated"

    @cached_property
    def prices(self) -> engine.Prices | None:
        preventive, corrective = self.preventive, self.corrective
        if not (preventive.amount and corrective.amount):
            return None
        samples = ([self.planned(inspections=False)], [self.repairs, self.losses])
        errors = (_relative_error(*pair) for pair in zip((preventive, corrective), samples, strict=True))
        return engine.Prices(preventive.amount, corrective.amount, self.inspection.amount, *errors)


def _costed(operation: MachineOperation, index: Any) -> Rows:
    failures, repairs = operation.failures.take(index), operation.repairs.take(index)
    rate = operation.machine.downtime_cost
    hour_down, first = np.nan if rate is None else float(rate), np.arange(len(index))
    if len(operation.stoppages.start) < len(operation.failures):
        first = np.unique(operation.stoppages.of_failure[index], return_index=True)[1]
    rows = np.zeros(len(first), COSTED)
    downtime = component_downtimes(failures, first)
    lost = np.maximum(downtime - _relieved(operation, failures, first), 0)
    rows["repair"], rows["loss"] = _sums(failures["cost"], first), hour_down * lost
    # Two people's hours may be booked for one hour down.
    rows["working_loss"] = hour_down * np.minimum(_sums(repairs["hours"], first), np.where(downtime > 0, lost, np.inf))
    rows["is_patch"] = np.logical_and.reduceat(repairs["is_patch"], first)
    return rows


def _relieved(operation: MachineOperation, failures: Rows, first: Any) -> Any:
    """The hours of some failures in which a standby stood in, for each stoppage that begins at one of `first`."""
    if not any(work.relieved_from for work in operation.work):
        return 0
    spells = Stoppages.merge(failures)
    return np.add.reduceat(operation.relieved(spells.start, spells.end), spells.of_failure[first])


def _sums(values: Any, first: Any) -> Any:
    """Of each run that begins at one of `first`. NaN where none of its values is known."""
    if len(first) == len(values):
        return values
    is_known = np.logical_or.reduceat(~np.isnan(values), first)
    return np.where(is_known, np.add.reduceat(np.nan_to_num(values), first), np.nan)


def _relative_error(cost: Cost, samples: Sequence[Any]) -> float:
    """The standard error of a sum of means, as a share of it."""
    variance = sum(np.var(sample, ddof=1) / len(sample) for sample in samples if len(sample) > 1)
    return (
        min(float(np.sqrt(variance)) / cost.amount, WIDEST_ERROR) if cost.amount and cost.origin == "records" else 0.0
    )


def _known(values: Any) -> Any:
    return values[~np.isnan(values)]


def _mean(costs: Sequence[float]) -> Cost | None:
    return Cost(mean, "records", len(costs)) if len(costs) and (mean := float(np.mean(costs))) > 0 else None
