"""How long machines have stood waiting for a part, and what that cost."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from cmms.core.http import SignedInRequest
from cmms.core.models import User
from equipment import operation
from equipment.models import Equipment, Failure
from equipment.operation import MachineOperation, to_hours
from inventory.models import Part
from reliability.models import StockRecommendation
from workorders.downtime import splits
from workorders.models import Hold

SHOWN = 5


class Wait(NamedTuple):
    """One stoppage's wait for one part."""

    failure: Failure
    hours: float
    # None where the machine has no cost of an hour down.
    cost: float | None


@dataclass(frozen=True)
class Waiting:
    # Latest first.
    waits: list[Wait]

    @property
    def stoppages(self) -> int:
        return len(self.waits)

    @property
    def since(self) -> datetime:
        return self.waits[-1].failure.occurred_at

    @property
    def hours(self) -> float:
        return sum(wait.hours for wait in self.waits)

    @property
    def cost(self) -> float | None:
        costs = [wait.cost for wait in self.waits if wait.cost is not None]
        return round(sum(costs), 2) if costs else None

    @property
    def unpriced_hours(self) -> float:
        return sum(wait.hours for wait in self.waits if wait.cost is None)


def waiting_for(part_ids: Any, user: User) -> dict[int, Waiting]:
    """The waits of the machines that the user sees, by part id. A wait that still lasts counts so far.

    `part_ids` is a list or a queryset. Only the entries of those parts are complete.
    """
    held = Hold.objects.filter(part__in=part_ids).order_by().values("order__failure")
    named = Failure.objects.filter(awaited_part__in=part_ids).order_by().values("pk")
    # With OR in place of the union, PostgreSQL reads every failure.
    failures = Failure.objects.visible_to(user).filter(pk__in=named.union(held))
    now = timezone.now()
    if not (found := splits.of_failures(failures, to_hours(now))):
        return {}
    histories = operation.load(Equipment.objects.filter(pk__in=failures.values("equipment")), now)
    stoppages: dict[tuple[int, int, int], list[tuple[Failure, float]]] = defaultdict(list)
    for failure in failures.select_related("equipment").order_by("-occurred_at", "-pk"):
        for part_id, hours in found.get(failure.pk, splits.Split()).awaited:
            for index in _stoppage_of(failure, histories):
                stoppages[part_id, failure.equipment_id, index].append((failure, hours))
    waits = defaultdict(list)
    for (part_id, machine_id, index), claims in stoppages.items():
        waits[part_id].append(_wait(histories[machine_id], index, claims))
    return {pk: Waiting(listed) for pk, listed in waits.items()}


def _stoppage_of(failure: Failure, histories: dict[int, MachineOperation]) -> Iterator[int]:
    """Its stoppage's index, unless it was recorded after the histories were read."""
    if history := histories.get(failure.equipment_id):
        yield from history.stoppages.of_failure[history.failures["id"] == failure.pk].tolist()


def _wait(history: MachineOperation, index: int, claims: list[tuple[Failure, float]]) -> Wait:
    start, end = history.stoppages.start[index], np.fmin(history.stoppages.end[index], history.now)
    hours, lost_share = sum(hours for _failure, hours in claims), 1.0
    if end > start:
        hours = min(hours, float(end - start))
        lost_share -= float(history.relieved(start, end) / (end - start))
    rate = history.machine.downtime_cost
    return Wait(claims[-1][0], hours, None if rate is None else hours * lost_share * float(rate))


def waiting_panel(request: SignedInRequest, record: Part | StockRecommendation) -> dict[str, Any]:
    part_id = record.pk if isinstance(record, Part) else record.part_id
    waiting = waiting_for([part_id], request.user).get(part_id)
    return {"waiting": waiting, "latest": waiting.waits[:SHOWN] if waiting else []}
