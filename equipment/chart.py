"""A machine's failures with the running time between them, and its yearly strips of uptime and downtime."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from django.utils import timezone

from equipment.models import Failure
from equipment.operation import MachineOperation, Stoppages, to_hours, to_instant


class Line(NamedTuple):
    number: int
    failure: Failure
    # Operating time since the last restart. None if that is unknown, or if the machine was down already.
    ran: float | None
    was_down: bool


class Span(NamedTuple):
    """A stretch of a timeline, in per cent of its width."""

    left: float
    width: float
    start: datetime
    downtime: float | None = None


@dataclass(frozen=True)
class Year:
    year: int
    observed: Span
    stoppages: list[Span]
    planned: list[Span]


def lines(operation: MachineOperation, failures: list[Failure]) -> list[Line]:
    """The chart's lines for some of the machine's failures."""
    stoppages = operation.stoppages
    ran = np.diff(operation.clock(stoppages.start), prepend=0 if operation.has_known_start else np.nan)
    index_of = {pk: index for index, pk in enumerate(operation.failures["id"].tolist())}
    chart_lines = []
    for failure in failures:
        if (index := index_of.get(failure.pk)) is None:
            continue  # Recorded between the two queries; the page refreshes itself.
        stoppage = stoppages.of_failure[index]
        was_down = index > 0 and stoppages.of_failure[index - 1] == stoppage
        time = None if was_down or np.isnan(ran[stoppage]) else float(ran[stoppage])
        chart_lines.append(Line(index + 1, failure, time, bool(was_down)))
    return chart_lines


def running_since_restart(operation: MachineOperation) -> float | None:
    """Operating time from the last restart to the end of observation."""
    last_stop = operation.stoppages.start[-1:]
    return float(operation.clock(operation.end) - operation.clock(last_stop).sum()) or None


def timeline(operation: MachineOperation, years: int | None = None) -> list[Year]:
    """One up-and-down strip for each calendar year observed, or for the last `years` of them."""
    stoppages = operation.stoppages
    first, last = min(operation.start, *stoppages.start[:1], operation.end), operation.end
    if first == last and not len(stoppages.start):
        return []
    calendar = range(timezone.localtime(to_instant(first)).year, timezone.localtime(to_instant(last)).year + 1)
    return [_year(operation, year, first, last) for year in calendar[-(years or 0) :]]


def _year(operation: MachineOperation, year: int, first: float, last: float) -> Year:
    zone = timezone.get_current_timezone()
    begins, ends = (to_hours(datetime(y, 1, 1, tzinfo=zone)) for y in (year, year + 1))

    def span(start: float, end: float, downtime: float = np.nan) -> Span:
        left, right = (
            100 * (min(max(edge, begins), ends) - begins) / (ends - begins) for edge in (start, min(end, last))
        )
        known = None if np.isnan(downtime) else float(downtime)
        return Span(round(float(left), 3), round(float(right - left), 3), to_instant(start), known)

    def spans(stops: Stoppages) -> list[Span]:
        inside = (stops.start < ends) & (stops.start <= last) & (stops.end >= max(begins, first))
        return [span(stops.start[i], stops.end[i], stops.downtime[i]) for i in np.flatnonzero(inside)]

    return Year(year, span(first, last), spans(operation.stoppages), spans(operation.planned_stops))
