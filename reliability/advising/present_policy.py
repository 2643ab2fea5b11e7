"""The present maintenance policy of a population, derived from its active plans."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

from django.db.models import Q

from equipment.models import Equipment
from equipment.operation import MachineOperation
from reliability.assessments.populations import Population, Records
from reliability.engine import Rule
from workorders.models import Plan, WorkKind
from workorders.models.plans import Counter, Timing
from workorders.recurrence import NEVER, Dates, Season, parse_ages
from workorders.scheduling.coverage import load_locations

DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
# A season's effect on an interval is averaged over this long.
AVERAGED_OVER = timedelta(12 * DAYS["year"])


def load_plans(records: Records) -> list[Plan]:
    types = {operation.machine.equipment_type_id for operation in records.operations.values()}
    # An OR across a join would read every machine.
    reaching = Q(equipment_type__in=types) | Q(equipment__in=Equipment.objects.filter(equipment_type__in=types))
    plans = list(Plan.objects.filter(reaching, is_active=True).select_related("meter").prefetch_related("renews"))
    load_locations(plans)
    return plans


def own_plans(population: Population, plans: Iterable[Plan], components: dict[int, int]) -> list[Plan]:
    """The plans solely for renewing or inspecting the population. `components` are those a part stands for, by type."""
    types = {
        history.operation.machine.pk: history.operation.machine.equipment_type_id for history in population.histories
    }
    members, kinds, matching = population.members, set(types.values()), []
    for plan in plans:
        kind = plan.equipment_type_id or types.get(plan.equipment_id or 0)
        if kind not in kinds or ("equipment_id" in members and not plan.equipment_id):
            continue
        if plan.location_id and not any(plan.covers(history.operation.machine) for history in population.histories):
            continue
        named = {plan.component_id} - {None} if plan.kind == WorkKind.INSPECTION else {c.pk for c in plan.renews.all()}
        if "part_id" in members:
            is_for_population = plan.part_id == members["part_id"] or (
                not plan.part_id and named == {components.get(kind or 0)}
            )
        else:
            is_for_population = named == {members["component_id"]} if "component_id" in members else plan.renews_machine
        matching += [plan] * is_for_population
    return matching


def rule_on(machine: MachineOperation, plans: Iterable[Plan]) -> Rule | None:
    """The rule in force on a machine: a replacement before an inspection, then the shortest interval."""
    rules = [rule for plan in plans if plan.covers(machine.machine) and (rule := _rule(plan, machine))]
    return min(rules, key=lambda rule: (rule.is_inspection, rule.ages), default=None)


def _rule(plan: Plan, operation: MachineOperation) -> Rule | None:
    options: list[tuple[float, ...]] = [(_days_between(plan, plan.every) * operation.daily_use,)] if plan.every else []
    if plan.counter == Counter.OPERATING_HOURS or (plan.counter and (not plan.meter or plan.meter.is_clock)):
        hours_a_day = operation.in_hours.daily_use
        factor = operation.daily_use / hours_a_day if plan.counter == Counter.OPERATING_HOURS and hours_a_day else 1
        marks = parse_ages(plan.ages) if plan.ages else [plan.every_use or 0]
        options.append(tuple(factor * float(mark) for mark in marks))
    if not options or not min(options)[0] > 0:
        return None
    ages = tuple(float(f"{age:.3g}") for age in min(options))
    return Rule(ages, plan.kind == WorkKind.INSPECTION, plan.timing == Timing.RENEWAL)


def _days_between(plan: Plan, every: int) -> float:
    if not plan.season:
        return every * DAYS[plan.unit]
    return _mean_gap(Dates(plan.starts_on, every, plan.unit), tuple(plan.months), plan.timing == Timing.FIXED)


@lru_cache(maxsize=256)
def _mean_gap(dates: Dates, months: tuple[int, ...], is_fixed: bool) -> float:
    """The mean days from one order to the next, where a rest drops a fixed date and delays any other."""
    season = Season(months)
    days = [season.first_of(dates, dates.origin) if is_fixed else season.next_open(dates.origin)]
    while len(days) < 2 or (days[-1] - days[0] < AVERAGED_OVER and days[-1] < NEVER):
        if is_fixed:
            days.append(season.first_of(dates, days[-1] + timedelta(1)))
        else:
            days.append(season.next_open(replace(dates, origin=days[-1]).nth(1)))
    return (days[-1] - days[0]).days / (len(days) - 1)
