"""Whether an analysis's actions helped: the failure rate before and after them, in the machine's operating time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from equipment import operation
from equipment.operation import Floats, MachineOperation, to_hours
from reliability.engine import Exposure, RateChange, RateVerdict, rate_change
from reliability.models import CauseAnalysis, Countermeasure
from reliability.models.causes import real_failures

# How far the comparison looks back and ahead. Beyond that, too much else has changed.
HORIZON = timedelta(days=3 * 365)


class Stage(StrEnum):
    """Why there is no verdict yet."""

    NO_ACTIONS = "no-actions"
    ACTIONS_OPEN = "actions-open"
    UNCODED = "uncoded"


@dataclass(frozen=True)
class Outcome:
    unit: str
    before: Exposure
    # The failures that drew attention. They were chosen for being many, so they are no measure of the usual rate.
    selected: Exposure
    change: RateChange
    actions_open: int = 0
    done_at: datetime | None = None
    after: Exposure | None = None
    # Failures since the actions that name no component, and so might be this one's.
    uncoded: int = 0
    stage: Stage | None = None
    # None where the wait would outlast the machine's service or the horizon.
    wait_days: float | None = None

    @property
    def verdict(self) -> str:
        return self.stage or self.change.verdict


def outcome_of(analysis: CauseAnalysis, actions: Sequence[Countermeasure]) -> Outcome:
    now = timezone.now()
    run = operation.load([analysis.equipment], now)[analysis.equipment_id]
    evidence = real_failures().filter(equipment=analysis.equipment_id).order_by().values_list("pk", "component")
    components = dict(evidence)
    stoppages = _stoppages(run, [pk for pk, named in components.items() if analysis.component_id in (None, named)])
    # An action whose order was cancelled is given up, unless it is taken up again.
    times = [action.done_at for action in actions if action.live_order or action.done_on or not action.order_id]
    done = [at for at in times if at]

    since, opened, horizon = to_hours(analysis.since), to_hours(analysis.opened_at), HORIZON / timedelta(hours=1)
    first_done = to_hours(min(done, default=now))
    earlier = [(since - horizon, min(np.nextafter(since, -np.inf), first_done)), (opened, first_done)]
    before = _exposure(run, stoppages, earlier)
    selected = _exposure(run, stoppages, [(np.nextafter(since, -np.inf), opened)])
    if not times or len(done) < len(times):
        stage = Stage.ACTIONS_OPEN if times else Stage.NO_ACTIONS
        change = rate_change(before, Exposure(0, 0))
        return Outcome(run.unit, before, selected, change, len(times) - len(done), stage=stage)

    start = max(to_hours(max(done)), opened)
    later = [(start, start + horizon)]
    after = _exposure(run, stoppages, later)
    change = rate_change(before, after)
    unnamed = [pk for pk, named in components.items() if analysis.component_id and not named]
    blank = np.setdiff1d(_stoppages(run, unnamed), stoppages)
    blank_after = _exposure(run, blank, later)
    # Failures must not seem to have stopped merely because people stopped naming their component.
    usual = round((_exposure(run, blank, earlier).rate or 0) * after.time)
    doubted = after + Exposure(max(blank_after.failures - usual, 0), 0)
    is_in_doubt = change.verdict == RateVerdict.LOWER != rate_change(before, doubted).verdict
    days = change.wait / run.daily_use if change.wait is not None and run.is_ageing and run.daily_use else None
    return Outcome(
        run.unit,
        before,
        selected,
        change,
        done_at=max(done),
        after=after,
        uncoded=blank_after.failures,
        stage=Stage.UNCODED if is_in_doubt else None,
        wait_days=days if days is not None and run.now + 24 * days <= start + horizon else None,
    )


def _stoppages(run: MachineOperation, failure_ids: list[int]) -> Floats:
    """When the observed stoppages began that hold any of these failures."""
    held: NDArray[np.bool_] = np.isin(run.failures["id"], failure_ids)
    starts = run.stoppages.start[np.unique(run.stoppages.of_failure[held])]
    return starts if run.has_known_start else starts[starts > run.start]


def _exposure(run: MachineOperation, stoppages: Floats, periods: list[tuple[float, float]]) -> Exposure:
    """The stoppages and the observed operating time in some periods, each of which includes its end."""
    total = Exposure(0, 0)
    for start, end in periods:
        if start < end:
            first, last = run.clock(np.clip([start, end], run.start, run.end))
            total += Exposure(int(((stoppages > start) & (stoppages <= end)).sum()), max(float(last - first), 0))
    return total
