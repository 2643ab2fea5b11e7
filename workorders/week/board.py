"""One week of people by days, and the backlog beside it, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Case, F, Q, When, prefetch_related_objects
from django.utils import timezone

from cmms.core.models import User
from cmms.core.paging import first_of
from cmms.core.wall_clock import midnight
from workorders.models import Absence, Priority, Trade, WorkOrder
from workorders.models.terms import DROPPED, OPEN
from workorders.week.cautions import Caution, cautions_of
from workorders.week.days import days_from, week_of
from workorders.week.load import LONGEST_RUN, Load, load_of
from workorders.week.needs import Parts, Work, parts_of, work_of
from workorders.week.people import Person, people

MOST_PLANNED = 1500
BACKLOG_STEP = 40
# In one cell. The backlog and the list have the rest.
DUE_SHOWN = 5
# Urgent work leads, or a long tail of overdue routine would bury it.
BACKLOG_ORDER = (Case(When(priority=Priority.URGENT, then=0), default=1), F("due_on").asc(nulls_last=True), "pk")
# Sums of shares are not exact.
SLACK_HOURS = 0.005


@dataclass(frozen=True)
class Job:
    order: WorkOrder
    people: list[User]
    work: Work
    parts: Parts
    cautions: list[Caution]
    # The names of the trades that it needs.
    trades: Sequence[str] = ()


@dataclass(frozen=True)
class Entry:
    """A job's hours in one cell."""

    job: Job
    hours: float
    # Whether it began on an earlier day.
    runs_on: bool = False


@dataclass
class Cell:
    day: date
    available: float = 0
    absence: Absence | None = None
    entries: list[Entry] = field(default_factory=list)
    # The person's orders that are due on this day and have no planned day. They are no part of the load.
    due: list[Entry] = field(default_factory=list)

    @property
    def planned(self) -> float:
        return round(sum(entry.hours for entry in self.entries), 2)

    @property
    def due_hours(self) -> float:
        return round(sum(entry.hours for entry in self.due), 2)

    @property
    def first_due(self) -> list[Entry]:
        return self.due[:DUE_SHOWN]

    @property
    def more_due(self) -> int:
        return len(self.due[DUE_SHOWN:])

    @property
    def free(self) -> float:
        return round(self.available - self.planned, 2)

    @property
    def is_overloaded(self) -> bool:
        return self.planned > self.available + SLACK_HOURS


@dataclass(frozen=True)
class Row:
    # None for the work that has a day but nobody yet.
    person: Person | None
    cells: list[Cell]

    @property
    def planned(self) -> float:
        return round(sum(cell.planned for cell in self.cells), 2)

    @property
    def available(self) -> float:
        return round(sum(cell.available for cell in self.cells), 2)

    @property
    def due_hours(self) -> float:
        return round(sum(cell.due_hours for cell in self.cells), 2)


@dataclass(frozen=True)
class Total:
    day: date
    planned: float
    available: float


def _with_machines(orders: Any) -> Any:
    """With what the board needs of each machine: reading all of it takes a full week as long as the orders."""
    own = (field.name for field in WorkOrder._meta.fields)
    return orders.select_related("equipment").only(*own, "equipment__code", "equipment__name", "equipment__location")


class Board:
    """The week that holds `day`. `wanted` narrows the backlog alone, so that a filter never hides anyone's load."""

    def __init__(self, user: User, day: date, wanted: Any = None, shown: int = BACKLOG_STEP) -> None:
        self.user, self.days, self.today = user, week_of(day), timezone.localdate()
        self.monday, self.sunday = self.days[0], self.days[-1]
        self.orders = WorkOrder.objects.visible_to(user)
        self.wanted, self.shown = self.orders if wanted is None else wanted, shown

    @cached_property
    def rows(self) -> list[Row]:
        rows = [Row(person, [self._cell(person, day) for day in self.days]) for person in self._crew.values()]
        needed = [row for row in rows if row.person and (row.person.is_in_crew or row.planned or row.due_hours)]
        return [*needed, Row(None, [Cell(day, entries=self._unassigned[day]) for day in self.days])]

    @cached_property
    def totals(self) -> list[Total]:
        columns = zip(self.days, zip(*(row.cells for row in self.rows), strict=True), strict=True)
        return [
            Total(day, round(sum(c.planned for c in cells), 2), round(sum(c.available for c in cells), 2))
            for day, cells in columns
        ]

    @cached_property
    def planned(self) -> list[Job]:
        """The jobs on the board, each once."""
        entries = (entry for row in self.rows for cell in row.cells for entry in cell.entries)
        return list({entry.job.order.pk: entry.job for entry in entries}.values())

    @cached_property
    def due(self) -> list[Job]:
        """The jobs that have people and are due in the week, but have no planned day."""
        return [self._jobs[order.pk] for order in self._due_without_day]

    @property
    def due_hours(self) -> float:
        return round(sum(job.work.hours for job in self.due), 2)

    @property
    def planned_hours(self) -> float:
        return round(sum(total.planned for total in self.totals), 2)

    @property
    def available_hours(self) -> float:
        return round(sum(total.available for total in self.totals), 2)

    @cached_property
    def quiet_days(self) -> set[date]:
        """The days with no work that have passed, or on which under a third of the usual hours are available."""
        most = max(total.available for total in self.totals)
        due_days = {order.due_on for order in self._due_without_day}
        empty = [total for total in self.totals if not total.planned and total.day not in due_days]
        is_running = self.today in self.days
        return {t.day for t in empty if t.available < most / 3 or (is_running and t.day < self.today)}

    @property
    def overloaded(self) -> list[Row]:
        return [row for row in self.rows if row.person and any(cell.is_overloaded for cell in row.cells)]

    @property
    def is_cut(self) -> bool:
        return self._planned_orders[1]

    @cached_property
    def backlog(self) -> list[Job]:
        """The first of the open orders that have no day, or whose day passed before this week."""
        return [self._jobs[order.pk] for order in self._backlog_orders]

    @cached_property
    def backlog_count(self) -> int:
        return self._whole_backlog.count()

    @cached_property
    def overdue_count(self) -> int:
        return self.orders.filter(status__in=OPEN, due_on__lt=self.today).count()

    def _cell(self, person: Person, day: date) -> Cell:
        jobs = ((self._jobs[pk], hours) for pk, hours in self._load.get((person.user.pk, day), {}).items())
        entries = [Entry(job, round(hours, 2), job.order.planned_on != day) for job, hours in jobs]
        return Cell(day, person.hours[day], person.absences.get(day), entries, self._due_entries[person.user.pk, day])

    @cached_property
    def _due_entries(self) -> dict[tuple[int, date | None], list[Entry]]:
        found = defaultdict(list)
        for job in self.due:
            for user in job.people:
                found[user.pk, job.order.due_on].append(Entry(job, round(job.work.hours / len(job.people), 2)))
        return found

    @cached_property
    def _due_without_day(self) -> list[WorkOrder]:
        due = self.orders.filter(status__in=OPEN, planned_on=None, due_on__range=(self.monday, self.sunday))
        assigned = _with_machines(due.exclude(assignees=None)).prefetch_related("assignees")
        return list(assigned.order_by("due_on", "pk")[:MOST_PLANNED])

    @cached_property
    def _unassigned(self) -> dict[date, list[Entry]]:
        found = defaultdict(list)
        for job in (self._jobs[order.pk] for order in self._planned_orders[0]):
            if job.order.planned_on and not job.people:
                found[job.order.planned_on].append(Entry(job, round(job.work.hours, 2)))
        return found

    @cached_property
    def _planned_orders(self) -> tuple[list[WorkOrder], bool]:
        return self.read_orders()

    def read_orders(self) -> tuple[list[WorkOrder], bool]:
        """The week's orders, with the earlier ones that may run on into it, and whether the week has more."""
        unfinished = Q(status__in=OPEN) | Q(completed_at__gte=midnight(self.monday))
        dated = self.orders.filter(
            Q(planned_on__gte=self.monday) | unfinished, planned_on__range=(self.monday - LONGEST_RUN, self.sunday)
        ).exclude(status__in=DROPPED)
        found, is_cut = first_of(_with_machines(dated).order_by("-planned_on", "pk"), MOST_PLANNED)
        prefetch_related_objects(found, "assignees")
        return found, is_cut and found[-1].planned_on >= self.monday

    @cached_property
    def _crew(self) -> dict[int, Person]:
        assigned = {
            user.pk for order in (*self._planned_orders[0], *self._due_without_day) for user in order.assignees.all()
        }
        days = days_from(self.monday - LONGEST_RUN, self.sunday + LONGEST_RUN)
        return {person.user.pk: person for person in people(self.user, days, also=assigned)}

    @cached_property
    def _work(self) -> dict[int, Work]:
        return work_of(self._planned_orders[0])

    @cached_property
    def _load(self) -> Load:
        return load_of(self._planned_orders[0], self._work, self._crew.values())

    @cached_property
    def _days_worked(self) -> dict[int, list[tuple[int, date]]]:
        """By order id, each person's id and day that it takes hours from."""
        found = defaultdict(list)
        for place, hours in self._load.items():
            for pk in hours:
                found[pk].append(place)
        return found

    def _last_day(self, order: WorkOrder) -> date | None:
        return max((day for _person, day in self._days_worked.get(order.pk, ())), default=order.planned_on)

    @cached_property
    def _whole_backlog(self) -> Any:
        edge = min(self.today, self.monday)
        earlier = (order for order in self._planned_orders[0] if order.planned_on and order.planned_on < edge)
        running = [order.pk for order in earlier if (self._last_day(order) or date.min) >= edge]
        return self.wanted.filter(Q(planned_on=None) | Q(planned_on__lt=edge), status__in=OPEN).exclude(pk__in=running)

    @cached_property
    def _backlog_orders(self) -> list[WorkOrder]:
        ids = list(self._whole_backlog.order_by(*BACKLOG_ORDER).values_list("pk", flat=True)[: self.shown])
        found = self.orders.select_related("equipment").prefetch_related("assignees").in_bulk(ids)
        return [found[pk] for pk in ids if pk in found]

    @cached_property
    def _jobs(self) -> dict[int, Job]:
        undated = [*self._backlog_orders, *self._due_without_day]
        orders = list({order.pk: order for order in (*undated, *self._planned_orders[0])}.values())
        work, parts = self._work | work_of(undated), parts_of(orders)
        return {job.order.pk: job for job in self._described(orders, work, parts)}

    def _described(self, orders: list[WorkOrder], work: dict[int, Work], parts: dict[int, Parts]) -> Iterator[Job]:
        trades = dict(Trade.objects.values_list("pk", "name"))
        for order in orders:
            users = list(order.assignees.all())
            team = [self._crew[user.pk] for user in users if user.pk in self._crew]
            needed = {pk: trades[pk] for pk in work[order.pk].trades}
            cautions = list(cautions_of(order, team, needed, self._last_day(order), self.today))
            yield Job(order, users, work[order.pk], parts[order.pk], cautions, sorted(needed.values()))
