"""How a plan's months of rest move its due dates, and which dates then count as missed."""

from datetime import date

from django.utils import timezone

from cmms.core.wall_clock import midnight
from workorders.models import Plan
from workorders.models.plans import Timing
from workorders.recurrence import Dates, Marks
from workorders.scheduling.gauges import DAY, Gauge


def date_in_season(plan: Plan, dates: Dates, due_on: date, raised_on: date) -> tuple[date, int]:
    """The day that a date of the series comes to, and how many further dates in season its order has missed.

    A fixed series leaves out its dates of rest. Any other date waits for the season to open.
    """
    season = plan.season
    passed = dates.count_until(raised_on) - dates.count_until(due_on)
    if not season:
        return due_on, max(passed, 0)
    since, is_fixed = max(due_on, earliest_after_rest(plan, raised_on)), plan.timing == Timing.FIXED
    day = season.first_of(dates, since) if is_fixed else season.next_open(since)
    rests = season.rests(due_on + DAY, raised_on)
    at_rest = sum(dates.count_until(last) - dates.count_until(first - DAY) for first, last in rests)
    in_season = passed - at_rest + (due_on in season and due_on <= raised_on)
    # The order stands for one of the dates in season, unless its own is still to come.
    stands_for_one = day <= raised_on or not is_fixed
    return day, max(in_season - stands_for_one, 0)


def marks_passed_at_rest(plan: Plan, gauge: Gauge, marks: Marks, index: int, due_on: date, raised_on: date) -> int:
    """How many marks after the one at `index` were passed in months of rest between the two days."""
    passed = 0
    for first, last in plan.season.rests(due_on, raised_on):
        before, after = (marks.count_until(gauge.recorded(midnight(day))) for day in (first, last + DAY))
        passed += max(after - max(before, index + 1), 0)
    return passed


def earliest_after_rest(plan: Plan, raised_on: date) -> date:
    """Work that had no order when the plan went to rest is not overdue: it waits for the season after that rest."""
    opening = plan.season.opening(raised_on)
    return opening if opening > min(timezone.localdate(plan.created_at), raised_on) else date.min
