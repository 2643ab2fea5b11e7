"""The due dates of one plan on one machine, computed from what `queries.load` has read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import count, repeat
from math import inf
from typing import NamedTuple

from django.utils import timezone

from cmms.core.wall_clock import midnight
from equipment.models import Equipment
from workorders.models.plans import Occurrence, Plan, PlanStart, Timing
from workorders.recurrence import NEVER, Dates, Marks, parse_ages
from workorders.repair_cycle import parse_cycle
from workorders.scheduling import seasons
from workorders.scheduling.gauges import DAY, Gauge


class Due(NamedTuple):
    on: date
    # The further dates, or marks of use, that had passed by the time of its order.
    missed: int = 0
    # Only where the use, and not the date, makes it due.
    use: float | None = None
    # The use has not been reached, and the date comes from its recent rate.
    is_estimate: bool = False


@dataclass(frozen=True, slots=True)
class Past:
    """The latest value of each field among the closed occurrences."""

    done_at: datetime | None = None
    closed_at: datetime | None = None
    raised_at: datetime | None = None
    due_on: date | None = None
    due_use: float | None = None
    # The plan's date that work asked for early stood for.
    early_for: date | None = None

    @property
    def was_skipped(self) -> bool:
        return self.closed_at != self.done_at


class UsedUnit(NamedTuple):
    """A unit that came from another machine without a repair."""

    fitted_at: datetime
    # Its time on machines before that, and its use in the plan's unit.
    served: timedelta
    use: float


@dataclass(frozen=True)
class Schedule:
    plan: Plan
    machine: Equipment
    now: datetime
    past: Past
    open: Occurrence | None
    # None if the plan counts no use, or its meter is missing or has not been read.
    gauge: Gauge | None
    # When the machine came under the plan, if that was later than the plan began.
    joined_at: datetime | None
    # For a plan that restarts at each renewal: when the present life began, if known.
    renewed_at: datetime | None
    start: PlanStart | None = None
    # For a plan with a repair cycle: which of its repairs follows the closed orders, from 0.
    cycle_index: int | None = None
    # The unit whose fitting `renewed_at` stands for, if it was not new then.
    used_unit: UsedUnit | None = None

    @property
    def pair(self) -> tuple[int, int]:
        """The ids of the plan and the machine."""
        return self.plan.pk, self.machine.pk

    @property
    def days_between_marks(self) -> float:
        """How long the shortest interval of use takes at the present rate. Infinite without a rate."""
        gauge = self.gauge
        return shortest_gap(self.plan) / gauge.daily_rate if gauge and gauge.daily_rate else inf

    @cached_property
    def today(self) -> date:
        return timezone.localdate(self.now)

    @cached_property
    def next_due(self) -> Due | None:
        """When the open order is due, or else the next one. Pages, the API and the scheduler all use this."""
        return self._due_after(self.past, self.open.raised_at if self.open else self.now)

    @property
    def wants_order(self) -> bool:
        due = self.next_due
        return due is not None and due.on <= self.today + timedelta(self.plan.notice_days)

    @property
    def can_be_brought_forward(self) -> bool:
        """Whether "Do it now" would change anything."""
        if order := self.open and self.open.order:
            return self.plan.is_active and not order.started_at and self.today < (order.due_on or NEVER)
        return self._applies_on(self.today)

    @property
    def next_mark(self) -> float | None:
        """The use at which the work is next due, even where no rate gives it a date."""
        if self.gauge is None:
            return None
        marks, index = self._marks(self.gauge, self.past)
        return marks.nth(index)

    @property
    def age(self) -> float | None:
        """The use since the last renewal."""
        completed_at = self.past.done_at if self.plan.timing == Timing.FLOATING else None
        if self.gauge and self.used_unit:
            return max(self.gauge.known - self._use_when_new(self.gauge), 0)
        since = max(filter(None, (self.renewed_at, completed_at)), default=None)
        return max(self.gauge.known - self.gauge.recorded(since), 0) if self.gauge and since else None

    @property
    def is_spread(self) -> bool:
        """Whether the next date is the one that the machine was given for being overdue under a new rule."""
        return self.next_due is not None and self.next_due.on == self._spread_day(self.past)

    @property
    def is_fixed_series(self) -> bool:
        """Whether a date can be found without those before it."""
        return self.plan.timing == Timing.FIXED and bool(self.plan.every)

    def without_order(self, since: date | None = None) -> Iterator[Due]:
        """The occurrences that have no order yet, supposing that each is done when it is due."""
        due, past = self.next_due, self.past
        if self.open and self.open.order:
            stands_for = Due(self.open.due_on, use=self.open.due_use)
            past = replace(past, early_for=max(filter(None, (past.early_for, self.open.early_for)), default=None))
            due, past = self._following(stands_for, past, self.open.order.due_on or self.open.due_on)
        if due and since and due.on + DAY < since and self.is_fixed_series:
            due, past = self._following(due, past, since - DAY)
        while due:
            if since is None or due.on >= since:
                yield due
            due, past = self._following(due, past, due.on)

    def cycle_indexes(self) -> Iterator[int | None]:
        """The place in the repair cycle of each occurrence that has no order yet."""
        if self.cycle_index is None:
            return repeat(None)
        has_order = self.open is not None and self.open.cycle_index is not None
        length = len(parse_cycle(self.plan.repair_cycle))
        return (index % length for index in count(self.cycle_index + has_order))

    def dates(self, since: date | None = None) -> Iterator[date]:
        """The open order's date, and those that follow."""
        if self.open and self.open.order:
            day = self.open.order.due_on or self.open.due_on
            if since is None or day >= since:
                yield day
        yield from (due.on for due in self.without_order(since))

    def _following(self, due: Due, past: Past, done_on: date) -> tuple[Due | None, Past]:
        """The next due, and the past, once `due` is done on a day."""
        reached_at = self.gauge.when(due.use) if self.gauge and due.use is not None else None
        is_on_time = reached_at is not None and timezone.localdate(reached_at) == done_on
        at = max(reached_at if reached_at and is_on_time else midnight(done_on), self.now)
        past = Past(at, at, at, due.on, past.due_use if due.use is None else due.use, past.early_for)
        following = self._due_after(past, at)
        # Use may pass several marks in a day, which is still one visit.
        earliest = timezone.localdate(at) + DAY
        if following and following.on < earliest:
            following = following._replace(on=self.plan.season.next_open(earliest))
        return (following if following and self._applies_on(following.on) else None), past

    def _due_after(self, past: Past, raised_at: datetime) -> Due | None:
        """By the calendar or by use, whichever comes first."""
        found = [due for due in (self._by_date(past, raised_at), self._by_use(past, raised_at)) if due]
        if not found:
            return None
        first = min(found, key=lambda due: due.on)
        first = first._replace(missed=max(due.missed for due in found))
        if (day := self._spread_day(past)) and first.on <= day:
            first = first._replace(on=self.plan.season.next_open(day), missed=0)
        return first if self._applies_on(first.on) else None

    def _spread_day(self, past: Past) -> date | None:
        """The day given to a machine that a new rule made overdue, until its next renewal or closed order."""
        if (start := self.start) is None:
            return None
        events = ((self.renewed_at, start.renewed_at), (past.closed_at, start.closed_at))
        return None if any(now and (then is None or now > then) for now, then in events) else start.due_on

    def _applies_on(self, day: date) -> bool:
        plan, machine = self.plan, self.machine
        retired_at = machine.retired_at
        is_in_service = retired_at is None or (self.now < retired_at and day < timezone.localdate(retired_at))
        return plan.is_active and plan.covers(machine) and is_in_service and day < NEVER

    def _is_renewed_after(self, at: datetime | None) -> bool:
        return self.renewed_at is not None and (at is None or at <= self.renewed_at)

    def _by_date(self, past: Past, raised_at: datetime) -> Due | None:
        plan = self.plan
        if not plan.every:
            return None
        dates, index = Dates(plan.starts_on, plan.every, plan.unit), 0
        if self.renewed_at and self._is_renewed_after(past.closed_at):
            new_at = self.used_unit.fitted_at - self.used_unit.served if self.used_unit else self.renewed_at
            dates, index = replace(dates, origin=timezone.localdate(new_at)), 1
        elif past.closed_at and past.due_on:
            closed_on = timezone.localdate(past.closed_at)
            covered = max(closed_on, past.due_on)
            if plan.timing == Timing.FIXED:
                index = dates.count_until(max(covered, past.early_for or covered))
            elif plan.starts_on <= covered or self._began_early(past):
                dates, index = replace(dates, origin=covered if past.was_skipped else closed_on), 1
        if self.joined_at and dates.origin == plan.starts_on:
            index = max(index, dates.count_until(timezone.localdate(self.joined_at) - DAY))
        on = dates.nth(index) if self._began_early(past) else max(dates.nth(index), plan.starts_on)
        return Due(*seasons.date_in_season(plan, dates, on, timezone.localdate(raised_at)))

    def _began_early(self, past: Past) -> bool:
        """Whether somebody had the work done ahead of the plan's start, which then holds nothing back."""
        return past.early_for is not None and self.plan.starts_on <= past.early_for

    def _by_use(self, past: Past, raised_at: datetime) -> Due | None:
        if (gauge := self.gauge) is None:
            return None
        marks, index = self._marks(gauge, past)
        mark = marks.nth(index)
        if (at := gauge.when(mark)) is None:
            return None
        on = timezone.localdate(at)
        if not gauge.has_reached(mark):
            # Only a reading makes meter work due today. An estimate can just give notice.
            is_read = gauge.known_at < self.now
            on = max(on, self.today + DAY) if is_read else on
        passed = marks.count_until(gauge.recorded(raised_at))
        missed = passed - max(index + 1, marks.count_until(self._use_at_start(gauge)))
        if not self._began_early(past):
            on = max(on, timezone.localdate(self._counted_from))
        if season := self.plan.season:
            raised_on = timezone.localdate(raised_at)
            missed -= seasons.marks_passed_at_rest(self.plan, gauge, marks, index, on, raised_on)
            on = season.next_open(max(on, seasons.earliest_after_rest(self.plan, raised_on)))
        return Due(on, min(max(missed, 0), 10**9), mark, not gauge.has_reached(mark))

    def _marks(self, gauge: Gauge, past: Past) -> tuple[Marks, int]:
        """The series of amounts of use at which the work is due, and the index of the next."""
        plan = self.plan
        ages = parse_ages(plan.ages) if plan.ages else (float(plan.every_use or 0),)
        start = self._use_at_start(gauge)
        marks = Marks(0 if plan.timing == Timing.FIXED else self._use_when_new(gauge), ages)
        if past.closed_at is None or self._is_renewed_after(past.closed_at):
            if self.used_unit and plan.ages:
                # The ages that it had passed were seen to on its earlier machines.
                return marks, marks.count_until(gauge.recorded(self.used_unit.fitted_at))
            return marks, marks.count_until(start) if plan.timing == Timing.FIXED else 0
        closed = gauge.expected(past.closed_at) if past.closed_at > self.now else gauge.recorded(past.closed_at)
        # A mark of an earlier life says nothing about this one.
        due_use = None if self._is_renewed_after(past.raised_at) else past.due_use
        if plan.timing != Timing.FIXED and not plan.ages:
            is_supposed = past.closed_at >= self.now
            covered = max(closed, due_use) if due_use is not None and (past.was_skipped or is_supposed) else closed
            return Marks(covered, ages), 0
        # Half a gap of slack: later readings shift the use that is interpolated for a renewal.
        covered = closed if due_use is None else max(closed, due_use + min(marks.gaps) / 2)
        return marks, marks.count_until(max(covered, start) if plan.timing == Timing.FIXED else covered)

    def _use_when_new(self, gauge: Gauge) -> float:
        """The reading at which the present life began, or would have had it all been spent on this machine."""
        if self.used_unit:
            return gauge.recorded(self.used_unit.fitted_at) - self.used_unit.use
        return gauge.recorded(self.renewed_at) if self.renewed_at else self._use_at_start(gauge)

    def _use_at_start(self, gauge: Gauge) -> float:
        """The use from which the plan counts. A later reading must not shift a mark already shown as due."""
        is_backdated = self._counted_from < self.plan.created_at
        return gauge.recorded(self._counted_from) if is_backdated else gauge.last_seen(self._counted_from)

    @cached_property
    def _counted_from(self) -> datetime:
        return counted_from(self.plan, self.joined_at)


def shortest_gap(plan: Plan) -> float:
    """The least use between two of a plan's marks. Infinite for a plan by the calendar alone."""
    return min(Marks(0, parse_ages(plan.ages)).gaps) if plan.ages else float(plan.every_use or inf)


def counted_from(plan: Plan, joined_at: datetime | None) -> datetime:
    """When a plan begins to count use. With a period as well, it need not wait for its first date."""
    made_on = timezone.localdate(plan.created_at)
    is_at_once = plan.starts_on == made_on or (plan.every and plan.starts_on > made_on)
    start = plan.created_at if is_at_once else midnight(plan.starts_on)
    return max(start, joined_at or start)
