"""Reads a week from the records into the engine's terms, and turns the engine's plan into proposed jobs."""

import hashlib
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.access import STAFF
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from reliability import engine
from reliability.models.proposals import ProposedJob, WhyLeftOut
from reliability.proposing.crews import crews_for
from reliability.proposing.shelves import Shelves
from reliability.proposing.stakes import Stakes
from workorders.models import Status, WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE, OPEN, Method
from workorders.week.days import DAY, WEEK, days_from, week_of
from workorders.week.load import LONGEST_RUN, Load, load_of
from workorders.week.needs import Work, work_of
from workorders.week.people import Person, people

MOST_ORDERS = 2000
# Planned work is not brought forward by more than this, which would waste the life that it has left.
MOST_EARLY = 2 * WEEK


def premises_of(order: WorkOrder, work: Work) -> str:
    """A digest of what makes a proposed day and people right. A new title, or a request's approval, leaves it so."""
    status = Status.PLANNED if order.status == Status.REQUESTED else order.status
    team = sorted(user.pk for user in order.assignees.all())
    facts = (str(status), order.planned_on, team, order.equipment_id, work.hours, sorted(work.trades))
    return hashlib.blake2b(repr(facts).encode(), digest_size=16).hexdigest()


def open_orders() -> Any:
    return WorkOrder.objects.filter(status__in=OPEN).select_related("equipment").prefetch_related("assignees")


def placed_orders(*conditions: Q) -> list[WorkOrder]:
    """The open work, of any location, that has a day or is in progress."""
    is_placed = Q(planned_on__isnull=False) | Q(status=Status.IN_PROGRESS)
    return list(open_orders().filter(is_placed, *conditions).order_by("pk"))


class Situation:
    """A week as one planner sees it. Work at other locations still takes its people's hours and its parts."""

    def __init__(self, monday: date, planner: User) -> None:
        self.today, self.days = timezone.localdate(), week_of(monday)
        if self.days[-1] < self.today:
            raise RuleBroken(_("That week has passed."))
        # Staff from outside the crew keep the orders that name them, and get no others.
        named = User.objects.filter(role__in=STAFF, work_orders__in=open_orders().visible_to(planner).values("pk"))
        also = set(named.values_list("pk", flat=True))
        self.crew = people(planner, days_from(monday - LONGEST_RUN, self.days[-1]), also)
        placed = placed_orders()
        self.work = work_of(placed)
        self.stranded = {order.pk for order in placed if self._has_lost_someone(order)}
        self.waiting = self._waiting(planner, self._still_running(placed))
        self.work |= work_of(self.waiting)
        self.orders = [order for order in self.waiting if not self._set_aside(order)]
        taken_up = set(self.waiting)
        self.kept = [self._with_day(order) for order in placed if order not in taken_up]
        self.stakes = Stakes(self.waiting)
        self.shelves = Shelves(self.orders, self.kept, self.days)

    def _has_lost_someone(self, order: WorkOrder) -> bool:
        """Whether one of its people has left, or is away for its day. Work on a holiday for all was meant to be so."""
        if (day := order.planned_on) is None or day not in self.days:
            return False
        team = set(order.assignees.all())
        idle = (person for person in self.crew if person.user in team and not person.hours[day])
        return any(not p.user.is_active or (day in p.absences and p.absences[day].person_id) for p in idle)

    def _still_running(self, placed: list[WorkOrder]) -> set[int]:
        """The long jobs that were planned for a past day and are meant to run until today or later."""
        begun = [order for order in placed if order.planned_on and order.planned_on < self.today]
        load = load_of(begun, self.work, self.crew)
        return {pk for (_person, day), hours in load.items() if day >= self.today for pk in hours}

    def _waiting(self, planner: User, running: set[int]) -> list[WorkOrder]:
        """The backlog, the work whose day went by, and the work that has a day in this week but lacks its people."""
        unstaffed = Q(planned_on__range=(self.days[0], self.days[-1]), assignees=None) | Q(pk__in=self.stranded)
        wanted = open_orders().visible_to(planner).filter(Q(planned_on=None) | Q(planned_on__lt=self.today) | unstaffed)
        wanted = wanted.exclude(status=Status.IN_PROGRESS).exclude(pk__in=running).distinct()
        found = list(wanted.select_related("plan").prefetch_related("renews").order_by("pk")[: MOST_ORDERS + 1])
        if len(found) > MOST_ORDERS:
            message = _(
                "More than %(most)s orders are waiting. Close the old ones, or put a planner in charge of each site."
            )
            raise RuleBroken(message % {"most": MOST_ORDERS})
        return found

    def _with_day(self, order: WorkOrder) -> WorkOrder:
        """Work in progress takes today's hours if it has no day, or has outrun its hours."""
        if order.status == Status.IN_PROGRESS and order.pk not in self._still_running([order]):
            order = copy(order)
            order.planned_on = max(order.planned_on or self.today, self.today)
        return order

    def _settled_day(self, order: WorkOrder) -> int | None:
        if order.pk in self.stranded:
            return None
        return self.days.index(order.planned_on) if order.planned_on and order.planned_on >= self.today else None

    def _set_aside(self, order: WorkOrder) -> WhyLeftOut | None:
        if order.status == Status.ON_HOLD:
            return WhyLeftOut.ON_HOLD
        if order.equipment.is_retired:
            return WhyLeftOut.RETIRED
        is_for_others = (
            order.contractor_id or order.method == Method.CONTRACTOR or order.kind == WorkKind.SELF_MAINTENANCE
        )
        if is_for_others and {person.user for person in self.crew}.isdisjoint(order.assignees.all()):
            return WhyLeftOut.OUTSIDE
        is_early = order.kind not in CORRECTIVE and order.due_on and order.due_on > self.days[-1] + MOST_EARLY
        return WhyLeftOut.NOT_DUE if is_early and (order.planned_on or date.min) < self.today else None

    @cached_property
    def week(self) -> engine.Week:
        machines = {order.equipment: None for order in self.orders}
        place = {machine.pk: at for at, machine in enumerate(machines)}
        stop_costs = np.array([self.stakes.stop_cost(machine) for machine in machines])
        stops = [
            place[order.equipment_id] if order.stops_machine or self.stakes.ends_downtime(order) else None
            for order in self.orders
        ]
        delays = self._delays([0 if at is None else stop_costs[at] for at in stops])
        jobs = [
            engine.WeekJob(
                crews_for(order, self.work[order.pk], self._present),
                delay.tolist(),
                self.shelves.needs(order),
                machine,
                self._settled_day(order),
            )
            for order, delay, machine in zip(self.orders, delays, stops, strict=True)
        ]
        load = load_of(self.kept, self.work, self.crew)
        shape = (len(self.crew), len(self.days))
        hours = np.reshape([list(person.hours.values()) for person in self._present], shape)
        booked = [[sum(load.get((person.user.pk, day), {}).values()) for day in self.days] for person in self.crew]
        standing = frozenset(
            (place[machine], self.days.index(day))
            for machine, day in self._stops_made_anyway(load)
            if machine in place and day in self.days
        )
        return engine.Week(jobs, hours, np.reshape(booked, shape), self.shelves.by_day(), stop_costs, standing)

    @cached_property
    def _present(self) -> list[Person]:
        """The crew, with only the hours that are still to come in the week."""
        return [
            replace(person, hours={day: person.hours[day] * (day >= self.today) for day in self.days})
            for person in self.crew
        ]

    def _delays(self, stop_costs: Sequence[float]) -> Any:
        ends = [*self.days, self.days[-1] + engine.DAYS_LEFT_OUT * DAY]
        waits = np.array([max((day - self.today).days, 0) for day in ends], float)
        first = max(self.today, self.days[0])
        due_days = [
            np.inf if order.due_on is None else (order.due_on - self.days[0]).days if order.due_on >= first else -1
            for order in self.orders
        ]
        losses = [self.stakes.of(order).loss(waits) for order in self.orders]
        return engine.delay_costs(losses, due_days, stop_costs, self.stakes.usual_failure_cost)

    def _stops_made_anyway(self, load: Load) -> Iterator[tuple[int, date]]:
        stopping = {order.pk: order for order in self.kept if order.stops_machine}
        yield from ((order.equipment_id, order.planned_on) for order in stopping.values() if order.planned_on)
        for (_person, day), hours in load.items():
            yield from ((stopping[pk].equipment_id, day) for pk in hours if pk in stopping)

    def jobs(self, plan: engine.WeekPlan) -> Iterator[tuple[ProposedJob, list[User]]]:
        """An unsaved job for each waiting order, with its people."""
        place = {order: at for at, order in enumerate(self.orders)}
        for order in self.waiting:
            job, team = self._job(order), []
            if order not in place:
                job.left_out = self._set_aside(order) or ""
            elif slot := plan.slots.get(place[order]):
                job.day = self.days[slot.first_day]
                team = [self.crew[at].user for at in self.week.jobs[slot.job].crews[slot.crew]]
            else:
                left = plan.left_out[place[order]]
                job.left_out, job.part_id = left.why, None if left.part is None else self.shelves.pools[left.part][0]
            yield job, team

    def _job(self, order: WorkOrder) -> ProposedJob:
        stake = self.stakes.of(order)
        return ProposedJob(
            order=order,
            premises=premises_of(order, self.work[order.pk]),
            basis=stake.basis,
            delay_cost=stake.weekly_loss,
            chance=stake.weekly_chance,
            component_id=stake.component_id,
            is_cost_assumed=stake.is_cost_assumed,
        )
